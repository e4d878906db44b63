/** `jslite-disable-next-line`, `jslite-disable` and `jslite-enable`. */
import type { Program } from "../../grammar/ast.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { SourceFile, Sources } from "../../grammar/sources.js";
import { lastAtOrBefore } from "../../grammar/span.js";

const DIRECTIVE =
  /^(?:\/\/|#|\/\*+|<!--|<esi:comment\s+text=["'])\s*jslite-(disable-next-line|disable-line|disable|enable)(?![\w-])([\w\s,/-]*)/;
const PAGE_COMMENT = /(?:<!--|<esi:comment\s+text=["'])\s*jslite-[^>"']*/g;

/** From `start` on, these codes are off; or, if `all` is set, every code but these. */
interface Region {
  start: number;
  all: boolean;
  codes: Set<string>;
}

class FileSuppressions {
  private readonly regions: Region[] = [{ start: -1, all: false, codes: new Set() }];
  /** The codes that are off on a line. None means all. */
  private readonly lines = new Map<number, string[]>();

  constructor(
    private readonly file: SourceFile,
    comments: { start: number; text: string }[],
  ) {
    for (const { start, text } of comments) {
      const [, action, list] = DIRECTIVE.exec(text) ?? [];
      if (!action) continue;
      // What follows `--` is the author's reason.
      const codes = list.split("--")[0].match(/\w[\w/-]*/g) ?? [];
      if (action.endsWith("line"))
        this.lines.set(file.position(start + text.length).line + Number(action === "disable-next-line"), codes);
      else this.addRegion(start, action === "disable", codes);
    }
  }

  private addRegion(start: number, disables: boolean, codes: string[]): void {
    const last = this.regions[this.regions.length - 1];
    const region =
      codes.length === 0
        ? { start, all: disables, codes: new Set<string>() }
        : { start, all: last.all, codes: new Set(last.codes) };
    for (const code of codes)
      if (disables === region.all) region.codes.delete(code);
      else region.codes.add(code);
    this.regions.push(region);
  }

  hides({ code, span }: Problem): boolean {
    const { all, codes } = this.regions[lastAtOrBefore(this.regions, span.start, (region) => region.start)];
    const onLine = this.lines.size > 0 && this.lines.get(this.file.position(span.start).line);
    return all !== codes.has(code) || Boolean(onLine && (onLine.length === 0 || onLine.includes(code)));
  }
}

/** `trees` holds the comments of JS-lite files. A page has its directives in HTML or ESI comments. */
export function withoutSuppressed(
  problems: Problem[],
  sources: Sources,
  trees: readonly Program[] | undefined,
): Problem[] {
  const known = new Map<SourceFile, FileSuppressions>();
  return problems.filter((problem) => {
    const file = sources.fileAt(problem.span.start);
    if (!known.has(file)) {
      const comments = trees
        ? (trees.find(({ start }) => start === file.base)?.comments ?? [])
        : [...file.text.matchAll(PAGE_COMMENT)].map((match) => ({ start: file.base + match.index, text: match[0] }));
      known.set(file, new FileSuppressions(file, comments));
    }
    return !known.get(file)?.hides(problem);
  });
}
