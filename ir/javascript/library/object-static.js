// The functions of `Object`.
import { bare, collect, fail, hasOwn as hasOwnKey, isKnown, freeze as markFrozen, refuse } from "./edge.js";
import { keysOf, valueAt } from "./iterators.js";
import { copyInto, expectEntry } from "./lookups.js";

function mapKeys(source, change) {
  if (source === undefined || source === null) return fail("TypeError", "Cannot convert undefined or null to object");
  const keys = keysOf(source);
  if (isKnown(keys)) return collect(keys, change);
  const all = [];
  for (const key of keys) all.push(change(key));
  return all;
}

export function keys(source) {
  "inline";
  if (source === undefined || source === null) return fail("TypeError", "Cannot convert undefined or null to object");
  return [...keysOf(source)];
}

export function values(source) {
  "inline";
  return mapKeys(source, (key) => valueAt(source, key));
}

export function entries(source) {
  "inline";
  return mapKeys(source, (key) => [key, valueAt(source, key)]);
}

export function assign(target, ...sources) {
  "inline";
  for (const source of sources) copyInto(target, source);
  return target;
}

export function fromEntries(pairs) {
  "inline";
  const object = {};
  for (const pair of pairs) object[expectEntry(pair)[0]] = pair[1];
  return object;
}

export function hasOwn(object, key) {
  "inline";
  return hasOwnKey(object, key);
}

export function freeze(value) {
  "inline";
  return markFrozen(value);
}

export function create(prototype, properties) {
  "inline";
  return prototype === null && properties === undefined ? bare({}) : refuse("prototype");
}
