/** Code that the edge runs any number of times. What it changes must be there before it starts. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { dataUnder } from "../realm/costs.js";
import type { Image } from "../state/images.js";
import { areSameImages, haveSameLayout, valuesIn } from "../state/images.js";
import type { Machine, Moment } from "../state/machine.js";
import type { Entry, Place } from "../state/places.js";
import { Cell } from "../state/places.js";
import type { Jump } from "../state/signals.js";
import { ENDED } from "../state/signals.js";
import type { Home, Value } from "../state/values.js";
import { UNSET } from "../state/values.js";
import { homeOfCell, homeOfKey, settleIn, toEdge } from "./moving.js";
import { diverge, runToExit } from "./paths.js";

/** A variable or a key that is kept in its home. */
interface Resident {
  home: Home;
  /** Puts it there. */
  settle(): void;
}

const residentCell = (m: Machine, cell: Cell): Resident => ({
  home: homeOfCell(m, cell),
  settle: () => m.heap.write(cell, settleIn(m, homeOfCell(m, cell), cell.value)),
});

function residentKey(m: Machine, entry: Entry, key: PropertyKey): Resident {
  const home = homeOfKey(m, entry, key);
  const settle = (): void => {
    settleIn(m, home, dataUnder(entry.object, key));
    // The key may have held its own object.
    if (entry.isMoved) return;
    m.heap.change(entry);
    Reflect.defineProperty(entry.object, key, { value: home });
    m.heap.noteStored(entry);
  };
  return { home, settle };
}

export class Repetition {
  readonly homes: Set<Home> = new Set();
  private start!: Moment;
  private readonly refused = new Set<Place>();

  /** `site` is the loop or the function. What it has changed before, it is taken to change again. */
  constructor(
    private readonly m: Machine,
    private readonly site: object,
  ) {}

  /** Notes the state in which another round may start. */
  noteEnd(): void {
    const { heap } = this.m;
    for (const place of heap.changedSince(this.start.heap)) this.ends.push([place, heap.stateOf(place)]);
  }

  private ends: [Place, Value][] = [];

  private keep({ home, settle }: Resident): void {
    if (this.homes.has(home)) return;
    settle();
    home.residence++;
    this.homes.add(home);
  }

  /** What the edge must be given for a place that a round has left in this state. */
  private remedies(place: Place, state: Value): (() => void)[] {
    const { m } = this;
    if (place instanceof Cell) return Object.is(place.value, state) ? [] : [() => this.keepCell(place)];
    const [now, then] = [m.heap.image(place), state as Image];
    if (this.refused.has(place) || areSameImages(now, then)) return [];
    const [ours, theirs] = [valuesIn(now), valuesIn(then)];
    const changed = ours.flatMap((value, at) => (Object.is(value, theirs[at]) ? [] : at));
    if (haveSameLayout(now, then) && !place.hasGaps && changed.every((at) => at < now.keys.length))
      return changed.map((at) => () => place.isMoved || this.keep(residentKey(m, place, now.keys[at])));
    return [
      () => {
        toEdge(m, place.object);
        if (!place.isMoved) this.refused.add(place);
      },
    ];
  }

  private keepCell(cell: Cell): void {
    const { m } = this;
    const resident = residentCell(m, cell);
    const memo = m.memo(cell.source, "kinds", () => ({ kinds: 0 }));
    resident.home.kinds |= memo.kinds;
    this.kindMemos.set(resident.home, memo);
    this.expected.add(cell.source);
    this.keep(resident);
  }

  private readonly kindMemos = new Map<Home, { kinds: number }>();

  private get expected(): Set<core.Binding> {
    return this.m.memo(this.site, "changes", () => new Set<core.Binding>());
  }

  /**
   * Runs `round` until it changes nothing that is not at the edge. It must write one round, and call `noteEnd` wherever
   * another may follow. `cellOf` finds the variables that it is likely to change.
   */
  run<Result>(likely: Iterable<core.Binding>, cellOf: (binding: core.Binding) => Value, round: () => Result): Result {
    const { m } = this;
    try {
      for (const cell of [...likely, ...this.expected].map(cellOf))
        if (cell instanceof Cell && cell.value !== UNSET) this.keepCell(cell);
      for (;;) {
        const { widenings } = m.counts;
        [this.start, this.ends] = [m.now(), []];
        const result = round();
        m.heap.undo(this.start.heap);
        const remedies = this.ends.flatMap(([place, state]) => this.remedies(place, state));
        const hasWidened = widenings !== m.counts.widenings;
        for (const [home, memo] of this.kindMemos) memo.kinds |= home.kinds;
        if (remedies.length === 0 && !hasWidened) {
          m.known.undo(this.start.facts);
          return result;
        }
        m.abandon(this.start);
        for (const remedy of remedies) remedy();
      }
    } finally {
      for (const home of this.homes) home.residence--;
    }
  }
}

/**
 * Writes a loop of the edge. `round` runs one round inside it, and gives the statement, and whether the loop can end
 * other than by a jump. It must call `noteEnd` on the repetition.
 */
export function loopAtEdge(
  m: Machine,
  site: object,
  likely: Iterable<core.Binding>,
  round: (repetition: Repetition) => { loop: source.Statement; mayEnd: boolean },
): void {
  const repetition = new Repetition(m, site);
  const [{ values, captured }, time] = [m.frame, m.heap.clock];
  const mayEnd = repetition.run(
    likely,
    (binding) => values.get(binding) ?? captured.get(binding),
    () => {
      const start = diverge(m);
      m.follow(null);
      const made = round(repetition);
      m.emit(made.loop);
      m.path = start.path;
      m.follow(null);
      return made.mayEnd;
    },
  );
  m.dropForks(time);
  if (!mayEnd) throw ENDED;
}

/** The statements that `work` writes, and whether control comes to their end. */
export function collectRound(m: Machine, work: () => Jump | undefined): { body: source.Statement[]; goesOn: boolean } {
  const from = m.out.length;
  const goesOn = runToExit(m, work);
  return { body: m.out.splice(from), goesOn };
}
