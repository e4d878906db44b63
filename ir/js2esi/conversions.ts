/** Conversions that give the same value on every engine. Each costs something only where the types leave a doubt. */

import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { BOOLEAN, INTEGER, LIST, OPAQUE, STRING } from "../../grammar/types.js";
import { builtin, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { typeOf } from "../tree/queries.js";
import { oneOrZero, plainTest } from "./branches.js";
import type { Lowering } from "./context.js";

/** Whether it is true or false and nothing else, however the edge spells those. */
export function isTruth(cx: Lowering, source: ast.Expression): boolean {
  const isDirectly = (node: ast.Expression): boolean =>
    node.type === "BooleanLiteral" || cx.types.likely(node) === BOOLEAN;
  const node = ungroup(source);
  if (isDirectly(node)) return true;
  if (node.type !== "Identifier" || cx.types.likely(node) !== (BOOLEAN | INTEGER)) return false;
  return (cx.scopes.variableOf.get(node)?.writes ?? []).every(
    ({ by, target }) =>
      (by.type === "Declarator" || by.type === "Assignment") &&
      by.target === target &&
      by.value &&
      isDirectly(by.value),
  );
}

/** The value, with 1 or 0 in place of the result of a comparison. */
export function withoutTruths(cx: Lowering, node: ast.Expression, value = cx.value(node)): ir.Expression {
  if (!cx.options.hasFunctions || !cx.types.mayBeTruth(node) || isMadeTruth(cx, node)) return value;
  return isTruth(cx, node) ? oneOrZero(cx, plainTest(value)) : cx.helper(node, "untruth", value);
}

/** Whether it is a test that ESI has no operator for, such as `includes` or `in`. As a value it gives 1 or 0. */
export function isMadeTruth(cx: Lowering, source: ast.Expression): boolean {
  const node = ungroup(source);
  if (node.type === "Binary") return node.operator === "in";
  return node.type === "Call" && node.callee.type === "Member" && cx.types.likely(node) === BOOLEAN;
}

/** The value, with `''` in place of an unset one, of which engines make `None`, `undefined` or a failure. */
export function orEmpty(cx: Lowering, value: ir.Expression): ir.Expression {
  if (cx.isSet(value) || value.type === "Binary") return value;
  const ending = (node: ir.Expression): ir.Expression | undefined => {
    if (node.type !== "Variable") return undefined;
    const fallback = node.fallback ? ending(node.fallback) : text(node, "");
    return fallback && variable(node, node.name, node.key, fallback);
  };
  return ending(value) ?? variable(value, cx.store(value).name, null, text(value, ""));
}

/** Something that prints alike on every engine. It may still be unset. */
export const printable = (cx: Lowering, node: ast.Expression, value = cx.value(node)): ir.Expression =>
  cx.types.likely(node) === LIST ? builtin(value, "join", value, text(value, ",")) : withoutTruths(cx, node, value);

export function asText(cx: Lowering, node: ast.Expression, value = cx.value(node)): ir.Expression {
  if (typeOf(value) === STRING || cx.types.certain(node) === STRING) return value;
  const shown = printable(cx, node, value);
  return typeOf(shown) === STRING ? shown : builtin(value, "str", orEmpty(cx, shown));
}

/** Request values are strings, which JavaScript would convert where it needs a number. */
export function asInteger(cx: Lowering, node: ast.Expression, value = cx.value(node)): ir.Expression {
  if (typeOf(value) === INTEGER || cx.types.certain(node) === INTEGER) return value;
  const number = withoutTruths(cx, node, value);
  if (isTruth(cx, node)) return number;
  // Some engines read `12px` as 12.
  const mayHaveSuffix =
    value.type === "Text" ? !/^-?\d*$/.test(value.value) : (cx.types.likely(node) & (STRING | OPAQUE)) !== 0;
  return mayHaveSuffix && cx.options.hasFunctions
    ? cx.helper(value, "toInteger", number)
    : builtin(value, "int", number);
}
