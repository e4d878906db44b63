/** Hands out a source's comments in order, as the printer passes the places where they can stand. */
import { builders } from "prettier/doc";
import type { Comment } from "../grammar/js/ast.js";
import { contains, type Span } from "../grammar/source/span.js";

const { breakParent, hardline, join, lineSuffix } = builders;
export type Doc = builders.Doc;

const BLANK_LINE = /(?:\r\n|\r(?!\n)|\n)[^\S\r\n]*[\r\n]/y;
const REST_OF_LINE = /[^\S\r\n]*/y;
const FILLER = /(?:[\s,]+|\/\*[\s\S]*?\*\/|(?:\/\/|#).*)*/y;

function printComment({ text }: Comment): Doc {
  const lines = text.split("\n");
  const isStarred = lines.length > 1 && lines.slice(1).every((line) => line.trimStart().startsWith("*"));
  return isStarred
    ? join(
        hardline,
        lines.map((line, at) => (at > 0 ? ` ${line.trim()}` : line.trimEnd())),
      )
    : text.trimEnd();
}

export class Comments {
  private next = 0;

  constructor(
    private comments: readonly Comment[],
    private readonly source: string,
  ) {}

  get areNone(): boolean {
    return this.comments.length === 0;
  }

  private afterSpaces(offset: number): number {
    REST_OF_LINE.lastIndex = offset;
    return REST_OF_LINE.test(this.source) ? REST_OF_LINE.lastIndex : offset;
  }

  private endsLine({ end }: Comment): boolean {
    return /^[\r\n]?$/.test(this.source.charAt(this.afterSpaces(end)));
  }

  /** Whether an empty line comes just before this offset. */
  blankBefore(offset: number): boolean {
    let from = offset;
    while (from > 0 && /\s/.test(this.source.charAt(from - 1))) from--;
    BLANK_LINE.lastIndex = this.afterSpaces(from);
    return from < offset && BLANK_LINE.test(this.source) && BLANK_LINE.lastIndex <= offset;
  }

  /** Where the bracket that closes a list is. 0 for an empty one, so that it takes no comments. */
  closerAfter(items: readonly Span[]): number {
    FILLER.lastIndex = items.at(-1)?.end ?? 0;
    return items.length > 0 && FILLER.test(this.source) ? FILLER.lastIndex : 0;
  }

  breaksLine(from: number, to: number): boolean {
    return /[\r\n]/.test(this.source.slice(from, to));
  }

  /** The next comment, if it starts before `offset`. */
  peek(offset: number): Comment | undefined {
    const comment = this.comments[this.next];
    return comment && comment.start < offset ? comment : undefined;
  }

  /** Forgets the comments in a span that is printed as it stands. */
  drop(span: Span): void {
    if (this.peek(span.end))
      this.comments = this.comments.filter((each, at) => at < this.next || !contains(span, each));
  }

  /** Where the node at `offset` starts, counting the comments in front of it. */
  startOf(offset: number): number {
    return this.peek(offset)?.start ?? offset;
  }

  /** The comments before a node, each followed by a space or a line break. */
  leading(offset: number, needsOwnLine = false): Doc[] {
    const parts: Doc[] = [];
    for (let comment = this.peek(offset); comment; comment = this.peek(offset)) {
      this.next++;
      const endsLine = needsOwnLine || this.endsLine(comment) || comment.text.includes("\n");
      parts.push(
        printComment(comment),
        endsLine ? hardline : " ",
        endsLine && this.blankBefore(this.startOf(offset)) ? hardline : "",
      );
    }
    return parts;
  }

  /** The comment that ends the line on which a node ends, provided that it comes before `limit`. */
  trailing(end: number, limit: number): Doc {
    const comment = this.peek(limit);
    if (!comment || comment.start < end || !this.endsLine(comment) || this.breaksLine(end, comment.end)) return "";
    this.next++;
    return [lineSuffix([" ", printComment(comment)]), breakParent];
  }

  /** A comment that stands between a node and the comma or bracket after it, on one line. */
  inlineAfter(end: number, limit: number): Doc {
    const comment = this.peek(limit);
    const isBetween =
      comment?.start === this.afterSpaces(end) && /[,)\]}]/.test(this.source.charAt(this.afterSpaces(comment.end)));
    if (!comment || !isBetween || comment.text.includes("\n")) return "";
    this.next++;
    return [" ", comment.text];
  }

  /** The comments before the closing brace of a value in JSX. */
  inBraces(limit: number): Doc[] {
    const parts: Doc[] = [];
    for (let comment = this.peek(limit); comment; comment = this.peek(limit)) {
      this.next++;
      parts.push(printComment(comment), comment.text.startsWith("/*") ? "" : hardline);
    }
    return parts;
  }

  /** The comments left before `limit`, each on a line of its own, with a line break in front of each. */
  dangling(limit: number, isFirst: boolean): Doc[] {
    const parts: Doc[] = [];
    for (let comment = this.peek(limit); comment; comment = this.peek(limit)) {
      this.next++;
      parts.push(
        hardline,
        (!isFirst || parts.length > 0) && this.blankBefore(comment.start) ? hardline : "",
        printComment(comment),
      );
    }
    return parts;
  }
}
