/** Where values are kept: the variables that can change or are captured, and the objects. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import type { Dynamic, Home, Unknown, Value } from "./values.js";
import { UNSET } from "./values.js";

export class Cell {
  value: Value = UNSET;
  home: Home | undefined;
  /** Its declaration has run only for some requests. */
  isSkipped = false;
  loggedAt = 0;

  constructor(
    readonly source: core.Binding,
    readonly born: number,
  ) {}
}

/** One call of a function. A binding that is not declared stands for its value, and any other for a cell. */
export interface Frame {
  routine: source.Routine;
  values: Map<core.Binding, Value>;
  captured: ReadonlyMap<core.Binding, Cell>;
  /** Whether its result goes straight to the page. */
  renders: boolean;
}

export interface Closure {
  routine: source.Routine;
  captured: ReadonlyMap<core.Binding, Cell>;
  /** The object whose prototype `super` stands for. */
  owner?: object;
  /** For a class: what each instance gets, and what the class itself still has to. */
  fields?: Field[];
  statics?: Field[];
}

export interface Field {
  key: Value;
  role: source.Role | "field" | "block";
  /** The method, or the function that gives the value. */
  given: Value;
}

/** A built-in function. One without `run` is the edge's. */
export interface Native {
  path: string;
  isRefused?: true;
  run?(receiver: Value, args: Value[], newTarget: Value): Value;
}

export interface Suspended {
  frame: Frame;
  steps: Generator<Value, Value, Resumption> | undefined;
  isRunning: boolean;
  /** Whether closing it can run code. */
  hasCleanup: boolean;
}

export interface Resumption {
  how: "next" | "throw" | "return";
  value: Value;
}

/** What is known of an object besides what it holds. */
export class Entry {
  loggedAt = 0;
  cleanAt = 0;
  /** The edge has it, and what it holds here is out of date. */
  isMoved = false;
  /** With this, it has not moved to the edge but into copies of itself, among which the request picks. */
  becomes: Value;
  /** Some of its items may be a choice with a gap. */
  hasGaps = false;
  /** How often it has changed in a way that cannot be undone, as an iterator does. */
  turns = 0;
  /** How often an earlier state has been put back. */
  restores = 0;
  /** A change to it could not be undone. */
  isSpoiled = false;
  /** A function at the edge was written on the word that it stays as it is. */
  isPinned = false;
  /** A variable or a key has held it. */
  holder: string | undefined;
  rare: Rare | undefined;
  closure: Closure | undefined;
  native: Native | undefined;

  /** `site` is the statement that has made it. */
  constructor(
    readonly object: object,
    readonly born: number,
    readonly site: object,
  ) {}

  get more(): Rare {
    this.rare ??= {};
    return this.rare;
  }
}

/** What few objects have. */
interface Rare {
  /** Its name, if it is built in. */
  path?: string;
  edge?: Unknown;
  /** How often it and what it is a copy of have been copied. */
  generation?: number;
  homes?: Map<PropertyKey, Home>;
  /** The object that has its private members. */
  privates?: object;
  /** What an iterator goes through, or what another object is a view of. */
  source?: Value;
  /** The method that has made an iterator. */
  method?: string;
  /** The entries of a weak collection. */
  shadow?: Map<Value, Value>;
  bound?: { callee: Value; receiver: Value; args: Value[] };
  suspended?: Suspended;
  /** The time of a `Date` that the edge's clock decides. */
  clock?: Dynamic;
  /** It is being joined, and so is empty to a list inside it. */
  isJoining?: boolean;
  /** The functions that `evaluate` has written for it. */
  copies?: source.Routine[];
}

export type Place = Cell | Entry;
