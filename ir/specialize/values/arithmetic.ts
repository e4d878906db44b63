/** Arithmetic. The bounds in the types show where ESI's own operator is right on every engine. */
import { notWhole } from "../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../grammar/limits.js";
import type { EsiOperator } from "../../../grammar/operators.js";
import { binary, integer, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { dispatch, either, truthOf } from "../control/branches.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, constantOf, integerOf, isWide, typed } from "./constants.js";
import { isKind, narrowed, plain, repeatable } from "./encoding.js";
import { inOrder } from "./order.js";
import { asText } from "./request.js";
import { testCode } from "./tests.js";
import { concatenate, toText } from "./text.js";

export const SMALLER_UNITS =
  "Count in smaller units, multiply before you divide, and round: `Math.floor(a * 15 / 100)`.";

const FOLDS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

export const isNumeric = (type: t.Type, more = 0): boolean =>
  (type.kinds & ~(t.INTEGER | t.NAN | more)) === 0 && type.things.every(isWide);

/** `Number(value)`, but a missing value stays `undefined`, which costs nothing and behaves as NaN does. */
export function toNumeric(cx: Context, source: Value): Value {
  const value = asText(cx, source);
  const known = constantOf(value.type);
  if (known) return typeof known[0] === "number" ? value : constant(cx, Number(known[0]));
  if (isNumeric(value.type, t.UNDEFINED)) return value;
  if (t.isOnly(value.type, t.BOOLEAN))
    return either(
      cx,
      truthOf(cx, value),
      () => constant(cx, 1),
      () => constant(cx, 0),
    );
  return cx.helper("conversions.toNumber", value);
}

export function numberOf({ type }: Value): number | undefined {
  const known = constantOf(type);
  return known && Number(known[0]);
}

/** A numeric value as the integer that arithmetic needs. */
export function asInteger(cx: Context, source: Value): Value {
  const wide = source.type.things.find(isWide);
  if (wide) {
    const hint =
      Number.isInteger(wide.value) || !Number.isFinite(wide.value)
        ? "Keep it out of the arithmetic: it can be compared and printed."
        : SMALLER_UNITS;
    cx.refuse(
      notWhole(
        cx.at,
        `This calculates with ${wide.value}`,
        hint,
        wide.origin.start === cx.at.start ? undefined : wide.origin,
      ),
    );
  }
  if (t.isOnly(source.type, t.INTEGER)) return source;
  const value = cx.options.isWatched ? repeatable(cx, source) : source;
  cx.watch("number", () => [testCode(cx, isKind(cx, value, t.INTEGER))]);
  return value.type.kinds & t.INTEGER
    ? narrowed(cx, value, t.part(value.type, t.INTEGER))
    : typed(t.ofKinds(t.INTEGER), integer(cx.at, 0));
}

export const toInteger = (cx: Context, value: Value): Value => asInteger(cx, toNumeric(cx, value));

/** The result of an operation, which may have left the range. */
export function bounded(cx: Context, low: number, high: number, exact: ir.Expression): Value {
  const mayOverflow = low < INTEGER_MIN || high > INTEGER_MAX;
  const code = mayOverflow && cx.options.isWatched ? cx.store(exact) : exact;
  if (mayOverflow) cx.watch("integer", () => [code]);
  return typed(low > INTEGER_MAX || high < INTEGER_MIN ? t.ofKinds(t.INTEGER) : t.ofRange(low, high), code);
}

export const operation = (cx: Context, left: Value, operator: EsiOperator, right: Value): ir.Expression => ({
  ...binary(plain(cx, left), operator, plain(cx, right)),
  start: cx.at.start,
  end: cx.at.end,
});

function extremes(operator: string, a: t.Type, b: t.Type): [number, number] {
  const fold = FOLDS[operator];
  const corners = [fold(a.low, b.low), fold(a.low, b.high), fold(a.high, b.low), fold(a.high, b.high)];
  return [Math.min(...corners), Math.max(...corners)];
}

function ring(cx: Context, operator: "+" | "-" | "*", a: Value, b: Value, wraps: boolean): Value {
  const neutral = operator === "*" ? 1 : 0;
  if (integerOf(b) === neutral) return a;
  if (integerOf(a) === neutral && operator !== "-") return b;
  const [low, high] = extremes(operator, a.type, b.type);
  // Past 2 ** 52 JavaScript itself would lose the low bits.
  if (wraps && (low < INTEGER_MIN || high > INTEGER_MAX) && Math.max(-low, high) <= 2 ** 52)
    return cx.helper(
      `integers.${{ "+": "wrappedSum", "-": "wrappedDifference", "*": "wrappedProduct" }[operator]}`,
      a,
      b,
    );
  const result = bounded(cx, low, high, operation(cx, a, operator, b));
  const measure = operator === "-" && b.type.low >= 0 && a.lengthOf;
  return measure ? { ...result, lengthOf: { variable: measure.variable, by: measure.by + b.type.low } } : result;
}

function remainder(cx: Context, a: Value, b: Value): Value {
  const most = Math.max(-b.type.low, b.type.high) - 1;
  const [low, high] = [Math.max(Math.min(a.type.low, 0), -most), Math.min(Math.max(a.type.high, 0), most)];
  if (a.type.low >= 0 && b.type.low > 0) return typed(t.ofRange(low, high), operation(cx, a, "%", b));
  const result = cx.helper("integers.remainder", a, b);
  const mayBeZero = b.type.low <= 0 && b.type.high >= 0;
  return narrowed(cx, result, t.withRange(t.without(result.type, mayBeZero ? 0 : t.NAN), low, high));
}

const hasInfinity = ({ type }: Value): boolean =>
  type.things.some((thing) => isWide(thing) && !Number.isFinite(thing.value));

/** The result for two constants, or where either is NaN. */
export function folded(cx: Context, operator: string, a: Value, b: Value): Value | undefined {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (x === undefined || y === undefined)
    return operator !== "**" && (Number.isNaN(x) || Number.isNaN(y)) ? constant(cx, Number.NaN) : undefined;
  // Its sign would depend on that of the zero, which is not kept.
  if ((operator === "/" && y === 0 && x !== 0 && !Number.isNaN(x)) || (operator === "**" && x === 0 && y < 0))
    cx.refuse(notWhole(cx.at, "This divides by zero", "Write `Infinity`, which can be compared and printed."));
  return constant(cx, FOLDS[operator](x, y));
}

export const bothNumeric = (cx: Context, left: Value, right: Value): Value[] => [
  toNumeric(cx, left),
  toNumeric(cx, right),
];

/** With `wraps`, only the low 32 bits of the result are wanted. */
export function arithmetic(
  cx: Context,
  operator: "+" | "-" | "*" | "%" | "**",
  left: Value,
  right: Value,
  wraps = false,
): Value {
  const [x, y] = bothNumeric(cx, left, right);
  const known = folded(cx, operator, x, y);
  if (known) return known;
  if ((operator === "+" || operator === "-") && (hasInfinity(x) || hasInfinity(y)))
    return cx.helper(operator === "+" ? "integers.unboundedSum" : "integers.unboundedDifference", x, y);
  const [a, b] = [x, y].map((each) =>
    asInteger(cx, wraps && numberOf(each) !== undefined && operator !== "*" ? lowBits(cx, each) : each),
  );
  if (operator === "%") return remainder(cx, a, b);
  if (operator !== "**") return ring(cx, operator, a, b, wraps);
  if (b.type.high < 0) cx.refuse(notWhole(cx.at, "A negative exponent gives a fraction", SMALLER_UNITS));
  if (integerOf(b) !== 2) return cx.helper("integers.power", a, b);
  const base = repeatable(cx, a);
  return bounded(cx, 0, Math.max(base.type.low ** 2, base.type.high ** 2), operation(cx, base, "*", base));
}

const lowBits = (cx: Context, value: Value): Value => (Number.isInteger(numberOf(value)) ? toBits(cx, value) : value);

const isNumberLike = ({ type }: Value): boolean => isNumeric(type, t.BOOLEAN | t.NULLISH);
const isTextLike = ({ type }: Value): boolean => !(type.kinds & ~t.STRING) && !type.things.some(isWide);

export function plus(cx: Context, first: Value, second: Value, wraps = false): Value {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  if (isTextLike(left) || isTextLike(right))
    return concatenate(cx, inOrder(cx, [() => toText(cx, left), () => toText(cx, right)]));
  return isNumberLike(left) && isNumberLike(right)
    ? arithmetic(cx, "+", left, right, wraps)
    : cx.helper("operators.plus", left, right);
}

/** JavaScript's ToInt32. */
function toBits(cx: Context, value: Value): Value {
  return dispatch(cx, toNumeric(cx, value), (member) =>
    member.type.kinds & t.INTEGER ? member : constant(cx, (numberOf(member) ?? 0) | 0),
  );
}

export function complement(cx: Context, value: Value): Value {
  const bits = toBits(cx, value);
  const known = integerOf(bits);
  return known === undefined
    ? typed(t.ofRange(~bits.type.high, ~bits.type.low), unary(cx.at, "~", plain(cx, bits)))
    : constant(cx, ~known);
}

const maskFor = (high: number): number => 2 ** (32 - Math.clz32(high)) - 1;

function shift(cx: Context, operator: "<<" | ">>" | ">>>", a: Value, given: Value): Value {
  const count = given.type.low >= 0 && given.type.high < 32 ? given : bitwise(cx, "&", given, constant(cx, 31));
  const { low, high } = a.type;
  const by = integerOf(count);
  if (operator === "<<") {
    const factor = 2 ** count.type.high;
    if (low * factor < INTEGER_MIN || high * factor > INTEGER_MAX) return cx.helper("integers.shiftLeft", a, count);
    return typed(t.ofRange(Math.min(low * factor, low), Math.max(high * factor, high)), operation(cx, a, "<<", count));
  }
  if (operator === ">>" || low >= 0)
    return by === 0 ? a : typed(t.ofRange(...extremes(">>", a.type, count.type)), operation(cx, a, ">>", count));
  return by
    ? bitwise(cx, "&", shift(cx, ">>", a, count), constant(cx, -1 >>> by))
    : cx.helper("integers.shiftUnsigned", a, count);
}

export type Bitwise = "&" | "|" | "^" | "<<" | ">>" | ">>>";

export function bitwise(cx: Context, operator: Bitwise, left: Value, right: Value): Value {
  const [a, b] = [toBits(cx, left), toBits(cx, right)];
  const known = folded(cx, operator, a, b);
  if (known) return known;
  if (operator !== "&" && operator !== "|" && operator !== "^") return shift(cx, operator, a, b);
  const neutral = operator === "&" ? -1 : 0;
  if (integerOf(a) === neutral || integerOf(b) === neutral) return integerOf(b) === neutral ? a : b;
  const highs = [a, b].filter(({ type }) => type.low >= 0).map(({ type }) => type.high);
  const high =
    operator === "&" ? Math.min(...highs) : highs.length === 2 ? maskFor(Math.max(...highs)) : Number.POSITIVE_INFINITY;
  return typed(Number.isFinite(high) ? t.ofRange(0, high) : t.ofKinds(t.INTEGER), operation(cx, a, operator, b));
}
