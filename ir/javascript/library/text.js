// What the methods of strings share. Positions are in bytes, and `has` is never given an empty needle.
import { clamp, position } from "./conversions.js";
import { has, index, item, rindex, substr, surely, times, within } from "./edge.js";

/** The bytes from `from` up to `to`, both within the text. */
export function between(text, from, to) {
  "inline";
  return from < to ? substr(text, from, to - from) : "";
}

export function sliceText(text, from, to) {
  return between(text, position(from, text.length), position(to, text.length));
}

export function substringOf(text, from, to) {
  const first = clamp(from, text.length);
  const second = clamp(to, text.length);
  return first < second ? between(text, first, second) : between(text, second, first);
}

export function find(text, needle, from) {
  const start = clamp(from, text.length);
  if (needle === "") return start;
  const found = index(substr(text, start), needle);
  return found < 0 ? -1 : found + start;
}

export function findLast(text, needle, from) {
  const start = clamp(from, text.length);
  return needle === "" ? start : rindex(substr(text, 0, start + needle.length), needle);
}

/** `has` on a piece of the same length is equality, without the chance that digits compare as numbers. */
export function standsAt(text, needle, at) {
  "inline";
  return needle === "" || (at >= 0 && has(substr(text, at, needle.length), needle));
}

export function padding(text, size, filler) {
  const missing = size - text.length;
  if (missing <= 0 || filler === "") return "";
  return surely(filler.length === 1) ? times(filler, missing) : substr(times(filler, missing), 0, missing);
}

/** The pieces of a replacement, with each `$` pattern by itself. `$<name>` is one only if the regex has names. */
export function piecesOf(replacement, isNamed) {
  const pieces = [];
  let done = 0;
  for (let at = 0; at < replacement.length; at++) {
    if (at < done) continue;
    const found =
      /^(?:\$(?:[$&`']|\d\d?|<[^>]*>)|\$|[^$]+)/.exec(substr(replacement, at))?.[0] ?? item(replacement, at);
    const piece = !isNamed && substr(found, 0, 2) === "$<" ? "$" : found;
    pieces.push(piece);
    done = within(at + piece.length, 0, 2147483647);
  }
  return pieces;
}
