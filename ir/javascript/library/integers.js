// Arithmetic on which engines differ: a negative division, and overflow. Nothing here leaves 32 bits on the way.
import { isInteger, meetLimit, modulo, quotient, rand, substr, within } from "./edge.js";

export function remainder(a, b) {
  if (b === 0) return Number.NaN;
  const rest = modulo(a, b);
  return rest !== 0 && rest < 0 !== a < 0 ? rest - b : rest;
}

export function floorQuotient(a, b) {
  const rest = modulo(a, b);
  return rest !== 0 && rest < 0 !== b < 0 ? quotient(a, b) - 1 : quotient(a, b);
}

export function ceilQuotient(a, b) {
  const rest = modulo(a, b);
  return rest !== 0 && rest < 0 === b < 0 ? quotient(a, b) + 1 : quotient(a, b);
}

export function truncQuotient(a, b) {
  const rest = modulo(a, b);
  return rest !== 0 && rest < 0 !== a < 0 ? quotient(a, b) + 1 : quotient(a, b);
}

/** `scale` is a power of ten. The leading 1 that it adds to the decimals keeps their zeros. */
export function decimalText(number, scale) {
  const whole = truncQuotient(number, scale);
  const rest = number - whole * scale;
  const decimals = `${rest < 0 ? scale - rest : scale + rest}`;
  return `${number < 0 && whole === 0 ? "-" : ""}${whole}.${substr(decimals, 1)}`;
}

/** A half goes up. */
export function roundQuotient(a, b) {
  let whole = quotient(a, b);
  let rest = modulo(a, b);
  if (rest !== 0 && rest < 0 !== b < 0) {
    whole--;
    rest += b;
  }
  return (b > 0 ? rest >= b - rest : rest <= b - rest) ? whole + 1 : whole;
}

export function power(base, exponent) {
  if (exponent < 0 && base !== 1 && base !== -1) meetLimit("integer");
  // Any other base has overflowed long before this many rounds.
  const rounds = exponent < 0 || exponent > 33 ? (modulo(exponent, 2) === 0 ? 32 : 33) : exponent;
  let result = 1;
  for (let round = 0; round < rounds; round++) result *= base;
  return result;
}

function floorRoot(square) {
  let root = 0;
  let step = 32768;
  for (let round = 0; round < 16; round++) {
    if (root + step <= quotient(square, root + step)) root += step;
    step = quotient(step, 2);
  }
  return within(root, 0, 46340);
}

export function squareRoot(square, mode) {
  "inline";
  if (square < 0) return Number.NaN;
  const root = floorRoot(square);
  if (mode === "ceil") return square > root * root ? root + 1 : root;
  return mode === "round" && square > root * root + root ? root + 1 : root;
}

/** `Math.random() * size`, rounded. */
export function random(size, mode) {
  "inline";
  if (size > 0) return mode === "ceil" ? rand(size) + 1 : rand(size);
  if (size === 0) return 0;
  return mode === "floor" ? -1 - rand(-size) : 0 - rand(-size);
}

/** The integer with these two halves, of which the low one may carry. */
function joined(high, low) {
  "inline";
  return ((((high + (low >> 16)) & 65535) ^ 32768) - 32768) * 65536 + (low & 65535);
}

export function wrappedSum(a, b) {
  return joined((a >> 16) + (b >> 16), (a & 65535) + (b & 65535));
}

export function wrappedDifference(a, b) {
  return joined((a >> 16) - (b >> 16), (a & 65535) - (b & 65535));
}

/** The low 16 bits of a product of two halves. */
function lowProduct(a, b) {
  "inline";
  return (a * (b & 255) + ((a * (b >> 8)) & 255) * 256) & 65535;
}

export function wrappedProduct(a, b) {
  const lowA = a & 65535;
  const lowB = b & 65535;
  const middle = lowA * (lowB >> 8);
  const cross = lowProduct((a >> 16) & 65535, lowB) + lowProduct((b >> 16) & 65535, lowA);
  return joined(cross + (middle >> 8), lowA * (lowB & 255) + (middle & 255) * 256);
}

export function shiftLeft(a, count) {
  if (count === 0) return a;
  // The bits that stay, with the highest of them as the sign.
  const sign = ((1073741824 >> (count - 1)) & 2147483647) | 0;
  const kept = (a & (sign - 1)) - (a & sign);
  return count === 31 ? (kept === 0 ? 0 : -2147483648) : kept * quotient(1073741824, sign) * 2;
}

export function shiftUnsigned(a, count) {
  if (count > 0) return (a >> count) & (2147483647 >> (count - 1));
  if (a < 0) meetLimit("integer");
  return a;
}

/** A sum in which a side may be infinite. */
export function unboundedSum(a, b) {
  if (a === Infinity) return b > -Infinity ? a : Number.NaN;
  if (a === -Infinity) return b < Infinity ? a : Number.NaN;
  if (b === Infinity || b === -Infinity) return isInteger(a) ? b : Number.NaN;
  return a + b;
}

export function unboundedDifference(a, b) {
  if (b === Infinity) return a < Infinity ? -Infinity : Number.NaN;
  if (b === -Infinity) return a > -Infinity ? Infinity : Number.NaN;
  if (a === Infinity || a === -Infinity) return isInteger(b) ? a : Number.NaN;
  return a - b;
}

/** `(value >>> 0) % size`, where `carried` is `2 ** 31 % size`. */
export function unsignedRemainder(value, size, carried) {
  "inline";
  return (value < 0 ? ((value + 2147483647 + 1) % size) + carried : value) % size;
}
