// Arguments that must, or must not, be a regex.
import { fail } from "./edge.js";

export function expectNoRegex(value) {
  "inline";
  return value instanceof RegExp ? fail("TypeError") : `${value}`;
}

export function toRegex(pattern) {
  "inline";
  return pattern instanceof RegExp ? pattern : new RegExp(pattern);
}
