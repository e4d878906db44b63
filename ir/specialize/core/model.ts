/** What the specializer knows of values, variables and functions. All but `Value` last from one run over the code to the next. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { Span } from "../../../grammar/source/span.js";
import type { LexicalNames, Name, Routine } from "../../bind/lexical.js";
import type { Exit } from "../../lower/context.js";
import type * as ir from "../../tree/nodes.js";
import type { Thing, Type } from "../types/lattice.js";
import type { Dependent } from "../types/shape.js";

export interface Value {
  type: Type;
  /** It has no effects, so it may be dropped. Unless it is simple, it may not be repeated. */
  code: ir.Expression;
  /** The type whose encoding `code` has. */
  stored: Type;
  /** `code` is a lookup that finds nothing where the value is `undefined`. */
  isLoose?: boolean;
  /** The variable that it was read from, which a test of it narrows. */
  variable?: Variable;
  /** A list that nothing else holds. */
  isFresh?: boolean;
  /** It is at most the length of the list or string in this variable, less `by`. */
  lengthOf?: { variable: Variable; by: number };
  /** Its list or string has at least this many items, unless lists of its shape shrink. */
  least?: number;
  /** The settled values of an object that nothing else holds, so that taking it apart needs no object. */
  fields?: ReadonlyMap<string, Value>;
  /** What a boolean tells of other values, if it is tested at once. */
  narrowing?: Omit<Condition, "test">;
  /** Shorter code for its truth, and for it with a literal in place of `undefined`, which uses the value up. */
  shortcuts?: { truth: ir.Expression; orElse(text: ir.Text): ir.Expression | undefined };
}

/** What is known of a variable at one point of the code. */
export interface Fact {
  type: Type;
  /** It may not have been assigned yet. */
  isUnset?: boolean;
  /** Nothing else holds its list. */
  isSole?: boolean;
  /** It is less than the length of what this variable holds. */
  below?: Variable;
  multipleOf?: number | Variable;
  /** As in a `Value`. */
  least?: number;
}

export type Changes = ReadonlyMap<Variable, Fact | undefined>;

export interface Condition {
  /** A boolean if it is known while building. */
  test: ir.Expression | boolean;
  yes: Changes;
  no: Changes;
}

/** Code that may run many times, each time with variables of its own: a loop's body, or a function. The page has no parent. */
export interface Region {
  parent: Region | undefined;
  instance: Instance;
}

export interface Variable {
  source: Name;
  /** Its name in the IR. */
  name: string;
  region: Region;
  /** All that it ever holds, which decides the encoding. */
  storage: Type;
  fact: Fact | undefined;
  /** The runs of its owner in which its scope was last entered, and its declaration last reached. */
  createdIn: number;
  declaredIn: number;
  /** When its scope was last entered, on the clock of `counts.nodes`. */
  createdAt: number;
  /** Since then, its declaration has not been reached. */
  isPending: boolean;
  /** Since then, a function that uses it has gone where it may outlive the scope. */
  isLeaked: boolean;
  /** Another ESI function lets that happen before the declaration. */
  leaksInCall: boolean;
  /** A use of it that came before any declaration had run. */
  earlyUse: Span | undefined;
  /** How often code has been made that assigns to it. */
  writes: number;
  /** It must be given `undefined` before its first assignment. */
  needsStart: boolean;
  /** It lives in a list at the top level, where other ESI functions can reach it. */
  isBoxed: boolean;
  /** Another ESI function assigns to it. */
  isVolatile: boolean;
  /** Another ESI function may keep its list. */
  isRetained: boolean;
  /** The variables that have been found to be multiples of it. */
  multiples?: Set<Variable>;
  /** Those that use it from other ESI functions, or know only its storage. */
  dependents: Set<Dependent>;
}

/** One activation of a function, or one round of an unrolled loop. */
export interface Frame {
  parent: Frame | undefined;
  unit: Unit;
  /** A parameter of an expanded function may stand for its caller's variable, or for a constant. */
  bindings: Map<Name, Variable | Value>;
  memory: Map<object, Map<unknown, unknown>>;
}

/** A file of the program or of the library. */
export interface Unit {
  name: string;
  names: LexicalNames;
  isLibrary: boolean;
}

interface Known<Kind extends string> extends Thing {
  kind: Kind;
}

export interface Closure extends Known<"function"> {
  routine: Routine & { node: ast.FunctionNode };
  frame: Frame;
  instances: Map<string, Instance>;
}

/** The arguments of a call. `rest` is a list of those after a spread whose length is not known. */
export interface Arguments {
  values: Value[];
  rest?: Value;
  /** The result goes between the tags of JSX that is being printed, so an expanded function may print it instead. */
  renders?: true;
}

/** A function or a namespace that the compiler or its library provides. */
export interface Native extends Known<"native"> {
  name: string;
  call?(args: Arguments): Value;
  /** May take the place of `call`, where it needs to see how its arguments are written. */
  callSyntax?(node: ast.Call): Value | undefined;
  construct?(args: Arguments): Value;
  member?(name: string): Value | undefined;
  /** The names of the members, if it is a module. */
  keys?(): string[];
}

/** A constant with a fraction, or beyond 32 bits. */
export interface WideNumber extends Known<"number"> {
  value: number;
}

export interface Regex extends Known<"regex"> {
  literal: ast.RegexLiteral;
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
export const RESIZES = 4;

/** One ESI function, which is a function of the source for some types of arguments; or the page. */
export interface Instance extends Dependent {
  name: string;
  closure: Closure | undefined;
  frame: Frame;
  /** The instance whose call first needed it, and that call's place in the user's code. */
  creator: Instance | undefined;
  site: Span;
  /** Whether a `catch` waits for what it throws. */
  isGuarded: boolean;
  /** How many functions of the library are open once it has been called. */
  libraryDepth: number;
  inputs: Type[];
  /** The variables of its plain parameters. */
  parameters: (Variable | undefined)[];
  result: Type;
  returnsShared: boolean;
  thrown: Type | undefined;
  effects: number;
  callers: Set<Instance>;
  /** Makes its code, if that is not simply the body of its function. */
  work?(): void;
  /** The rest is what its last run gave. */
  run: number;
  isRunning: boolean;
  body: ir.Statement[];
  callees: Set<Instance>;
  problems: Problem[];
}

/** A point that jumps lead to, with what each of them knows. */
export interface Label {
  exit: Exit;
  mark: number;
  createdAt: number;
  arrivals: Changes[];
  finalizer: Finalizer | undefined;
}

/** A `finally`, which whatever leaves its `try` has to pass. */
export interface Finalizer {
  defer(leave: () => never): never;
}

export interface Breakable {
  outer: Breakable | undefined;
  labels: readonly string[];
  kind: "loop" | "switch" | "block";
  end: Label;
  next: Label | undefined;
}

export interface Expansion {
  outer: Expansion | undefined;
  routine: Routine;
  signature: string;
  depth: number;
  renders: boolean;
}

/** Where the code being made stands. */
export interface Place {
  frame: Frame;
  region: Region;
  /** How many branches, loops and labels are open. */
  depth: number;
  breakables: Breakable | undefined;
  finalizer: Finalizer | undefined;
  expansions: Expansion | undefined;
  isGuarded: boolean;
  onReturn: ((value: Value) => never) | undefined;
  onThrow(value: Value): never;
}
