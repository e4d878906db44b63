/** `<` and its kin, where a side may have a fraction. Rounding that side is exact only against an integer. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../../grammar/limits.js";
import { constantOf, isNumeric, isWide, numberOf } from "../../core/constants.js";
import { knownOrder, MIRRORED, ORDERS } from "../../core/operators.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { helper } from "../calls.js";
import { holds, knowing, plainCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { followedBy, NO_CHANGES } from "../flow.js";
import type { Changes, Condition, Value } from "../model.js";
import { constant } from "../values.js";
import { round } from "./fractions.js";
import { toNumeric } from "./numbers.js";
import { asText, refuseForeign } from "./text.js";

const DENIED: Readonly<Record<source.Order, source.Order>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

const SCALES = [10, 100, 1000, 10_000, 100_000, 1_000_000, 100_000_000];

/** What `value` can be if it stands in this order to a number of `other`. */
function ordered(cx: Context, value: Value, operator: source.Order, other: Value, isFalse: boolean): Changes {
  // A comparison with NaN is false either way.
  if (!isNumeric(value.type, t.UNDEFINED) || !t.isOnly(other.type, t.INTEGER | (isFalse ? 0 : t.NAN | t.UNDEFINED)))
    return NO_CHANGES;
  const type = isFalse ? value.type : t.without(value.type, t.NAN | t.UNDEFINED);
  const strict = Number(operator.length === 1);
  if (operator.startsWith(">")) return knowing(cx, value, t.withRange(type, other.type.low + strict, INTEGER_MAX));
  const isBelow = other.lengthOf && other.lengthOf.by + strict > 0 && t.isOnly(type, t.INTEGER);
  const more = isBelow ? { below: other.lengthOf?.identity } : undefined;
  return knowing(cx, value, t.withRange(type, INTEGER_MIN, other.type.high - strict), more);
}

const mayBeText = ({ type }: Value): boolean => (type.kinds & t.STRING) !== 0 || !type.things.every(isWide);

function compareTexts(cx: Context, operator: source.Order, left: Value, right: Value): Condition {
  if (![left, right].every(({ type }) => t.isOnly(type, t.STRING | t.UNDEFINED)))
    return plainCondition(compare(cx, operator, helper(cx, "operators.order", left, right), constant(cx, 0)).test);
  // UTF-8 and UTF-16 order these differently.
  if (!constantOf(left.type) && !constantOf(right.type)) cx.probe("astral", left, right);
  return plainCondition(holds(cx, { name: "order", operator }, [left, right]));
}

function compare(cx: Context, operator: source.Order, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  const [x, y] = [constantOf(left.type), constantOf(right.type)];
  if (x && y) return plainCondition(ORDERS[operator](x[0] as number, y[0] as number));
  if (mayBeText(left) && mayBeText(right)) return compareTexts(cx, operator, left, right);
  const [a, b] = [toNumeric(cx, left), toNumeric(cx, right)];
  const given = (order: source.Order, isFalse: boolean): Changes =>
    followedBy(ordered(cx, left, order, right, isFalse), ordered(cx, right, MIRRORED[order], left, isFalse));
  const test = knownOrder(operator, a.type, b.type) ?? holds(cx, { name: "order", operator }, [a, b]);
  return { test, yes: given(operator, false), no: given(DENIED[operator], true) };
}

/** `Math.random() < 0.2` draws an integer below 10, and compares that with 2. */
function chance(cx: Context, operator: source.Order, share: number): Condition {
  const scale = SCALES.find((each) => Math.round(share * each) / each === share) ?? SCALES[SCALES.length - 1];
  const drawn = helper(cx, "integers.random", constant(cx, scale), constant(cx, "floor"));
  return compare(cx, operator.startsWith("<") ? "<" : ">=", drawn, constant(cx, Math.round(share * scale)));
}

export function order(cx: Context, operator: source.Order, left: Value, right: Value): Condition {
  if (!left.fraction)
    return right.fraction ? order(cx, MIRRORED[operator], right, left) : compare(cx, operator, left, right);
  refuseForeign(cx, right);
  const bound = right.fraction ? undefined : toNumeric(cx, right);
  const share = (bound && numberOf(bound)) ?? 0;
  if (left.fraction.randomTimes?.length === 0 && share > 0 && share < 1) return chance(cx, operator, share);
  const rounded = round(cx, left, operator === "<" || operator === ">=" ? "floor" : "ceil");
  if (!bound || bound.type.things.some((thing) => isWide(thing) && Math.floor(thing.value) !== thing.value))
    cx.refuse(notSupported(cx.at, "two-fractions"));
  return compare(cx, operator, rounded, bound);
}
