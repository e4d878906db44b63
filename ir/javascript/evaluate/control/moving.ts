/** Gives values to the edge. An object that goes there is made at that point, as it is by then. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { buildOnly, notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { ERROR_KINDS } from "../../../../grammar/js/globals.js";
import type { Span } from "../../../../grammar/source/span.js";
import { compute, ifElse, literal, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { dataUnder, heldIn } from "../realm/costs.js";
import type { Image } from "../state/images.js";
import { brandName, isCollection } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Cell, Entry } from "../state/places.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Children, Choice, Home, isObject, isPrimitive, Kind, kindsOf, UNSET, Unknown } from "../state/values.js";
import { mapLeaves, narrowed, presenceOf, withoutGap } from "./choices.js";
import { neverCopy } from "./copies.js";
import { testOf } from "./tests.js";

/** A copy leaves the object here. It is for an operation that neither changes nor keeps it. */
export type Transfer = "move" | "copy";

const declaration = (m: Machine, binding: core.Binding): source.Statement =>
  compute<source.Operation>(m.at, binding, { name: "declare" }, []);

/** It counts only where the binding is not in scope already. */
export function declareIn(m: Machine, statements: source.Statement[], binding: core.Binding): void {
  statements.push(declaration(m, binding));
}

export function variableNamed(m: Machine, name: string, at = m.at): core.Binding {
  return { ...m.createBinding(name, at), isMutable: true };
}

export function homeOfCell(m: Machine, cell: Cell): Home {
  const { name, at } = cell.source;
  cell.home ??= new Home(variableNamed(m, name || "value", at));
  return cell.home;
}

export function homeOfKey(m: Machine, entry: Entry, key: PropertyKey): Home {
  entry.more.homes ??= new Map();
  const name = typeof key === "symbol" ? (key.description ?? "") : String(key);
  const home =
    entry.more.homes.get(key) ?? new Home(variableNamed(m, /[A-Za-z]\w*/.exec(name)?.[0] ?? entry.holder ?? "item"));
  entry.more.homes.set(key, home);
  return home;
}

export const isResident = (value: Value): value is Home =>
  value instanceof Home && (value.isShared || value.residence > 0);

/** `isFirst` says that the home may have no value yet. */
export function store(m: Machine, home: Home, value: Value, isFirst: boolean): void {
  const given = toEdge(m, value);
  const kinds = home.kinds | (isPrimitive(given) ? kindsOf(given) : Kind.any);
  if (kinds !== home.kinds && home.residence > 0) m.counts.widenings++;
  home.kinds = kinds;
  m.emit(compute<source.Operation>(m.at, home.binding, { name: isFirst ? "initialize" : "copy" }, [m.operand(given)]));
}

/** What a place holds, as a value that no later assignment changes. */
export const load = (m: Machine, held: Value): Value =>
  held instanceof Home
    ? m.compute({ name: "copy" }, [use(held.binding)], held.isShared ? Kind.any : held.kinds)
    : m.current(held);

/** Puts what a place holds into its home, which the place must then be given. */
export function settleIn(m: Machine, home: Home, held: Value): Home {
  if (held === home) return home;
  declareIn(m, m.out, home.binding);
  if (held !== UNSET) store(m, home, held, true);
  return home;
}

export function builtInAtEdge(m: Machine, path: string): Unknown {
  const [global, ...keys] = path.split(".");
  return keys.reduce(
    (owner, key) => m.compute({ name: "get" }, [use(owner.binding), literal(key)]),
    m.compute({ name: "global", global }, []),
  );
}

export function callAtEdge(m: Machine, path: string, values: Value[], kinds: number = Kind.any): Unknown {
  const operands = [builtInAtEdge(m, path), undefined, ...values].map((value) => m.operand(value));
  return m.compute({ name: "call", spreads: [], written: path, use: undefined }, operands, kinds);
}

export const listOperation = (holes: number[] = []): source.Operation => ({ name: "list", spreads: [], holes });

export function describeObject(m: Machine, object: object): string {
  const path = m.heap.of(object).rare?.path;
  if (typeof object === "function") return path && !path.startsWith("bound") ? quoted(path) : "This function";
  const maker = dataUnder(dataUnder(object, "constructor"), "name") || dataUnder(object, Symbol.toStringTag);
  return typeof maker === "string" && maker !== "Object" ? `This ${quoted(maker)}` : "This object";
}

export function refuseObject(m: Machine, object: object, what = describeObject(m, object)): Unknown {
  const { at } = m.heap.of(object).site as { at?: Span };
  return m.refuse(
    buildOnly(m.at, what, at && at.start !== m.at.start && !m.heap.of(object).rare?.path ? at : undefined),
  );
}

class Transport {
  /** The objects that are being made, each with the keys that lead back to it. */
  private readonly open = new Map<object, [holder: Entry, key: PropertyKey][]>();
  private readonly copies = new Map<object, Value>();

  /** Where the edge needs the value. */
  private readonly needed: Span;

  constructor(
    private readonly m: Machine,
    private readonly transfer: Transfer,
  ) {
    this.needed = m.at;
  }

  private content(entry: Entry, key: PropertyKey, held: Value): core.Operand {
    const { m } = this;
    const value = load(m, held);
    const waiting = this.open.get(value as object);
    waiting?.push([entry, key]);
    return m.operand(waiting ? undefined : this.value(value));
  }

  private callMethod(receiver: Value, name: string, values: Value[]): Unknown {
    const { m } = this;
    const self = m.operand(receiver);
    const method = m.compute({ name: "method", isOptional: false, isOnLiteral: false }, [self, literal(name)]);
    return m.compute(
      { name: "call", spreads: [], written: name, use: undefined },
      [method, receiver, ...values].map((value) => m.operand(value)),
    );
  }

  private construct(name: string, values: Value[]): Unknown {
    const { m } = this;
    return m.compute(
      { name: "construct", spreads: [] },
      [builtInAtEdge(m, name), ...values].map((value) => m.operand(value)),
    );
  }

  private list(entry: Entry, list: Value[]): Unknown {
    const { m } = this;
    m.budget.spend(list.length);
    const items = heldIn(list);
    const certain = items.findIndex((item) => presenceOf(m, item) !== true);
    const [first, later] =
      certain < 0 ? [items, []] : [items.slice(0, certain), items.slice(certain).filter((item) => presenceOf(m, item))];
    const holes = first.flatMap((_, at) => (Object.hasOwn(list, at) ? [] : at));
    const made = m.compute(
      listOperation(holes),
      first.map((item, at) => this.content(entry, at, item)),
    );
    if (later.length > 0) made.binding.name = entry.holder ?? "list";
    for (const item of later) {
      const [condition, value] = [presenceOf(m, item), this.value(load(m, withoutGap(m, item)))];
      const from = m.out.length;
      this.callMethod(made, "push", [value]);
      m.out.push(ifElse(m.at, testOf(m, condition), m.out.splice(from)));
    }
    return made;
  }

  private assign(made: Unknown, entry: Entry, keys: PropertyKey[]): Unknown {
    for (const key of keys)
      this.m.compute({ name: "set" }, [
        use(made.binding),
        literal(key as string),
        this.content(entry, key, dataUnder(entry.object, key)),
      ]);
    if (keys.length > 0) made.binding.name = entry.holder ?? "object";
    return made;
  }

  private collection(entry: Entry, kind: string, { entries }: Image): Unknown {
    const { m } = this;
    const part = (value: Value): core.Operand => m.operand(this.value(value));
    const items = entries.map(([key, value]) =>
      kind === "Set" ? part(key) : use(m.compute(listOperation(), [part(key), part(value)]).binding),
    );
    const made = this.construct(kind, items.length > 0 ? [m.compute(listOperation(), items)] : []);
    made.binding.name = entry.holder ?? "";
    return made;
  }

  private error(entry: Entry, kind: string, { keys }: Image): Unknown {
    const part = (key: string): Value => this.value(load(this.m, dataUnder(entry.object, key)));
    const options = keys.includes("cause")
      ? [
          this.m.compute({ name: "object", spreads: [], keyPlaces: [this.m.at] }, [
            literal("cause"),
            this.m.operand(part("cause")),
          ]),
        ]
      : [];
    return this.assign(
      this.construct(kind, [part("message"), ...options]),
      entry,
      keys.filter((key) => !/^(?:stack|message|cause)$/.test(String(key))),
    );
  }

  private made(entry: Entry): Unknown {
    const refuse = (what?: string): Unknown => {
      this.m.at = this.needed;
      return refuseObject(this.m, entry.object, what);
    };
    const { m } = this;
    const { object, rare } = entry;
    const image = m.heap.image(entry);
    const { prototype, keys, descriptors } = image;
    const kind = prototype && m.heap.of(prototype).rare?.path?.replace(".prototype", "");
    if (entry.isSpoiled) return refuse();
    if (rare?.method && entry.turns === 0) return this.callMethod(this.value(rare.source), rare.method, []);
    if (kind && ERROR_KINDS.includes(kind)) return this.error(entry, kind, image);
    const isPlain = keys.every(
      (key, at) =>
        typeof key === "string" &&
        "value" in descriptors[at] &&
        (descriptors[at].enumerable || (kind === "Array" && key === "length")),
    );
    const isFrozen = !image.isExtensible && Object.isFrozen(object);
    const isOrdinary =
      isFrozen ||
      (image.isExtensible &&
        descriptors.every(({ writable, configurable }, at) => writable && (configurable || keys[at] === "length")));
    if (!isPlain || !isOrdinary || rare?.privates || rare?.source)
      return refuse(kind === "Object" ? "An object with accessors, symbols or hidden keys" : undefined);
    const frozen = (made: Unknown): Unknown =>
      isFrozen && this.transfer === "move" ? callAtEdge(m, "Object.freeze", [made]) : made;
    if (kind === "Array" && Array.isArray(object) && keys.at(-1) === "length") return frozen(this.list(entry, object));
    if (prototype === null) return frozen(this.assign(callAtEdge(m, "Object.create", [null]), entry, keys));
    if (kind === "Object") {
      const operands = keys.flatMap((key, at) => [
        literal(key as string),
        this.content(entry, key, descriptors[at].value),
      ]);
      return frozen(m.compute({ name: "object", spreads: [], keyPlaces: keyPlacesOf(entry, keys, m.at) }, operands));
    }
    if (keys.length > 0 || kind !== brandName(object)) return refuse();
    if (isCollection(object)) return this.collection(entry, kind as string, image);
    return kind === "URLSearchParams" ? this.construct(kind, image.inner ? [image.inner] : []) : refuse();
  }

  private regex(regex: object): Unknown {
    const { m } = this;
    if (
      dataUnder(regex, "lastIndex") !== 0 ||
      Reflect.ownKeys(regex).length > 1 ||
      Reflect.getPrototypeOf(regex) !== m.realm.twin(RegExp.prototype)
    )
      return m.refuse(notSupported(m.at, "regex-state"));
    const { source: pattern, flags } = new RegExp(regex as RegExp);
    const { at } = m;
    m.at = (m.heap.of(regex).site as source.Statement).at ?? at;
    const made = m.compute({ name: "regex", pattern, flags }, []);
    m.at = at;
    return made;
  }

  private object(object: object): Value {
    const { m, transfer } = this;
    const entry = m.heap.of(object);
    const path = entry.rare?.path;
    if (path)
      return m.heap.patched.has(path) || / |^bound|\.prototype/.test(path)
        ? refuseObject(m, object)
        : builtInAtEdge(m, path);
    if (typeof object === "function") return m.functionAtEdge(entry);
    if (brandName(object) === "RegExp") return this.regex(object);
    if (entry.rare?.generation) neverCopy(m, entry);
    if (this.copies.has(object)) return this.copies.get(object);
    if (this.open.has(object)) return refuseObject(m, object, "An object that holds itself in this way");
    this.open.set(object, []);
    const { at } = m;
    // Notes on a value's type say where it is made.
    m.at = (entry.site as { at?: Span }).at ?? at;
    const made = this.made(entry);
    m.at = at;
    const waiting = this.open.get(object) ?? [];
    this.open.delete(object);
    // A function in it may have needed it at the edge.
    const result = entry.isMoved ? m.current(object) : transfer === "move" ? this.moved(entry, made) : made;
    this.copies.set(object, result);
    for (const [holder, key] of waiting)
      m.compute(
        { name: "set" },
        [this.copies.get(holder.object), key, result].map((value) => m.operand(value)),
      );
    return result;
  }

  private moved(entry: Entry, made: Unknown): Unknown {
    const { m } = this;
    entry.more.edge ??= new Unknown(variableNamed(m, entry.holder ?? "object"), Kind.other, 0);
    const { edge } = entry.more;
    m.heap.change(entry);
    entry.isMoved = m.heap.hasMoved = true;
    m.heap.noteStored(entry);
    edge.latest = ++m.heap.clock;
    declareIn(m, m.out, edge.binding);
    m.emit(compute<source.Operation>(m.at, edge.binding, { name: "initialize" }, [use(made.binding)]));
    return edge;
  }

  value(given: Value): Value {
    const { m } = this;
    const value = m.current(given);
    if (typeof value === "bigint" || typeof value === "symbol")
      return m.refuse(buildOnly(m.at, `This ${typeof value === "bigint" ? "`BigInt`" : "symbol"}`));
    if (isObject(value)) return this.object(value);
    if (value instanceof Children) throw new Unfit(value.trial);
    if (!(value instanceof Choice && value.kinds & Kind.other)) return narrowed(m, value);
    // A choice is worked out wherever it is used, from values that are set once.
    const once = (leaf: Value): Value =>
      leaf instanceof Unknown && leaf.binding.isMutable
        ? m.compute({ name: "copy" }, [use(leaf.binding)], leaf.kinds)
        : leaf;
    return mapLeaves(m, value, (leaf) => once(this.value(leaf)));
  }
}

/** Where each key is written, if the object is still as its literal has made it. */
function keyPlacesOf({ site }: Entry, keys: PropertyKey[], at: Span): Span[] {
  const { operation, operands = [] } = site as Partial<source.Compute>;
  const places = operation?.name === "object" && keys.length <= 32 ? operation.keyPlaces : [];
  return keys.map((key) => places.find((_, index) => operands[2 * index].value === key) ?? at);
}

/** The value with no object in it. */
export const toEdge = (m: Machine, value: Value, transfer: Transfer = "move"): Value =>
  isPrimitive(value) ? narrowed(m, value) : new Transport(m, transfer).value(value);

export const edgeOperand = (m: Machine, value: Value, transfer: Transfer = "move"): core.Operand =>
  m.operand(toEdge(m, value, transfer));
