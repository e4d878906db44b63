/** Divisions, square roots and random numbers. ESI has no fractions, so each must be whole, or be rounded before any other use. */

import type { Problem } from "../../../../grammar/diagnostics/diagnostic.js";
import { notSupported, notWhole } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX } from "../../../../grammar/limits.js";
import { integerOf, isWide, numberOf } from "../../core/constants.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import type { Fraction, Rounding, Value } from "../model.js";
import { CHANGES } from "../model.js";
import { constant, narrowed, stable, whole } from "../values.js";
import { arithmetic, negative } from "./arithmetic.js";
import { divides } from "./divisibility.js";
import { asInteger, folded, operate, SMALLER_UNITS, toInteger, toNumber, toNumeric } from "./numbers.js";

/** Below this, adding an integer to a quotient cannot round it across a whole number in JavaScript. */
const LARGEST_ADDED_DIVISOR = 2 ** 20;

/** Twice the scale of this many still fits in an integer. */
const MOST_DECIMALS = 9;

const OPPOSITES = { floor: "ceil", ceil: "floor", trunc: "trunc", round: undefined } as const;

const DIVIDE_LAST =
  "Divide last, straight inside `Math.floor`, `ceil`, `round` or `trunc`: `Math.round(part * 100 / whole)`. To show decimals, write `(cents / 100).toFixed(2)` or `(Math.round(sum * 10 / count) / 10).toFixed(1)`.";

const pending = (fraction: Fraction): Value => ({ binding: undefined, type: t.ofKinds(t.INTEGER), fraction });

function divisorOf(cx: Context, value: Value): Value {
  const divisor = asInteger(cx, value);
  const { type } = divisor;
  if (type.low > 0 || type.high < 0) return divisor;
  return cx.compute(
    { name: "assume", what: "divisor", isReliedOn: true },
    [divisor],
    type.low === type.high ? t.ofRange(0, 1) : type,
  );
}

function quotient(cx: Context, a: Value, b: Value): Value {
  const most = Math.max(-a.type.low, a.type.high);
  const least = Math.max(b.type.low, 1);
  if (b.type.low < 0) return operate(cx, a, "/", b, -most, most);
  const low = a.type.low >= 0 ? a.type.low / Math.max(b.type.high, 1) : -most / least;
  return operate(cx, a, "/", b, Math.floor(low), Math.min(Math.floor(most / least), INTEGER_MAX));
}

function roundedQuotient(cx: Context, x: Value, y: Value, mode: Rounding, isAdded: boolean): Value {
  const [a, b] = [asInteger(cx, x), divisorOf(cx, y)];
  if (isAdded && Math.max(-b.type.low, b.type.high) > LARGEST_ADDED_DIVISOR)
    cx.refuse(notWhole(cx.at, "This adds to a fraction", "Round the division first, and then add."));
  const isPlain = a.type.low >= 0 && b.type.low >= 0;
  const isEngines =
    b.type.low > 0 &&
    cx.options.engine.answers["negative-division"] ===
      { floor: "floors", trunc: "truncates", ceil: "", round: "" }[mode];
  if (isEngines || (isPlain && (mode === "floor" || mode === "trunc"))) return quotient(cx, a, b);
  const result = helper(cx, `integers.${mode}Quotient`, a, b);
  return isPlain ? narrowed(cx, result, t.withRange(result.type, 0, a.type.high)) : result;
}

/** `Date.now()`. The edge's clock has only seconds. */
export const clock = (cx: Context): Value =>
  pending({ problem: notSupported(cx.at, "date"), rounded: () => undefined, isClock: true });

function clockIn(cx: Context, { problem }: Fraction, unit = 1): Value {
  const rounded = (mode: Rounding): Value | undefined => {
    if (unit % 1000 !== 0 || unit <= 0 || (mode !== "floor" && mode !== "trunc")) return undefined;
    const seconds = cx.compute({ name: "builtin", builtin: "time" }, [], t.ofRange(0, INTEGER_MAX));
    cx.noteEffects(CHANGES);
    return unit === 1000 ? seconds : quotient(cx, seconds, constant(cx, unit / 1000));
  };
  return pending({ problem, rounded, isDrawn: true });
}

/** `left` may be the clock. */
export function divide(cx: Context, left: Value, right: Value): Value {
  if (left.fraction?.isClock) return clockIn(cx, left.fraction, integerOf(right));
  const [x, y] = [whole(cx, left), right].map((side) => stable(cx, toNumeric(cx, side)));
  const known = folded(cx, "/", x, y);
  if (known) return known;
  if (cx.inLibrary || divides(y, x)) return quotient(cx, asInteger(cx, x), divisorOf(cx, y));
  for (const side of [x, y]) if (side.type.things.length > 0) asInteger(cx, side);
  return pending({
    problem: notWhole(cx.at, "This division may give a fraction", DIVIDE_LAST),
    rounded: (mode, isAdded) => roundedQuotient(cx, x, y, mode, isAdded),
    quotient: [x, y],
  });
}

export const mayGiveFraction = (cx: Context, name: string, hint = SMALLER_UNITS): Problem =>
  notWhole(cx.at, `\`Math.${name}\` may give a fraction`, hint);

export function squareRoot(cx: Context, value: Value): Value {
  const square = stable(cx, toNumeric(cx, value));
  const known = numberOf(square);
  if (known !== undefined) return constant(cx, Math.sqrt(known));
  return pending({
    problem: mayGiveFraction(cx, "sqrt", "Write `Math.floor(Math.sqrt(n))`."),
    rounded: (mode) => helper(cx, "integers.squareRoot", asInteger(cx, square), constant(cx, mode)),
  });
}

export function random(
  cx: Context,
  factors: Value[] = [],
  problem = mayGiveFraction(cx, "random", "Write `Math.floor(Math.random() * n)`."),
): Value {
  const rounded = (mode: Rounding): Value | undefined => {
    if (mode === "round") return undefined;
    const size = toInteger(
      cx,
      factors.reduce((product, factor) => arithmetic(cx, "*", product, factor), constant(cx, 1)),
    );
    const drawn = helper(cx, "integers.random", size, constant(cx, mode));
    return size.type.low > 0
      ? narrowed(cx, drawn, t.withRange(drawn.type, 0, size.type.high - Number(mode !== "ceil")))
      : drawn;
  };
  return pending({ problem, rounded, randomTimes: factors, isDrawn: true });
}

export const negatedFraction = (cx: Context, { problem, rounded, isDrawn }: Fraction): Value =>
  pending({
    ...{ problem, isDrawn },
    rounded(mode, isAdded) {
      const opposite = OPPOSITES[mode];
      const inner = opposite && rounded(opposite, isAdded);
      return inner && negative(cx, inner);
    },
  });

/** A constant with a fraction, as one that waits, if `other` is an integer that the request decides. */
export function asFraction(cx: Context, value: Value, other: Value): Value {
  const number = numberOf(value) ?? 0;
  const halves = Math.abs(number * 2 - Math.round(number * 2));
  const isClear =
    !Number.isInteger(number) && Math.abs(number) < INTEGER_MAX && (halves === 0 || halves > 2 / LARGEST_ADDED_DIVISOR);
  if (!isClear || other.fraction || numberOf(other) !== undefined || !t.isOnly(other.type, t.INTEGER | t.NAN))
    return value;
  return pending({
    problem: notWhole(cx.at, `This calculates with ${number}`, SMALLER_UNITS),
    rounded: (mode) => constant(cx, Math[mode](number) + 0),
  });
}

/** Rounding up, down or to the nearest gives the same before and after an integer is added. */
export function sumWithFraction(cx: Context, operator: "+" | "-", left: Value, right: Value): Value {
  const { problem, rounded, isDrawn } = (left.fraction ?? right.fraction) as Fraction;
  const other = stable(cx, left.fraction ? right : left);
  const isFirst = left.fraction !== undefined;
  const roundedSum = (mode: Rounding): Value | undefined => {
    const inner = operator === "-" && !isFirst ? OPPOSITES[mode] : mode;
    const part = inner && rounded(inner === "trunc" ? "floor" : inner, true);
    if (!part) return undefined;
    const isCertain = mode !== "trunc" || (operator === "+" && part.type.low >= 0 && other.type.low >= 0);
    if (!isCertain || !t.isOnly(other.type, t.INTEGER | t.NAN | t.UNDEFINED))
      cx.refuse(notWhole(cx.at, "This adds to a fraction", SMALLER_UNITS));
    return isFirst ? arithmetic(cx, operator, part, other) : arithmetic(cx, operator, other, part);
  };
  return pending({ problem, isDrawn, rounded: roundedSum });
}

/** The value may have a fraction. */
export function round(cx: Context, value: Value, mode: Rounding): Value {
  const number = value.fraction?.rounded(mode, false) ?? toNumber(cx, whole(cx, value));
  if (!number.type.things.some(isWide)) return number;
  return dispatch(cx, number, (member) =>
    member.type.kinds & t.INTEGER ? member : constant(cx, Math[mode](numberOf(member) as number)),
  );
}

/** `(cents / 100).toFixed(2)`, which only moves the point. Undefined for any other fraction. */
export function withDecimalPoint(cx: Context, { quotient: parts }: Fraction, digits = 0): Value | undefined {
  if (!parts || digits < 1 || digits > MOST_DECIMALS || integerOf(parts[1]) !== 10 ** digits) return undefined;
  return helper(cx, "integers.decimalText", asInteger(cx, parts[0]), parts[1]);
}
