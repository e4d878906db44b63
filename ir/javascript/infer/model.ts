/** What inference knows of values, variables and functions. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Span } from "../../../grammar/source/span.js";
import type { WideNumber } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type { Dependent } from "../core/shape.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import type * as t from "../core/types.js";

/**
 * Two values with the same identity are the same at run time. All proofs about values go by this. It is a reading of
 * `Context.clock`, taken when the value already existed.
 */
export type Identity = number;

/** An operand of the typed core, with what else is known of it. */
export interface Value {
  binding: core.Binding | undefined;
  type: t.Type;
  /** What a test of it narrows. */
  cell?: Cell;
  identity?: Identity;
  /** It is at most the length of that list or string, less `by`. */
  lengthOf?: { identity: Identity; cell?: Cell; by: number };
  /** Its list or string has at least this many items, unless lists of its shape shrink. */
  least?: number;
  multipleOf?: Divisor;
  /** When this call of its function has made it, for a list. */
  madeAt?: Identity;
  /** A product or a shift has gone into it. */
  isHash?: boolean;
  form?: Form;
  fraction?: Fraction;
}

export type Divisor = { number?: number; identity?: Identity };

/** How a value came about, where a later operation can do better with that than with the value. */
export type Form =
  /** Numbers, before they were taken to be integers. Unless `isExact`, the result may be wrong, and they are stable. */
  | {
      kind: "arithmetic";
      operator: "+" | "-" | "*" | "%";
      left: Value;
      right: Value;
      size: number;
      isExact: boolean;
      steps?: typed.Trusted[];
    }
  | { kind: "unsigned"; bits: Value }
  | { kind: "hex"; digits: Value }
  /** What a boolean tells of other values, until the next assignment. */
  | { kind: "outcome"; yes: Changes; no: Changes; writes: number }
  | { kind: "length"; moment: number }
  | { kind: "markup"; text: Value }
  /** A lookup that ESI's own default can complete. */
  | { kind: "lookup" }
  | { kind: "missing"; key: string }
  | { kind: "gaps"; size: Value }
  | { kind: "fields"; values: ReadonlyMap<string, Value>; places?: ReadonlyMap<string, Span> }
  | { kind: "method"; receiver: Value; name: string }
  /** A loop goes through it as a list's methods do. */
  | { kind: "slots" }
  /** It is being taken apart. `hasChanged` is given for the copy of a collection. */
  | { kind: "unpacked"; hasChanged: (() => boolean) | undefined };

export type Rounding = "floor" | "ceil" | "round" | "trunc";

/** A number that the edge cannot hold. It may be rounded or compared, and any other use is refused. */
export interface Fraction {
  problem: Problem;
  /** `isAdded` says that an integer is added to it first. Undefined where that cannot be exact. */
  rounded(mode: Rounding, isAdded: boolean): Value | undefined;
  quotient?: [dividend: Value, divisor: Value];
  /** It is `Math.random()` times these. */
  randomTimes?: Value[];
  /** Each rounding of it would draw another number. */
  isDrawn?: boolean;
  isClock?: boolean;
}

/** What is known of a cell at one point of the code. */
export interface Fact {
  type: t.Type;
  /** It may not have been assigned yet. */
  isUnset?: boolean;
  /** It is less than the length of that value. */
  below?: Identity;
  multipleOf?: Divisor;
  least?: number;
  /** The very value, for a variable that is assigned once. */
  value?: Value;
}

/** The holder of the facts about a variable, or about a value that never changes. */
export interface Cell {
  fact: Fact | undefined;
  region: Region;
  /** For an intermediate value, the clock when it was made. */
  madeAt?: number;
  /** Another ESI function assigns to it. */
  isVolatile?: boolean;
  /** The cell that it was copied from, which a test narrows too for as long as that has the same identity. */
  origin?: { cell: Cell; identity: Identity | undefined };
  /** It holds an iterator that has been used. */
  isSpent?: boolean;
}

export type Changes = ReadonlyMap<Cell, Fact | undefined>;

export interface Condition {
  /** A boolean if it is known while building. It must be emitted next. */
  test: typed.Test | boolean;
  yes: Changes;
  no: Changes;
}

/** Code that may run many times, each time with variables of its own: a loop's body, or a function. */
export interface Region {
  parent: Region | undefined;
  instance: Instance;
}

/** A declared binding in one frame. It lasts from one run over the code to the next. */
export interface Variable extends Cell {
  source: core.Binding;
  /** Its binding in the typed core. */
  binding: core.Binding;
  /** That of its value, while the context's clock for such a variable reads `since`. */
  known: { identity: Identity; since: number } | undefined;
  /** The statement that gives it `undefined`, once that has a target. */
  start: typed.Compute | undefined;
  /** It may be read before anything has been assigned to it, for a result that nothing uses. */
  isBlank?: boolean;
  /** The runs of its owner in which its scope was last entered, and its declaration last reached. */
  createdIn: number;
  declaredIn: number;
  createdAt: number;
  /** Since then, its declaration has not been reached. */
  isPending: boolean;
  /** Since then, a function that uses it has gone where it may outlive the scope. */
  isLeaked: boolean;
  /** Another ESI function lets that happen before the declaration. */
  leaksInCall: boolean;
  /** A use of it that came before any declaration had run. */
  earlyUse: Span | undefined;
  /** Those that use it from other ESI functions, or know only its binding's type. */
  dependents: Set<Dependent>;
}

/** One activation of a function, or one round of an unrolled loop. */
export interface Frame {
  parent: Frame | undefined;
  isLibrary: boolean;
  /** A binding that is not declared simply stands for its value. */
  bindings: Map<core.Binding, Variable | Value>;
  labels: Map<core.Label, Label>;
  memory: Map<object, Map<unknown, unknown>>;
}

interface Known<Kind extends string> extends t.Thing {
  kind: Kind;
}

export interface Closure extends Known<"function"> {
  routine: source.Routine;
  frame: Frame;
  instances: Map<string, Instance>;
}

/** The arguments of a call. `rest` is a list of those after a spread whose length is not known. */
export interface Arguments {
  values: Value[];
  rest?: Value;
  /** Given where the result goes between the tags of JSX that is being printed. An expanded function may do this itself. */
  show?(result: Value): void;
}

/** A function or a namespace that the compiler provides. */
export interface Native extends Known<"native"> {
  name: string;
  call?(args: Arguments): Value;
  /** Takes the place of `call` for one argument that has a fraction, unless it gives nothing. */
  onFraction?(fraction: Fraction): Value | undefined;
  construct?(args: Arguments): Value;
  member?(name: string): Value | undefined;
  /** The names of the members, if it is a module. */
  keys?(): string[];
}

export interface Regex extends Known<"regex"> {
  pattern: string;
  flags: string;
  /** Whether the library wrote it. */
  isOwn: boolean;
}

/** Also a name from `globals`, which may be a function instead. */
export interface RequestVariable extends Known<"request"> {
  name: string;
  call?(args: Arguments): Value;
}

/** The rest parameter of an expanded function of the library. */
export interface Pack extends Known<"pack"> {
  values: Value[];
}

export type Static = Closure | Native | WideNumber | Regex | RequestVariable | Pack;

/** What a call may do besides giving a value. */
export const PRINTS = 1;
export const CHANGES = 2;

/** One ESI function, which is a function of the source for some types of arguments; or the page. */
export interface Instance extends Dependent {
  routine: typed.Routine;
  closure: Closure | undefined;
  frame: Frame;
  /** The instance whose call first needed it, and that call's place in the user's code. */
  creator: Instance | undefined;
  site: Span;
  /** Whether a `catch` waits for what it throws. */
  isGuarded: boolean;
  /** How many functions of the library are open once it has been called. */
  libraryDepth: number;
  /** The page's variable for what it throws, if it does. */
  thrown: core.Binding | undefined;
  effects: number;
  callers: Set<Instance>;
  /** Infers its body afresh. */
  work(): void;
  /** The rest is what its last run gave. */
  run: number;
  isRunning: boolean;
  /** The constants from outside that it has read. */
  outer: Map<Variable, Value>;
  callees: Set<Instance>;
  problems: Problem[];
}

/** A point that jumps lead to, with what each of them knows. */
export interface Label {
  label: core.Label;
  isUsed: boolean;
  mark: number;
  createdAt: number;
  arrivals: Changes[];
}

export interface Expansion {
  outer: Expansion | undefined;
  routine: source.Routine;
  signature: string;
  depth: number;
  /** Whether its result goes straight to the page. */
  renders: boolean;
}

/** Where the code being inferred stands. */
export interface Place {
  frame: Frame;
  region: Region;
  /** How many branches, loops and labels are open. */
  depth: number;
  expansions: Expansion | undefined;
  isGuarded: boolean;
  /** Whether the JSX that it stands in is printed as it is made. */
  streams: boolean;
  onReturn(value: Value): never;
  onThrow(value: Value): never;
}
