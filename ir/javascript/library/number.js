// The methods of numbers.
import { toWhole } from "./conversions.js";
import { complain, isInteger, item, modulo, quotient, refuse, times, within } from "./edge.js";

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";

function inRadix(number, radix) {
  // The last digit is taken apart, since the lowest integer cannot be negated.
  let rest = number < 0 ? within(-(number + radix), -36, 2147483647) : number;
  let text = "";
  if (number < 0) {
    text = item(DIGITS, rest < 0 ? rest + radix : modulo(rest, radix));
    rest = rest < 0 ? 0 : quotient(rest, radix) + 1;
  }
  for (let round = 0; round < 31; round++) {
    if (rest === 0 && text) break;
    text = item(DIGITS, modulo(rest, radix)) + text;
    rest = quotient(rest, radix);
  }
  return number < 0 ? `-${text}` : text;
}

function toText(number, given) {
  "inline";
  const radix = toWhole(given, 10);
  if (radix < 2 || radix > 36) complain("RangeError", "toString() radix argument must be between 2 and 36");
  if (given === undefined || Number.isNaN(number)) return `${number}`;
  return isInteger(number) ? inRadix(number, within(radix, 2, 36)) : refuse("fraction-text");
}

function same(number) {
  "inline";
  return number;
}

export { same as valueOf, toText as toString };

export function toFixed(number, given) {
  "inline";
  const digits = toWhole(given);
  if (digits < 0 || digits > 100) complain("RangeError", "toFixed() digits argument must be between 0 and 100");
  if (Number.isNaN(number)) return "NaN";
  if (!isInteger(number)) return refuse("fraction-text");
  return digits > 0 ? `${number}.${times("0", digits)}` : `${number}`;
}
