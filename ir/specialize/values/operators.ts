/** The operators that evaluate both sides and give a number or a string. */

import type * as ast from "../../../grammar/js/ast.js";
import { integerValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { someNode } from "../../../grammar/js/walk.js";
import { type BinaryOperator, isBitwise } from "../../../grammar/operators.js";
import { dispatch } from "../control/branches.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import { BOOLEAN, FOREIGN, holdsMarkup, isOnly, membersOf, NAN, NULLISH, STRING, UNDEFINED } from "../types/lattice.js";
import { arithmetic, type Bitwise, bitwise, bothNumeric, isNumeric, plus } from "./arithmetic.js";
import { refuseForeign } from "./comparisons.js";
import { constant } from "./constants.js";
import { repeatable } from "./encoding.js";
import { divide, mayHaveFraction, rounded } from "./fractions.js";
import { joinedFrom } from "./markup.js";
import { Operands } from "./order.js";
import { isCallOf } from "./variables.js";

/** Keeps a long chain well inside the depth that an ESI expression may have. */
const LONGEST_RUN = 32;

function addMarkup(cx: Context, left: Value, given: Value): Value {
  const right = membersOf(left.type).length > 1 ? { ...repeatable(cx, given), shortcuts: undefined } : given;
  return dispatch(cx, left, (a) => {
    const first = membersOf(right.type).length > 1 ? repeatable(cx, a) : a;
    return dispatch(cx, right, (b) => joinedFrom(cx, [a.type, b.type], plus(cx, first, b, false)));
  });
}

export function applyOperator(
  cx: Context,
  operator: BinaryOperator,
  left: Value,
  right: Value,
  sides: [ast.Expression, ast.Expression],
  wraps = false,
): Value {
  if (operator !== "+" || ![left, right].some(({ type }) => isOnly(type, STRING))) refuseForeign(cx, left, right);
  if (isBitwise(operator)) return bitwise(cx, operator as Bitwise, left, right);
  if (operator === "/") return divide(cx, sides, left, right);
  if (operator === "+" && [left, right].some(({ type }) => holdsMarkup(type))) return addMarkup(cx, left, right);
  return operator === "+" ? plus(cx, left, right, wraps) : arithmetic(cx, operator as "-", left, right, wraps);
}

const isRing = (node: ast.Expression): node is ast.Binary => node.type === "Binary" && /^[-+*]$/.test(node.operator);

/** An operand of which only 32 bits count. Hashes let their products and shifts overflow on purpose. */
export function bitsOperand(cx: Context, source: ast.Expression, isMasked: boolean): Value {
  const node = unwrap(source);
  if (mayHaveFraction(cx, node)) return rounded(cx, node, "trunc");
  const isHash =
    isRing(node) &&
    (isMasked ||
      someNode(node, (inner) => inner.type === "Binary" && (inner.operator === "*" || inner.operator === "<<")));
  return isHash ? cx.on(node, () => valueOfRun(cx, node, "wraps")) : cx.value(node);
}

function hexBucketOf(cx: Context, call: ast.Call, size: number): Value | undefined {
  const [digits, radix] = call.args;
  const isParse = isCallOf(cx, call, "parseInt") || isCallOf(cx, call, "Number.parseInt");
  if (!isParse || call.args.length !== 2 || digits.type === "Spread" || integerValue(radix) !== 16) return undefined;
  return size > 2 ** 27 ? undefined : cx.helper("conversions.hexRemainder", cx.value(digits), constant(cx, size));
}

/** `(hash >>> 0) % buckets` and `parseInt(digest, 16) % buckets` fit, though their left sides may not. */
function bucketOf(cx: Context, { operator, operands }: ast.Binary): Value | undefined {
  const [left, size] = [unwrap(operands[0]), integerValue(operands[1]) ?? 0];
  if (operator !== "%" || operands.length > 2 || size < 1 || size > 2 ** 30) return undefined;
  if (left.type === "Call") return hexBucketOf(cx, left, size);
  const isUnsigned = left.type === "Binary" && left.operator === ">>>" && left.operands.length === 2;
  if (!isUnsigned || integerValue(left.operands[1]) !== 0) return undefined;
  const zero = constant(cx, 0);
  const hash = cx.on(left, () => applyOperator(cx, "|", bitsOperand(cx, left.operands[0], true), zero, [left, left]));
  return cx.helper("integers.unsignedRemainder", hash, constant(cx, size), constant(cx, 2 ** 31 % size));
}

/** Works out each case of a missing or NaN operand by itself, so that the result is NaN there. */
function spreadingNaN(cx: Context, operator: "+" | "-" | "*" | "%", left: Value, right: Value): Value | undefined {
  const isSum = [left, right].every(({ type }) => isNumeric(type, BOOLEAN | NULLISH));
  if ((operator === "+" && !isSum) || (left.type.kinds | right.type.kinds) & FOREIGN) return undefined;
  const numbers = bothNumeric(cx, left, right);
  if (!numbers.some(({ type }) => type.kinds & (NAN | UNDEFINED)))
    return arithmetic(cx, operator, numbers[0], numbers[1]);
  const [x, y] = numbers.map((number) => ({ ...repeatable(cx, number), shortcuts: undefined }));
  return dispatch(cx, x, (a) => dispatch(cx, y, (b) => arithmetic(cx, operator, a, b)));
}

export const isArithmetic = (node: ast.Expression): node is ast.Binary =>
  node.type === "Binary" && /^[-+*%]$/.test(node.operator);

/** An operand before `||`. In `parseInt(text, 10) + 1 || 1` the program counts on NaN getting through. */
export function defaultedOperand(cx: Context, source: ast.Expression): Value {
  const node = unwrap(source);
  return !cx.inLibrary && isArithmetic(node)
    ? cx.on(source, () => cx.on(node, () => valueOfRun(cx, node, "keepsNaN")))
    : cx.value(source);
}

/** With `wraps`, only the low 32 bits of the result are wanted. */
export function valueOfRun(cx: Context, node: ast.Binary, manner?: "wraps" | "keepsNaN"): Value {
  const [wraps, keepsNaN] = [manner === "wraps", manner === "keepsNaN"];
  const { operator, operands } = node;
  const bucket = bucketOf(cx, node);
  if (bucket) return bucket;
  const isMasked = (operator === "|" || operator === ">>>") && integerValue(operands[1]) === 0;
  const operandAt = (at: number): Value => {
    const operand = unwrap(operands[at]);
    // The factors of a product must be exact, for its size to be known.
    if (wraps && operator !== "*" && isRing(operand)) return cx.on(operand, () => valueOfRun(cx, operand, "wraps"));
    if (keepsNaN) return defaultedOperand(cx, operand);
    return isBitwise(operator) ? bitsOperand(cx, operand, isMasked) : cx.value(operand);
  };
  let result = operandAt(0);
  for (let at = 1; at < operands.length; at++) {
    const pair = new Operands(cx);
    pair.add(() => (at % LONGEST_RUN === 0 ? repeatable(cx, result) : result));
    pair.add(() => operandAt(at));
    const before = at === 1 || operator !== "/" ? operands[0] : { ...node, operands: operands.slice(0, at) };
    const spread = keepsNaN ? spreadingNaN(cx, operator as "+", pair.values[0], pair.values[1]) : undefined;
    result =
      spread ??
      applyOperator(
        cx,
        operator,
        pair.values[0],
        pair.values[1],
        [before, operands[at]],
        wraps && (operator !== "*" || at === operands.length - 1),
      );
  }
  return result;
}
