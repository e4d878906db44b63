/** `??`, and the uses of `||` and `|` that are default lookups. */

import type * as ast from "../../grammar/js/ast.js";
import { lookupRoot, ungroup } from "../../grammar/js/ast-queries.js";
import { LIMITS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import { INTEGER, OPAQUE, STRING } from "../../grammar/types.js";
import { countDefaulted } from "../bind/defaults.js";
import { assign, binary, builtin, chain, negate, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isPlainVariable, typeOf } from "../tree/queries.js";
import { emitIf, plainTest, valueOfTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { warnIfChoosing, warnOfFalsyDefault } from "./differences.js";
import { lowerLogical } from "./logic.js";
import { inOrder, LONGEST_FOLD } from "./order.js";

/** Whether `exists(0)` holds is unknown, so a value is tested by seeing whether a default replaces it. */
const MISSING = "\\jslite-missing";

/** Unset or `''`, on every engine. 0 may not exist, and an empty list may have no text. */
const isAbsent = (value: ir.Variable): ir.Expression =>
  negate(
    binary(
      builtin(value, "exists", value),
      "||",
      builtin(value, "len", builtin(value, "str", variable(value, value.name, null, text(value, "")))),
    ),
  );

/** Whether `''` must count as missing: it may stand for `undefined`, or ESI has no default lookup on such a value. */
function replacesEmpty({ types }: Lowering, source: ast.Expression): boolean {
  const node = ungroup(source);
  return types.mayBeBlank(node) || (!lookupRoot(node) && (types.likely(node) & (STRING | OPAQUE)) !== 0);
}

/**
 * `value`, or else what `fallback` gives, which is evaluated only if it is needed.
 * Whether a default lookup replaces `''` is up to the engine, so `evenEmpty` takes a test instead.
 */
export function withDefault(
  cx: Lowering,
  at: Span,
  value: ir.Expression,
  fallback: () => ir.Expression,
  evenEmpty: boolean,
): ir.Expression {
  const [otherwise, prelude] = cx.withPrelude(fallback);
  if (typeOf(value) === INTEGER || (value.type === "Text" && value.value !== "")) return value;
  if (value.type === "Text" && evenEmpty) {
    cx.emitAll(prelude);
    return otherwise;
  }
  const needsTest =
    (evenEmpty || (isPlainVariable(value) && cx.cleared.has(value.name))) &&
    !(otherwise.type === "Text" && otherwise.value === "") &&
    cx.options.hasFunctions;
  if (prelude.length === 0 && !needsTest && value.type === "Variable" && !value.fallback)
    return variable(at, value.name, value.key, otherwise);
  const result = cx.store(value);
  const isLookup =
    !needsTest && (!cx.cleared.has(result.name) || (otherwise.type === "Text" && otherwise.value === ""));
  if (prelude.length === 0 && isLookup) return variable(at, result.name, null, otherwise);
  const isReplaced = binary(variable(at, result.name, null, text(at, MISSING)), "==", text(at, MISSING));
  emitIf(cx, plainTest(isLookup ? isReplaced : isAbsent(result)), () => {
    cx.emitAll(prelude);
    cx.emit(assign(at, result.name, otherwise));
  });
  return result;
}

export function lowerDefaults(
  cx: Lowering,
  node: ast.Binary,
  lowerBits: (operand: ast.Expression) => ir.Expression,
): ir.Expression {
  const { operator, operands } = node;
  const defaulted = countDefaulted(cx.scopes, cx.types, node);
  if (operator === "||") for (let at = 0; at < defaulted; at++) warnOfFalsyDefault(cx, operands[at], operands[at + 1]);
  const longest = defaulted > LIMITS.nesting ? LONGEST_FOLD : defaulted + 1;
  /** Each default stands inside the one before it, so a long chain goes a run at a time, each the default of all before it. */
  const from = (at: number): ir.Expression => {
    if (at < defaulted && (at + 1) % longest === 0) return cx.value(operands[at]);
    if (at < defaulted)
      return withDefault(cx, node, cx.value(operands[at]), () => from(at + 1), replacesEmpty(cx, operands[at]));
    if (at === operands.length - 1) return cx.value(operands[at]);
    const rest = operands.slice(at);
    warnIfChoosing(cx, node, rest);
    return operator === "|"
      ? chain(node, "|", inOrder(cx, rest, lowerBits))
      : valueOfTest(cx, lowerLogical(cx, node, "||", rest));
  };
  let result = from(0);
  for (let at = longest; at <= defaulted; at += longest) result = withDefault(cx, node, result, () => from(at), false);
  return result;
}
