// What `Map` and `Set` share. A deleted entry stays in the list, so that a loop that is under way keeps its place.
import { isSame } from "./operators.js";

export function findEntry(collection, key) {
  for (const entry of collection.entries) if (entry.isLive && isSame(entry.key, key)) return entry;
  return undefined;
}

export function has(collection, key) {
  "inline";
  return findEntry(collection, key) !== undefined;
}

function remove(collection, key) {
  const entry = findEntry(collection, key);
  if (!entry) return false;
  entry.isLive = false;
  collection.size--;
  return true;
}

export { remove as delete };

export function clear(collection) {
  for (const entry of collection.entries) entry.isLive = false;
  collection.size = 0;
}
