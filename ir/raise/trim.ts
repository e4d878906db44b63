/**
 * Leaves out the white space that only lays out ESI tags. A line break goes only where the response has just had one
 * on every path, so no words are joined.
 */

import { contextAfter, type HtmlContext, IN_TEXT, isSamePlace, keepsSpace } from "../../grammar/html/tracker.js";
import { print, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { withWhen } from "../tree/rewrite.js";
import { walkExpressions, walkStatements } from "../tree/walk.js";
import { isEffectCall } from "./text.js";

/** What is certain of the response so far. */
interface Position {
  atLineStart: boolean;
  /** Undefined once paths disagree, after which nothing is trimmed. */
  context: HtmlContext | undefined;
}

const BLANK = /^[ \t\r\n]*$/;
const REST_OF_LINE = /^[ \t]*\r?\n/;
const INDENT = /(?<=\n)[ \t]+$/;

const either = (a: Position, b: Position = a): Position => ({
  atLineStart: a.atLineStart && b.atLineStart,
  context: isSamePlace(a.context, b.context) ? a.context : undefined,
});

const isSame = (a: Position, b: Position): boolean =>
  a.atLineStart === b.atLineStart && isSamePlace(a.context, b.context);

/** The literal text that statements outside functions print. */
function pageTexts(body: ir.Statement[]): Set<ir.Text> {
  const texts = new Set<ir.Text>();
  walkStatements(body, (node) => {
    if (node.type === "Print") for (const part of node.parts) if (part.type === "Text") texts.add(part);
    return node.type !== "Function";
  });
  return texts;
}

function textLength(body: ir.Statement[]): number {
  let length = 0;
  for (const { value } of pageTexts(body)) length += value.length;
  return length;
}

class Trimmer {
  private position: Position = { atLineStart: true, context: IN_TEXT };
  /** What holds at every `break` so far of the innermost loop. */
  private atBreak: Position | undefined;
  /** Remembered, so that nested loops do not each start afresh on every pass of the outer one. */
  private readonly loopStarts = new Map<ir.Foreach, Position>();
  /** Whether a variable or a call may print something like `<pre>`. */
  private valuesOpenElements = false;

  constructor(private readonly document: ir.Document) {
    const printed = pageTexts(document.body);
    walkExpressions(document.body, (node) => {
      this.valuesOpenElements ||=
        node.type === "Text" && !printed.has(node) && keepsSpace(contextAfter(IN_TEXT, node.value));
    });
  }

  body(statements: ir.Statement[], from = this.position): ir.Statement[] {
    this.position = from;
    return statements.flatMap((node) => this.statement(node));
  }

  private statement(node: ir.Statement): ir.Statement | ir.Statement[] {
    switch (node.type) {
      case "Print":
        return this.print(node);
      case "Choose":
        return this.choose(node);
      case "Foreach":
        return this.foreach(node);
      case "Try":
        return this.try(node);
      case "Section": {
        const body = this.body(node.body);
        // An inline fragment is also printed elsewhere.
        return node.tag === "inline" ? node : { ...node, body };
      }
      case "Break":
        this.atBreak = either(this.position, this.atBreak);
        return node;
      case "Verbatim":
        if (node.tag === "text") this.pass(node.text);
        return node;
      case "Raw":
        this.pass(node.text);
        this.passUnknown();
        return node;
      case "Fetch":
      case "Debug":
        this.passUnknown();
        return node;
      // The text of a function is a value, so it stays.
      case "Function":
      case "Assign":
      case "Comment":
      case "Return":
        return node;
    }
  }

  private pass(printed: string): void {
    const { context } = this.position;
    if (printed)
      this.position = { atLineStart: printed.endsWith("\n"), context: context && contextAfter(context, printed) };
  }

  private passUnknown(): void {
    this.position = { atLineStart: false, context: this.valuesOpenElements ? undefined : this.position.context };
  }

  private print(node: ir.Print): ir.Statement[] {
    const parts: ir.Template = [];
    for (const [at, part] of node.parts.entries()) {
      if (part.type !== "Text") {
        if (!isEffectCall(part)) this.passUnknown();
        parts.push(part);
        continue;
      }
      // A call that prints nothing is laid out as a tag is.
      const afterTag = at === 0 ? node.start > this.document.start : isEffectCall(node.parts[at - 1]);
      const beforeTag = at === node.parts.length - 1 ? node.end < this.document.end : isEffectCall(node.parts[at + 1]);
      const kept = this.trimmed(part.value, afterTag, beforeTag);
      if (kept) parts.push(text(part, kept));
    }
    return parts.length > 0 ? [print(node, parts)] : [];
  }

  private trimmed(value: string, afterTag: boolean, beforeTag: boolean): string {
    const isInFlow = (): boolean => isSamePlace(this.position.context, IN_TEXT);
    let kept = value;
    if (isInFlow() && beforeTag && BLANK.test(value))
      kept = this.position.atLineStart ? "" : (/\r?\n/.exec(value)?.[0] ?? value);
    else if (isInFlow() && afterTag && this.position.atLineStart) kept = value.replace(REST_OF_LINE, "");
    this.pass(kept);
    if (!isInFlow() || !beforeTag || !INDENT.test(value)) return kept;
    this.position = { ...this.position, atLineStart: true };
    return kept.slice(0, kept.lastIndexOf("\n") + 1);
  }

  private choose(node: ir.Choose): ir.Choose {
    const start = this.position;
    let end = node.otherwise ? undefined : start;
    const branch = (statements: ir.Statement[]): ir.Statement[] => {
      const body = this.body(statements, start);
      end = this.position = either(this.position, end);
      return body;
    };
    const whens = node.whens.map((when) => withWhen(when, when.test, branch(when.body)));
    return { ...node, whens, otherwise: node.otherwise && branch(node.otherwise) };
  }

  /** A round may follow the one before, so the body is trimmed again until its start allows for its end. */
  private foreach(node: ir.Foreach): ir.Foreach {
    const outerBreak = this.atBreak;
    for (let start = either(this.position, this.loopStarts.get(node)); ; ) {
      this.atBreak = undefined;
      const body = this.body(node.body, start);
      const next = either(start, this.position);
      if (isSame(start, next)) {
        this.loopStarts.set(node, start);
        this.position = either(start, this.atBreak);
        this.atBreak = outerBreak;
        return { ...node, body };
      }
      start = next;
    }
  }

  /** An attempt that fails prints nothing, and on some engines a `break` leaves only the attempt. */
  private try(node: ir.Try): ir.Try {
    const optional = (statements: ir.Statement[]): ir.Statement[] => {
      const start = this.position;
      const body = this.body(statements);
      this.position = either(either(start, this.position), this.atBreak);
      return body;
    };
    return { ...node, attempts: node.attempts.map(optional), except: node.except && optional(node.except) };
  }
}

/** `bytes` is how much shorter the page's text has become. */
export function trimLayout(document: ir.Document): { document: ir.Document; bytes: number } {
  const body = new Trimmer(document).body(document.body);
  return { document: { ...document, body }, bytes: textLength(document.body) - textLength(body) };
}
