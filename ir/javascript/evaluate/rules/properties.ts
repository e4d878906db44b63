/** Reading, setting and deleting keys. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { isAscii } from "../../../../grammar/source/ascii.js";
import { choose, either, leavesIn, mapLeaves, nullishOf, partsOf } from "../control/choices.js";
import { isInteger, tableFor } from "../control/join.js";
import { expectUnpatched, leave, noteHolder } from "../control/leaving.js";
import { builtInAtEdge, isResident, refuseObject, store } from "../control/moving.js";
import { hasHandler } from "../control/paths.js";
import { splitValues } from "../control/split.js";
import { heldIn } from "../realm/costs.js";
import { brandName, dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { GivenUp } from "../state/signals.js";
import type { Value } from "../state/values.js";
import {
  Choice,
  Clock,
  Dynamic,
  Formula,
  Html,
  isMissing,
  isObject,
  isOpaque,
  isPrimitive,
  Joined,
  Kind,
  kindsOf,
  UNSEEN,
} from "../state/values.js";
import {
  findProperty,
  hosted,
  isNumericKey,
  keyOfValue,
  opened,
  readProperty,
  textOfValue,
  toPrimitiveValue,
} from "./conversions.js";
import { countOf, hasGaps, isPlainList, itemsOf, withoutGaps } from "./lists.js";

/** A `#name`. Its members are kept under `key`, in an object beside the one that has them. */
export class PrivateKey {
  readonly key: symbol;

  constructor(readonly name: string) {
    this.key = Symbol(name);
  }
}

/** What stands for `super` before a key. */
export class SuperView {
  constructor(
    readonly base: object | null,
    readonly receiver: Value,
  ) {}
}

const BOXES: Readonly<Record<string, object>> = {
  string: String.prototype,
  number: Number.prototype,
  boolean: Boolean.prototype,
  symbol: Symbol.prototype,
  bigint: BigInt.prototype,
};

const prototypeFor = (m: Machine, primitive: Value): object => m.realm.twin(BOXES[typeof primitive]);

export const boxed = (m: Machine, value: Value): object => m.realm.adopt(Object(value)) as object;

const shown = (key: Value): string => (key instanceof PrivateKey ? key.name : String(key));

function privatesOf(m: Machine, object: Value, { name, key }: PrivateKey, doing: "read" | "write"): object {
  const privates = isObject(object) ? opened(m, object).rare?.privates : undefined;
  if (privates && Object.hasOwn(privates, key) && !m.heap.of(privates).isMoved) return privates;
  if (object instanceof Dynamic || (privates && m.heap.of(privates).isMoved))
    throw new GivenUp(buildOnly(m.at, `An object with ${quoted(name)}`));
  return m.fail(
    "TypeError",
    `Cannot ${doing} private member ${name} ${doing === "read" ? "from" : "to"} an object whose class did not declare it`,
    false,
  );
}

/** The edge is told of the cases in which the object is missing, and the build goes on with the others. */
export function expectPresent(m: Machine, value: Choice, key: Value): Value {
  const isNullish = nullishOf(m, value);
  if (typeof isNullish === "boolean" || hasHandler(m)) return value;
  leave(
    m,
    { name: "expectObject", key: typeof key === "string" || typeof key === "number" ? String(key) : undefined },
    [either(m, isNullish, undefined, 0)],
  );
  m.known.assume(m.known.not(isNullish));
  return mapLeaves(m, value, (leaf) => (isMissing(leaf) ? UNSEEN : leaf));
}

/** The keys that an object has or gets from the program's own prototypes. */
function keysForTable(m: Machine, object: object, isOwn: boolean): string[] {
  const keys = new Set<string>();
  for (
    let holder: object | null = object;
    holder && (holder === object || !(isOwn || m.heap.of(holder).rare?.path));
    holder = Reflect.getPrototypeOf(holder)
  )
    for (const key of Object.getOwnPropertyNames(holder)) keys.add(key);
  m.budget.spend(keys.size);
  return [...keys];
}

/** The key as one that no later change to it alters. */
const fixedKey = (m: Machine, key: Dynamic): Dynamic => (isPrimitive(key) ? key : (textOfValue(m, key) as Dynamic));

function readTable(m: Machine, object: object, given: Dynamic): Value {
  const isList = isPlainList(m, object);
  const canBeTable = isList
    ? !hasGaps(m, object) && Object.getOwnPropertyNames(object).at(-1) === "length"
    : !ArrayBuffer.isView(object) &&
      !Array.isArray(object) &&
      !opened(m, object).rare?.path &&
      typeof object !== "function" &&
      !brandName(object);
  if (ArrayBuffer.isView(object) && given.kinds === Kind.number) {
    const items = heldIn(object as Uint8Array, Object.keys(object).filter(isNumericKey).length);
    return choose(
      m,
      tableFor(
        m,
        given,
        items.map((_, at) => String(at)),
        "index",
      ),
      [...items, undefined],
    );
  }
  if (!canBeTable) return leave(m, { name: "get" }, [object, given], { mayThrow: false });
  if (m.heap.patched.size > 0) expectUnpatched(m);
  const keys = isList ? heldIn(object).map((_, at) => String(at)) : keysForTable(m, object, false);
  const isBare = Reflect.getPrototypeOf(object) === null;
  const table = tableFor(
    m,
    isBare ? (textOfValue(m, given) as Dynamic) : fixedKey(m, given),
    keys,
    isList ? "index" : isBare ? "string" : "key",
  );
  if (keys.every((key) => !findProperty(m, object, key)?.get))
    return choose(m, table, [...keys.map((key) => readProperty(m, object, key)), undefined]);
  const name = choose(m, table, [...keys, undefined]);
  return (splitValues(m, [name], ([key]) => (key === undefined ? key : getKey(m, object, key))) ?? [
    refuseObject(m, object),
  ])[0];
}

function readRequest(m: Machine, variable: Formula, key: Value): Value {
  const { global } = variable.operation as { global: string };
  const kinds = global === "HTTP_ACCEPT_LANGUAGE" ? Kind.boolean : Kind.text | Kind.missing;
  // These two may be asked of the variable's text.
  const isOfText = /^(?:length|\d+)$/.test(shown(key instanceof Dynamic ? "" : key));
  const isFixed = typeof key === "string" && !isOfText;
  return isFixed
    ? m.formula("", { name: "get" }, [variable, key], kinds)
    : leave(m, { name: "get" }, [variable, key], { kinds: isOfText ? Kind.any : kinds, mayThrow: isOfText });
}

export const isRequestKeys = (value: Value): value is Formula =>
  value instanceof Formula && value.operation.name === "global" && value.kinds === Kind.other;

function readDynamic(m: Machine, given: Dynamic, key: Value): Value {
  if (given instanceof Html) return getKey(m, given.text, key);
  if (given instanceof Clock && typeof key === "string") return getKey(m, 0, key);
  const object = given instanceof Choice && !isOpaque(given) ? expectPresent(m, given, key) : given;
  if (object !== given) return getKey(m, object, key);
  const isCheap = isPrimitive(object) && (key instanceof Dynamic || key === "length" || typeof key === "number");
  const each =
    isCheap && isOpaque(key)
      ? undefined
      : splitValues(
          m,
          [object],
          ([one]) => getKey(m, one, key),
          isCheap && isSimple(m, object) ? FEW_COMBINATIONS : undefined,
        );
  if (each) return each[0];
  if (key instanceof PrivateKey) return privatesOf(m, object, key, "read");
  const name = keyOfValue(m, key);
  if (isRequestKeys(object))
    return name instanceof Choice
      ? (splitValues(m, [name], ([one]) => readRequest(m, object, one), FEW_COMBINATIONS) ?? [
          readRequest(m, object, name),
        ])[0]
      : readRequest(m, object, typeof name === "number" ? String(name) : name);
  const isText = !(kindsOf(object) & ~(Kind.text | Kind.missing));
  const kinds = !isText ? Kind.any : name === "length" ? Kind.number : Kind.text | Kind.missing;
  return leave(m, { name: "get" }, [object, name], {
    kinds,
    mayThrow: (kindsOf(object) & (Kind.missing | Kind.other)) !== 0,
    key: "",
  });
}

/** What the edge can do as well as the build is worked out for no more combinations than this. */
export const FEW_COMBINATIONS = 4;

/** Whether the edge has all that it may be, within its limits. */
export function isSimple(m: Machine, value: Value): boolean {
  if (value instanceof Joined) return partsOf(value).every((part) => isSimple(m, part));
  if (value instanceof Choice) return leavesIn(m, value).every((leaf) => isSimple(m, leaf));
  if (value instanceof Dynamic) return !(value instanceof Clock);
  return typeof value === "string"
    ? isAscii(value)
    : isInteger(value) || isMissing(value) || typeof value === "boolean";
}

function readPrimitive(m: Machine, value: Value, key: PropertyKey | Dynamic): Value {
  if (key instanceof Dynamic)
    return leave(m, { name: "get" }, [value, key], {
      kinds: typeof value === "string" && key.kinds === Kind.number ? Kind.text | Kind.missing : Kind.any,
    });
  if (typeof value === "string" && (key === "length" || Object.hasOwn(Object(value), key))) {
    if (key !== "length") m.budget.inspect(value);
    return value[key as number];
  }
  return readProperty(m, prototypeFor(m, value), key, value);
}

export function getKey(m: Machine, given: Value, givenKey: Value): Value {
  const object = m.current(given);
  if (object instanceof Dynamic) return readDynamic(m, object, givenKey);
  if (isMissing(object)) {
    const isNamed = !isObject(givenKey) && !(givenKey instanceof Dynamic);
    return m.fail(
      "TypeError",
      `Cannot read properties of ${object}${isNamed ? ` (reading '${shown(givenKey)}')` : ""}`,
      isNamed,
    );
  }
  if (givenKey instanceof PrivateKey) {
    const privates = privatesOf(m, object, givenKey, "read");
    const found = Reflect.getOwnPropertyDescriptor(privates, givenKey.key) as PropertyDescriptor;
    return found.set && !found.get
      ? m.fail("TypeError", `'${givenKey.name}' was defined without a getter`)
      : readProperty(m, privates, givenKey.key, object);
  }
  const key = keyOfValue(m, givenKey);
  if (key instanceof Dynamic) {
    const each = splitValues(m, [key], ([one]) => getKey(m, object, one));
    if (each) return each[0];
  }
  if (object instanceof SuperView)
    return key instanceof Dynamic
      ? m.refuse(buildOnly(m.at, "`super`"))
      : object.base
        ? readProperty(m, object.base, key, object.receiver)
        : getKey(m, null, key);
  if (!isObject(object)) return readPrimitive(m, object, key);
  if (hasGaps(m, object) && (key instanceof Dynamic || key === "length" || isNumericKey(key))) {
    if (key === "length") return countOf(m, itemsOf(m, object));
    const each = key instanceof Dynamic ? undefined : withoutGaps(m, object, (copy) => getKey(m, copy, key));
    return each ? each[0] : leave(m, { name: "get" }, [object, key]);
  }
  return key instanceof Dynamic ? readTable(m, object, key) : readProperty(m, object, key);
}

/** Gives an object a property of its own. False if it cannot take it. */
export function defineKey(m: Machine, object: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
  const entry = opened(m, object);
  if (entry.isMoved) throw new GivenUp(buildOnly(m.at, "A field of a class"));
  const isPlain = !(Array.isArray(object) && key === "length") && descriptor.configurable !== false;
  const undoing = (): (() => void) => {
    const [before, length] = [Reflect.getOwnPropertyDescriptor(object, key), Array.isArray(object) && object.length];
    return () => {
      entry.isSpoiled ||= !(before ? Reflect.defineProperty(object, key, before) : Reflect.deleteProperty(object, key));
      if (length !== false) Reflect.set(object, "length", length);
    };
  };
  m.heap.change(entry, isPlain ? undoing : undefined);
  if (typeof key === "string") noteHolder(m, descriptor.value, key);
  else if (descriptor.value instanceof Dynamic)
    noteHolder(m, descriptor.value, typeof key === "symbol" ? (key.description ?? "") : "item");
  const isDone = hosted(m, () => Reflect.defineProperty(object, key, descriptor));
  m.heap.noteStored(entry, descriptor.value);
  for (const part of [descriptor.value, descriptor.get, descriptor.set]) m.heap.noteHeld(entry, part);
  return isDone;
}

function setAtEdge(m: Machine, object: Value, key: Value, value: Value): void {
  leave(m, { name: "set" }, [object, key, value], { mayThrow: true });
}

/** The engine converts what goes into a typed array or a list's length. */
function setNumber(m: Machine, object: object, key: PropertyKey, given: Value): void {
  const value = toPrimitiveValue(m, given, "number");
  if (value instanceof Dynamic) return setAtEdge(m, object, key, value);
  // A length is converted twice.
  if (Array.isArray(object) && isObject(given) && toPrimitiveValue(m, given, "number") !== value)
    m.fail("RangeError", "Invalid array length");
  const view = m.heap.of(object).rare?.source;
  const undoing = (): (() => void) => {
    const before = Reflect.get(object, key);
    return () => before === undefined || Reflect.set(object, key, before);
  };
  m.heap.change(m.heap.of((view ?? object) as object), view ? undoing : undefined);
  if (!hosted(m, () => Reflect.set(object, key, value)))
    m.fail("TypeError", `Cannot assign to read only property '${shown(key)}'`, false);
}

function writeProperty(m: Machine, object: object, key: PropertyKey, value: Value, receiver: Value): void {
  const found = findProperty(m, object, key);
  if (found?.set) return void m.call(found.set, receiver, [value]);
  const own =
    receiver === object || !isObject(receiver)
      ? found && Object.hasOwn(object, key)
        ? found
        : undefined
      : Reflect.getOwnPropertyDescriptor(receiver, key);
  if (!isObject(receiver) || found?.writable === false || (found && !("value" in found)) || (own && !own.writable))
    m.fail("TypeError", `Cannot assign to read only property '${shown(key)}'`, false);
  if (isResident(own?.value)) return store(m, own.value, value, false);
  if ((ArrayBuffer.isView(receiver) && isNumericKey(key)) || (Array.isArray(receiver) && key === "length"))
    return setNumber(m, receiver, key, value);
  if (!defineKey(m, receiver, key, own ? { value } : dataProperty(value)))
    m.fail("TypeError", `Cannot add property ${shown(key)}, object is not extensible`);
}

export function setKey(m: Machine, given: Value, givenKey: Value, value: Value): void {
  const object = m.current(given);
  if (object instanceof Dynamic) {
    const isDone =
      object instanceof Choice &&
      object.hasObjects &&
      splitValues(m, [object], ([one]) => setKey(m, one, givenKey, value));
    if (!isDone)
      setAtEdge(
        m,
        givenKey instanceof PrivateKey ? privatesOf(m, object, givenKey, "write") : object,
        keyOfValue(m, givenKey),
        value,
      );
    return;
  }
  if (isMissing(object)) {
    const isNamed = !isObject(givenKey) && !(givenKey instanceof Dynamic);
    m.fail(
      "TypeError",
      `Cannot set properties of ${object}${isNamed ? ` (setting '${shown(givenKey)}')` : ""}`,
      isNamed,
    );
  }
  if (givenKey instanceof PrivateKey) {
    const privates = privatesOf(m, object, givenKey, "write");
    const { set } = Reflect.getOwnPropertyDescriptor(privates, givenKey.key) as PropertyDescriptor;
    return set ? void m.call(set, object, [value]) : writeProperty(m, privates, givenKey.key, value, privates);
  }
  const key = keyOfValue(m, givenKey);
  if (key instanceof Dynamic) {
    const areThere =
      isObject(object) &&
      !isOpaque(key) &&
      key.leaves <= FEW_COMBINATIONS * 2 &&
      leavesIn(m, key).every((each) => !(each instanceof Dynamic) && Object.hasOwn(object, each as string));
    return areThere && splitValues(m, [key], ([one]) => setKey(m, object, one, value))
      ? undefined
      : setAtEdge(m, object, key, value);
  }
  if (object instanceof SuperView)
    return object.base
      ? writeProperty(m, object.base, key, value, m.current(object.receiver))
      : setKey(m, null, key, value);
  if (hasGaps(m, object) || m.current(object) !== object) return setAtEdge(m, object, key, value);
  writeProperty(m, isObject(object) ? object : boxed(m, object), key, value, object);
}

export function deleteKey(m: Machine, given: Value, givenKey: Value): Value {
  const object = m.current(given);
  if (object instanceof SuperView) return m.fail("ReferenceError", "Unsupported reference to 'super'");
  if (isMissing(object)) return m.fail("TypeError", "Cannot convert undefined or null to object");
  const key = keyOfValue(m, givenKey);
  if (object instanceof Dynamic || key instanceof Dynamic || hasGaps(m, object))
    return leave(m, { name: "delete" }, [object, key], { kinds: Kind.boolean, mayThrow: true });
  const holder = boxed(m, object);
  if (Object.hasOwn(holder, key)) m.heap.change(opened(m, holder));
  return Reflect.deleteProperty(holder, key) || m.fail("TypeError", `Cannot delete property '${shown(key)}'`, false);
}

/** `key in object`, or with `isOwn`, `Object.hasOwn`. Undefined where only the edge can tell. */
function hasKey(m: Machine, given: Value, givenKey: Value, isOwn: boolean): Value {
  const object = m.current(given);
  if (object instanceof Dynamic)
    return object instanceof Choice && object.hasObjects
      ? splitValues(m, [object], ([one]) => hasKeyAnywhere(m, one, givenKey, isOwn))?.[0]
      : undefined;
  if (isOwn ? isMissing(object) : !isObject(object))
    m.fail(
      "TypeError",
      isOwn ? "Cannot convert undefined or null to object" : "Cannot use 'in' operator on a primitive",
      isOwn,
    );
  const holder = boxed(m, object);
  if (givenKey instanceof PrivateKey) return Object.hasOwn(opened(m, holder).rare?.privates ?? {}, givenKey.key);
  const key = keyOfValue(m, givenKey);
  if (hasGaps(m, holder)) return undefined;
  if (!(key instanceof Dynamic))
    return isOwn ? Object.hasOwn(opened(m, holder).object, key) : findProperty(m, holder, key) !== undefined;
  const each = splitValues(m, [key], ([one]) => hasKeyAnywhere(m, holder, one, isOwn));
  if (each || Array.isArray(holder) || brandName(holder) || ArrayBuffer.isView(holder) || m.heap.of(holder).rare?.path)
    return each?.[0];
  const keys = keysForTable(m, holder, isOwn);
  const isExact = isOwn || Reflect.getPrototypeOf(holder) === null;
  return choose(
    m,
    tableFor(m, isExact ? (textOfValue(m, key) as Dynamic) : fixedKey(m, key), keys, isExact ? "string" : "key"),
    [...keys.map(() => true), false],
  );
}

export function hasKeyAnywhere(m: Machine, object: Value, key: Value, isOwn: boolean): Value {
  const known = hasKey(m, object, key, isOwn);
  if (known !== undefined) return known;
  if (key instanceof PrivateKey) return m.refuse(buildOnly(m.at, `An object with ${quoted(key.name)}`));
  const options = { kinds: Kind.boolean, mayThrow: true, transfer: "copy" } as const;
  return isOwn
    ? leave(
        m,
        { name: "call", spreads: [], written: "Object.hasOwn", use: undefined },
        [builtInAtEdge(m, "Object.hasOwn"), undefined, object, key],
        options,
      )
    : leave(m, { name: "binary", operator: "in" }, [key, object], options);
}
