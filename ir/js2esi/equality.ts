/** Comparisons that the compiler makes. Engines differ on `==` with digits, with an empty value and with a truth value. */

import { unsetOrEmpty } from "../../grammar/diagnostics/open-points.js";
import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { isLogical } from "../../grammar/operators.js";
import { BOOLEAN, INTEGER, isDefined, isOnly, STRING, UNDEFINED } from "../../grammar/types.js";
import { binary, chain, integer, text, unary } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral, typeOf } from "../tree/queries.js";
import type { Lowering } from "./context.js";
import { isTruth, orEmpty } from "./conversions.js";

export interface Operand {
  node: ast.Expression;
  value: ir.Expression;
}

/** Text that is equal only to itself on every engine. */
const isWord = (value: ir.Expression): boolean => value.type === "Text" && !/^(-?\d+)?$/.test(value.value);

const isBit = (value: ir.Expression): value is ir.Integer =>
  value.type === "Integer" && (value.value === 0 || value.value === 1);

/** Where assigning an unset value keeps the old one, a cleared variable holds `''` instead, and nothing can tell. */
function warnIfCleared(cx: Lowering, { node, value }: Operand): void {
  if (cx.cleared.size === 0 || isDefined(cx.types.likely(node))) return;
  const inner = ungroup(node);
  if (
    inner.type === "Binary" &&
    inner.operator === "??" &&
    isDefined(cx.types.likely(inner.operands[inner.operands.length - 1]))
  )
    return;
  const isItem = node.type === "Identifier" && cx.scopes.variableOf.get(node)?.scope.kind === "callback";
  if ((value.type === "Variable" && cx.cleared.has(value.name)) || (!isItem && cx.types.mayBeBlank(node)))
    cx.problems.push(unsetOrEmpty(node));
}

/** Only `''` makes `00` of two added zeros: an unset value and an integer add them up. */
export function isEmptyText(cx: Lowering, { node, value }: Operand): ir.Expression {
  if (cx.types.certain(node) === STRING) return unary(value, "!", value);
  warnIfCleared(cx, { node, value });
  const sum = chain(value, "+", [value, integer(value, 0), integer(value, 0), text(value, "k")]);
  return binary(sum, "==", text(value, "00k"));
}

/** Whether one side may be the result of a comparison, and the other is that or an integer. */
export function comparesTruths({ types }: Lowering, left: ast.Expression, right: ast.Expression): boolean {
  if (left.type === "StringLiteral" || right.type === "StringLiteral") return false;
  const fits = (truth: ast.Expression, other: ast.Expression): boolean =>
    types.mayBeTruth(truth) && (isOnly(types.likely(other), INTEGER | BOOLEAN) || types.mayBeTruth(other));
  return fits(left, right) || fits(right, left);
}

export function equalTruths(cx: Lowering, left: Operand, right: Operand): ir.Expression {
  for (const [{ node, value }, { value: other }] of [
    [left, right],
    [right, left],
  ]) {
    if (!isBit(other) || !isTruth(cx, node)) continue;
    if (other.value === 0) return unary(value, "!", value);
    const isComparison = value.type === "Binary" && !isLogical(value.operator);
    return isComparison ? value : unary(value, "!", unary(value, "!", value));
  }
  if (isTruth(cx, left.node) && isTruth(cx, right.node))
    return binary(unary(left.value, "!", left.value), "==", unary(right.value, "!", right.value));
  const number = ({ node, value }: Operand): ir.Expression => {
    if (!cx.types.mayBeTruth(node) || !cx.options.hasFunctions) return value;
    return cx.helper(node, "untruth", isTruth(cx, node) ? unary(value, "!", unary(value, "!", value)) : value);
  };
  return binary(number(left), "==", number(right));
}

/** What `==` gives under the usual answers. It adds no statements if the values are literals or plain variables. */
export function equal(cx: Lowering, left: Operand, right: Operand): ir.Expression {
  if (comparesTruths(cx, left.node, right.node)) return equalTruths(cx, left, right);
  const [a, b] = [left, right].map(({ node, value }) => (isLiteral(value) ? typeOf(value) : cx.types.likely(node)));
  const areIntegers = isOnly(a | b, INTEGER | UNDEFINED) && (a === INTEGER || b === INTEGER);
  if (areIntegers || isWord(left.value) || isWord(right.value) || !cx.options.hasFunctions)
    return binary(left.value, "==", right.value);
  const marked = (value: ir.Expression): ir.Expression =>
    value.type === "Text" ? text(value, `k${value.value}`) : binary(text(value, "k"), "+", value);
  if (a === STRING && b === STRING) return binary(marked(left.value), "==", marked(right.value));
  if (right.value.type === "Text") {
    if (right.value.value === "") return isEmptyText(cx, left);
    if (String(Number(right.value.value)) === right.value.value || isOnly(a, STRING | UNDEFINED))
      return binary(marked(orEmpty(cx, left.value)), "==", marked(right.value));
  }
  if (a !== INTEGER && b !== INTEGER) for (const side of [left, right]) warnIfCleared(cx, side);
  return cx.helper(left.value, "same", left.value, right.value);
}

/** The helpers that search a list use plain `==`, unless some search needs more. */
export function noteSearch(cx: Lowering, list: ast.Expression, { node, value }: Operand): void {
  cx.searchesLoosely ||= !isWord(value) && (cx.types.likely(node) !== INTEGER || cx.types.mayHoldText(list));
}
