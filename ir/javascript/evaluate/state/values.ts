/** What a value is while building: one of JavaScript's own, or a `Dynamic` that stands for what the request decides. */

import type { Span } from "../../../../grammar/source/span.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { Unfit } from "./signals.js";

export type Value = unknown;

/** What a value may be. `other` is an object, markup, a request variable with keys, or a value of other ESI. */
export const Kind = { text: 1, number: 2, boolean: 4, missing: 8, other: 16, any: 31 } as const;

/** What a variable holds before its declaration has run. */
export const UNSET: symbol = /* @__PURE__ */ Symbol("unset");
/** In a choice: this item of a list is not there. */
export const ABSENT: symbol = /* @__PURE__ */ Symbol("absent");
/** In a choice: nothing looks at the value in this case. */
export const UNSEEN: symbol = /* @__PURE__ */ Symbol("unseen");

export abstract class Dynamic {
  kinds: number = Kind.any;
  /** How many known values it may be. Infinite unless it is one of a few. */
  leaves: number = Number.POSITIVE_INFINITY;
  /** When the newest thing was made that it is worked out from. */
  latest = 0;
  /** Where the edge has it, once something there needs it. */
  binding: core.Binding | undefined;
  /** The variable that first held it. */
  holder: core.Binding | undefined;

  /** A built-in has got hold of it. */
  [Symbol.toPrimitive](): never {
    throw new Unfit();
  }
}

/** The result of a statement that is left to the edge. */
export class Unknown extends Dynamic {
  constructor(
    override binding: core.Binding,
    kinds: number,
    time: number,
  ) {
    super();
    this.kinds = kinds;
    this.latest = time;
  }
}

/** An operation without effects, which is written only if something uses it, and only where that does. */
export class Formula extends Dynamic {
  constructor(
    readonly at: Span,
    readonly operation: source.Operation,
    readonly operands: Value[],
    kinds: number,
  ) {
    super();
    this.kinds = kinds;
    this.latest = latestOf(operands);
  }
}

/** Two primitives joined as text. */
export class Joined extends Dynamic {
  readonly size: number;

  /** `origin` is the function whose whole text it is. */
  constructor(
    readonly at: Span,
    readonly left: Value,
    readonly right: Value,
    readonly origin?: source.Routine,
  ) {
    super();
    this.kinds = Kind.text;
    this.leaves = leavesOf(left) * leavesOf(right);
    this.latest = latestOf([left, right]);
    this.size = sizeOfText(left) + sizeOfText(right);
  }
}

/** Text that is not escaped again. */
export class Html extends Dynamic {
  constructor(
    readonly at: Span,
    readonly text: Value,
  ) {
    super();
    this.kinds = Kind.other;
    this.leaves = leavesOf(text);
    this.latest = latestOf([text]);
  }
}

/** `(sign * 1000 * seconds + offset) / divisor`, where `seconds` is a reading of the edge's clock. */
export class Clock extends Dynamic {
  constructor(
    readonly at: Span,
    readonly seconds: Dynamic,
    readonly sign = 1,
    readonly offset = 0,
    readonly divisor = 1,
  ) {
    super();
    this.kinds = Kind.number;
    this.leaves = 1;
    this.latest = seconds.latest;
  }
}

function provesPresent(condition: Condition | undefined, value: Value): boolean {
  if (typeof condition !== "object") return false;
  if (condition.kind === "all") return condition.parts.some((part) => provesPresent(part, value));
  const atom = condition.kind === "not" ? condition.atom : condition;
  return "subject" in atom && atom.subject === value && atom.kind === (atom === condition ? "truthy" : "nullish");
}

/** One value for each case of a selector. */
export class Choice extends Dynamic {
  readonly depth: number = 1;
  readonly hasObjects: boolean = false;
  readonly hasHtml: boolean = false;
  readonly hasGap: boolean = false;

  constructor(
    readonly at: Span,
    readonly selector: Selector,
    readonly options: Value[],
  ) {
    super();
    [this.kinds, this.leaves, this.latest] = [0, 0, Math.max(selector.latest, latestOf(options))];
    for (const [at, option] of options.entries()) {
      const condition = selector instanceof Branches ? selector.conditions?.[at] : undefined;
      if (option !== UNSEEN) this.kinds |= kindsOf(option) & ~(provesPresent(condition, option) ? Kind.missing : 0);
    }
    for (const option of new Set(options)) {
      if (option === UNSEEN) continue;
      const inner = option instanceof Choice ? option : undefined;
      this.leaves += leavesOf(option);
      this.depth = Math.max(this.depth, (inner?.depth ?? 0) + 1);
      this.hasObjects ||= inner ? inner.hasObjects : isObject(option);
      this.hasHtml ||= inner ? inner.hasHtml : option instanceof Html;
      this.hasGap ||= inner ? inner.hasGap : option === ABSENT;
    }
  }
}

/** The variable at the edge of one variable or key. A place that holds its home is read from there. */
export class Home extends Dynamic {
  /** How many open loops keep it there, so that each assignment is written at once. */
  residence = 0;
  /** A function at the edge uses it, which keeps it there for good. */
  isShared = false;

  constructor(override binding: core.Binding) {
    super();
    this.kinds = 0;
  }
}

/** What a loop of the edge goes through, where its items are known: a row for each round. */
export class Rows extends Dynamic {
  table: Table | undefined;

  constructor(readonly at: Span) {
    super();
  }
}

/** The children of a component, which are made where it puts them. */
export class Children extends Dynamic {
  constructor(
    readonly trial: object,
    readonly place: () => void,
  ) {
    super();
    this.kinds = Kind.other;
  }
}

export type Selector = Branches | Table;

/** Which way control has come. */
export class Branches {
  /** With `tails`, the edge goes one of these ways, and each ends in its tail. `before` and `rejoined` stand round them. */
  constructor(
    readonly size: number,
    readonly latest: number,
    readonly conditions: Condition[] | undefined,
    readonly tails?: source.Statement[][],
    readonly before: source.Statement[] = [],
    readonly rejoined: source.Statement[] = [],
  ) {}
}

/** Which of some keys a value is. The last case is none of them. */
export class Table {
  readonly size: number;
  readonly latest: number;

  /** For `rounds`, `key` is the item of a loop that has a round for each key, and there is no further case. */
  constructor(
    readonly key: Dynamic,
    readonly keys: string[],
    readonly by: "key" | "index" | "string" | "number" | "rounds",
  ) {
    this.size = keys.length + Number(by !== "rounds");
    this.latest = key.latest;
  }
}

export type Atom = { at: Span } & (
  | { kind: "truthy" | "nullish"; subject: Dynamic }
  | { kind: "equal"; subject: Dynamic; value: Value }
  | { kind: "among"; selector: Selector; cases: number[] }
);

/** Equal conditions are one object. `weight` is about how many tests it takes to settle. */
export type Open = { weight: number; latest: number; opposite?: Open } & (
  | Atom
  | { kind: "not"; atom: Open & Atom }
  | { kind: "all" | "any"; parts: Condition[] }
  /** Its statements must be written once, so the weight is infinite. */
  | { kind: "after"; body: source.Statement[]; inner: Condition }
);

export type Condition = boolean | Open;

export const isObject = (value: Value): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null && !(value instanceof Dynamic));

export const isMissing = (value: Value): value is null | undefined => value === undefined || value === null;

export function kindsOf(value: Value): number {
  if (value instanceof Dynamic) return value.kinds;
  if (isMissing(value)) return Kind.missing;
  if (value === ABSENT) return 0;
  const type = typeof value;
  return type === "string" ? Kind.text : type === "number" || type === "boolean" ? Kind[type] : Kind.other;
}

export const isPrimitive = (value: Value): boolean => !(kindsOf(value) & Kind.other);
const leavesOf = (value: Value): number => (value instanceof Dynamic ? value.leaves : 1);
const sizeOfText = (value: Value): number => (value instanceof Joined ? value.size : 1);

/** Whether it is more than one of a few known values. */
export const isOpaque = (value: Value): boolean =>
  leavesOf(value) === Number.POSITIVE_INFINITY && !(value instanceof Choice && (value.hasObjects || value.hasHtml));

export function latestOf(values: readonly Value[]): number {
  let latest = 0;
  for (const value of values) if (value instanceof Dynamic) latest = Math.max(latest, value.latest);
  return latest;
}
