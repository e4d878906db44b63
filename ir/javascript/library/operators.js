// The operators whose meaning depends on the types of their operands.
import { toPrimitive } from "./conversions.js";
import { isInteger } from "./edge.js";

export function same(a, b) {
  return a === b;
}

/** As `===`, but NaN is itself. */
export function isSame(a, b) {
  "inline";
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

export function plus(a, b) {
  const x = toPrimitive(a);
  const y = toPrimitive(b);
  if (typeof x === "string" || typeof y === "string") return `${x}${y}`;
  if (x === undefined || y === undefined || Number.isNaN(x) || Number.isNaN(y)) return Number.NaN;
  return x + y;
}

export function looselyEqual(a, b) {
  if (a === undefined || a === null) return b === undefined || b === null;
  if (b === undefined || b === null) return false;
  if (a instanceof Object && b instanceof Object) return a === b;
  const x = toPrimitive(a);
  const y = toPrimitive(b);
  return typeof x === "string" && typeof y === "string" ? x === y : +x === +y;
}

/** Below, at or above 0, or NaN. */
export function order(a, b) {
  const x = toPrimitive(a);
  const y = toPrimitive(b);
  if (typeof x === "string" && typeof y === "string") return x < y ? -1 : x > y ? 1 : 0;
  const p = +x;
  const q = +y;
  return p < q ? -1 : p > q ? 1 : p === q ? 0 : Number.NaN;
}

export function larger(a, b) {
  if (a > b) return a;
  return isInteger(a) || !Number.isNaN(a) ? b : a;
}

export function smaller(a, b) {
  if (a < b) return a;
  return isInteger(a) || !Number.isNaN(a) ? b : a;
}
