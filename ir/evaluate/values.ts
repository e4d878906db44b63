/** ESI's values. The interpreter and constant folding share these, and the operators and built-ins beside them. */

import type { Answer, Unknown } from "../../grammar/esi/unknowns.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { isAscii } from "../../grammar/source/ascii.js";

/** Entries go by the text of their key, and keep the key as it was given. */
export type Dictionary = Map<string, [key: Value, value: Value]>;

/** A string holds bytes, one to a character. Booleans stay apart from integers only so that their use as numbers is noticed. */
export type Value = undefined | boolean | number | string | Value[] | Dictionary;

/** Whoever is running the code. */
export interface Observer {
  /** The result is about to rest on a point on which engines differ. Gives the answer to follow. */
  unknown<Point extends Unknown>(point: Point): Answer<Point>;
  fail(message: string, hint: string): never;
  overLimit(what: string, limit: string): never;
  /** Accounts for making or scanning a string or a list of this size, and for `steps` on top. */
  spend(size: number, of: "bytes" | "items", steps?: number): void;
  /** Accounts for memory that takes no time to fill. */
  allocate(bytes: number): void;
}

export const isCollection = (value: Value): value is Value[] | Dictionary => typeof value === "object";

export const isNumeric = (text: string): boolean => /^-?\d+$/.test(text);

/** Wraps at 32 bits however long the digits run. */
export const parseInteger = (digits: string): number =>
  digits.length < 16
    ? Number(digits) | 0
    : Number(BigInt.asIntN(32, BigInt(digits.slice(-64).replace(/^-?/, digits[0] === "-" ? "-" : ""))));

/** A list that holds itself has no end. */
const MOST_PRINTED_DEPTH = 500;

export function toText(value: Value, observer: Observer, depth = 0): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return String(value);
  if (value === undefined) return "";
  if (typeof value === "boolean")
    return String(observer.unknown("boolean-value") === "integer" ? Number(value) : value);
  if (depth > MOST_PRINTED_DEPTH)
    observer.overLimit("lists inside one another, as text", `${MOST_PRINTED_DEPTH} levels`);
  const hasBrackets = observer.unknown("print-collection") === "brackets";
  const show = (item: Value): string =>
    hasBrackets && typeof item === "string" ? `'${item}'` : toText(item, observer, depth + 1);
  const isList = Array.isArray(value);
  let size = 0;
  const counted = (piece: string): string => {
    size += piece.length;
    if (size > RUN_LIMITS.bytes) observer.spend(size, "bytes");
    return piece;
  };
  const pieces = isList
    ? value.map((item) => counted(show(item)))
    : entriesOf(value, observer).map(([key, item]) => counted(show(key) + (hasBrackets ? ": " : "=") + show(item)));
  // Even an empty one is a step, since a few shared lists can unfold into very many.
  observer.spend(pieces.length, "items", 1);
  observer.spend(size, "bytes");
  if (!hasBrackets) return pieces.join(isList ? "," : "&");
  return isList ? `[${pieces.join(", ")}]` : `{${pieces.join(", ")}}`;
}

/** Backwards stands for any order other than that of insertion. */
export function entriesOf(dictionary: Dictionary, observer: Observer): [key: Value, value: Value][] {
  const entries = [...dictionary.values()];
  return entries.length > 1 && observer.unknown("dictionary-order") === "other" ? entries.reverse() : entries;
}

export function toInteger(value: Value, observer: Observer): number {
  if (typeof value === "number") return value;
  if (typeof value === "boolean") return observer.unknown("boolean-value") === "word" ? 0 : Number(value);
  observer.unknown(value === undefined ? "undefined-operand" : "mixed-operands");
  return typeof value === "string" && isNumeric(value) ? parseInteger(value) : 0;
}

/** For an operand or an argument that should be a string already. */
export function expectText(value: Value, observer: Observer): string {
  if (value === undefined) observer.unknown("undefined-argument");
  return toText(value, observer);
}

/** For operations that count or compare bytes. */
export function expectBytes(value: Value, observer: Observer): string {
  const text = expectText(value, observer);
  observer.spend(text.length, "bytes");
  if (!isAscii(text)) observer.unknown("non-ascii");
  return text;
}

export function sizeOf(value: Value, observer: Observer): number {
  if (isCollection(value)) return Array.isArray(value) ? value.length : value.size;
  if (typeof value === "number") observer.unknown("mixed-operands");
  return value === undefined ? 0 : expectBytes(value, observer).length;
}

export function isTrue(value: Value, observer: Observer): boolean {
  if (isCollection(value) && sizeOf(value, observer) === 0) return observer.unknown("empty-collection") === "true";
  return Boolean(value);
}

export function readKey(owner: Value, key: Value, observer: Observer): Value {
  if (owner instanceof Map) {
    const entry = owner.get(expectText(key, observer));
    if (entry && entry[0] !== key) observer.unknown("key-type");
    return entry?.[1];
  }
  if (owner === undefined) return undefined;
  if (typeof key !== "number" || key < 0) observer.unknown("key-type");
  const index = typeof key === "number" ? key : typeof key === "string" && isNumeric(key) ? Number(key) : -1;
  return Array.isArray(owner)
    ? owner[index]
    : typeof owner === "string"
      ? expectBytes(owner, observer)[index]
      : undefined;
}

export function writeKey(owner: Value[] | Dictionary, key: Value, value: Value, observer: Observer): void {
  const replacesValue = value === undefined && readKey(owner, key, observer) !== undefined;
  if (replacesValue && observer.unknown("assign-undefined") === "keeps") return;
  if (owner instanceof Map) {
    const text = expectText(key, observer);
    if (owner.has(text) && owner.get(text)?.[0] !== key) observer.unknown("key-type");
    owner.set(text, [key, value]);
    if (owner.size > RUN_LIMITS.items) observer.spend(owner.size, "items");
    return;
  }
  owner[expectIndex(owner, key, observer)] = value;
}

export function expectIndex(list: Value[], key: Value, observer: Observer): number {
  const isNumber = typeof key === "number" || (typeof key === "string" && isNumeric(key));
  const index = isNumber ? toInteger(key, observer) : -1;
  if (index >= 0 && index < list.length) return index;
  return observer.fail(
    `This list has ${list.length} items, so it has no index ${toText(key, observer).slice(0, 40)}`,
    "An index must already exist. To append, write `list + [item]`.",
  );
}

/** A copy that shares no list or dictionary with the original. `copies` keeps those that are shared within it shared. */
export function deepCopy(value: Value, copies: Map<Value, Value>, observer: Observer): Value {
  if (!isCollection(value) || copies.has(value)) return copies.get(value) ?? value;
  const copy: Value[] | Dictionary = Array.isArray(value) ? [] : new Map();
  copies.set(value, copy);
  observer.spend(sizeOf(value, observer), "items");
  if (Array.isArray(value)) for (const item of value) (copy as Value[]).push(deepCopy(item, copies, observer));
  else for (const [text, [key, item]] of value) (copy as Dictionary).set(text, [key, deepCopy(item, copies, observer)]);
  return copy;
}
