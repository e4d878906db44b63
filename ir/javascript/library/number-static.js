// `Number` and its functions.
import { isNotANumber, isInteger as isSmallInteger } from "./edge.js";

export { parseInt } from "./global.js";

export function call(...values) {
  "inline";
  return values.length === 0 ? 0 : +values[0];
}

function isNoNumber(value) {
  "inline";
  return isNotANumber(value);
}

function isBounded(value) {
  "inline";
  return isSmallInteger(value) || (typeof value === "number" && value > -Infinity && value < Infinity);
}

export { isBounded as isFinite, isNoNumber as isNaN };

export function isInteger(value) {
  "inline";
  return isSmallInteger(value) || (typeof value === "number" && isBounded(value) && Math.floor(value) === value);
}

export function isSafeInteger(value) {
  "inline";
  return isInteger(value) && value >= -9007199254740991 && value <= 9007199254740991;
}
