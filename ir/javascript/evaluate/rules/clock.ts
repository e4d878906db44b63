/** Sums with the edge's clock, whose milliseconds do not fit in its integers. */

import { ARITHMETIC, MIRRORED, ORDERS } from "../../core/operators.js";
import type * as source from "../../core/source.js";
import { isInteger } from "../control/join.js";
import { callAtEdge } from "../control/moving.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Clock, Kind } from "../state/values.js";

const SECOND = 1000;

export const readClock = (m: Machine): Clock => new Clock(m.at, callAtEdge(m, "time", [], Kind.number));

const integer = (m: Machine, left: Value, operator: source.Arithmetic | source.Order, right: Value): Value =>
  right === 0 && (operator === "+" || operator === "-")
    ? left
    : m.formula(
        operator,
        { name: "binary", operator },
        [left, right],
        /^[<>]/.test(operator) ? Kind.boolean : Kind.number,
      );

/** `Math.floor(value / divisor)`, for a value that is not negative. */
const quotientOf = (m: Machine, value: Value, divisor: number): Value =>
  divisor === 1 ? value : integer(m, integer(m, value, "/", divisor), "|", 0);

/** Rounded down, if the edge can do that. */
function floored(m: Machine, { seconds, sign, offset, divisor }: Clock): Value {
  const unit = divisor / SECOND;
  // Going backward, it is the negation of the other rounded up.
  const shift = sign > 0 ? Math.floor(offset / SECOND) : Math.ceil(-offset / SECOND) + unit - 1;
  const whole = Math.floor(shift / unit);
  if (!isInteger(unit) || !isInteger(whole)) return undefined;
  const part = quotientOf(m, integer(m, seconds, "+", shift - whole * unit), unit);
  return sign < 0
    ? integer(m, 0 - whole, "-", part)
    : whole < 0
      ? integer(m, part, "-", -whole)
      : integer(m, part, "+", whole);
}

const shifted = (m: Machine, { seconds, sign, offset, divisor }: Clock, by: number): Clock =>
  new Clock(m.at, seconds, sign, offset + by, divisor);

const negated = (m: Machine, { seconds, sign, offset, divisor }: Clock): Clock =>
  new Clock(m.at, seconds, -sign, 0 - offset, divisor);

/** Undefined if the edge cannot. */
export function roundClock(m: Machine, clock: Clock, mode: string): Value {
  if (clock.divisor === 1) return clock;
  if (mode === "trunc") return clock.sign > 0 && clock.offset >= 0 ? floored(m, clock) : undefined;
  return floored(
    m,
    shifted(m, clock, mode === "ceil" ? clock.divisor - 1 : mode === "round" ? Math.floor(clock.divisor / 2) : 0),
  );
}

function compared(m: Machine, clock: Clock, operator: source.Order, bound: number): Value {
  const { seconds, sign, offset, divisor } = clock;
  if (Number.isNaN(bound) || !(Number.isInteger(bound) || divisor === 1))
    return Number.isNaN(bound) ? false : undefined;
  const [order, exact] = [sign > 0 ? operator : MIRRORED[operator], (sign * (bound * divisor - offset)) / SECOND];
  const limit = order === "<" || order === ">=" ? Math.ceil(exact) : Math.floor(exact);
  return isInteger(limit) ? integer(m, seconds, order, limit + 0) : ORDERS[order](0, limit);
}

/** One that is always whole seconds is an integer like any other. */
export const clockAsInteger = (m: Machine, value: Value): Value =>
  value instanceof Clock && value.divisor === SECOND && value.offset % SECOND === 0
    ? (floored(m, value) ?? value)
    : value;

/** An operator with the clock on one side or both. Undefined if the edge cannot. */
export function operateOnClock(m: Machine, operator: string, left: Value, right: Value): Value {
  if (left instanceof Clock && right instanceof Clock) {
    const isParallel =
      left.seconds === right.seconds && left.sign === right.sign && left.divisor === 1 && right.divisor === 1;
    if (!isParallel || !(operator === "-" || operator in ORDERS)) return undefined;
    return { ...ARITHMETIC, ...ORDERS }[operator as "-"](left.offset, right.offset);
  }
  const [clock, other] = (left instanceof Clock ? [left, right] : [right, left]) as [Clock, Value];
  if (typeof other !== "number") return undefined;
  if (operator in ORDERS)
    return compared(m, clock, clock === left ? (operator as source.Order) : MIRRORED[operator as source.Order], other);
  const isExact = Number.isInteger(other) && Math.abs(other) < 2 ** 50 && clock.divisor < 2 ** 40 / Math.max(other, 1);
  if (operator === "/")
    return clock === left && isExact && other > 0
      ? new Clock(m.at, clock.seconds, clock.sign, clock.offset, clock.divisor * other)
      : undefined;
  if (operator === "|" && other === 0 && clock.divisor > 1) return roundClock(m, clock, "trunc");
  const by = other * clock.divisor;
  if (!Number.isSafeInteger(by) || (clock.divisor !== 1 && (clock.divisor !== SECOND || clock.offset % SECOND !== 0)))
    return undefined;
  if (operator === "+") return shifted(m, clock, by);
  return operator !== "-" ? undefined : clock === left ? shifted(m, clock, -by) : shifted(m, negated(m, clock), by);
}

const DAY = 86_400;

/** What a getter of `Date` gives for the clock, if that is a matter of division. */
export function partOfDate(m: Machine, clock: Clock, unit: string): Value {
  const seconds =
    clock.sign > 0 && clock.offset >= 0 && clock.divisor === 1
      ? floored(m, new Clock(m.at, clock.seconds, 1, clock.offset, SECOND))
      : undefined;
  if (seconds === undefined) return undefined;
  const days = (): Value => quotientOf(m, seconds, DAY);
  const cycle = (size: number, count: number): Value => integer(m, quotientOf(m, seconds, size), "%", count);
  switch (unit) {
    case "FullYear":
      // Every fourth year from 1972 is a leap year, for as long as the edge's clock goes.
      return integer(m, quotientOf(m, integer(m, integer(m, days(), "*", 4), "+", 2), 1461), "+", 1970);
    case "Day":
      return integer(m, integer(m, days(), "+", 4), "%", 7);
    case "Hours":
      return cycle(3600, 24);
    case "Minutes":
      return cycle(60, 60);
    default:
      return unit === "Seconds" ? cycle(1, 60) : undefined;
  }
}
