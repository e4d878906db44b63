/** Making, reading and changing objects. */

import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { textOf } from "../core/constants.js";
import { BARE, brandOf, INTEGER_KEYS, isIndex } from "../core/shape.js";
import * as t from "../core/types.js";
import type { Context } from "./context.js";
import { admit, allocate, expectThawed, lookedUp } from "./lists.js";
import type { Value } from "./model.js";
import { CHANGES } from "./model.js";
import { constant, NOTHING } from "./values.js";

export const isInherited = (key: string): boolean => key in Object.prototype;

export function createRecord(cx: Context, values: ReadonlyMap<string, Value>, brand = "", purpose = ""): Value {
  const keys = [...values.keys()];
  const shape = allocate(cx, "record", keys, purpose, brand);
  if (keys.some(isIndex)) shape.raise(INTEGER_KEYS);
  for (const [key, value] of values) admit(cx, shape, key, value);
  return cx.compute({ name: "record", keys }, [...values.values()], t.ofThing(shape));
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

/** `key` is a string. With `isSure`, it is known to be there. */
export function readField(cx: Context, record: Value, key: Value, isSure = false): Value {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  const isThere = isSure || (name !== undefined && shape.required.has(name));
  if (name !== undefined && !isThere && shape.keys) return NOTHING;
  return lookedUp(cx, { name: "field", isThere }, [record, key], shape.typeAt(name), isThere);
}

const field = (cx: Context, record: Value, name: string): Value => readField(cx, record, constant(cx, name));

/** The entries of a plain object, if its keys are known while building. */
export function entriesOf(cx: Context, value: Value): ReadonlyMap<string, Value> | undefined {
  if (value.form?.kind === "fields") return value.form.values;
  const keys = brandOf(value.type) === "" ? cx.shapeOf(value.type).keys : undefined;
  return keys && new Map(keys.map((key) => [key, field(cx, value, key)]));
}

export function writeField(cx: Context, record: Value, key: Value, value: Value): void {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  if (name === "__proto__") cx.refuse(notSupported(cx.at, "prototype"));
  expectThawed(cx, shape);
  if (name === undefined || !shape.required.has(name)) shape.vary();
  if (name === undefined || isIndex(name)) shape.raise(INTEGER_KEYS);
  admit(cx, shape, name, value);
  cx.perform({ name: "setField" }, [record, key, value]);
  cx.noteEffects(CHANGES);
}

export function hasField(cx: Context, record: Value, key: Value): Value {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  if (name !== undefined && (shape.required.has(name) || shape.keys)) return constant(cx, shape.required.has(name));
  if (t.isNever(shape.typeAt(name))) return constant(cx, false);
  return cx.compute({ name: "hasField" }, [record, key], t.ofKinds(t.BOOLEAN));
}

export function deleteField(cx: Context, record: Value, key: Value): void {
  const shape = cx.shapeOf(record.type);
  const name = textOf(key);
  expectThawed(cx, shape);
  shape.vary((each) => name !== undefined && each !== name);
  shape.admit(name, NOTHING.type);
  cx.perform({ name: "deleteField" }, [record, key]);
  cx.noteEffects(CHANGES);
}
