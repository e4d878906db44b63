/** The variables of the page or of one call, as control passes through branches and loops. */
import { type HtmlContext, IN_TEXT } from "../html-context.js";
import { withPart } from "./taint.js";
import { both, either, joinValues, mapProofs, NO_PLACES, type Place, type Proof, type Value } from "./value.js";

/** The version changes with every assignment, and so ends what was proved of the old value. */
interface Slot {
  value: Value;
  version: number;
}

interface Loop {
  /** What the variables may hold at a `break`. */
  exits: Map<string, Slot>;
  changedSinceBreak: Set<string>;
}

/** Runs one path, and returns whether control goes on after it. */
type Path = () => boolean;

export class FlowState {
  html: HtmlContext = IN_TEXT;
  private readonly slots = new Map<string, Slot>();
  /** What the current path has changed, with the values from before it. */
  private before: Map<string, Slot | undefined> | undefined;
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

  /** Runs each path from the same state, then keeps whatever any of them that goes on may have left. */
  either(paths: Path[]): boolean {
    const { before: outer, html, vetted } = this;
    const left = new Map<string, { slot: Slot; paths: number }>();
    const ends: { html: HtmlContext; vetted: readonly Place[] }[] = [];
    for (const path of paths) {
      const before = new Map<string, Slot | undefined>();
      this.before = before;
      const goesOn = path();
      if (goesOn) ends.push({ html: this.html, vetted: this.vetted });
      for (const [name, old] of before) {
        const others = left.get(name);
        if (goesOn) left.set(name, { slot: this.join(this.get(name), others?.slot), paths: (others?.paths ?? 0) + 1 });
        if (old) this.slots.set(name, old);
        else this.slots.delete(name);
        this.loop?.changedSinceBreak.add(name);
      }
      this.html = html;
      this.vetted = vetted;
    }
    this.before = outer;
    if (ends.length === 0) return false;
    for (const [name, { slot, paths: count }] of left)
      this.set(name, count === ends.length ? slot : this.join(slot, this.get(name)));
    this.html = ends[0].html;
    this.vetted = ends.map((end) => end.vetted).reduce(either);
    return true;
  }

  /** One round of a loop, which may not run at all. */
  round(body: Path): void {
    const outer = this.loop;
    const loop: Loop = { exits: new Map(), changedSinceBreak: new Set() };
    const run = (): boolean => {
      this.loop = loop;
      const goesOn = body();
      this.loop = outer;
      return goesOn;
    };
    this.either([run, () => true]);
    for (const [name, slot] of loop.exits) this.set(name, this.join(slot, this.get(name)));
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
