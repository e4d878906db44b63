/** Leaves out the problems that `jslite-disable` comments turn off. */
import type { Comment, Program } from "../js/ast.js";
import { directivesIn, type LineDirective, lineDirectives } from "../js/directives.js";
import type { SourceFile, Sources } from "../source/sources.js";
import { lastAtOrBefore, type Span } from "../source/span.js";
import type { Problem } from "./diagnostic.js";

const PAGE_COMMENT = /(?:<!--|<esi:comment\s+text=["'])\s*jslite-[^>"']*/g;

/** From `start` on, these codes are off; or, if `all` is set, every code but these. */
interface Region {
  start: number;
  all: boolean;
  codes: Set<string>;
}

class FileSuppressions {
  private readonly regions: Region[] = [{ start: -1, all: false, codes: new Set() }];
  private readonly lines: LineDirective[];
  /** Where the comments for a line turn each code off, in order and without overlaps. */
  private readonly spans = new Map<string, Span[]>();

  constructor(file: SourceFile, comments: readonly Comment[], tree: Program | undefined) {
    const directives = directivesIn(comments);
    for (const { comment, action, codes } of directives)
      if (!action.endsWith("line")) this.addRegion(comment.start, action === "disable", codes);
    this.lines = lineDirectives(file, directives, tree);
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

  private spansFor(code: string): Span[] {
    const known = this.spans.get(code);
    if (known) return known;
    const spans = this.lines
      .filter(({ codes }) => codes.length === 0 || codes.includes(code))
      .flatMap(({ line, covers }) => [line, ...covers.map(({ span }) => span)])
      .sort((a, b) => a.start - b.start);
    const merged = [{ start: -1, end: -1 }];
    for (const { start, end } of spans) {
      const last = merged[merged.length - 1];
      if (start <= last.end) last.end = Math.max(last.end, end);
      else merged.push({ start, end });
    }
    this.spans.set(code, merged);
    return merged;
  }

  hides({ code, span: { start } }: Problem): boolean {
    const { all, codes } = this.regions[lastAtOrBefore(this.regions, start, (region) => region.start)];
    const spans = this.spansFor(code);
    return all !== codes.has(code) || start < spans[lastAtOrBefore(spans, start, (span) => span.start)].end;
  }
}

const pageComments = ({ text, base }: SourceFile): Comment[] =>
  [...text.matchAll(PAGE_COMMENT)].map(({ 0: comment, index }) => ({
    type: "Comment",
    start: base + index,
    end: base + index + comment.length,
    text: comment,
  }));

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
      const tree = trees?.find(({ start }) => start === file.base);
      known.set(file, new FileSuppressions(file, trees ? (tree?.comments ?? []) : pageComments(file), tree));
    }
    return !known.get(file)?.hides(problem);
  });
}
