// `Set`.
import { branded } from "./edge.js";
import { findEntry } from "./entries.js";

export { clear, delete, has } from "./entries.js";

export function construct(values) {
  "inline";
  const set = branded("Set", { entries: [], size: 0 });
  if (values !== undefined && values !== null) for (const value of values) add(set, value);
  return set;
}

export function add(set, key) {
  if (!findEntry(set, key)) {
    set.entries.push({ key, isLive: true });
    set.size++;
  }
  return set;
}
