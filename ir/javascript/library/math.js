// `Math`. Rounding is the compiler's own, since only it can take a fraction.
import { isInteger, quotient, surely } from "./edge.js";
import { wrappedProduct } from "./integers.js";
import { larger, smaller } from "./operators.js";

export function max(...values) {
  "inline";
  if (surely(values.length === 2)) return larger(+values[0], +values[1]);
  let best = -Infinity;
  for (const value of values) best = larger(best, +value);
  return best;
}

export function min(...values) {
  "inline";
  if (surely(values.length === 2)) return smaller(+values[0], +values[1]);
  let best = Infinity;
  for (const value of values) best = smaller(best, +value);
  return best;
}

function magnitude(number) {
  return number < 0 ? -number : number;
}

export function abs(value) {
  "inline";
  return surely(value >= 0) && isInteger(value) ? value : magnitude(+value);
}

export function sign(value) {
  const number = +value;
  return number > 0 ? 1 : number < 0 ? -1 : number;
}

export function pow(base, exponent) {
  "inline";
  return base ** exponent;
}

export function imul(a, b) {
  "inline";
  return wrappedProduct(a | 0, b | 0);
}

export function clz32(value) {
  let rest = value | 0;
  if (rest < 0) return 0;
  let zeros = 32;
  for (; rest > 0; rest = quotient(rest, 2)) zeros--;
  return zeros;
}
