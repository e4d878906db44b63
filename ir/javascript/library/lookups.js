// What keys, indexes, patterns and spreads need.
import { slice } from "./array.js";
import { toWhole } from "./conversions.js";
import {
  complain,
  expectAscii,
  expectThawed,
  filled,
  foreignText,
  has,
  hole,
  int,
  isHole,
  isInteger,
  item,
  keep,
  put,
  refuse,
  removeItem,
  repeated,
  replace,
  setItems,
  slot,
  string_split,
  watch,
  within,
} from "./edge.js";
import { keysOf, valueAt } from "./iterators.js";

export function isPresent(value) {
  "inline";
  return foreignText(value) !== "";
}

/** The first value under `name` in a query or a cookie header. */
export function pairValue(whole, separator, name) {
  if (has(name, "=") || has(name, separator)) return undefined;
  const text = separator === ";" ? replace(whole, "; ", ";") : whole;
  const pieces = string_split(separator + text, `${separator + name}=`);
  for (let at = 1; at < pieces.length; at++) {
    const value = item(string_split(item(pieces, at), separator), 0);
    if (value && name) return filled(value);
  }
  return undefined;
}

/** The index that a key stands for, or -1. */
export function toIndex(key) {
  if (isInteger(key)) return key;
  const text = `${key}`;
  if (/^(?:0|[1-9]\d{0,8})$/.test(text)) return int(text);
  watch("item-key", text);
  return -1;
}

export function hasItem(list, at) {
  "inline";
  return at >= 0 && at < list.length && !isHole(slot(list, at));
}

export function deleteItem(list, at) {
  if (hasItem(list, at)) put(list, at, hole());
}

/** For an engine that cannot take an item out of a list. */
export function removeByCopying(list, at) {
  "inline";
  const removed = item(list, at);
  const rest = [];
  for (let each = 0; each < list.length; each++) if (each !== at) keep(rest, slot(list, each));
  setItems(list, rest);
  return removed;
}

export function expectLength(length) {
  "inline";
  if (!(isInteger(length) && length >= 0)) complain("RangeError", "Invalid array length");
}

export function setLength(list, given) {
  "inline";
  expectThawed(list);
  expectLength(+given);
  const length = toWhole(given);
  for (let at = list.length - 1; at >= length; at--) removeItem(list, at);
  if (!(length <= 0)) for (let at = list.length; at < length; at++) keep(list, hole());
}

export function filledArray(size, value) {
  "inline";
  if (typeof size !== "number") return [value];
  expectLength(size);
  return repeated(within(toWhole(size), 0, 2147483647), value);
}

export function characters(text) {
  expectAscii(text);
  const all = [];
  for (let at = 0; at < text.length; at++) all.push(item(text, at));
  return all;
}

/** A new list of what a loop over the value would visit. */
export function toList(iterable) {
  "inline";
  if (typeof iterable === "string") return characters(iterable);
  const all = [];
  for (const each of iterable) all.push(each);
  return all;
}

export function asList(iterable) {
  "inline";
  return Array.isArray(iterable) ? iterable : toList(iterable);
}

export function restOf(list, from) {
  "inline";
  return Array.isArray(list) ? toList(slice(list, from)) : refuse("native-value");
}

/** JavaScript lists the keys that are indexes first, from the lowest. */
export function indexesFirst(keys) {
  const indexes = [];
  const names = [];
  for (const key of keys) {
    if (!/^(?:0|[1-9]\d{0,9})$/.test(key) || (key.length === 10 && key > "4294967294")) {
      names.push(key);
      continue;
    }
    indexes.push(key);
    for (let at = indexes.length - 1; at > 0; at--) {
      const before = item(indexes, at - 1);
      if (before.length < key.length || (before.length === key.length && before < key)) break;
      put(indexes, at, before);
      put(indexes, at - 1, key);
    }
  }
  return [...indexes, ...names];
}

export function copyInto(target, source) {
  "inline";
  if (source !== undefined && source !== null) for (const key of keysOf(source)) target[key] = valueAt(source, key);
}

export function omit(source, taken) {
  "inline";
  const rest = {};
  for (const key of keysOf(source)) if (!taken.includes(key)) rest[key] = valueAt(source, key);
  return rest;
}

export function countPairs(params) {
  "inline";
  return params.entries.length;
}

export function expectEntry(pair) {
  "inline";
  if (!(pair instanceof Object)) complain("TypeError", `Iterator value ${pair} is not an entry object`);
  return pair;
}
