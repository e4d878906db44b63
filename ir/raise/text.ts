/** Raises a page's text. */

import { SILENT_BUILTINS } from "../../grammar/esi/builtins.js";
import type * as ast from "../../grammar/js/ast.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import type { ExpressionRaiser } from "./expressions.js";
import * as js from "./syntax.js";

export const isEffectCall = (part: ir.Expression): boolean => part.type === "Call" && SILENT_BUILTINS.has(part.name);

/** A call that only has an effect, or that is all there is, becomes a statement of its own. */
export function raisePrint(node: ir.Print, callee: "print" | "printv", raiser: ExpressionRaiser): ast.Statement[] {
  const statements: ast.Statement[] = [];
  const hasEffectCalls = node.parts.some(isEffectCall);
  let pending: ir.Template = [];
  const flush = (): void => {
    if (pending.length > 0)
      statements.push(
        js.statement(
          js.call(node, js.word(node, hasEffectCalls ? "print" : callee), raiser.printArguments(node, pending)),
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
  js.statement(js.call(at, callee, [js.pageText(at, [value], [])]));
