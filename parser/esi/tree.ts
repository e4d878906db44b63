/** Nests the tags of a page. It keeps its own stack, so depth costs none of the machine's. */

import { type Problem, quoted, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { malformedEsi } from "../../grammar/diagnostics/esi.js";
import { tooDeep, unterminated } from "../../grammar/diagnostics/syntax.js";
import { takesNoBody } from "../../grammar/esi/tags.js";
import { LIMITS } from "../../grammar/limits.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { escapedEndTag } from "./mangled.js";
import type { Element, Markup } from "./nodes.js";
import { isOwnContent, SlashRepairs, type Unslashed } from "./slashes.js";

interface Level {
  /** Absent for the page itself. */
  element?: Element;
  nodes: Markup[];
  /** Those of `nodes` that take no body but lack their slash. What follows one is its sibling until an end tag says otherwise. */
  unslashed: Unslashed[];
}

/** Each method throws a `Refusal` if the page is malformed. */
export class TreeBuilder {
  private readonly outer: Level[] = [];
  private level: Level = { nodes: [], unslashed: [] };
  private readonly repairs: SlashRepairs;
  /** A `<!--esi` that no `-->` has followed yet. */
  private hiddenFrom: Span | undefined;

  constructor(
    private readonly file: SourceFile,
    private readonly problems: Problem[],
  ) {
    this.repairs = new SlashRepairs(file);
  }

  add(node: Markup): void {
    if (node.type === "Marker") this.hiddenFrom = node.opens ? node : undefined;
    this.level.nodes.push(node);
  }

  /** A tag that ends in `>` alone. */
  open(element: Element): void {
    const { nodes, unslashed } = this.level;
    nodes.push(element);
    const hasValue = element.attributes.some(({ name }) => name.text === "value");
    if (takesNoBody(element.name, hasValue)) unslashed.push({ element, next: nodes.length });
    else {
      if (this.outer.push(this.level) > LIMITS.esiNesting) throw new Refusal(tooDeep(element.head, LIMITS.esiNesting));
      this.level = { element, nodes: element.children, unslashed: [] };
    }
  }

  close(name: string, endTag: Span, text: string): void {
    const { element, nodes, unslashed } = this.level;
    const isWhole = text.endsWith(">");
    for (let tag = unslashed.pop(); tag; tag = unslashed.pop()) {
      if (tag.element.name !== name) this.leaveOpen(tag);
      else if (!isWhole) throw this.neverClosed(tag.element, endTag);
      else {
        if (isOwnContent(tag, nodes) || !this.repairs.closedLate(tag, nodes, endTag)) {
          tag.element.children = nodes.splice(tag.next);
          this.end(tag.element, endTag);
        }
        return;
      }
    }
    if (!element)
      throw new Refusal(
        malformedEsi(endTag, `${quoted(text)} closes nothing`, "Remove it, or add the tag that it should close."),
      );
    if (element.name !== name || !isWhole) throw this.neverClosed(element, endTag);
    this.end(element, endTag);
    this.level = this.outer.pop() as Level;
  }

  finish(): Markup[] {
    const { element, nodes, unslashed } = this.level;
    if (element) throw this.neverClosed(element);
    for (const tag of unslashed) this.leaveOpen(tag);
    for (const problem of this.repairs.problems()) this.problems.push(problem);
    if (this.hiddenFrom) this.problems.push(unterminated(this.hiddenFrom, "`<!--esi`", "`-->`"));
    return nodes;
  }

  private neverClosed({ name, head }: Element, first?: Span): Refusal {
    const problem = unterminated(head, quoted(`<esi:${name}>`), `\`</esi:${name}>\`, or end it with \`/>\``);
    problem.hint = escapedEndTag(this.file.text, name) ?? problem.hint;
    if (first) problem.notes = [{ span: first, message: "this comes first" }];
    return new Refusal(problem);
  }

  private end(element: Element, endTag: Span): void {
    element.content.end = endTag.start;
    element.end = endTag.end;
  }

  private leaveOpen(tag: Unslashed): void {
    if (!this.repairs.leftOpen(tag, this.level.nodes)) throw this.neverClosed(tag.element);
  }
}
