/** `+`, `-`, `*`, `%` and `**`. The bounds in the types show where ESI's own operator is right on every engine. */

import type { Problem } from "../../../../grammar/diagnostics/diagnostic.js";
import { notWhole } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../../grammar/limits.js";
import { integerOf, isNumeric, isWide, numberOf } from "../../core/constants.js";
import type * as typed from "../../core/typed.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import type { Form, Fraction, Value } from "../model.js";
import { constant, narrowed, stable, whole } from "../values.js";
import { asInteger, extremes, folded, operate, SMALLER_UNITS, toBits, toNumeric } from "./numbers.js";
import { asText, concatenate, toText } from "./text.js";

type Ring = "+" | "-" | "*";

/** A longer calculation is not remembered, so that working it out again stays cheap. */
const MOST_STEPS = 200;

/** Past this JavaScript itself would lose the low bits. */
const LARGEST_EXACT = 2 ** 52;

const WRAPPED = { "+": "wrappedSum", "-": "wrappedDifference", "*": "wrappedProduct" } as const;

export const formOf = ({ form }: Value): Extract<Form, { kind: "arithmetic" }> | undefined =>
  form?.kind === "arithmetic" ? form : undefined;

function ring(cx: Context, operator: Ring, a: Value, b: Value): Value {
  const neutral = operator === "*" ? 1 : 0;
  if (integerOf(b) === neutral) return a;
  if (integerOf(a) === neutral && operator !== "-") return b;
  const result = operate(cx, a, operator, b, ...extremes(operator, a.type, b.type));
  const measure = operator === "-" && b.type.low >= 0 && a.lengthOf;
  // With more than a constant taken off, the difference says nothing of how long the list is.
  const cell = measure && integerOf(b) !== undefined ? measure.cell : undefined;
  return measure ? { ...result, lengthOf: { identity: measure.identity, cell, by: measure.by + b.type.low } } : result;
}

function remainder(cx: Context, a: Value, b: Value): Value {
  const most = Math.max(-b.type.low, b.type.high) - 1;
  const [low, high] = [Math.max(Math.min(a.type.low, 0), -most), Math.min(Math.max(a.type.high, 0), most)];
  const truncates = cx.options.engine.answers["negative-division"] === "truncates";
  if ((a.type.low >= 0 || truncates) && b.type.low > 0) return operate(cx, a, "%", b, low, high);
  const result = helper(cx, "integers.remainder", a, b);
  const mayBeZero = b.type.low <= 0 && b.type.high >= 0;
  return narrowed(cx, result, t.withRange(t.without(result.type, mayBeZero ? 0 : t.NAN), low, high));
}

/** `(hash >>> 0) % buckets` and `parseInt(digest, 16) % buckets` fit, though their left sides may not. */
function bucketOf(cx: Context, { form }: Value, right: Value): Value | undefined {
  const size = integerOf(right) ?? 0;
  if (form?.kind === "hex" && size >= 1 && size <= 2 ** 27)
    return helper(cx, "conversions.hexRemainder", form.digits, right);
  if (form?.kind !== "unsigned" || size < 1 || size > 2 ** 30) return undefined;
  return helper(cx, "integers.unsignedRemainder", form.bits, right, constant(cx, 2 ** 31 % size));
}

function power(cx: Context, a: Value, b: Value): Value {
  if (b.type.high < 0) cx.refuse(notWhole(cx.at, "A negative exponent gives a fraction", SMALLER_UNITS));
  if (integerOf(b) !== 2) return helper(cx, "integers.power", a, b);
  return operate(cx, a, "*", a, 0, Math.max(a.type.low ** 2, a.type.high ** 2));
}

const hasInfinity = ({ type }: Value): boolean =>
  type.things.some((thing) => isWide(thing) && !Number.isFinite(thing.value));

const isExact = (value: Value): boolean => t.isOnly(value.type, t.INTEGER) && formOf(value)?.isExact !== false;

/** The operations emitted since `from` that take something for granted, now marked as relied on. */
function relyingOn(cx: Context, from: number): typed.Trusted[] {
  const steps = cx.out
    .slice(from)
    .flatMap((node) =>
      node.kind === "compute" && (node.operation.name === "assume" || node.operation.name === "arithmetic")
        ? [node.operation]
        : [],
    );
  if (!cx.inLibrary) for (const step of steps) step.isReliedOn = true;
  return steps;
}

/** A calculation that is made again matters only where its first result is read too. */
function withdraw(steps: typed.Trusted[] = []): void {
  for (const step of steps) step.isReliedOn = false;
}

/** Notes how the result came about. */
function remembering(cx: Context, result: Value, operator: Ring | "%", x: Value, y: Value, from: number): Value {
  const steps = relyingOn(cx, from);
  const size = (formOf(x)?.size ?? 0) + (formOf(y)?.size ?? 0) + 1;
  const isHash = operator === "*" || x.isHash || y.isHash;
  if (size > MOST_STEPS || result === x || result === y) return { ...result, isHash };
  const [low, high] = operator === "%" ? [0, 0] : extremes(operator, x.type, y.type);
  const fits = low >= INTEGER_MIN && high <= INTEGER_MAX && isExact(x) && isExact(y);
  const [left, right] = fits && operator !== "%" ? [x, y] : [stable(cx, x), stable(cx, y)];
  return { ...result, isHash, form: { kind: "arithmetic", operator, left, right, size, isExact: fits, steps } };
}

/** A sum with a constant beyond 32 bits is right only in its low bits. */
function beyondRange(cx: Context, operator: "+" | "-", x: Value, y: Value): Value | undefined {
  const wide = [x, y].find((each) => each.type.things.length > 0 && Number.isInteger(numberOf(each)));
  if (!wide || cx.inLibrary) return undefined;
  const { problems } = cx.instance;
  cx.reaches(() => asInteger(cx, wide));
  const fraction: Fraction = { problem: problems.pop() as Problem, rounded: () => undefined };
  const form: Form = {
    kind: "arithmetic",
    operator,
    left: stable(cx, x),
    right: stable(cx, y),
    size: 1,
    isExact: false,
  };
  return { binding: undefined, type: t.ofKinds(t.INTEGER), fraction, form, isHash: x.isHash || y.isHash };
}

/** A side may be the result of `beyondRange`. */
export function arithmetic(cx: Context, operator: Ring | "%" | "**", left: Value, right: Value): Value {
  const bucket = operator === "%" && bucketOf(cx, left, right);
  if (bucket) return bucket;
  const [x, y] = [toNumeric(cx, left), toNumeric(cx, right)];
  const known = folded(cx, operator, x, y);
  if (known) return known;
  if (operator === "+" || operator === "-") {
    if (hasInfinity(x) || hasInfinity(y))
      return helper(
        cx,
        operator === "+" ? "integers.unboundedSum" : "integers.unboundedDifference",
        whole(cx, x),
        whole(cx, y),
      );
    const fraction = x.fraction ?? y.fraction;
    const form: Form = { kind: "arithmetic", operator, left: x, right: y, size: MOST_STEPS, isExact: false };
    if (fraction)
      return {
        ...(x.fraction ? x : y),
        form: { ...form, left: stable(cx, x), right: stable(cx, y) },
        identity: undefined,
        cell: undefined,
      };
    const wide = beyondRange(cx, operator, x, y);
    if (wide) return wide;
  }
  const from = cx.out.length;
  const [a, b] = [asInteger(cx, x), asInteger(cx, y)];
  if (operator === "**") return power(cx, a, b);
  return remembering(cx, operator === "%" ? remainder(cx, a, b) : ring(cx, operator, a, b), operator, x, y, from);
}

/** The value worked out again so that its low 32 bits are right. Hashes let their products and shifts overflow on purpose. */
export function wrapped(cx: Context, value: Value): Value {
  const form = formOf(value);
  if (!form || form.isExact || form.operator === "%") return value;
  const { operator } = form;
  withdraw(form.steps);
  const side = (each: Value): Value => {
    // The factors of a product must be exact, for its size to be known.
    if (operator === "*") return asInteger(cx, each);
    return asInteger(cx, Number.isInteger(numberOf(each)) ? toBits(cx, each) : wrapped(cx, each));
  };
  const [a, b] = [side(form.left), side(form.right)];
  const [low, high] = extremes(operator, a.type, b.type);
  const wraps = (low < INTEGER_MIN || high > INTEGER_MAX) && Math.max(-low, high) <= LARGEST_EXACT;
  return wraps ? helper(cx, `integers.${WRAPPED[operator]}`, a, b) : ring(cx, operator, a, b);
}

const mayBeNaN = (value: Value): boolean => {
  const form = formOf(value);
  return (
    (value.type.kinds & (t.NAN | t.UNDEFINED)) !== 0 ||
    (!!form && !form.isExact && [form.left, form.right].some(mayBeNaN))
  );
};

/** The value worked out again for each missing or NaN operand. In `parseInt(text, 10) + 1 || 1` the program counts on that. */
export function keepingNaN(cx: Context, value: Value): Value {
  const form = formOf(value);
  if (!form || form.isExact || ![form.left, form.right].some(mayBeNaN)) return value;
  withdraw(form.steps);
  const [x, y] = [form.left, form.right].map((side) => stable(cx, keepingNaN(cx, side)));
  const plainly = (each: Value): Value => ({ ...each, form: undefined });
  return dispatch(cx, x, (a) => dispatch(cx, y, (b) => plainly(arithmetic(cx, form.operator, plainly(a), plainly(b)))));
}

const isNumberLike = ({ type }: Value): boolean => isNumeric(type, t.BOOLEAN | t.NULLISH);

const isTextLike = ({ type }: Value): boolean => !(type.kinds & ~t.STRING) && !type.things.some(isWide);

export function plus(cx: Context, first: Value, second: Value): Value {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  if (isTextLike(left) || isTextLike(right)) return concatenate(cx, [toText(cx, left), toText(cx, right)]);
  return isNumberLike(left) && isNumberLike(right)
    ? arithmetic(cx, "+", left, right)
    : helper(cx, "operators.plus", left, right);
}

export function negative(cx: Context, value: Value): Value {
  const flip = (member: Value): Value => {
    const known = numberOf(member);
    return known === undefined ? arithmetic(cx, "-", constant(cx, 0), member) : constant(cx, -known);
  };
  const number = toNumeric(cx, value);
  return number.type.things.length > 0 ? dispatch(cx, number, flip) : flip(number);
}
