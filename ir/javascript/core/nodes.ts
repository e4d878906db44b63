/**
 * The core IR: structured code in which each step is one operation on named values, in the order written. It has two
 * vocabularies of operations, `source.ts` before inference and `typed.ts` after it. `verify.ts` checks its rules.
 */
import type { Span } from "../../../grammar/source/span.js";
import type { Primitive } from "./constants.js";
import type { Type } from "./types.js";

/** A variable of the source, or an intermediate value. Two are the same exactly when they are one object. */
export interface Binding {
  /** Only a hint for readers. Empty for an intermediate value. */
  name: string;
  at: Span;
  owner: Owner;
  /** Whether it may be assigned again once it has a value. */
  isMutable: boolean;
  /** Whether a function other than its owner may use it. */
  isCaptured: boolean;
  /** All that it ever holds. After inference only. */
  type: Type;
}

/** A binding as it is when the operation runs, or a constant. */
export interface Operand {
  binding: Binding | undefined;
  value: Primitive;
  /** After inference: what it can be here. Without a binding, that is one value, which need not be a primitive. */
  type: Type;
}

/** A function or the page, as the holder of bindings. */
export interface Owner {
  name: string;
  at: Span;
}

/** What a `Break` names: the end of a block or of a loop. */
export interface Label {
  name: string;
}

export type Test<Operation> =
  | { kind: "truthy"; value: Operand }
  | { kind: "not"; test: Test<Operation> }
  /** Each is tried only if those before it have not decided. */
  | { kind: "all" | "any"; tests: Test<Operation>[] }
  /** The statements run just before the test. */
  | { kind: "after"; body: Statement<Operation>[]; test: Test<Operation> };

export interface Compute<Operation> {
  kind: "compute";
  at: Span;
  target: Binding | undefined;
  operation: Operation;
  operands: Operand[];
}

/** Gives `target` the outcome of a test, as a boolean. */
export interface Decide<Operation> {
  kind: "decide";
  at: Span;
  target: Binding;
  test: Test<Operation>;
}

export interface Arm<Operation> {
  test: Test<Operation>;
  body: Statement<Operation>[];
}

/** A whole chain of `else if`, so that a long one is not deep. */
export interface If<Operation> {
  kind: "if";
  at: Span;
  arms: Arm<Operation>[];
  otherwise: Statement<Operation>[];
}

export interface Block<Operation> {
  kind: "block";
  at: Span;
  label: Label;
  body: Statement<Operation>[];
  /** It stands between `<!--esi` and `-->`. */
  isHidden?: true;
}

export interface Break {
  kind: "break";
  at: Span;
  label: Label;
}

/** Test, body, step, and round again. `continue` is a `Break` out of a block in the body. */
export interface Loop<Operation> {
  kind: "loop";
  at: Span;
  label: Label;
  test: Test<Operation>;
  body: Statement<Operation>[];
  step: Statement<Operation>[];
  /** The captured bindings of which each round has its own copy, made before the step. */
  renewed: Binding[];
  /** After inference: how many rounds it may take on top of `maxIterations`. */
  expected?: Operand;
}

/** Before inference, `for … of` or `for … in` over anything. After it, over a list that the body leaves alone. */
export interface Each<Operation> {
  kind: "each";
  at: Span;
  label: Label;
  item: Binding;
  over: "values" | "keys";
  collection: Operand;
  body: Statement<Operation>[];
}

/** After inference only: a loop over the integers `from` to `to`, of which there is at least one. */
export interface Count<Operation> {
  kind: "count";
  at: Span;
  label: Label;
  item: Binding;
  from: Operand;
  to: Operand;
  body: Statement<Operation>[];
}

export interface Return {
  kind: "return";
  at: Span;
  /** After inference, a function that has thrown has none. */
  value: Operand | undefined;
}

/** After inference only: control never gets here, or the page has failed and nothing after this matters. */
export interface Halt {
  kind: "halt";
  at: Span;
}

/** Before inference only, as are the kinds below. */
export interface Throw {
  kind: "throw";
  at: Span;
  value: Operand;
  /** It throws on, after a `finally`, what was thrown before. */
  isPassedOn: boolean;
}

export interface Try<Operation> {
  kind: "try";
  at: Span;
  body: Statement<Operation>[];
  error: Binding;
  handler: Statement<Operation>[];
  /** It stands for a `finally`, which throws the error on, so it is no reason to look for errors. */
  isPassedOn: boolean;
}

/** Opens an iterator for the `take` operations of a list pattern, and closes it after them. */
export interface Unpack<Operation> {
  kind: "unpack";
  at: Span;
  iterator: Binding;
  collection: Operand;
  body: Statement<Operation>[];
}

/**
 * All that becomes of some JSX: it is printed; it is shown between the tags of other JSX; or it is its function's
 * result. Where that leads to the page, it is written as it is made and leaves empty markup.
 */
export type Use = "print" | "shown" | "result" | undefined;

/** JSX. The `piece` operations in its body give the parts of its text. */
export interface Compose<Operation> {
  kind: "compose";
  at: Span;
  target: Binding;
  use: Use;
  body: Statement<Operation>[];
  pieces: Operand[];
}

/** Calls a component, and shows its result. Its children may run only where it places them. */
export interface Component<Operation> {
  kind: "component";
  at: Span;
  target: Binding;
  name: string;
  callee: Operand;
  props: Operand;
  children: { body: Statement<Operation>[]; value: Operand }[];
}

export type Statement<Operation> =
  | Compute<Operation>
  | Decide<Operation>
  | If<Operation>
  | Block<Operation>
  | Break
  | Loop<Operation>
  | Each<Operation>
  | Count<Operation>
  | Return
  | Halt
  | Throw
  | Try<Operation>
  | Unpack<Operation>
  | Compose<Operation>
  | Component<Operation>;

/** A function, or the page. Every way through a function's body ends in a jump. */
export interface Routine<Operation> extends Owner {
  parameters: Binding[];
  body: Statement<Operation>[];
}
