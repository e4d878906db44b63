import { isMatch } from "../../grammar/operators.js";
import { choose } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { mapOwnExpressions, type Rewrite, withWhen } from "../tree/rewrite.js";
import { forEachOwnExpression, someExpression } from "../tree/walk.js";

/** The expressions that a statement is sure to evaluate, once, before it does anything else. */
export function headOf(node: ir.Statement): ir.Expression[] {
  if (node.type === "Choose") return [node.whens[0].test];
  const expressions: ir.Expression[] = [];
  forEachOwnExpression(node, (expression) => expressions.push(expression));
  return expressions;
}

export function mapHead(node: ir.Statement, rewrite: Rewrite): ir.Statement {
  if (node.type !== "Choose") return mapOwnExpressions(node, rewrite);
  const [first, ...rest] = node.whens;
  return choose(node, [withWhen(first, rewrite(first.test), first.body), ...rest], node.otherwise);
}

export const isMatching = (node: ir.Expression): boolean => node.type === "Binary" && isMatch(node.operator);

/** Where a match puts its captures depends on where it stands, so it must not move. */
export const hasMatch = (node: ir.Expression): boolean => someExpression(node, isMatching);
