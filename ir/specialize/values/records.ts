/** Objects. One is a plain ESI dictionary, unless the program asks for keys that the build cannot know. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { assign, binary, chain, dictionary, ifThen, integer, list, negate, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { CHANGES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { BARE, IDENTIFIED, INTEGER_KEYS, isIndex, ORDERED, PREFIXED, type Shape } from "../types/shape.js";
import { brandOf, constant, nothing, textOf, typed } from "./constants.js";
import { encode, holderOf, isKind, plain, repeatable, repeatableCode } from "./encoding.js";
import { admit, allocate, createList, expectThawed, listOf, lookedUp, nextIdentity } from "./lists.js";
import { not, type Test } from "./tests.js";

/** With prefixes, `v` and a key holds the value, and `h` and the key whether it is there. These two are the compiler's. */
const IDENTITY = "id";
const ORDER = "order";

export const isInherited = (key: string): boolean => key in Object.prototype;

const prefixed = (cx: Context, prefix: string, key: ir.Expression): ir.Expression =>
  key.type === "Text" ? text(cx.at, prefix + key.value) : chain(cx.at, "+", [text(cx.at, prefix), key]);

const slotOf = (cx: Context, shape: Shape, key: ir.Expression): ir.Expression =>
  shape.has(PREFIXED) ? prefixed(cx, "v", key) : key;

/** JavaScript lists the keys that are indexes first. */
export const inListingOrder = (keys: readonly string[]): string[] => [
  ...keys.filter(isIndex).sort((a, b) => Number(a) - Number(b)),
  ...keys.filter((key) => !isIndex(key)),
];

export function createRecord(cx: Context, entries: ReadonlyMap<string, Value>, brand = "", purpose = ""): Value {
  const keys = [...entries.keys()];
  const made = allocate(cx, "record", keys, purpose, brand);
  if (keys.some(isIndex)) made.raise(INTEGER_KEYS);
  for (const [key, value] of entries) admit(cx, made, key, value);
  const type = t.ofThing(made);
  const shape = cx.shapeOf(type);
  const entry = (key: string, value: ir.Expression): ir.Dictionary["entries"][number] => ({
    key: text(cx.at, key),
    value,
  });
  const written = [...entries].map(([key, value]) =>
    entry((shape.has(PREFIXED) ? "v" : "") + key, encode(cx, value, shape.layoutAt(key))),
  );
  if (shape.has(ORDERED)) {
    written.push(
      entry(
        ORDER,
        list(
          cx.at,
          keys.map((key) => text(cx.at, key)),
        ),
      ),
    );
    for (const key of keys) written.push(entry(`h${key}`, integer(cx.at, 1)));
  }
  if (shape.has(IDENTIFIED)) written.push(entry(IDENTITY, nextIdentity(cx)));
  else if (shape.has(PREFIXED) && written.length === 0) written.push(entry(IDENTITY, integer(cx.at, 0)));
  return typed(type, dictionary(cx.at, written));
}

export function bare(cx: Context, record: Value): Value {
  cx.shapeOf(record.type).raise(BARE);
  return record;
}

/** The edge cannot tell an object without a prototype from one with, so nothing may depend on that. */
export function expectPrototype(cx: Context, type: t.Type): void {
  const mayLack = t.membersOf(type).some((member) => brandOf(member) === "" && cx.shapeOf(member).has(BARE));
  if (mayLack && !cx.inLibrary) cx.refuse(notSupported(cx.at, "no-prototype"));
}

const under = (cx: Context, record: Value, key: ir.Expression): ir.Variable =>
  variable(cx.at, holderOf(cx, plain(cx, record)), key);

export function identityOf(cx: Context, record: Value): ir.Expression {
  cx.shapeOf(record.type).raise(IDENTIFIED | PREFIXED);
  return under(cx, record, text(cx.at, IDENTITY));
}

/** `key` is a string. With `isSure`, it is known to be there. */
export function readField(cx: Context, record: Value, key: Value, isSure = false): Value {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  const isThere = isSure || (name !== undefined && shape.required.has(name));
  if (name !== undefined && !isThere && shape.keys) return nothing(cx);
  return lookedUp(cx, shape.typeAt(name), () => under(cx, record, slotOf(cx, shape, plain(cx, key))), isThere);
}

export const field = (cx: Context, record: Value, name: string): Value => readField(cx, record, constant(cx, name));

export function writeField(cx: Context, record: Value, key: Value, value: Value): void {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  if (name === "__proto__") cx.refuse(notSupported(cx.at, "prototype"));
  expectThawed(cx, shape);
  const isNew = name === undefined || !shape.required.has(name);
  if (isNew) shape.vary();
  if (name === undefined || isIndex(name)) shape.raise(INTEGER_KEYS);
  admit(cx, shape, name, value);
  const holder = holderOf(cx, plain(cx, record));
  const isRecorded = isNew && shape.has(ORDERED);
  // The key may be read from this very object.
  const written = isRecorded && name === undefined ? cx.store(plain(cx, key)) : plain(cx, key);
  cx.emit(assign(cx.at, holder, encode(cx, value, shape.layoutAt(name)), slotOf(cx, shape, written)));
  cx.noteEffects(CHANGES);
  if (!isRecorded) return;
  const [mark, order] = [prefixed(cx, "h", written), text(cx.at, ORDER)];
  const longer = binary(variable(cx.at, holder, order), "+", list(cx.at, [written]));
  cx.emit(
    ifThen(negate(variable(cx.at, holder, mark)), [
      assign(cx.at, holder, integer(cx.at, 1), mark),
      assign(cx.at, holder, longer, order),
    ]),
  );
}

export function hasField(cx: Context, record: Value, key: Value): Test {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  if (name !== undefined && (shape.required.has(name) || shape.keys)) return shape.required.has(name);
  if (!shape.has(ORDERED) && !(shape.typeAt(name).kinds & (t.UNDEFINED | t.HOLE)))
    return not(isKind(cx, repeatable(cx, readField(cx, record, key)), t.UNDEFINED));
  shape.raise(ORDERED | PREFIXED);
  return under(cx, record, prefixed(cx, "h", plain(cx, key)));
}

/** ESI cannot take a key out, so it is marked as gone. */
export function deleteField(cx: Context, source: Value, key: Value): void {
  const shape = cx.shapeOf(source.type);
  const name = textOf(key);
  expectThawed(cx, shape);
  shape.vary((each) => name !== undefined && each !== name);
  shape.raise(ORDERED | PREFIXED);
  shape.admit(name, t.ofKinds(t.UNDEFINED));
  const holder = holderOf(cx, plain(cx, source));
  const written = name === undefined ? cx.store(plain(cx, key)) : text(cx.at, name);
  const order = text(cx.at, ORDER);
  const foreign = (code: ir.Expression): Value => typed(t.ofKinds(t.FOREIGN), code);
  const shorter = cx.helper(
    "lookups.withoutKey",
    foreign(variable(cx.at, holder, order)),
    typed(t.ofKinds(t.STRING), written),
  );
  cx.emit(assign(cx.at, holder, plain(cx, shorter), order));
  cx.emit(assign(cx.at, holder, integer(cx.at, 0), prefixed(cx, "h", written)));
  cx.emit(assign(cx.at, holder, encode(cx, nothing(cx), shape.typeAt(name)), prefixed(cx, "v", written)));
  cx.noteEffects(CHANGES);
}

/** A new list of its keys, in JavaScript's order. */
export function keysOf(cx: Context, record: Value): Value {
  const shape = cx.shapeOf(record.type);
  if (shape.keys)
    return createList(
      cx,
      inListingOrder(shape.keys).map((key) => constant(cx, key)),
      "keys",
    );
  shape.raise(ORDERED | PREFIXED);
  const code = repeatableCode(cx, under(cx, record, text(cx.at, ORDER)));
  const keys = listOf(cx, [{ code, stored: t.ofKinds(t.STRING) }], "keys");
  return shape.has(INTEGER_KEYS) ? cx.helper("lookups.indexesFirst", keys) : keys;
}
