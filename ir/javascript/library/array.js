// The methods of lists that take no function. `push` is the compiler's own.
import { position, toWhole } from "./conversions.js";
import {
  complain,
  expectThawed,
  isHole,
  isPrintable,
  join as joinPlainly,
  keep,
  keepAll,
  put,
  quotient,
  removeItem,
  setItems,
  slot,
  slots,
  surely,
} from "./edge.js";
import { iterator } from "./iterators.js";
import { isSame } from "./operators.js";

const END = 2147483647;

function copyOf(list, from, to) {
  const copy = [];
  const end = position(to, list.length);
  for (let at = position(from, list.length); at < end; at++) keep(copy, slot(list, at));
  return copy;
}

export function slice(list, from, to) {
  "inline";
  return from === undefined && to === undefined ? concat(list) : copyOf(list, toWhole(from), toWhole(to, END));
}

export function concat(list, ...others) {
  "inline";
  const all = [];
  keepAll(all, list);
  for (const other of others) {
    if (Array.isArray(other)) keepAll(all, other);
    else all.push(other);
  }
  return all;
}

export function at(list, given) {
  "inline";
  const index = toWhole(given);
  return list[index < 0 ? index + list.length : index];
}

export function pop(list) {
  "inline";
  expectThawed(list);
  return list.length > 0 ? removeItem(list, list.length - 1) : undefined;
}

export function shift(list) {
  "inline";
  expectThawed(list);
  return list.length > 0 ? removeItem(list, 0) : undefined;
}

export function unshift(list, ...items) {
  "inline";
  const all = [...items];
  keepAll(all, list);
  setItems(list, all);
  return list.length;
}

export function splice(list, ...given) {
  "inline";
  expectThawed(list);
  const from = position(toWhole(given[0]), list.length);
  const count = given.length === 0 ? 0 : given.length === 1 ? END : toWhole(given[1]);
  const to = count <= 0 ? from : count > list.length - from ? list.length : from + count;
  const removed = copyOf(list, from, to);
  if (surely(given.length <= 2)) {
    for (let at = from; at < to; at++) removeItem(list, from);
    return removed;
  }
  const all = [];
  keepAll(all, copyOf(list, 0, from));
  let at = -1;
  for (const each of given) if (++at >= 2) all.push(each);
  keepAll(all, copyOf(list, to, END));
  setItems(list, all);
  return removed;
}

export function toSpliced(list, ...given) {
  "inline";
  const copy = [...list];
  splice(copy, ...given);
  return copy;
}

function reverseItems(list) {
  const half = quotient(list.length, 2);
  for (let at = 0; at < half; at++) {
    const first = slot(list, at);
    put(list, at, slot(list, list.length - 1 - at));
    put(list, list.length - 1 - at, first);
  }
}

export function reverse(list) {
  "inline";
  reverseItems(list);
  return list;
}

export function toReversed(list) {
  "inline";
  return reverse([...list]);
}

function withItem(list, given, value) {
  "inline";
  const copy = [...list];
  const whole = toWhole(given);
  const index = whole < 0 ? whole + copy.length : whole;
  if (index < 0 || index >= copy.length) complain("RangeError", `Invalid index : ${given}`);
  put(copy, index, value);
  return copy;
}

export { withItem as with };

export function fill(list, value, from, to) {
  "inline";
  const end = to === undefined ? list.length : position(toWhole(to), list.length);
  for (let at = from === undefined ? 0 : position(toWhole(from), list.length); at < end; at++) put(list, at, value);
  return list;
}

function joinItems(list, separator) {
  const pieces = [];
  for (const each of list) pieces.push(each === undefined || each === null ? "" : `${each}`);
  return joinPlainly(pieces, separator);
}

export function join(list, separator = ",") {
  "inline";
  return isPrintable(list) ? joinPlainly(list, `${separator}`) : joinItems(list, `${separator}`);
}

function toText(list) {
  "inline";
  return join(list);
}

export { toText as toString };

function findItem(list, sought, from) {
  for (let at = from; at < list.length; at++) {
    const each = slot(list, at);
    if (!isHole(each) && each === sought) return at;
  }
  return -1;
}

export function indexOf(list, sought, from) {
  "inline";
  return findItem(list, sought, from === undefined ? 0 : position(toWhole(from), list.length));
}

function findLastItem(list, sought, from) {
  for (let at = from < 0 ? from + list.length : from < list.length ? from : list.length - 1; at >= 0; at--) {
    const each = slot(list, at);
    if (!isHole(each) && each === sought) return at;
  }
  return -1;
}

export function lastIndexOf(list, sought, ...from) {
  "inline";
  return findLastItem(list, sought, from.length === 0 ? -1 : toWhole(from[0]));
}

function hasItem(list, sought) {
  for (const each of list) if (isSame(each, sought)) return true;
  return false;
}

export function includes(list, sought, from) {
  "inline";
  return hasItem(from === undefined ? list : slice(list, from), sought);
}

function flatten(all, list, depth) {
  for (const each of slots(list)) {
    if (Array.isArray(each) && depth > 0) flatten(all, each, depth - 1);
    else if (!isHole(each)) all.push(each);
  }
}

function flattenFully(all, list) {
  for (const each of slots(list)) {
    if (Array.isArray(each)) flattenFully(all, each);
    else if (!isHole(each)) all.push(each);
  }
}

export function flat(list, depth = 1) {
  "inline";
  const all = [];
  if (surely(depth === Infinity)) flattenFully(all, list);
  else if (!surely(depth === 1)) flatten(all, list, toWhole(depth));
  else {
    for (const each of slots(list)) {
      if (!Array.isArray(each)) {
        if (!isHole(each)) all.push(each);
      } else for (const inner of slots(each)) if (!isHole(inner)) all.push(inner);
    }
  }
  return all;
}

export function keys(list) {
  "inline";
  return iterator(list, "keys");
}

export function values(list) {
  "inline";
  return iterator(list, "values");
}

export function entries(list) {
  "inline";
  return iterator(list, "entries");
}
