// The methods of strings.
import { slice as sliceList } from "./array.js";
import { clamp, toWhole } from "./conversions.js";
import {
  complain,
  expectAscii,
  fail,
  has,
  index,
  isKnown,
  item,
  lower,
  lstrip,
  substr as part,
  plainText,
  replace as replacePlainly,
  rindex,
  rstrip,
  search as searchRegex,
  string_split,
  strip,
  surely,
  times,
  upper,
  url_encode,
  within,
} from "./edge.js";
import { iterator } from "./iterators.js";
import { characters } from "./lookups.js";
import { allMatches, replaceMatches, replaceText, splitAtMatches, startOf } from "./matches.js";
import { expectNoRegex, toRegex } from "./patterns.js";
import { between, find, findLast, padding, sliceText, standsAt, substringOf } from "./text.js";

const END = 2147483647;
const PRINTABLE = " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~";
const HEX = "0123456789abcdef";

export function toUpperCase(text) {
  "inline";
  return upper(expectAscii(text));
}

export function toLowerCase(text) {
  "inline";
  return lower(expectAscii(text));
}

export function trim(text) {
  "inline";
  return expectAscii(strip(text), "ends");
}

export function trimStart(text) {
  "inline";
  return expectAscii(lstrip(text), "ends");
}

export function trimEnd(text) {
  "inline";
  return expectAscii(rstrip(text), "ends");
}

function same(text) {
  "inline";
  return text;
}

export { same as toString, same as valueOf };

export function charAt(text, at) {
  "inline";
  return expectAscii(text)[toWhole(at)] ?? "";
}

export function at(text, given) {
  "inline";
  const position = toWhole(given);
  return expectAscii(text)[position < 0 ? position + text.length : position];
}

function codeOf(character) {
  const position = index(PRINTABLE, character);
  if (position >= 0) return within(position + 32, 0, 255);
  const hex = lower(url_encode(character));
  return within(index(HEX, item(hex, 1)) * 16 + index(HEX, item(hex, 2)), 0, 255);
}

export function charCodeAt(text, at) {
  "inline";
  const character = expectAscii(text)[toWhole(at)];
  return character === undefined ? Number.NaN : codeOf(character);
}

export function codePointAt(text, at) {
  "inline";
  const character = expectAscii(text)[toWhole(at)];
  return character === undefined ? undefined : codeOf(character);
}

export function concat(text, ...others) {
  "inline";
  let result = text;
  for (const other of others) result += `${other}`;
  return result;
}

export function slice(text, start, end) {
  "inline";
  const from = toWhole(start);
  const to = toWhole(end, END);
  expectAscii(text);
  if (end === undefined && (surely(from >= 0) || surely(from < 0))) return part(text, from);
  if (surely(from >= 0) && surely(to < 0)) return part(text, from, to);
  return surely(from >= 0 && to >= 0) ? between(text, from, to) : sliceText(text, from, to);
}

export function substring(text, start, end) {
  "inline";
  const from = toWhole(start);
  const to = toWhole(end, END);
  expectAscii(text);
  if (end === undefined && surely(from >= 0)) return part(text, from);
  return surely(from >= 0 && to > from) ? part(text, from, to - from) : substringOf(text, from, to);
}

export function substr(text, start, size) {
  "inline";
  const rest = slice(text, start);
  const count = toWhole(size, END);
  return size === undefined ? rest : count > 0 ? part(rest, 0, count) : "";
}

export function indexOf(text, sought, from) {
  "inline";
  const needle = `${sought}`;
  expectAscii(text);
  return from === undefined && surely(needle !== "") ? index(text, needle) : find(text, needle, toWhole(from));
}

export function lastIndexOf(text, sought, from) {
  "inline";
  const needle = `${sought}`;
  expectAscii(text);
  if (from === undefined && surely(needle !== "")) return rindex(text, needle);
  return findLast(text, needle, Number.isNaN(+from) ? END : toWhole(from));
}

export function includes(text, sought, from) {
  "inline";
  const needle = expectNoRegex(sought);
  return from === undefined ? needle === "" || has(text, needle) : indexOf(text, needle, from) >= 0;
}

export function startsWith(text, sought, from) {
  "inline";
  return standsAt(text, expectNoRegex(sought), from === undefined ? 0 : clamp(toWhole(from), expectAscii(text).length));
}

export function endsWith(text, sought, to) {
  "inline";
  const needle = expectNoRegex(sought);
  if (to === undefined) return needle === "" || has(part(text, -needle.length), needle);
  return standsAt(text, needle, clamp(toWhole(to), expectAscii(text).length) - needle.length);
}

export function repeat(text, given) {
  "inline";
  const count = toWhole(given);
  if (count < 0 || given === Infinity) complain("RangeError", `Invalid count value: ${given}`);
  return times(text, count);
}

export function padStart(text, size, filler = " ") {
  "inline";
  return padding(expectAscii(text), toWhole(size), expectAscii(`${filler}`)) + text;
}

export function padEnd(text, size, filler = " ") {
  "inline";
  return text + padding(expectAscii(text), toWhole(size), expectAscii(`${filler}`));
}

function splitText(text, separator) {
  "inline";
  if (separator === undefined) return [text];
  if (separator instanceof RegExp)
    return plainText(separator) ? string_split(text, plainText(separator)) : splitAtMatches(text, separator);
  const by = `${separator}`;
  return by === "" ? characters(text) : string_split(text, by);
}

export function split(text, separator, limit) {
  "inline";
  const pieces = splitText(text, separator);
  if (limit === undefined) return pieces;
  const most = limit | 0;
  return sliceList(pieces, 0, most < 0 ? END : most);
}

function replaceIn(text, sought, given, all) {
  "inline";
  const by = typeof given === "function" ? given : `${given}`;
  if (!(sought instanceof RegExp)) return replaceFound(text, `${sought}`, by, all);
  const isPlain = plainText(sought) && typeof by !== "function" && isKnown(by) && !has(by, "$");
  return isPlain ? replaceFound(text, plainText(sought), by, sought.global) : replaceMatches(text, sought, by);
}

function replaceFound(text, old, by, all) {
  "inline";
  if (typeof by === "function" || !surely(old !== "") || !isKnown(by) || has(by, "$"))
    return replaceText(text, old, by, all);
  return all ? replacePlainly(text, old, by) : replacePlainly(text, old, by, 1);
}

export function replace(text, sought, by) {
  "inline";
  return replaceIn(text, sought, by, false);
}

export function replaceAll(text, sought, by) {
  "inline";
  if (sought instanceof RegExp && !sought.global)
    fail("TypeError", "String.prototype.replaceAll called with a non-global RegExp argument");
  return replaceIn(text, sought, by, true);
}

export function match(text, pattern) {
  "inline";
  const regex = toRegex(pattern);
  if (!regex.global) return searchRegex(regex, text, 0);
  const found = [];
  for (const each of allMatches(regex, text)) found.push(each[0]);
  return found.length > 0 ? found : null;
}

export function matchAll(text, pattern) {
  "inline";
  const regex = toRegex(pattern);
  if (pattern instanceof RegExp && !regex.global)
    fail("TypeError", "String.prototype.matchAll called with a non-global RegExp argument");
  return iterator(allMatches(regex, text), "values");
}

export function search(text, pattern) {
  "inline";
  const found = searchRegex(toRegex(pattern), expectAscii(text), 0);
  return found ? startOf(found) : -1;
}
