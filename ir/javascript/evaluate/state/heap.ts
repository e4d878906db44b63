/** The variables and the objects of the program, with a log by which their changes can be undone. */

import type * as core from "../../core/nodes.js";
import type { Budget } from "./budget.js";
import type { Image } from "./images.js";
import { areSameImages, imageOf, restoreImage } from "./images.js";
import type { Place } from "./places.js";
import { Cell, Entry } from "./places.js";
import type { Value } from "./values.js";
import { Choice, Dynamic, isObject } from "./values.js";

export interface HeapMark {
  length: number;
  /** What is made later than this is left alone by `undo`. */
  time: number;
}

/** What each place holds: a cell its value, and an object its image. */
export type State = Map<Place, Value>;

const STEPS_FOR_AN_OBJECT = 12;
const STEPS_FOR_A_FUNCTION = 40;
const STEPS_FOR_AN_ERROR = 120;

export class Heap {
  clock = 0;
  /** The statement in hand. */
  site: object = this;
  /** Whether any object has gone to the edge. */
  hasMoved = false;
  /** The built-in objects that the program has changed. */
  readonly patched: Set<string> = new Set();
  /** The statements whose objects changed after a function at the edge had relied on them. */
  readonly unstable: Set<object> = new Set();
  private readonly entries = new Map<object, Entry>();
  private readonly log: { place: Place; before: Value }[] = [];
  /** Changes are logged only to what is no newer than this. */
  private barrier = -1;
  private epoch = 1;
  /** The objects that have been put into an older place, each with the age of that. */
  readonly handedUp: { born: number; value: Value }[] = [];
  private isAtStart = false;

  constructor(private readonly budget: Budget) {}

  entryOf(object: Value): Entry | undefined {
    return this.entries.get(object as object);
  }

  /** For an object that the program has. */
  of(object: object): Entry {
    return this.entries.get(object) as Entry;
  }

  register(object: object, born = this.isAtStart ? 0 : ++this.clock): Entry {
    const entry = new Entry(object, born, this.site);
    this.budget.spend(
      typeof object === "function"
        ? STEPS_FOR_A_FUNCTION
        : Object.hasOwn(object, "stack")
          ? STEPS_FOR_AN_ERROR
          : STEPS_FOR_AN_OBJECT,
    );
    this.entries.set(object, entry);
    return entry;
  }

  /** What `make` makes counts as having always been there. */
  fromTheStart<Result>(make: () => Result): Result {
    this.isAtStart = true;
    const result = make();
    this.isAtStart = false;
    return result;
  }

  get latestMark(): number {
    return this.barrier;
  }

  createCell(binding: core.Binding, value: Value): Cell {
    const cell = new Cell(binding, ++this.clock);
    cell.value = value;
    return cell;
  }

  mark(): HeapMark {
    this.barrier = ++this.clock;
    return { length: this.log.length, time: this.barrier };
  }

  /** For where nothing can be undone any more. */
  forget(): void {
    this.log.length = this.handedUp.length = 0;
    this.barrier = -1;
  }

  private isDue(place: Place): boolean {
    return place.born <= this.barrier && place.loggedAt !== this.barrier;
  }

  write(cell: Cell, value: Value): void {
    if (this.isDue(cell)) {
      this.log.push({ place: cell, before: cell.value });
      cell.loggedAt = this.barrier;
    }
    cell.value = value;
    this.noteHeld(cell, value);
  }

  noteHeld({ born }: Place, value: Value): void {
    const isYounger =
      value instanceof Choice ? value.hasObjects : isObject(value) && (this.entryOf(value)?.born ?? 0) > born;
    if (isYounger) this.handedUp.push({ born, value });
  }

  image(entry: Entry): Image {
    const image = imageOf(entry);
    this.budget.spend(
      2 * (image.keys.length + image.entries.length) + (typeof image.inner === "string" ? image.inner.length / 8 : 0),
    );
    return image;
  }

  /** Comes before a change to an object. `undoing` gives a way back that is cheaper than its whole image. */
  change(entry: Entry, undoing?: () => () => void): void {
    if (entry.isPinned) this.unstable.add(entry.site);
    if (entry.rare?.path) this.patched.add(entry.rare.path);
    if (!this.isDue(entry)) return;
    this.log.push({ place: entry, before: undoing ? undoing() : this.image(entry) });
    if (!undoing) entry.loggedAt = this.barrier;
  }

  /** Comes after an object has been given a value. Without one, it may have been given anything. */
  noteStored(entry: Entry, ...values: Value[]): void {
    if (entry.cleanAt === this.epoch && (values.length === 0 || !values.every((value) => this.isClean(value))))
      this.epoch++;
  }

  undo({ length, time }: HeapMark): void {
    while (this.log.length > length) {
      const { place, before } = this.log.pop() as { place: Place; before: Value };
      if (place.born > time) continue;
      if (place instanceof Cell) place.value = before;
      else {
        if (place.isPinned) this.unstable.add(place.site);
        if (typeof before === "function") before();
        else restoreImage(place, before as Image, this.image(place));
        this.noteStored(place);
      }
    }
    this.barrier = ++this.clock;
  }

  /** The places that have been written since the mark, and were there at `time`. */
  changedSince(mark: HeapMark, time = mark.time): Set<Place> {
    const places = new Set<Place>();
    this.budget.spend((this.log.length - mark.length) / 32);
    for (let at = mark.length; at < this.log.length; at++)
      if (this.log[at].place.born <= time) places.add(this.log[at].place);
    return places;
  }

  stateOf(place: Place): Value {
    return place instanceof Cell ? place.value : this.image(place);
  }

  restore(place: Place, state: Value): void {
    if (place instanceof Cell) return Object.is(place.value, state) ? undefined : this.write(place, state);
    const now = this.image(place);
    if (areSameImages(now, state as Image)) return;
    this.change(place);
    restoreImage(place, state as Image, now);
    for (const value of this.heldBy(place, state)) this.noteHeld(place, value);
    this.noteStored(place);
  }

  /** All that a built-in can get at through an object. */
  private contentsOf(entry: Entry, image: Image): Value[] {
    return [
      image.prototype,
      entry.rare?.source,
      entry.rare?.clock,
      ...image.descriptors.map(({ value }) => value),
      ...image.entries.flat(),
    ];
  }

  /** Whether all of it is known, so that any built-in can be trusted with it. */
  isClean(value: Value): boolean {
    if (!isObject(value)) return !(value instanceof Dynamic);
    const first = this.entries.get(value);
    if (!first || first.cleanAt === this.epoch) return true;
    const seen = new Set([first]);
    for (const entry of seen) {
      if (entry.isMoved) return false;
      if (entry.rare?.path && !this.patched.has(entry.rare.path)) continue;
      for (const inner of this.contentsOf(entry, this.image(entry))) {
        if (inner instanceof Dynamic) return false;
        // A function is only called, and that comes back to the machine.
        const next = typeof inner === "object" ? this.entryOf(inner) : undefined;
        if (next && next.cleanAt !== this.epoch) seen.add(next);
      }
    }
    for (const entry of seen) entry.cleanAt = this.epoch;
    return true;
  }

  private referencesOf(entry: Entry, image: Image): Value[] {
    const { closure, rare } = entry;
    const frame = rare?.suspended?.frame;
    return [
      ...this.contentsOf(entry, image),
      ...image.descriptors.flatMap(({ get, set }) => (get || set ? [get, set] : [])),
      ...(closure
        ? [
            ...closure.captured.values(),
            closure.routine.implicit.super && closure.owner,
            ...(closure.fields ?? []).map(({ given }) => given),
          ]
        : []),
      ...(frame ? [...frame.values.values(), ...frame.captured.values()] : []),
      ...(rare ? [rare.privates, rare.bound?.callee, rare.bound?.receiver, ...(rare.bound?.args ?? [])] : []),
    ];
  }

  /** The state of all that the roots lead to, by way of the places for which `enters` holds. */
  reachable(roots: readonly Value[], enters: (place: Place) => boolean): State {
    const found: State = new Map();
    const [waiting, choices] = [[...roots], new Set<Choice>()];
    while (waiting.length > 0) {
      const value = waiting.pop();
      if (value instanceof Choice && value.hasObjects && !choices.has(value)) {
        choices.add(value);
        for (const option of value.options) waiting.push(option);
      }
      const place = value instanceof Cell ? value : this.entryOf(value);
      if (!place || found.has(place) || !enters(place)) continue;
      found.set(place, this.stateOf(place));
      for (const inner of this.heldBy(place, found.get(place))) waiting.push(inner);
    }
    return found;
  }

  heldBy(place: Place, state: Value): Value[] {
    return place instanceof Cell
      ? [state]
      : (state as Image).isMoved
        ? [(state as Image).becomes]
        : this.referencesOf(place, state as Image);
  }
}
