/** Makes one state of the states in which several ways arrive at a meeting. */

import { compute } from "../../core/build.js";
import type * as source from "../../core/source.js";
import type { State } from "../state/heap.js";
import type { Image } from "../state/images.js";
import { haveSameLayout, plainItemsIn, valuesIn, withItems, withValues } from "../state/images.js";
import type { Arrival, Fork, Machine, Meeting } from "../state/machine.js";
import type { Place } from "../state/places.js";
import { Cell, Entry } from "../state/places.js";
import type { Value } from "../state/values.js";
import { ABSENT, Choice, Home, isOpaque, isPrimitive, UNSEEN, UNSET, Unknown } from "../state/values.js";
import { becomeChoice, canCopy, neverCopy } from "./copies.js";
import { declareIn, homeOfCell, homeOfKey, load, settleIn, store, toEdge } from "./moving.js";

/** Lists that differ in more items than this go to the edge. */
const MOST_DIFFERING = 32;
/** A deeper choice gets a variable. */
const MOST_DEPTH = 4;

/** What has changed since the meeting's fork, and all that is newer than the meeting and can still be reached. */
export function captureState(m: Machine, { fork, time, handedUp }: Meeting, value: Value): State {
  const { heap } = m;
  const state: State = new Map(
    [...heap.changedSince((fork as Fork).heap, time)].map((place) => [place, heap.stateOf(place)]),
  );
  // The log starts at the fork, but older places may have been given new objects before that.
  const early = heap.handedUp.slice(handedUp, (fork as Fork).handedUp).filter(({ born }) => born <= time);
  const roots = [
    value,
    ...early.map((each) => each.value),
    ...[...state].flatMap(([place, held]) => heap.heldBy(place, held)),
  ];
  m.budget.spend(((fork as Fork).handedUp - handedUp) / 8);
  for (const [place, held] of heap.reachable(roots, ({ born }) => born > time)) state.set(place, held);
  return state;
}

/** Adds what `work` writes to the end of one way. */
export function inTail(m: Machine, tail: source.Statement[], work: () => void): void {
  const from = m.out.length;
  work();
  for (const node of m.out.splice(from)) tail.push(node);
}

/** One variable or key, with what it holds on each way. */
interface Slot {
  options: Value[];
  /** What it held at the fork, on the ways that have left it alone. */
  untouched: boolean[];
  home: (() => Home) | undefined;
  before: Value;
}

export class StateJoin {
  private readonly arrivals: Arrival[];
  private readonly fork: Fork;
  private readonly writes: ((merge: (options: Value[]) => Value) => void)[] = [];

  /** The machine must be back at the fork. */
  constructor(
    private readonly m: Machine,
    private readonly meeting: Meeting,
  ) {
    this.arrivals = meeting.arrivals;
    this.fork = meeting.fork as Fork;
  }

  private get places(): Set<Place> {
    return new Set(this.arrivals.flatMap(({ state }) => [...state.keys()]));
  }

  private statesOf(place: Place): Value[] {
    const atFork = place.born <= this.meeting.time ? this.m.heap.stateOf(place) : UNSEEN;
    return this.arrivals.map(({ state }) => (state.has(place) ? state.get(place) : atFork));
  }

  private canMerge(entry: Entry, images: Image[]): boolean {
    const [first] = images;
    if (images.every((image) => haveSameLayout(image, first))) return true;
    const lists = images.map((image) =>
      Array.isArray(entry.object) && !image.isMoved && image.prototype === first.prototype
        ? plainItemsIn(image)
        : undefined,
    );
    if (
      !lists.every((items) => items !== undefined) ||
      lists.some((items) => items.some((item) => item instanceof Home))
    )
      return false;
    const longest = lists.reduce((most, items) => (items.length > most.length ? items : most));
    return longest.filter((item, at) => lists.some((items) => !Object.is(items[at], item))).length <= MOST_DIFFERING;
  }

  /** The ways on which the edge must get a place, so that it has it on all of them. */
  private lagging(place: Place): Arrival[] {
    const states = this.statesOf(place);
    const where = (isBehind: (state: Value) => boolean): Arrival[] =>
      this.arrivals.filter((_, at) => states[at] !== UNSEEN && isBehind(states[at]));
    if (place instanceof Cell)
      return states.some((state) => state instanceof Home && state.isShared)
        ? where((state) => state !== place.home)
        : [];
    const images = states.filter((state) => state !== UNSEEN) as Image[];
    const isSpent = images.some(({ turns }) => turns !== images[0].turns) && !images.some(({ isMoved }) => isMoved);
    place.isSpoiled ||= isSpent;
    const isMerged = isSpent || this.canMerge(place, images);
    if (!isMerged && canCopy(this.m, place, images)) this.copied.add(place);
    else this.copied.delete(place);
    if (!isMerged && !this.copied.has(place) && images.some(({ becomes }) => becomes)) neverCopy(this.m, place);
    return isMerged || this.copied.has(place) ? [] : where((image) => !(image as Image).isMoved);
  }

  private catchUp(arrival: Arrival, places: Place[]): void {
    const { m } = this;
    const start = m.now();
    for (const [place, state] of arrival.state) m.heap.restore(place, state);
    inTail(m, arrival.tail, () => {
      for (const place of places) {
        if (place instanceof Cell) m.heap.write(place, settleIn(m, homeOfCell(m, place), place.value));
        else if (!place.isMoved) toEdge(m, place.object);
        // What the edge cannot have has been refused, and must not be asked for again.
        if (place instanceof Entry && !place.isMoved) this.refused.add(place);
      }
    });
    for (const place of [...arrival.state.keys(), ...m.heap.changedSince(start.heap, this.meeting.time)])
      arrival.state.set(place, m.heap.stateOf(place));
    m.rewind(start);
  }

  private readonly refused = new Set<Place>();
  private readonly copied = new Set<Place>();

  /** Sends to the edge what cannot be joined here. */
  reconcile(): void {
    for (;;) {
      const due = new Map<Arrival, Place[]>();
      for (const place of this.places)
        for (const arrival of this.refused.has(place) ? [] : this.lagging(place))
          if (!due.get(arrival)?.push(place)) due.set(arrival, [place]);
      if (due.size === 0) return;
      for (const [arrival, places] of due) this.catchUp(arrival, places);
    }
  }

  private wantsHome({ options, home }: Slot, isQuiet: boolean): boolean {
    const seen = options.filter((option) => option !== UNSEEN);
    if (
      !home ||
      seen.some(
        (option) =>
          option === UNSET ||
          !(option instanceof Home || isOpaque(option) || isPrimitive(option)) ||
          (option instanceof Choice && option.hasGap) ||
          option === ABSENT,
      )
    )
      return false;
    return seen.some(
      (option) =>
        option instanceof Home ||
        (option instanceof Choice && option.depth >= MOST_DEPTH) ||
        (!isQuiet && option instanceof Unknown),
    );
  }

  private storeEach({ options, untouched, before }: Slot, home: Home): void {
    const { m, fork } = this;
    const isSettled = before === home;
    const isEarly = !isSettled && untouched.includes(true);
    if (!isSettled) declareIn(m, fork.before, home.binding);
    if (isEarly) inTail(m, fork.before, () => store(m, home, before, true));
    else if (!isSettled && options.includes(UNSEEN))
      fork.before.push(
        compute<source.Operation>(m.at, home.binding, { name: "start", mayBeRead: false, isBlank: true }, []),
      );
    for (const [at, option] of options.entries())
      if (option !== home && option !== UNSEEN && !untouched[at])
        inTail(m, this.arrivals[at].tail, () => store(m, home, option, !isSettled && !isEarly));
  }

  /** Writes what the slot needs at the end of each way, and gives what it then holds on each. */
  private settle(slot: Slot, isQuiet: boolean): Value[] {
    const { options } = slot;
    const seen = options.filter((option) => option !== UNSEEN);
    if (seen.every((option) => Object.is(option, seen[0]))) return options;
    if (this.wantsHome(slot, isQuiet)) {
      const home = (slot.home as () => Home)();
      this.storeEach(slot, home);
      return options.map(() => home);
    }
    return options.map((option, at) => {
      let value = option;
      if (option instanceof Home)
        inTail(this.m, this.arrivals[at].tail, () => {
          value = load(this.m, option);
        });
      return value;
    });
  }

  private planCell(cell: Cell, isQuiet: boolean): void {
    const { m } = this;
    const untouched = this.arrivals.map(({ state }) => cell.born <= this.meeting.time && !state.has(cell));
    const before = cell.born <= this.fork.heap.time ? cell.value : UNSET;
    const home = cell.source.name || cell.home ? (): Home => homeOfCell(m, cell) : undefined;
    const states = this.statesOf(cell);
    if (states.includes(UNSET) && states.some((state) => state !== UNSET && state !== UNSEEN)) {
      cell.isSkipped = true;
      return void this.writes.push(() => m.heap.restore(cell, UNSET));
    }
    const options = this.settle({ options: states, untouched, home, before }, isQuiet);
    this.writes.push((merge) => m.heap.restore(cell, merge(options)));
  }

  private planObject(entry: Entry, isQuiet: boolean): void {
    const { m } = this;
    const images = this.statesOf(entry) as (Image | symbol)[];
    const seen = images.filter((image) => typeof image !== "symbol");
    const [first] = seen;
    if (entry.isSpoiled || this.refused.has(entry)) return;
    if (this.copied.has(entry)) return void this.writes.push((merge) => becomeChoice(m, entry, images, merge));
    if (first.becomes) return void this.writes.push(() => m.heap.restore(entry, first));
    if (first.isMoved) {
      if (!entry.isMoved || entry.born > this.fork.heap.time)
        declareIn(m, this.fork.before, (entry.more.edge as Unknown).binding);
      if (seen.length < images.length)
        this.fork.before.push(
          compute<source.Operation>(
            m.at,
            (entry.more.edge as Unknown).binding,
            { name: "start", mayBeRead: false, isBlank: true },
            [],
          ),
        );
      return void this.writes.push(() => m.heap.restore(entry, first));
    }
    const isAlike = seen.every((image) => haveSameLayout(image, first));
    const rows = images.map((image) =>
      typeof image === "symbol" ? undefined : isAlike ? valuesIn(image) : plainItemsIn(image),
    );
    const size = Math.max(...rows.map((row) => row?.length ?? 0));
    const untouched = this.arrivals.map(({ state }) => entry.born <= this.meeting.time && !state.has(entry));
    const columns = Array.from({ length: size }, (_, at) => {
      const options = rows.map((row) => (!row ? UNSEEN : at < row.length ? row[at] : ABSENT));
      const key = isAlike ? first.keys[at] : undefined;
      const home = key === undefined ? undefined : (): Home => homeOfKey(m, entry, key);
      const before =
        key !== undefined && entry.born <= this.fork.heap.time
          ? Reflect.getOwnPropertyDescriptor(entry.object, key)?.value
          : UNSET;
      return this.settle({ options, untouched, home, before }, isQuiet);
    });
    this.writes.push((merge) => m.heap.restore(entry, (isAlike ? withValues : withItems)(first, columns.map(merge))));
  }

  /** Writes the assignments by which the ways come to agree. */
  plan(isQuiet: boolean): void {
    for (const place of this.places) {
      if (place instanceof Cell) this.planCell(place, isQuiet);
      else this.planObject(place, isQuiet);
    }
  }

  /** `merge` gives the one value for those on each way. */
  apply(merge: (options: Value[]) => Value): void {
    for (const write of this.writes) write(merge);
  }
}
