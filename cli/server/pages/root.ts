import { realpathSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { hasDialectExtension } from "../../../grammar/js/dialects.js";
import { isInside, realPathOf, statOf } from "../../io/stat.js";
import type { FileRules } from "../../settings/file-rules.js";

const PAGE_SUFFIXES = [".html", ".esi", ".js"];

const DIALECT_SUFFIXES = [".ts", ".tsx", ".jsx", ".mts"];

const isHidden = (segment: string): boolean => segment.startsWith(".");

/** The one folder that pages and fragments may come from. */
export class Root {
  private real: string;

  /** `base` is the URL path of the folder, with a slash at its end. `only` says which of its files count. */
  constructor(
    readonly folder: string,
    private readonly settings: { base?: string; only?: RegExp } = {},
  ) {
    this.real = realPathOf(folder);
  }

  /** The URL path of a file in it, or `/` for a file elsewhere. */
  urlOf(file: string): string {
    const path = statOf(file) ? realpathSync.native(file) : "";
    return isInside(this.real, path)
      ? `/${relative(this.real, path).split(sep).map(encodeURIComponent).join("/")}`
      : "/";
  }

  /** The file for a URL path, whatever its TypeScript turns out to be for. */
  find(pathname: string): string | undefined {
    return this.candidates(pathname).find((candidate) => this.allows(candidate));
  }

  /** The same, but TypeScript or JSX stands for another name only if it is meant for the edge. */
  async findServed(pathname: string, rules: FileRules): Promise<string | undefined> {
    for (const file of this.candidates(pathname)) {
      if (!this.allows(file)) continue;
      if (!hasDialectExtension(file) || hasDialectExtension(pathname) || (await rules.languageByName(file)))
        return file;
    }
    return undefined;
  }

  /** The TypeScript or JSX page that the path would mean, but for this `.js` file. */
  async findShadowed(pathname: string, file: string, rules: FileRules): Promise<string | undefined> {
    if (!file.endsWith(".js") || pathname.endsWith(".js")) return undefined;
    for (const source of DIALECT_SUFFIXES.map((suffix) => file.slice(0, -".js".length) + suffix))
      if (this.allows(source) && (await rules.languageByName(source))) return source;
    return undefined;
  }

  /** The file that another server may take the path for, since most resolve `..` and an encoded slash. */
  findLoosely(pathname: string): string | undefined {
    const decoded = decodeSegments(pathname)?.join("/").replaceAll("\\", "/");
    const plain = decoded && posix.normalize(`/${decoded}`).split("/").map(encodeURIComponent).join("/");
    return plain && plain !== pathname ? this.find(plain) : undefined;
  }

  /** TypeScript or JSX that would stand for the path if it had the directive. */
  async findUnmarked(pathname: string, rules: FileRules): Promise<string | undefined> {
    for (const file of this.candidates(pathname))
      if (hasDialectExtension(file) && this.allows(file) && !(await rules.languageByName(file))) return file;
    return undefined;
  }

  /**
   * The files that a URL path may mean. `/shop` may be `shop.html`, `shop.esi`, `shop.js` or an index in `shop/`,
   * and `/shop.esi` may be the `shop.js` that it is built from.
   */
  private candidates(pathname: string): string[] {
    const { base = "/" } = this.settings;
    const segments =
      pathname.startsWith(base) || base === "/" ? decodeSegments(pathname.slice(base.length - 1)) : undefined;
    if (!segments || segments.some((segment) => isHidden(segment) || /[\\/\0]/.test(segment))) return [];
    const path = join(this.folder, ...segments);
    const isFolder = pathname.endsWith("/");
    const spellings = (suffixes: string[], sources: string[]): string[] => [
      ...(isFolder ? [] : suffixes.map((suffix) => path + suffix)),
      ...(isFolder || !/\.(esi|html)$/.test(path) ? [] : sources.map((suffix) => path.replace(/\.\w+$/, suffix))),
      ...suffixes.map((suffix) => join(path, `index${suffix}`)),
    ];
    return [
      ...(isFolder ? [] : [path]),
      ...spellings(PAGE_SUFFIXES, [".js"]),
      ...spellings(DIALECT_SUFFIXES, DIALECT_SUFFIXES),
    ];
  }

  /** A link may lead neither out of the folder nor to a hidden file in it. */
  private allows(path: string): boolean {
    if (this.settings.only?.test(path) === false || !statOf(path)?.isFile()) return false;
    const real = realpathSync.native(path);
    // The folder may have been made since.
    if (!isInside(this.real, real)) this.real = realPathOf(this.folder);
    return isInside(this.real, real) && !relative(this.real, real).split(sep).some(isHidden);
  }
}

function decodeSegments(pathname: string): string[] | undefined {
  try {
    return pathname.split("/").filter(Boolean).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}
