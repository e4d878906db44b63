/** What is known of each cell as the code goes on. A branch costs only as much as it changes. */

import * as t from "../core/types.js";
import type { Cell, Changes, Fact } from "./model.js";

export const NO_CHANGES: Changes = /* @__PURE__ */ new Map();

/** `left` itself if it holds for both. */
export function joinFacts(left: Fact, right: Fact, join = t.union): Fact {
  if (left === right) return left;
  const shared = <Key extends keyof Fact>(key: Key): Fact[Key] | undefined =>
    left[key] === right[key] ? left[key] : undefined;
  const fact = {
    type: join(left.type, right.type),
    isUnset: left.isUnset || right.isUnset,
    below: shared("below"),
    multipleOf: shared("multipleOf"),
    least: left.least && right.least ? Math.min(left.least, right.least) : undefined,
    value: shared("value"),
  };
  const isSame =
    fact.type === left.type &&
    !fact.isUnset === !left.isUnset &&
    fact.below === left.below &&
    fact.multipleOf === left.multipleOf &&
    fact.least === left.least &&
    fact.value === left.value;
  return isSame ? left : fact;
}

/** What holds after any one of these. A cell that some of them lack is no longer tracked. */
export function joinChanges(outcomes: readonly Changes[]): Changes {
  if (outcomes.length === 1) return outcomes[0];
  const joined = new Map<Cell, Fact | undefined>();
  const counts = new Map<Cell, number>();
  const both = (left: Fact | undefined, right: Fact | undefined): Fact | undefined =>
    left && right && joinFacts(left, right);
  for (const changes of outcomes)
    for (const [cell, fact] of changes) {
      joined.set(cell, joined.has(cell) ? both(joined.get(cell), fact) : fact);
      counts.set(cell, (counts.get(cell) ?? 0) + 1);
    }
  for (const [cell, count] of counts) if (count < outcomes.length) joined.set(cell, both(cell.fact, joined.get(cell)));
  return joined;
}

/** `second` on top of `first`. */
export const followedBy = (first: Changes, second: Changes): Changes =>
  first.size === 0 ? second : second.size === 0 ? first : new Map([...first, ...second]);

export class Flow {
  private readonly trail: [Cell, before: Fact | undefined][] = [];

  get mark(): number {
    return this.trail.length;
  }

  set(cell: Cell, fact: Fact | undefined): void {
    if (cell.fact === fact) return;
    this.trail.push([cell, cell.fact]);
    cell.fact = fact;
  }

  apply(changes: Changes): void {
    for (const [cell, fact] of changes) this.set(cell, fact);
  }

  since(mark: number): Changes {
    if (mark === this.trail.length) return NO_CHANGES;
    const changes = new Map<Cell, Fact | undefined>();
    for (let at = mark; at < this.trail.length; at++) changes.set(this.trail[at][0], this.trail[at][0].fact);
    return changes;
  }

  undo(mark: number): void {
    while (this.trail.length > mark) {
      const [cell, before] = this.trail.pop() as [Cell, Fact | undefined];
      cell.fact = before;
    }
  }
}
