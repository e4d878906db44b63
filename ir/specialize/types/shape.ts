/** All the lists, or all the objects, that may meet in one place. They share one layout at the edge. */
import type { Span } from "../../../grammar/source/span.js";
import { INTEGER, isNever, isOnly, join, NEVER, STRING, type Thing, type Type } from "./lattice.js";

/** Code that has relied on something, and must be made again if that changes. */
export interface Dependent {
  invalidate(): void;
}

/** A list that grows while it has several holders, or that has more to it than items, lives inside another. */
export const BOXED = 1;
export const SHRINKS = 2;
/** Some function that is not expanded changes it. */
export const CHANGED_IN_CALLS = 4;
export const HOLES_MATTER = 8;
/** Each has a number, since `===` is asked of it. */
export const IDENTIFIED = 16;
/** An object records which keys it has, and in which order. */
export const ORDERED = 32;
/** An object's keys have a prefix, which leaves room for those of the compiler. */
export const PREFIXED = 64;
export const INTEGER_KEYS = 128;
/** A match is asked for its `index`, `input` or `groups`. */
export const DETAILED = 256;

export const FROZEN = 512;
/** Some of them have no prototype. */
export const BARE = 1024;
/** Some of them are the matches of a regex. */
export const MATCH = 2048;
/** A comparison may change it while it is being sorted. */
export const CHANGED_IN_SORT = 4096;

export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1;

/** Whether it is one more string, or one more integer, which the edge holds as it did the others. */
const isMoreOfTheSame = (before: Type, after: Type): boolean =>
  !isNever(before) && (isOnly(after, STRING) || isOnly(after, INTEGER));

export class Shape implements Thing {
  readonly family: string;
  flags = 0;
  /** The keys that every one of them has, in order, for as long as they all have the same. A list's are its indexes. */
  keys: readonly string[] | undefined;
  /** The keys that every one of them has. */
  required: ReadonlySet<string>;
  /** The type under every key, once keys are computed. Until then each has its own, in `fields`. */
  common: Type | undefined;
  readonly fields: Map<string, Type> = new Map();
  /** What a list has besides its items. */
  readonly details: Map<string, Type> = new Map();
  readonly dependents: Set<Dependent> = new Set();
  private mergedInto: Shape | undefined;
  /** Whether any code relies on what they hold, and not just on how it is held. */
  private isRead = false;

  /** `brand` is the name of a built-in class, or `''` for a plain object. */
  constructor(
    readonly kind: "list" | "record",
    readonly brand: string,
    readonly id: number,
    readonly origin: Span,
    keys: readonly string[] | undefined,
  ) {
    this.family = kind + brand;
    this.keys = keys;
    this.required = new Set(keys);
    if (!keys && kind === "list") this.common = NEVER;
  }

  /** The shape that stands for this one by now. */
  get current(): Shape {
    if (!this.mergedInto) return this;
    this.mergedInto = this.mergedInto.current;
    return this.mergedInto;
  }

  private changed(): void {
    for (const dependent of this.current.dependents) dependent.invalidate();
  }

  has(flag: number): boolean {
    return (this.current.flags & flag) !== 0;
  }

  raise(flags: number): void {
    const shape = this.current;
    if ((shape.flags & flags) === flags) return;
    shape.flags |= flags;
    this.changed();
  }

  typeAt(key: string | undefined): Type {
    this.current.isRead = true;
    return this.layoutAt(key);
  }

  /** For code that only stores a value there. */
  layoutAt(key: string | undefined): Type {
    if (key === undefined) this.unify();
    const { common, fields } = this.current;
    return common ?? fields.get(key as string) ?? NEVER;
  }

  /** Makes room for a value under a key, or under any key. Joining may merge shapes, this one among them. */
  admit(key: string | undefined, type: Type): Type {
    for (;;) {
      const before = this.layoutAt(key);
      const after = join(before, type);
      if (this.layoutAt(key) !== before) continue;
      if (after === before) return after;
      const shape = this.current;
      if (shape.common) shape.common = after;
      else shape.fields.set(key as string, after);
      if (shape.isRead || shape.kind === "list" || !isMoreOfTheSame(before, after)) this.changed();
    }
  }

  admitDetail(name: string, type: Type): Type {
    const before = this.current.details.get(name) ?? NEVER;
    const after = join(before, type);
    this.current.details.set(name, after);
    if (after !== before) this.changed();
    return after;
  }

  /** Gives all keys one type, as a computed key needs. */
  unify(): void {
    const shape = this.current;
    if (shape.common) return;
    const types = [...shape.fields.values()];
    shape.common = NEVER;
    shape.fields.clear();
    this.changed();
    for (const type of types) this.admit(undefined, type);
  }

  /** Notes that they do not all have the same keys. `sure` tells which of the required keys still are. */
  vary(sure: (key: string) => boolean = () => true): void {
    const shape = this.current;
    const required = [...shape.required].filter(sure);
    if (!shape.keys && required.length === shape.required.size) return;
    shape.keys = undefined;
    shape.required = new Set(required);
    this.changed();
    if (shape.kind === "list") this.unify();
  }

  /** Notes that one of them starts with these keys. */
  allowKeys(keys: readonly string[] | undefined, required: ReadonlySet<string> = new Set(keys)): void {
    const own = this.current.keys;
    if (!keys || own?.length !== keys.length || own.some((key, at) => key !== keys[at]))
      this.vary((key) => required.has(key));
  }

  meet(other: Thing): void {
    const [kept, gone] = [this.current, (other as Shape).current].sort((a, b) => a.id - b.id);
    if (kept === gone) return;
    const { dependents } = gone;
    gone.mergedInto = kept;
    kept.isRead ||= gone.isRead;
    for (const dependent of dependents) {
      dependent.invalidate();
      kept.dependents.add(dependent);
    }
    kept.raise(gone.flags);
    kept.allowKeys(gone.keys, gone.required);
    if (gone.common) kept.admit(undefined, gone.common);
    for (const [key, type] of gone.fields) kept.admit(key, type);
    for (const [name, type] of gone.details) kept.admitDetail(name, type);
  }
}
