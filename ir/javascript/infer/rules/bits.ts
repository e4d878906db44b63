/** The bitwise operators. */

import { INTEGER_MAX, INTEGER_MIN } from "../../../../grammar/limits.js";
import { integerOf } from "../../core/constants.js";
import * as t from "../../core/types.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import type { Value } from "../model.js";
import { constant, stable } from "../values.js";
import { formOf, wrapped } from "./arithmetic.js";
import { round } from "./fractions.js";
import { extremes, folded, operate, toBits } from "./numbers.js";

export type Bitwise = "&" | "|" | "^" | "<<" | ">>" | ">>>";

/** An operand, which may have a fraction. With `isMasked`, the program has asked for just its low 32 bits. */
function bitsOf(cx: Context, value: Value, isMasked: boolean): Value {
  const wraps = formOf(value) !== undefined && (isMasked || value.isHash);
  const exact = wraps ? wrapped(cx, value) : value.fraction ? round(cx, value, "trunc") : value;
  // Below zero, `>>> 0` has left the range, and this brings it back.
  return toBits(cx, exact.form?.kind === "unsigned" ? exact.form.bits : exact);
}

export function complement(cx: Context, value: Value): Value {
  const bits = bitsOf(cx, value, false);
  return {
    ...cx.compute({ name: "complement" }, [bits], t.ofRange(~bits.type.high, ~bits.type.low)),
    isHash: value.isHash,
  };
}

const maskFor = (high: number): number => 2 ** (32 - Math.clz32(high)) - 1;

function combine(cx: Context, operator: "&" | "|" | "^", a: Value, b: Value): Value {
  const neutral = operator === "&" ? -1 : 0;
  if (integerOf(a) === neutral || integerOf(b) === neutral) return integerOf(b) === neutral ? a : b;
  const highs = [a, b].filter(({ type }) => type.low >= 0).map(({ type }) => type.high);
  const isBounded = operator === "&" ? highs.length > 0 : highs.length === 2;
  if (!isBounded) return operate(cx, a, operator, b, INTEGER_MIN, INTEGER_MAX);
  return operate(cx, a, operator, b, 0, operator === "&" ? Math.min(...highs) : maskFor(Math.max(...highs)));
}

function shift(cx: Context, operator: "<<" | ">>" | ">>>", a: Value, given: Value): Value {
  const mask = constant(cx, 31);
  const count =
    given.type.low >= 0 && given.type.high < 32
      ? given
      : (folded(cx, "&", given, mask) ?? combine(cx, "&", given, mask));
  const { low, high } = a.type;
  const by = integerOf(count);
  if (operator === "<<") {
    const factor = 2 ** count.type.high;
    if (low * factor < INTEGER_MIN || high * factor > INTEGER_MAX) return helper(cx, "integers.shiftLeft", a, count);
    return operate(cx, a, "<<", count, Math.min(low * factor, low), Math.max(high * factor, high));
  }
  if (operator === ">>" || low >= 0)
    return by === 0 ? a : operate(cx, a, ">>", count, ...extremes(">>", a.type, count.type));
  if (by) return combine(cx, "&", shift(cx, ">>", a, count), constant(cx, -1 >>> by));
  const bits = stable(cx, a);
  return {
    ...helper(cx, "integers.shiftUnsigned", bits, count),
    form: by === 0 ? { kind: "unsigned", bits } : undefined,
  };
}

export function bitwise(cx: Context, operator: Bitwise, left: Value, right: Value): Value {
  const isMasked = (operator === "|" || operator === ">>>") && integerOf(right) === 0;
  const [a, b] = [bitsOf(cx, left, isMasked), bitsOf(cx, right, false)];
  const isShift = operator !== "&" && operator !== "|" && operator !== "^";
  const result = folded(cx, operator, a, b) ?? (isShift ? shift(cx, operator, a, b) : combine(cx, operator, a, b));
  // Its bits are settled, so no later operator may work it out again.
  const form = result.form?.kind === "unsigned" ? result.form : undefined;
  return { ...result, form, isHash: operator === "<<" || left.isHash || right.isHash };
}
