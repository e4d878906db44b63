/** Proofs that a division leaves nothing over. They go by how values came about, and never by how they are written. */

import { integerOf } from "../../core/constants.js";
import { knowing } from "../conditions.js";
import type { Context } from "../context.js";
import type { Changes, Value } from "../model.js";
import { isSameValue } from "../values.js";
import { formOf } from "./arithmetic.js";

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

function factorsOf(value: Value): Value[] {
  const form = formOf(value);
  return form?.operator === "*" ? [value, ...factorsOf(form.left), ...factorsOf(form.right)] : [value];
}

/** Whether `next` is one more or one less than `value`. */
function isNeighbour(value: Value, next: Value): boolean {
  const form = formOf(next);
  if (form?.operator !== "+" && form?.operator !== "-") return false;
  const isOneOff = (a: Value, b: Value): boolean => isSameValue(a, value) && integerOf(b) === 1;
  return isOneOff(form.left, form.right) || (form.operator === "+" && isOneOff(form.right, form.left));
}

/** The `b` of `a - a % b`. */
function roundedDownTo(value: Value): Value | undefined {
  const form = formOf(value);
  const rest = form?.operator === "-" ? formOf(form.right) : undefined;
  return form && rest?.operator === "%" && isSameValue(form.left, rest.left) ? rest.right : undefined;
}

/** A number that is sure to divide the value. */
function knownFactor(value: Value): number {
  const own = integerOf(value) ?? value.multipleOf?.number ?? integerOf(roundedDownTo(value) ?? value);
  const form = formOf(value);
  if (own !== undefined || !form || form.operator === "%") return Math.abs(own ?? 1);
  const [a, b] = [knownFactor(form.left), knownFactor(form.right)];
  if (form.operator !== "*") return commonDivisor(a, b);
  if (!Number.isSafeInteger(a * b * 2)) return a;
  // Of two neighbouring integers, one is even.
  const hasNeighbours = factorsOf(form.left).some((x) =>
    factorsOf(form.right).some((y) => isNeighbour(x, y) || isNeighbour(y, x)),
  );
  return hasNeighbours && (a * b) % 2 === 1 ? a * b * 2 : a * b;
}

export function divides(divisor: Value, dividend: Value): boolean {
  const known = integerOf(divisor);
  if (known && knownFactor(dividend) % known === 0) return true;
  return factorsOf(dividend).some(
    (factor) =>
      isSameValue(roundedDownTo(factor) ?? factor, divisor) ||
      (divisor.identity !== undefined && factor.multipleOf?.identity === divisor.identity),
  );
}

/** What follows for `a` if `a % b` is 0. */
export const knowingMultiple = (cx: Context, a: Value, b: Value): Changes =>
  knowing(cx, a, a.type, { multipleOf: { number: integerOf(b) || undefined, identity: b.identity } });
