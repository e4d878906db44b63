/** From objects to primitives, and from any value to text. */

import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { choose, concat, concatAll, mapLeaves, partsOf } from "../control/choices.js";
import { callAtEdge, describeObject, load, toEdge } from "../control/moving.js";
import { splitValues } from "../control/split.js";
import type { Machine } from "../state/machine.js";
import type { Entry } from "../state/places.js";
import { GivenUp, Thrown } from "../state/signals.js";
import type { Value } from "../state/values.js";
import {
  Choice,
  Dynamic,
  Html,
  isMissing,
  isObject,
  isOpaque,
  isPrimitive,
  Joined,
  Kind,
  UNSEEN,
} from "../state/values.js";

type Hint = "default" | "string" | "number";

export const isCallableValue = (value: Value): boolean => typeof value === "function";

/** Runs one of the engine's own operations on primitives. */
export function hosted<Result>(m: Machine, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error) || isStackOverflow(error)) throw error;
    throw new Thrown(m.realm.adopt(error), m.at);
  }
}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && /call stack|too much recursion/i.test(error.message);

/** The entry of an object that is about to be looked into. */
export function opened(m: Machine, object: object): Entry {
  const entry = m.heap.entryOf(object) ?? m.heap.of(m.realm.adopt(object) as object);
  if (entry.isSpoiled)
    throw new GivenUp(buildOnly(m.at, `${describeObject(m, object)}, whose state the request decides,`));
  return entry;
}

/** The property that a key finds on an object or its prototypes. */
export function findProperty(m: Machine, object: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (let holder: object | null = object; holder; holder = Reflect.getPrototypeOf(holder)) {
    if (opened(m, holder).isMoved) throw new GivenUp(buildOnly(m.at, "A prototype"));
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
    if (descriptor || (ArrayBuffer.isView(holder) && isNumericKey(key))) return descriptor;
  }
  return undefined;
}

export const isNumericKey = (key: PropertyKey): boolean =>
  typeof key !== "symbol" && (key === "-0" || String(Number(key)) === String(key));

/** The value under a key of an object that is here. */
export function readProperty(m: Machine, object: object, key: PropertyKey, receiver: Value = object): Value {
  const found = findProperty(m, object, key);
  if (found?.get) return m.call(found.get, receiver, []);
  const value = found?.value;
  return typeof value === "object" && value !== null ? load(m, value) : value;
}

function converted(m: Machine, method: Value, object: object, args: Value[]): [Value] | undefined {
  const result = m.current(m.call(method, object, args));
  if (result instanceof Dynamic && !isPrimitive(result) && !(result instanceof Html))
    m.giveUp("a `toString` or a `valueOf` whose result may be an object", "Convert that with `String(…)`.");
  return isObject(result) ? undefined : [result];
}

/** For an object that is here. */
function primitiveOfObject(m: Machine, object: object, hint: Hint): Value {
  const own = readProperty(m, object, Symbol.toPrimitive);
  if (!isMissing(own))
    return (converted(m, own, object, [hint]) ?? m.fail("TypeError", "Cannot convert object to primitive value"))[0];
  for (const name of hint === "string" ? ["toString", "valueOf"] : ["valueOf", "toString"]) {
    const method = readProperty(m, object, name);
    const result = (isCallableValue(method) || method instanceof Dynamic) && converted(m, method, object, []);
    if (result) return result[0];
  }
  return m.fail("TypeError", "Cannot convert object to primitive value");
}

/** Markup, and what only the edge has, stay as they are. */
export function toPrimitiveValue(m: Machine, given: Value, hint: Hint): Value {
  const value = m.current(given);
  if (isObject(value)) return primitiveOfObject(m, value, hint);
  if (!(value instanceof Choice && value.hasObjects)) return value;
  return (splitValues(m, [value], ([each]) => toPrimitiveValue(m, each, hint)) ?? [toEdge(m, value)])[0];
}

/** The value, with markup as its text. */
export const withoutHtml = (m: Machine, value: Value): Value =>
  value instanceof Html
    ? value.text
    : value instanceof Choice && value.hasHtml
      ? mapLeaves(m, value, (leaf) => withoutHtml(m, leaf))
      : value;

/** `${value}`, as plain text. */
export function textOfValue(m: Machine, given: Value): Value {
  if (typeof given === "string") return given;
  const value = withoutHtml(m, toPrimitiveValue(m, given, "string"));
  if (!(value instanceof Dynamic)) return hosted(m, () => `${value}`);
  if (value instanceof Choice && !isOpaque(value))
    return (splitValues(m, [value], ([each]) => textOfValue(m, each)) ?? [concat(m, "", value)])[0];
  return isPrimitive(value) ? concat(m, "", value) : callAtEdge(m, "String", [toEdge(m, value)], Kind.text);
}

/** A key that is not known stays as it is, since the edge converts it. */
export function keyOfValue(m: Machine, given: Value): PropertyKey | Dynamic {
  if (typeof given === "string" || typeof given === "number" || typeof given === "symbol") return given;
  const key = withoutHtml(m, toPrimitiveValue(m, given, "string"));
  return key instanceof Dynamic || typeof key === "symbol" ? key : String(key);
}

/** Changes each known part of a text now, and has each other part changed at the edge. Both go character by character. */
export function mapText(
  m: Machine,
  text: Value,
  known: (part: string) => string,
  unknown: (part: Dynamic) => Value,
): Value {
  const part = (given: Value): Value => {
    const value = m.current(given);
    if (!(value instanceof Dynamic)) return known(String(value));
    if (!(value.kinds & ~(Kind.number | Kind.boolean)) && known("-") === "-") return concat(m, "", value);
    if (value instanceof Joined) return concatAll(m, partsOf(value).map(part));
    const isMixed =
      value instanceof Choice && (!isOpaque(value) || value.options.some((option) => option instanceof Joined));
    return isMixed
      ? choose(
          m,
          value.selector,
          value.options.map((option) => (option === UNSEEN ? option : part(option))),
        )
      : unknown(value);
  };
  return part(text);
}
