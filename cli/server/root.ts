import { realpathSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isInside, realPathOf, statOf } from "../io/stat.js";

const PAGE_SUFFIXES = [".html", ".esi", ".js"];

const isHidden = (segment: string): boolean => segment.startsWith(".");

/** The one folder that pages and fragments may come from. */
export class Root {
  private readonly real: string;

  constructor(readonly folder: string) {
    this.real = realPathOf(folder);
  }

  /** The URL path of a file in it, or `/` for a file elsewhere. */
  urlOf(file: string): string {
    const path = statOf(file) ? realpathSync.native(file) : "";
    return isInside(this.real, path)
      ? `/${relative(this.real, path).split(sep).map(encodeURIComponent).join("/")}`
      : "/";
  }

  /**
   * The file for a URL path. `/shop` may be `shop.html`, `shop.esi`, `shop.js` or an index in `shop/`,
   * and `/shop.esi` may be the `shop.js` that it is built from.
   */
  find(pathname: string): string | undefined {
    const segments = decodeSegments(pathname);
    if (!segments || segments.some((segment) => isHidden(segment) || /[\\/\0]/.test(segment))) return undefined;
    const path = join(this.folder, ...segments);
    const indexes = PAGE_SUFFIXES.map((suffix) => join(path, `index${suffix}`));
    const named = [path, ...PAGE_SUFFIXES.map((suffix) => path + suffix), path.replace(/\.(esi|html)$/, ".js")];
    return [...(pathname.endsWith("/") ? [] : named), ...indexes].find((candidate) => this.allows(candidate));
  }

  /** A link may lead neither out of the folder nor to a hidden file in it. */
  private allows(path: string): boolean {
    if (!statOf(path)?.isFile()) return false;
    const real = realpathSync.native(path);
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
