// The methods by which a `Map`, a `Set` or a `URLSearchParams` is gone through.
import { expectCallback, hasBrand } from "./edge.js";
import { iterator } from "./iterators.js";

export function keys(collection) {
  "inline";
  return iterator(collection, "keys");
}

export function values(collection) {
  "inline";
  return iterator(collection, "values");
}

export function entries(collection) {
  "inline";
  return iterator(collection, "entries");
}

export function forEach(collection, visit) {
  expectCallback(visit);
  for (const entry of collection.entries)
    if (entry.isLive) visit(hasBrand(collection, "Set") ? entry.key : entry.value, entry.key, collection);
}
