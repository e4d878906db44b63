/** What is known of each variable as the code goes on. A branch costs only as much as it changes. */
import { join } from "../types/lattice.js";
import type { Changes, Fact, Variable } from "./model.js";

export const NO_CHANGES: Changes = /* @__PURE__ */ new Map();

/** `left` itself if it holds for both. */
export function joinFacts(left: Fact, right: Fact): Fact {
  if (left === right) return left;
  const fact = {
    type: join(left.type, right.type),
    isUnset: left.isUnset || right.isUnset,
    isSole: left.isSole && right.isSole,
    below: left.below === right.below ? left.below : undefined,
    multipleOf: left.multipleOf === right.multipleOf ? left.multipleOf : undefined,
    least: left.least && right.least ? Math.min(left.least, right.least) : undefined,
  };
  const isSame =
    fact.type === left.type &&
    !fact.isUnset === !left.isUnset &&
    !fact.isSole === !left.isSole &&
    fact.below === left.below &&
    fact.multipleOf === left.multipleOf &&
    fact.least === left.least;
  return isSame ? left : fact;
}

/** What holds after any one of these. A variable that some of them lack is no longer tracked. */
export function joinChanges(outcomes: readonly Changes[]): Changes {
  if (outcomes.length === 1) return outcomes[0];
  const joined = new Map<Variable, Fact | undefined>();
  const counts = new Map<Variable, number>();
  const both = (left: Fact | undefined, right: Fact | undefined): Fact | undefined =>
    left && right && joinFacts(left, right);
  for (const changes of outcomes)
    for (const [variable, fact] of changes) {
      joined.set(variable, joined.has(variable) ? both(joined.get(variable), fact) : fact);
      counts.set(variable, (counts.get(variable) ?? 0) + 1);
    }
  for (const [variable, count] of counts)
    if (count < outcomes.length) joined.set(variable, both(variable.fact, joined.get(variable)));
  return joined;
}

/** `second` on top of `first`. */
export const after = (first: Changes, second: Changes): Changes =>
  first.size === 0 ? second : second.size === 0 ? first : new Map([...first, ...second]);

export class Flow {
  private readonly trail: [Variable, before: Fact | undefined][] = [];

  get mark(): number {
    return this.trail.length;
  }

  set(variable: Variable, fact: Fact | undefined): void {
    if (variable.fact === fact) return;
    this.trail.push([variable, variable.fact]);
    variable.fact = fact;
  }

  apply(changes: Changes): void {
    for (const [variable, fact] of changes) this.set(variable, fact);
  }

  since(mark: number): Changes {
    if (mark === this.trail.length) return NO_CHANGES;
    const changes = new Map<Variable, Fact | undefined>();
    for (let at = mark; at < this.trail.length; at++) changes.set(this.trail[at][0], this.trail[at][0].fact);
    return changes;
  }

  undo(mark: number): void {
    while (this.trail.length > mark) {
      const [variable, before] = this.trail.pop() as [Variable, Fact | undefined];
      variable.fact = before;
    }
  }
}
