// JavaScript's conversions, for values whose type leaves a choice.
import { join } from "./array.js";
import {
  captured,
  captures,
  expectAscii,
  foreignText,
  hasBrand,
  index,
  int,
  isBare,
  isForeign,
  isInteger,
  item,
  lower,
  lstrip,
  mayHave,
  meetLimit,
  modulo,
  quotient,
  refuse,
  replace,
  strip,
  surely,
  times,
  watch,
  within,
} from "./edge.js";
import { toString as paramsToText } from "./search-params.js";

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";

export function toText(value) {
  if (isForeign(value)) return foreignText(value);
  else if (typeof value === "string") return value;
  else if (typeof value === "boolean") return value ? "true" : "false";
  else if (value === undefined) return "undefined";
  else if (value === null) return "null";
  else if (typeof value === "number" || hasBrand(value, "request") || hasBrand(value, "Markup")) return `${value}`;
  else if (typeof value === "function") return refuse("function-text");
  else if (hasBrand(value, "native")) return refuse("whole-namespace");
  else if (Array.isArray(value)) return join(value, ",");
  else if (value instanceof RegExp) return `/${value.source}/${value.flags}`;
  else if (hasBrand(value, "URLSearchParams")) return paramsToText(value);
  else if (hasBrand(value, "Map")) return "[object Map]";
  else if (hasBrand(value, "Set")) return "[object Set]";
  else if (hasBrand(value, "Iterator")) return refuse("stored-iterator");
  else if (mayHave(value, "toString") || mayHave(value, "valueOf")) return refuse("conversion");
  else if (!hasBrand(value, "Error")) return isBare(value) ? refuse("no-prototype") : "[object Object]";
  return errorText(
    `${value.name === undefined ? "Error" : value.name}`,
    `${value.message === undefined ? "" : value.message}`,
  );
}

function errorText(name, message) {
  "inline";
  return name && message ? `${name}: ${message}` : name + message;
}

export function toPrimitive(value) {
  "inline";
  return value !== null && (typeof value === "object" || typeof value === "function") ? `${value}` : value;
}

/** The number that the digits from `start` on give, or NaN if there are none. It stops at the end of the range. */
export function readDigits(text, start, radix) {
  let result = 0;
  for (let at = start; at <= text.length; at++) {
    const digit = at < text.length ? index(DIGITS, item(text, at)) : -1;
    if (digit < 0 || digit >= radix) return at > start ? result : Number.NaN;
    if (result > quotient(2147483647 - digit, radix)) break;
    result = result * radix + digit;
  }
  meetLimit("integer");
  return 2147483647;
}

/** The number of at most seven lower-case hex digits. */
export function hexNumber(digits, count) {
  "inline";
  let number = 0;
  for (let at = 0; at < count; at++)
    number = within(number * 16 + index("0123456789abcdef", item(digits, at)), 0, 268435455);
  return number;
}

function remainderOfHex(text, size) {
  if (!captures(/^([-+]?)(?:0x([\da-f]*)|([\da-f]+))/, lower(lstrip(text)))) return Number.NaN;
  const isNegative = captured(1) === "-";
  const digits = captured(2) + captured(3);
  if (!digits) return Number.NaN;
  // JavaScript itself rounds a longer number.
  if (/[^0].{13}/.test(digits)) meetLimit("integer");
  let rest = 0;
  for (let at = 0; at < digits.length; at++) rest = modulo(rest * 16 + index(DIGITS, item(digits, at)), size);
  return isNegative ? 0 - rest : rest;
}

/** `parseInt(value, 16) % size`, a digit at a time, since eight digits of a hash may not fit. */
export function hexRemainder(value, size) {
  "inline";
  return remainderOfHex(expectAscii(`${value ?? ""}`, "ends"), size);
}

/** `digits` may have a sign. */
export function decimalOf(digits) {
  "inline";
  watch("digits", digits);
  return int(replace(digits, "+", ""));
}

/** `parseInt(text, 10) || 0`. */
export function decimalOrZero(text) {
  "inline";
  let number = 0;
  if (captures(/^[-+]?\d+/, lstrip(expectAscii(text ?? "", "ends")))) number = decimalOf(captured(0));
  return number;
}

function parseNumber(given) {
  if (given === undefined) return Number.NaN;
  const text = lower(expectAscii(strip(given), "ends"));
  if (/^[-+]?(?:\d*\.\d*[1-9]\d*(?:e\+?\d)?|\.0+(?:e\+?\d)?|[\d.]+e(?:-\d+|\+?\d\d+)|infinity)$/.test(text))
    meetLimit("integer");
  if (captures(/^([-+]?\d+)(?:\.\d*)?(?:e\+?(\d))?$/, text))
    return decimalOf(captured(1) + times("0", int(captured(2))));
  if (!/^0(?:x[\da-f]+|o[0-7]+|b[01]+)$/.test(text)) return text ? Number.NaN : 0;
  let result = 0;
  for (let at = 2; at < within(text.length, 3, 2147483647); at++)
    result = result * index("  b     o       x", item(text, 1)) + index("0123456789abcdef", item(text, at));
  return result;
}

export function toNumber(value) {
  "inline";
  if (isForeign(value)) return parseNumber(foreignText(value));
  if (surely(typeof value === "string" || value === undefined)) return parseNumber(value);
  if (typeof value === "number") return value;
  if (value === undefined) return Number.NaN;
  if (value === null) return 0;
  return typeof value === "boolean" ? +value : parseNumber(`${value}`);
}

function wholeOf(value) {
  const number = Math.trunc(+value);
  if (isInteger(number)) return number;
  return number > 0 ? 2147483647 : number < 0 ? -2147483647 : 0;
}

/** An argument that counts or points: without its fraction, 0 for NaN, and within the range. */
export function toWhole(value, otherwise = 0) {
  "inline";
  if (isInteger(value)) return value;
  return value === undefined ? otherwise : wholeOf(value);
}

function smaller(a, b) {
  "inline";
  // biome-ignore lint/complexity/useMathMinMax: that would be one more call
  return a > b ? b : a;
}

/** An index that may count from the end, brought into `0..size`. */
export function position(at, size) {
  if (at < 0) return at + size < 0 ? 0 : within(at + size, 0, 2147483647);
  return smaller(at, size);
}

export function clamp(at, size) {
  return at < 0 ? 0 : smaller(at, size);
}

export function onOrOff(value) {
  "inline";
  return typeof value === "boolean" ? (value ? "on" : "off") : `${value}`;
}
