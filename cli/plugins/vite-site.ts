/** One `vite build`: the edge folder and the HTML pages, checked, with their scripts and stylesheets where ESI has them. */
import { join, posix, relative, resolve } from "node:path";
import type { ResolvedConfig, Rollup } from "vite";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { notInBuild, unbundlable } from "../../grammar/diagnostics/serving.js";
import { FILE_START, type Span } from "../../grammar/source/span.js";
import type { Statement } from "../../ir/tree/nodes.js";
import { describeIn } from "../io/read.js";
import { statOf } from "../io/stat.js";
import type { CompileFlags } from "../launch/options.js";
import { ANY_ESI, type Built, buildFolder, publicPages, readEsi } from "./vite-build.js";
import { textOfAll } from "./vite-pages.js";
import { Pins } from "./vite-pins.js";
import { type AssetTag, assetTagsIn } from "./vite-tags.js";

type Context = Pick<Rollup.PluginContext, "addWatchFile" | "emitFile" | "error" | "warn">;

const OWN_PATH = /(?<=["'=(])\/(?!\/)[\w@./~+-]+\.\w+/g;
const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|\/\/|#)/i;
const IMPORTS_A_FILE = /\b(?:from|import)\s*\(?\s*["'](?!https?:|\/\/)/;
/** What has a meaning in text that ESI evaluates. */
const EVALUATED = /\$\w*\(|\\/;

/** The parts of a page that the visitor may get once, not at all or many times. */
const branchesOf = (body: Statement[]): Span[] =>
  body.flatMap((node) =>
    node.type === "Section" && node.tag === "vars" ? branchesOf(node.body) : node.type === "Print" ? [] : node,
  );

const isInside = (spans: Span[], offset: number): boolean =>
  spans.some(({ start, end }) => start < offset && offset < end);

function replaced(page: string, tags: AssetTag[], replace: (tag: AssetTag, written: string) => string): string {
  const pieces = tags.map(
    (tag, at) => page.slice(tags[at - 1]?.end ?? 0, tag.start) + replace(tag, page.slice(tag.start, tag.end)),
  );
  return pieces.join("") + page.slice(tags.at(-1)?.end ?? 0);
}

function report(context: Context, diagnostics: Diagnostic[]): void {
  const [errors, others] = [diagnostics.filter(isError), diagnostics.filter((each) => !isError(each))];
  if (others.length > 0) context.warn(textOfAll(others));
  // A stack would only hide the places in the user's files.
  if (errors.length > 0) context.error({ message: textOfAll(errors), stack: "" });
}

export class SiteBuild {
  readonly pins: Pins;
  /** Each with its output, a byte to a character. */
  private edgePages: (Built & { output: string })[] = [];
  private copied: Built[] = [];
  /** The HTML pages that hold ESI, by their names in the bundle. */
  private readonly htmlPages = new Map<string, Pick<Built, "path" | "text">>();
  private readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly context: Context,
    private readonly config: ResolvedConfig,
    private readonly flags: CompileFlags,
  ) {
    this.pins = new Pins(context, config.root);
  }

  private isPublic(path: string): boolean {
    const { publicDir } = this.config;
    return Boolean(publicDir && path.startsWith("/") && statOf(join(publicDir, path))?.isFile());
  }

  /** The path under Vite's root of a file that the dev server has at this URL, and that no build copies. */
  private sourceAt(url: string): string | undefined {
    const { base, root } = this.config;
    const path = (url.startsWith(base) ? url.slice(base.length - 1) : url).split(/[?#]/)[0];
    return /^\/(?!\/)/.test(path) && !this.isPublic(path) && statOf(join(root, path))?.isFile() ? path : undefined;
  }

  async start(folder: string): Promise<void> {
    const { context, config, flags } = this;
    const watch = (path: string): void => context.addWatchFile(resolve(path));
    const built = statOf(folder)?.isDirectory() ? await buildFolder(folder, flags, watch) : [];
    const { publicDir } = config;
    const isCopied = publicDir && config.build.copyPublicDir && statOf(publicDir)?.isDirectory();
    this.copied = isCopied ? await publicPages(relative(".", publicDir) || ".", flags) : [];
    this.diagnostics.push(...[...built, ...this.copied].flatMap((each) => each.diagnostics));
    this.edgePages = built.map((page) => {
      const code = Buffer.from(page.source ?? "").toString("latin1");
      const tags = config.build.lib ? [] : assetTagsIn(code);
      const output = replaced(code, tags, (tag, written) => {
        const path = tag.kind !== "importmap" && tag.body.trim() === "" && this.sourceAt(tag.url ?? "");
        return path ? this.pins.bundle(posix.join(config.root, page.fileName), tag, written, path) : written;
      });
      return { ...page, output };
    });
  }

  /** Gives the page that Vite is to build, if that is not the one that was written. */
  async readPage(text: string, id: string): Promise<string | undefined> {
    if (!ANY_ESI.test(text) || this.pins.pageAt(id) !== undefined) return undefined;
    const path = relative(".", id);
    const { document, diagnostics } = await readEsi(path, text, this.flags);
    this.diagnostics.push(...diagnostics);
    this.htmlPages.set(posix.relative(this.config.root, id), { path, text });

    const blocks = document.body.filter(({ type }) => type !== "Print" && type !== "Verbatim");
    const branches = branchesOf(document.body);
    const isInBranch = (offset: number): boolean => isInside(branches, offset);
    const holdsEsi = ({ body, start }: AssetTag): boolean =>
      ANY_ESI.test(body) || (EVALUATED.test(body) && isInside(blocks, start));
    const tags = assetTagsIn(text).filter(
      ({ url }) => !url || !(ELSEWHERE.test(url) || this.isPublic(url.split("?")[0])),
    );
    const staysPut = tags.some((tag) => isInBranch(tag.start) || holdsEsi(tag)) || isInBranch(text.search(/<\/head>/i));
    const refuse = (tag: AssetTag, message: string, hint: string): unknown =>
      this.diagnostics.push(describeIn(path, text, unbundlable(tag, message, hint)));
    // If one stays, all do, so that they run and cascade in the order in which they are written.
    return replaced(text, staysPut ? tags : [], (tag, written) => {
      if (tag.kind === "stylesheet" && isInBranch(tag.start) && !this.config.build.cssCodeSplit)
        refuse(
          tag,
          "With `cssCodeSplit: false` every visitor would get this stylesheet, whatever the ESI round it decides",
          "Turn `build.cssCodeSplit` on, or move the file to `public/`.",
        );
      if (tag.kind === "script" && holdsEsi(tag) && IMPORTS_A_FILE.test(tag.body))
        refuse(
          tag,
          "This script holds ESI, so it must stay in the page, but it imports a file, so it must be bundled",
          "Move the imports to a script of their own, and pass it the values in a `data-` attribute or a global.",
        );
      const isKept = tag.kind === "importmap" || holdsEsi(tag);
      return isKept ? this.pins.keep(id, tag, written) : this.pins.bundle(id, tag, written);
    });
  }

  /** Each file that `output` names and that the built site lacks. */
  private missingIn(output: string, { path, text }: Pick<Built, "path" | "text">, names: Set<string>): Diagnostic[] {
    return [...new Set(output.match(OWN_PATH))].flatMap((url) => {
      const source = this.sourceAt(url);
      if (!source || names.has(source.slice(1))) return [];
      const start = text.indexOf(url);
      return describeIn(path, text, notInBuild(start < 0 ? FILE_START : { start, end: start + url.length }, url));
    });
  }

  finish(context: Context, bundle: Rollup.OutputBundle): void {
    const fill = this.pins.collect(bundle);
    const names = new Set(Object.keys(bundle));
    for (const { fileName } of this.edgePages) {
      if (names.has(fileName)) context.error({ message: `Two files would both be written to ${fileName}`, stack: "" });
      names.add(fileName);
    }
    const found = [...this.diagnostics, ...this.copied.flatMap((page) => this.missingIn(page.text, page, names))];
    for (const [fileName, page] of this.htmlPages) {
      const asset = bundle[fileName];
      if (asset?.type !== "asset") continue;
      const source = fill(Buffer.from(asset.source).toString());
      asset.source = source;
      found.push(...this.missingIn(source, page, names));
    }
    for (const page of this.edgePages) {
      const output = fill(page.output);
      found.push(...this.missingIn(output, page, names));
      context.emitFile({ type: "asset", fileName: page.fileName, source: Buffer.from(output, "latin1") });
    }
    report(context, found);
  }
}
