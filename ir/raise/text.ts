/** Raises a page's text. */

import { SILENT_BUILTINS } from "../../grammar/esi/builtins.js";
import type * as ast from "../../grammar/js/ast.js";
import type { Span } from "../../grammar/source/span.js";
import { text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { ExpressionRaiser } from "./expressions.js";
import * as js from "./syntax.js";

/** Each line keeps its line break. Lines with only white space stay with a neighbour. */
function linesOf(value: string, isWhole = true): string[] {
  const lines: string[] = [];
  const all = value.split(/(?<=\n)/);
  let isOpen = false;
  for (const [at, line] of all.entries()) {
    const isBlank = line.trim() === "" && (isWhole || at < all.length - 1);
    if (lines.length > 0 && (isBlank || isOpen)) lines[lines.length - 1] += line;
    else lines.push(line);
    isOpen = isBlank && isWhole && (at === 0 || isOpen);
  }
  return lines;
}

/** One argument for each line of the text. */
function lineArguments(at: Span, parts: ir.Template, raiser: ExpressionRaiser): ast.Expression[] {
  const lines: ir.Template[] = [[]];
  for (const part of parts) {
    for (const piece of part.type === "Text"
      ? linesOf(part.value, parts.length === 1).map((line) => text(part, line))
      : [part]) {
      lines[lines.length - 1].push(piece);
      if (piece.type === "Text" && /\n\r?$/.test(piece.value)) lines.push([]);
    }
  }
  return lines.filter((line) => line.length > 0).map((line) => raiser.text(at, line));
}

const isEffectCall = (part: ir.Expression): boolean => part.type === "Call" && SILENT_BUILTINS.has(part.name);

/** A call that only has an effect, or that is all there is, becomes a statement of its own. */
export function raisePrint(node: ir.Print, callee: "print" | "printv", raiser: ExpressionRaiser): ast.Statement[] {
  const statements: ast.Statement[] = [];
  const hasEffectCalls = node.parts.some(isEffectCall);
  let pending: ir.Template = [];
  const flush = (): void => {
    if (pending.length > 0)
      statements.push(
        js.statement(
          js.call(node, js.word(node, hasEffectCalls ? "print" : callee), lineArguments(node, pending, raiser)),
        ),
      );
    pending = [];
  };
  for (const part of node.parts) {
    if (part.type === "Call" && (isEffectCall(part) || (node.parts.length === 1 && callee === "print"))) {
      flush();
      statements.push(js.statement(raiser.call(part)));
    } else pending.push(part);
  }
  flush();
  return statements;
}

export const literalCall = (at: Span, callee: ast.Expression, value: string): ast.Statement =>
  js.statement(
    js.call(
      at,
      callee,
      linesOf(value).map((line) => js.string(at, line)),
    ),
  );
