// `Array` and its functions.
import { toWhole } from "./conversions.js";
import { expectCallback, hasBrand, isKnown, repeated, within } from "./edge.js";
import { expectLength, toList } from "./lookups.js";

export function construct(...items) {
  "inline";
  if (items.length !== 1) return [...items];
  const size = items[0];
  if (typeof size !== "number") return [size];
  expectLength(size);
  return repeated(within(toWhole(size), 0, 2147483647));
}

export function isArray(value) {
  "inline";
  // biome-ignore lint/suspicious/useIsArray: this is that function
  return value instanceof Array;
}

export function of(...items) {
  "inline";
  return [...items];
}

export function from(source, change) {
  "inline";
  if (change !== undefined) expectCallback(change);
  const all = [];
  if (hasBrand(source, "")) {
    const size = toWhole(source.length);
    for (let at = 0; at < size; at++) {
      const each = isKnown(source) && Object.keys(source).length === 1 && "length" in source ? undefined : source[at];
      all.push(change === undefined ? each : change(each, at));
    }
  } else if (typeof source !== "number" && typeof source !== "boolean") {
    if (change === undefined) return toList(source);
    let at = -1;
    for (const each of source) all.push(change(each, ++at));
  }
  return all;
}
