// `Map`.

import { branded } from "./edge.js";
import { findEntry } from "./entries.js";
import { expectEntry } from "./lookups.js";

export { clear, delete, has } from "./entries.js";

export function construct(pairs) {
  "inline";
  const map = branded("Map", { entries: [], size: 0 });
  if (pairs !== undefined && pairs !== null) for (const pair of pairs) set(map, expectEntry(pair)[0], pair[1]);
  return map;
}

export function get(map, key) {
  return findEntry(map, key)?.value;
}

export function set(map, key, value) {
  const entry = findEntry(map, key);
  if (entry) entry.value = value;
  else {
    map.entries.push({ key, value, isLive: true });
    map.size++;
  }
  return map;
}
