/** Keeps a run within its memory, by counting what it still holds whenever it has made enough to matter. */

import { RUN_LIMITS } from "../../grammar/limits.js";
import { isCollection, type Value } from "./values.js";

/** Roughly what an engine needs for a list's item, and for a dictionary's entry. */
export const ITEM_BYTES = 16;
export const ENTRY_BYTES = 128;

/** A value, or the variables of a page or a call. */
export type Held = Value | { variables: Map<string, Value> } | (() => Value);

export class Memory {
  /** All that the run can reach, the operands of unfinished operations included. The innermost is last. */
  readonly held: Held[] = [];
  /** What stays to the end of the run, such as the text of its fragments. */
  private retained = 0;
  private made = 0;
  private nextCount: number = RUN_LIMITS.memory;

  /** Accounts for bytes that may have been allocated. Returns whether the run is still within its limit. */
  allows(bytes: number): boolean {
    this.made += bytes;
    if (this.made <= this.nextCount) return true;
    const spare = RUN_LIMITS.memory - this.count();
    // Counting takes time, so a run that stays near its limit may pass it by a little before that is seen.
    this.nextCount = this.made + Math.max(spare, RUN_LIMITS.memory / 8);
    return spare >= 0;
  }

  retain(bytes: number): boolean {
    this.retained += bytes;
    return this.allows(bytes);
  }

  private count(): number {
    const seen = new Set<Value>();
    let bytes = this.retained;
    const add = (value: Value): void => {
      if (isCollection(value)) seen.add(value);
      else if (typeof value === "string") bytes += value.length;
    };
    for (const each of this.held) {
      if (typeof each === "function") add(each());
      else if (typeof each === "object" && "variables" in each) each.variables.forEach(add);
      else add(each);
    }
    for (const collection of seen) {
      if (Array.isArray(collection)) {
        bytes += collection.length * ITEM_BYTES;
        collection.forEach(add);
      } else if (collection instanceof Map) {
        bytes += collection.size * ENTRY_BYTES;
        for (const entry of collection.values()) entry.forEach(add);
      }
    }
    return bytes;
  }
}
