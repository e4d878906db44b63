/**
 * An HTML tool does not know that `<esi:include/>` is empty. It drops the slash, takes all that follows for the tag's
 * content, and may add an end tag just before that of the parent.
 */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { missingSlash, textInEmptyTag } from "../../grammar/diagnostics/esi.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import type { Element, Markup } from "./nodes.js";

/** A tag that takes no body but ends in `>` alone. */
export interface Unslashed {
  element: Element;
  /** The index of the node after it. */
  next: number;
}

const BEFORE_ANOTHER_LATE_END = /<\/esi:(?:include|eval|comment|debug)>/y;

const isFetch = ({ name }: Element): boolean => name === "include" || name === "eval";

const isLayout = (text: string): boolean =>
  text.split("-->").every((piece, at, { length }) => (at < length - 1 ? /^\s*<!--/.test(piece) : piece.trim() === ""));

/** What follows the tag, up to the first tag that could not be its child. */
function following({ element, next }: Unslashed, nodes: Markup[]): Record<"hasText" | "hasParam" | "hasTag", boolean> {
  const found = { hasText: false, hasParam: false, hasTag: false };
  for (let at = next; at < nodes.length && !found.hasTag; at++) {
    const node = nodes[at];
    if (node.type !== "Element") found.hasText ||= node.type === "Marker" || !isLayout(node.text);
    else if (isFetch(element) && node.name === "param") found.hasParam = true;
    else found.hasTag = !(isFetch(element) && node.name === "comment");
  }
  return found;
}

/** Whether the author wrote the end tag: around nothing, around parameters, or around the words of a comment. */
export function isOwnContent(tag: Unslashed, nodes: Markup[]): boolean {
  const { hasText, hasParam, hasTag } = following(tag, nodes);
  const { name, attributes } = tag.element;
  return hasParam || (!hasTag && (!hasText || (name === "comment" && attributes.length === 0)));
}

/** Collects the tags that are read as if they had their slash. Each method says whether that meaning is plain. */
export class SlashRepairs {
  private readonly repaired: { head: Span; name: string; bracket: number; endTag?: Span }[] = [];
  private readonly doubtful: Problem[] = [];

  constructor(private readonly file: SourceFile) {}

  leftOpen(tag: Unslashed, nodes: Markup[]): boolean {
    const { head, name, end } = tag.element;
    if (following(tag, nodes).hasParam) return false;
    this.repaired.push({ head, name, bracket: end - 1 });
    return true;
  }

  closedLate(tag: Unslashed, nodes: Markup[], endTag: Span): boolean {
    const { head, name, end } = tag.element;
    BEFORE_ANOTHER_LATE_END.lastIndex = endTag.end - this.file.base;
    // With only text inside, the page is otherwise well-formed as it stands, and keeps that meaning.
    const isPlain = following(tag, nodes).hasTag || BEFORE_ANOTHER_LATE_END.test(this.file.text);
    if (isPlain) this.repaired.push({ head, name, bracket: end - 1, endTag });
    else {
      const text = `/>${this.source(end, endTag.start)}`;
      this.doubtful.push(textInEmptyTag(head, name, { start: end - 1, end: endTag.end, text, safe: false }));
    }
    return isPlain;
  }

  /** The fix of a tag also mends those that it swallowed, so fixes never overlap and no text is in two of them. */
  problems(): Problem[] {
    const tags = this.repaired.sort((a, b) => a.bracket - b.bracket);
    const edits = tags
      .flatMap(({ bracket, endTag }) => [
        { start: bracket, end: bracket + 1, text: "/>" },
        ...(endTag ? [{ ...endTag, text: "" }] : []),
      ])
      .sort((a, b) => a.start - b.start);
    let next = 0;
    let done = 0;
    const problems = tags.map(({ head, name, bracket, endTag }) => {
      if (bracket < done) return missingSlash(head, name, endTag, undefined);
      const end = endTag?.end ?? bracket + 1;
      let text = "";
      for (done = bracket; done < end; done = edits[next++].end)
        text += this.source(done, edits[next].start) + edits[next].text;
      return missingSlash(head, name, endTag, { start: bracket, end, text, safe: true });
    });
    return problems.concat(this.doubtful);
  }

  private source(start: number, end: number): string {
    return this.file.text.slice(start - this.file.base, end - this.file.base);
  }
}
