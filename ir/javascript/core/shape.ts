/** All the lists, or all the objects, that may meet in one place. They share one layout at the edge. */
import type { Span } from "../../../grammar/source/span.js";
import { NEVER, type Thing, type Type, widen } from "./types.js";

/** Code that has relied on something, and must be inferred again if that changes. */
export interface Dependent {
  invalidate(): void;
}

export const SHRINKS = 1;
/** Some function that is not expanded changes it. */
export const CHANGED_IN_CALLS = 2;
export const HOLES_MATTER = 4;
export const INTEGER_KEYS = 8;
/** A match is asked for its `index`, `input` or `groups`. */
export const DETAILED = 16;
export const FROZEN = 32;
/** Some of them have no prototype. */
export const BARE = 64;
/** Some of them are the matches of a regex. */
export const MATCH = 128;
/** A comparison may change it while it is being sorted. */
export const CHANGED_IN_SORT = 256;

/** Beside the flags, what else may have been asked of a shape. */
const KEYS = 512;
const ALL_CONTENT = 1024;

/** What a match has besides its items. */
export const DETAILS: readonly string[] = ["index", "input", "groups"];

export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1;

/** JavaScript lists the keys that are indexes first. */
export const inListingOrder = (keys: readonly string[]): string[] => [
  ...keys.filter(isIndex).sort((a, b) => Number(a) - Number(b)),
  ...keys.filter((key) => !isIndex(key)),
];

/** Only a change to something that has been asked disturbs the dependents. */
export class Shape implements Thing {
  readonly family: string;
  readonly dependents: Set<Dependent> = new Set();
  private flags = 0;
  private asked = 0;
  private readonly askedKeys = new Set<string>();
  private sharedKeys: readonly string[] | undefined;
  private sureKeys: ReadonlySet<string>;
  /** The type under every key, once keys are computed. Until then each has its own, in `byKey`. */
  private common: Type | undefined;
  private readonly byKey = new Map<string, Type>();
  private readonly details = new Map<string, Type>();
  private mergedInto: Shape | undefined;

  /** `brand` is the name of a built-in class, or `''` for a plain object. */
  constructor(
    readonly kind: "list" | "record",
    readonly brand: string,
    readonly id: number,
    readonly origin: Span,
    keys: readonly string[] | undefined,
  ) {
    this.family = kind + brand;
    this.sharedKeys = keys;
    this.sureKeys = new Set(keys);
    if (!keys && kind === "list") this.common = NEVER;
  }

  /** The shape that stands for this one by now. */
  get current(): Shape {
    if (!this.mergedInto) return this;
    this.mergedInto = this.mergedInto.current;
    return this.mergedInto;
  }

  private asking(what: number): Shape {
    this.current.asked |= what;
    return this.current;
  }

  private changed(what: number, key?: string): void {
    const { asked, askedKeys, dependents } = this.current;
    const isRead = what & ALL_CONTENT && (key === undefined ? askedKeys.size > 0 : askedKeys.has(key));
    if (asked & what || isRead) for (const dependent of dependents) dependent.invalidate();
  }

  /** The keys that every one of them has, in order, for as long as they all have the same. A list's are its indexes. */
  get keys(): readonly string[] | undefined {
    return this.asking(KEYS).sharedKeys;
  }

  /** The keys that every one of them has. */
  get required(): ReadonlySet<string> {
    return this.asking(KEYS).sureKeys;
  }

  /** The type under each key that some of them have. Undefined once all keys have one type. */
  get fields(): ReadonlyMap<string, Type> | undefined {
    const { common, byKey } = this.asking(ALL_CONTENT);
    return common ? undefined : byKey;
  }

  has(flag: number): boolean {
    return (this.asking(flag).flags & flag) !== 0;
  }

  raise(flags: number): void {
    const added = flags & ~this.current.flags;
    this.current.flags |= added;
    if (added) this.changed(added);
  }

  /** Without a key, the type under any key, for which all keys get one type. */
  typeAt(key: string | undefined): Type {
    const type = this.heldAt(key);
    if (key === undefined) this.asking(ALL_CONTENT);
    else this.current.askedKeys.add(key);
    return type;
  }

  private heldAt(key: string | undefined): Type {
    if (key === undefined) this.unify();
    const { common, byKey } = this.current;
    return common ?? byKey.get(key as string) ?? NEVER;
  }

  /** Makes room for a value under a key, or under any key. Widening may merge shapes, this one among them. */
  admit(key: string | undefined, type: Type): void {
    for (;;) {
      const before = this.heldAt(key);
      const after = widen(before, type);
      if (this.heldAt(key) !== before) continue;
      if (after === before) return;
      const shape = this.current;
      if (shape.common) shape.common = after;
      else shape.byKey.set(key as string, after);
      this.changed(ALL_CONTENT, shape.common ? undefined : key);
    }
  }

  detail(name: string): Type {
    return this.asking(ALL_CONTENT).details.get(name) ?? NEVER;
  }

  admitDetail(name: string, type: Type): void {
    const before = this.current.details.get(name) ?? NEVER;
    const after = widen(before, type);
    this.current.details.set(name, after);
    if (after !== before) this.changed(ALL_CONTENT);
  }

  /** Gives all keys one type, as a computed key needs. */
  unify(): void {
    const shape = this.current;
    if (shape.common) return;
    const types = [...shape.byKey.values()];
    shape.common = NEVER;
    shape.byKey.clear();
    this.changed(ALL_CONTENT);
    for (const type of types) this.admit(undefined, type);
  }

  /** Notes that they do not all have the same keys. `sure` tells which of the required keys still are. */
  vary(sure: (key: string) => boolean = () => true): void {
    const shape = this.current;
    const required = [...shape.sureKeys].filter(sure);
    if (!shape.sharedKeys && required.length === shape.sureKeys.size) return;
    shape.sharedKeys = undefined;
    shape.sureKeys = new Set(required);
    this.changed(KEYS);
    if (shape.kind === "list") this.unify();
  }

  /** Notes that one of them starts with these keys. */
  allowKeys(keys: readonly string[] | undefined, required?: ReadonlySet<string>): void {
    const own = this.current.sharedKeys;
    if (keys && own?.length === keys.length && own.every((key, at) => key === keys[at])) return;
    const sure = required ?? new Set(keys);
    this.vary((key) => sure.has(key));
  }

  meet(other: Thing): void {
    const [kept, gone] = [this.current, (other as Shape).current].sort((a, b) => a.id - b.id);
    if (kept === gone) return;
    gone.mergedInto = kept;
    // Code may have relied on their being two.
    for (const dependent of gone.dependents) dependent.invalidate();
    kept.raise(gone.flags);
    kept.allowKeys(gone.sharedKeys, gone.sureKeys);
    if (gone.common) kept.admit(undefined, gone.common);
    for (const [key, type] of gone.byKey) kept.admit(key, type);
    for (const [name, type] of gone.details) kept.admitDetail(name, type);
  }
}

export const isShape = (thing: Thing | undefined): thing is Shape => thing instanceof Shape;

/** The shape of a type that holds lists or objects of one family. */
export const shapeOf = ({ things }: Type): Shape => (things.find(isShape) as Shape).current;

export const isList = ({ kinds, things }: Type): boolean =>
  kinds === 0 && things.length === 1 && things[0].kind === "list";

export const mayBeList = ({ things }: Type): boolean => things.some(({ kind }) => kind === "list");

/** The brand of a type's objects, if it holds nothing else: `''` for plain ones. */
export const brandOf = ({ kinds, things }: Type): string | undefined =>
  kinds === 0 && things.length === 1 && things[0].kind === "record" ? (things[0] as Shape).brand : undefined;
