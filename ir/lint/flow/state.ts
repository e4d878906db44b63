/** The variables of the page or of one call, as control passes through branches and loops. */
import { type HtmlContext, IN_TEXT } from "../../../grammar/html/tracker.js";
import { withPart } from "./taint.js";
import { both, either, joinValues, mapProofs, NO_PLACES, type Proof, type Value } from "./value.js";

/** The version changes with every assignment, and so ends what was proved of the old value. */
interface Slot {
  value: Value;
  version: number;
}

interface Loop {
  outer: Loop | undefined;
  fork: Fork;
  /** What the variables may hold at a `break`. */
  exits: Map<string, Slot>;
  changedSinceBreak: Set<string>;
}

type Changes = Map<string, Slot | undefined>;

/** A point from which several paths start. */
interface Fork {
  outer: Changes | undefined;
  html: HtmlContext;
  vetted: Proof;
  /** What the paths that go on have left. */
  left: Map<string, { slot: Slot; paths: number }>;
  ends: { html: HtmlContext; vetted: Proof }[];
}

export class FlowState {
  html: HtmlContext = IN_TEXT;
  private readonly slots = new Map<string, Slot>();
  /** What the current path has changed, with the values from before it. */
  private before: Changes | undefined;
  private loop: Loop | undefined;
  /** What the tests on the way here have proved harmless. */
  private vetted = NO_PLACES;
  private versions = 0;

  constructor(private readonly initial: (name: string) => Value) {}

  has(name: string): boolean {
    return this.slots.has(name);
  }

  get(name: string): Slot {
    return this.slots.get(name) ?? { value: this.initial(name), version: 0 };
  }

  assign(name: string, value: Value): void {
    this.set(name, { value: this.reached(value), version: ++this.versions });
  }

  /** The value as it is made here. Whoever meets it later knows that the tests on the way here were passed. */
  reached(value: Value): Value {
    const { vetted } = this;
    return vetted.length === 0 ? value : { ...value, proves: mapProofs((each) => both(value.proves[each], vetted)) };
  }

  vet(proof: Proof): void {
    const current = proof.filter(({ name, version }) => this.get(name).version === version);
    for (const { name, key, version } of current) {
      const { value } = this.get(name);
      const taint = key === undefined ? undefined : withPart(value.taint, key, undefined);
      this.set(name, { value: { ...value, taint }, version });
    }
    this.vetted = both(this.vetted, current);
  }

  /** Each path starts from the state as it is now, and ends with `endPath`. `merge` follows the last. */
  fork(): Fork {
    const { before: outer, html, vetted } = this;
    this.before = new Map();
    return { outer, html, vetted, left: new Map(), ends: [] };
  }

  endPath({ html, vetted, left, ends }: Fork, goesOn: boolean): void {
    if (goesOn) ends.push({ html: this.html, vetted: this.vetted });
    for (const [name, old] of this.before ?? []) {
      const others = left.get(name);
      if (goesOn) left.set(name, { slot: this.join(this.get(name), others?.slot), paths: (others?.paths ?? 0) + 1 });
      if (old) this.slots.set(name, old);
      else this.slots.delete(name);
      this.loop?.changedSinceBreak.add(name);
    }
    this.before = new Map();
    this.html = html;
    this.vetted = vetted;
  }

  /** Keeps whatever any path that goes on may have left, and returns whether there is one. */
  merge({ outer, left, ends }: Fork): boolean {
    this.before = outer;
    if (ends.length === 0) return false;
    for (const [name, { slot, paths }] of left)
      this.set(name, paths === ends.length ? slot : this.join(slot, this.get(name)));
    this.html = ends[0].html;
    this.vetted = ends.map((end) => end.vetted).reduce(either);
    return true;
  }

  /** Ends a fork's only path, which may also be skipped. */
  endOptional(fork: Fork, goesOn: boolean): void {
    this.endPath(fork, goesOn);
    this.endPath(fork, true);
    this.merge(fork);
  }

  /** One round of a loop, which may not run at all. */
  beginRound(): Loop {
    this.loop = { outer: this.loop, fork: this.fork(), exits: new Map(), changedSinceBreak: new Set() };
    return this.loop;
  }

  endRound({ outer, fork, exits }: Loop, goesOn: boolean): void {
    this.loop = outer;
    this.endOptional(fork, goesOn);
    for (const [name, slot] of exits) this.set(name, this.join(slot, this.get(name)));
  }

  break(): void {
    if (!this.loop) return;
    const { exits, changedSinceBreak } = this.loop;
    for (const name of changedSinceBreak) exits.set(name, this.join(this.get(name), exits.get(name)));
    changedSinceBreak.clear();
  }

  private set(name: string, slot: Slot): void {
    if (this.before && !this.before.has(name)) this.before.set(name, this.slots.get(name));
    this.loop?.changedSinceBreak.add(name);
    this.slots.set(name, slot);
  }

  private join(a: Slot, b: Slot | undefined): Slot {
    if (!b || a === b) return a;
    return { value: joinValues(a.value, b.value), version: a.version === b.version ? a.version : ++this.versions };
  }
}
