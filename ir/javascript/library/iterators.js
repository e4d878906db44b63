// Going through collections and keys. A `Map`, a `Set` and a `URLSearchParams` each have a list of `entries`.
import {
  branded,
  expectAscii,
  exportNames,
  hasBrand,
  hasOwn,
  hole,
  int,
  isHole,
  isKnown,
  item,
  mayBeMatch,
  own,
  ownKeys,
  refuse,
  slot,
  slots,
} from "./edge.js";

/** `kind` is `keys`, `values` or `entries`. */
export function iterator(source, kind) {
  "inline";
  return branded("Iterator", { source, kind });
}

function pick(kind, key, value) {
  "inline";
  return kind === "keys" ? key : kind === "values" ? value : [key, value];
}

function eachOf(source, kind, visit) {
  if (Array.isArray(source)) {
    let at = -1;
    for (const value of source) visit(pick(kind, ++at, value));
  } else if (hasBrand(source, "")) {
    // `for … in` skips a key that has been deleted meanwhile.
    for (const key of ownKeys(source)) if (hasOwn(source, key)) visit(key);
  } else {
    for (const entry of source.entries)
      if (entry.isLive) visit(pick(kind, entry.key, hasBrand(source, "Set") ? entry.key : entry.value));
  }
}

export function each(collection, visit) {
  if (hasBrand(collection, "Iterator")) eachOf(collection.source, collection.kind, visit);
  else eachOf(collection, hasBrand(collection, "Set") ? "keys" : "entries", visit);
}

/** For a list that changes meanwhile, since ESI may or may not show that to its own loop. */
export function eachItem(list, visit) {
  for (let at = 0; at < list.length; at++) visit(item(list, at));
}

/** What has been taken off the end is a gap. */
export function eachSlot(list, visit) {
  const size = list.length;
  for (let at = 0; at < size; at++) visit(at < list.length ? slot(list, at) : hole());
}

function indexesOf(sequence) {
  const keys = [];
  if (typeof sequence === "string") {
    expectAscii(sequence);
    for (let at = 0; at < sequence.length; at++) keys.push(`${at}`);
  } else {
    let at = -1;
    for (const each of slots(sequence)) {
      at++;
      if (!isHole(each)) keys.push(`${at}`);
    }
  }
  return keys;
}

/** The keys that `Object.keys` gives. Where they are known while building, a loop over them is unrolled. */
export function keysOf(value) {
  "inline";
  if (hasBrand(value, "request")) return refuse("request-keys");
  if (hasBrand(value, "Markup")) return refuse("native-value");
  if (hasBrand(value, "Error")) return refuse("error-keys");
  if (typeof value === "function") return refuse("function-property");
  if (hasBrand(value, "native")) return exportNames(value);
  if (mayBeMatch(value)) return refuse("match-keys");
  if (typeof value === "string" || Array.isArray(value)) return indexesOf(value);
  return hasBrand(value, "") ? ownKeys(value, true) : [];
}

/** The value under one of those keys. */
export function valueAt(source, key) {
  "inline";
  if (typeof source === "string" || Array.isArray(source)) return item(source, int(key));
  if (hasBrand(source, "native")) return source[key];
  return hasBrand(source, "") ? own(source, key) : undefined;
}

export function keysIn(value) {
  "inline";
  if (hasBrand(value, "URLSearchParams")) return refuse("native-value");
  if (!hasBrand(value, "")) return keysOf(value);
  const keys = ownKeys(value);
  return isKnown(value) ? keys : iterator(value, "keys");
}

/** `for … in` over what may be a list. It skips an index that has gone meanwhile. */
export function eachKey(value, visit) {
  for (const key of keysIn(value)) if (!Array.isArray(value) || hasOwn(value, key)) visit(key);
}
