/** From any value to a number, and to the integer that the edge can work with. */

import { notWhole } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../../grammar/limits.js";
import { constantOf, isNumeric, isWide, numberOf } from "../../core/constants.js";
import { ARITHMETIC } from "../../core/operators.js";
import type * as source from "../../core/source.js";
import type * as typed from "../../core/typed.js";
import * as t from "../../core/types.js";
import { dispatch, either } from "../branches.js";
import { helper } from "../calls.js";
import { truthOf } from "../conditions.js";
import type { Context } from "../context.js";
import type { Value } from "../model.js";
import { constant } from "../values.js";
import { asText } from "./text.js";

export const SMALLER_UNITS =
  "Count in smaller units, multiply before you divide, and round: `Math.floor(a * 15 / 100)`.";

/** `Number(value)`, but a missing value stays `undefined`, which costs nothing and behaves as NaN does. */
export function toNumeric(cx: Context, given: Value): Value {
  const value = asText(cx, given);
  const known = constantOf(value.type);
  if (known) return typeof known[0] === "number" ? value : constant(cx, Number(known[0]));
  if (isNumeric(value.type, t.UNDEFINED)) return value;
  const number = t.isOnly(value.type, t.BOOLEAN)
    ? either(
        cx,
        truthOf(cx, value),
        () => constant(cx, 1),
        () => constant(cx, 0),
      )
    : helper(cx, "conversions.toNumber", value);
  // One primitive always gives one number.
  return given.type.things.length === 0 && given.identity
    ? { ...number, cell: undefined, identity: given.identity }
    : number;
}

/** `+value`. */
export function toNumber(cx: Context, value: Value): Value {
  const number = toNumeric(cx, value);
  return number.type.kinds & t.UNDEFINED ? helper(cx, "conversions.toNumber", number) : number;
}

/** A numeric value as the integer that arithmetic needs. */
export function asInteger(cx: Context, value: Value): Value {
  const { type } = value;
  const wide = type.things.find(isWide);
  if (wide) {
    const isWhole = Number.isInteger(wide.value) || !Number.isFinite(wide.value);
    const hint = isWhole ? "Keep it out of the arithmetic: it can be compared and printed." : SMALLER_UNITS;
    const origin = wide.origin.start === cx.at.start && wide.origin.end === cx.at.end ? undefined : wide.origin;
    cx.refuse(notWhole(cx.at, `This calculates with ${wide.value}`, hint, origin));
  }
  if (t.isOnly(type, t.INTEGER)) return value;
  const range = type.kinds & t.INTEGER ? t.part(type, t.INTEGER) : t.ofKinds(t.INTEGER);
  // A constant would be used in its place, and nothing would be left to check.
  const open = range.low === range.high ? t.ofRange(range.low - 1, range.high + 1) : range;
  return {
    ...value,
    ...cx.compute({ name: "assume", what: "integer", isReliedOn: true }, [value], open),
    cell: undefined,
  };
}

export const toInteger = (cx: Context, value: Value): Value => asInteger(cx, toNumeric(cx, value));

/** The edge's own operator. Its result lies between these bounds, or would if it fitted. */
export function operate(
  cx: Context,
  a: Value,
  operator: typed.IntegerOperator,
  b: Value,
  low: number,
  high: number,
): Value {
  const mayOverflow = low < INTEGER_MIN || high > INTEGER_MAX;
  const isOutside = low >= INTEGER_MAX || high <= INTEGER_MIN;
  const type = mayOverflow && isOutside ? t.ofKinds(t.INTEGER) : t.ofRange(low, high);
  return cx.compute({ name: "arithmetic", operator, mayOverflow }, [a, b], type);
}

export function extremes(operator: source.Arithmetic, a: t.Type, b: t.Type): [number, number] {
  const fold = ARITHMETIC[operator];
  const corners = [fold(a.low, b.low), fold(a.low, b.high), fold(a.high, b.low), fold(a.high, b.high)];
  return [Math.min(...corners), Math.max(...corners)];
}

/** The result for two constants, or where either is NaN. */
export function folded(cx: Context, operator: source.Arithmetic, a: Value, b: Value): Value | undefined {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x === undefined || y === undefined)
    return operator !== "**" && (Number.isNaN(x) || Number.isNaN(y)) ? constant(cx, Number.NaN) : undefined;
  // Its sign would depend on that of the zero, which is not kept.
  if ((operator === "/" && y === 0 && x !== 0 && !Number.isNaN(x)) || (operator === "**" && x === 0 && y < 0))
    cx.refuse(notWhole(cx.at, "This divides by zero", "Write `Infinity`, which can be compared and printed."));
  return constant(cx, ARITHMETIC[operator](x, y));
}

/** JavaScript's ToInt32. */
export const toBits = (cx: Context, value: Value): Value =>
  dispatch(cx, toNumeric(cx, value), (member) =>
    member.type.kinds & t.INTEGER ? member : constant(cx, (numberOf(member) ?? 0) | 0),
  );
