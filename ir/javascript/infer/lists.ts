/** Making, reading and changing lists. */

import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX } from "../../../grammar/limits.js";
import { integerOf, isLongText, isSingle } from "../core/constants.js";
import { CHANGED_IN_CALLS, DETAILED, DETAILS, FROZEN, HOLES_MATTER, SHRINKS, Shape } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { when } from "./branches.js";
import { holds, plainCondition } from "./conditions.js";
import type { Context } from "./context.js";
import { checkLifetime, noteLeak } from "./lifetimes.js";
import type { Identity, Value } from "./model.js";
import { CHANGES } from "./model.js";
import { constant, GAP, holdsIterator, NOTHING, sole } from "./values.js";

/** The shape of what the statement in hand makes. `purpose` tells apart several of one statement. */
export function allocate(
  cx: Context,
  kind: Shape["kind"],
  keys: string[] | undefined,
  purpose = "",
  brand = "",
): Shape {
  const made = cx.remember(`${kind} ${brand} ${purpose}`, () => new Shape(kind, brand, ++cx.clock, cx.at, keys));
  made.allowKeys(keys);
  return made;
}

/** Makes room for a value that is to be kept in a list or an object. */
export function admit(cx: Context, shape: Shape, key: string | undefined, { type }: Value): void {
  checkLifetime(cx, type, "beyond");
  noteLeak(cx, type);
  if (holdsIterator(type)) cx.refuse(notSupported(cx.at, "stored-iterator"));
  shape.admit(key, type);
}

const made = (cx: Context, operation: typed.Operation, values: Value[], shape: Shape): Value => ({
  ...cx.compute(operation, values, t.ofThing(shape)),
  madeAt: ++cx.clock,
});

/** `details` are those of a match. */
export function createList(cx: Context, values: Value[], purpose = "", details: Value[] = []): Value {
  const keys = values.map((_, at) => String(at));
  const shape = allocate(cx, "list", keys, purpose);
  for (const [at, value] of values.entries()) admit(cx, shape, keys[at], value);
  for (const [at, { type }] of details.entries()) shape.admitDetail(DETAILS[at], type);
  return made(cx, { name: "list", details: details.length }, [...values, ...details], shape);
}

/** A run of single items, or a list with all of its own. */
export type Segment = Value[] | Value;

export const itemType = (cx: Context, list: Value): t.Type => cx.shapeOf(list.type).typeAt(undefined);

function admitSegments(cx: Context, shape: Shape, parts: Segment[]): { segments: boolean[]; values: Value[] } {
  for (const part of parts) {
    if (Array.isArray(part)) for (const value of part) admit(cx, shape, undefined, value);
    else shape.admit(undefined, itemType(cx, part));
  }
  return {
    segments: parts.flatMap((part) => (Array.isArray(part) ? part.map(() => false) : true)),
    values: parts.flat(),
  };
}

/** A new list whose length is not known while building. */
export function listOf(cx: Context, parts: Segment[], purpose = ""): Value {
  const shape = allocate(cx, "list", undefined, purpose);
  const { segments, values } = admitSegments(cx, shape, parts);
  return made(cx, { name: "joinLists", segments }, values, shape);
}

/** The new list that an operation gives, whose items are of this type. */
export function listFrom(cx: Context, operation: typed.Operation, values: Value[], items: t.Type): Value {
  const shape = allocate(cx, "list", undefined, operation.name);
  shape.admit(undefined, items);
  return made(cx, operation, values, shape);
}

/** The length of a list or a string, as a bound for its indexes unless it may shrink. */
export function measured(cx: Context, value: Value, least: number, mayShrink: boolean): Value {
  const { identity, cell } = value;
  const length = cx.compute({ name: "length" }, [value], t.ofRange(least, INTEGER_MAX));
  if (mayShrink || identity === undefined) return length;
  return { ...length, lengthOf: { identity, cell, by: 0 }, form: { kind: "length", moment: cx.counts.moment } };
}

export function lengthOf(cx: Context, list: Value): Value {
  const shape = cx.shapeOf(list.type);
  return shape.keys ? constant(cx, shape.keys.length) : measured(cx, list, 0, shape.has(SHRINKS));
}

/** Whether the index is known to be that of an item. */
export function isInBounds({ identity }: Value, { type, lengthOf: measure }: Value, length = 0): boolean {
  if (!t.isOnly(type, t.INTEGER) || type.low < 0) return false;
  return type.high < length || (measure !== undefined && measure.identity === identity && measure.by > 0);
}

/** An item as the program sees it, where a gap is `undefined`. */
export const withoutHoles = (type: t.Type): t.Type =>
  type.kinds & t.HOLE ? t.withKinds(type, (type.kinds & ~t.HOLE) | t.UNDEFINED) : type;

/** What a lookup gives, which is `undefined` too unless `isThere`. */
export function lookedUp(
  cx: Context,
  operation: typed.Operation,
  values: Value[],
  stored: t.Type,
  isThere: boolean,
): Value {
  const type = isThere ? withoutHoles(stored) : t.union(withoutHoles(stored), NOTHING.type);
  if (isSingle(type) && !isLongText(type)) return sole(type);
  const value = cx.compute(operation, values, type);
  return isThere || stored.kinds !== t.FILLED ? value : { ...value, form: { kind: "lookup" } };
}

/** `index` is an integer, or has a name that is no index. */
export function readItem(cx: Context, list: Value, index: Value, isSure = false): Value {
  const shape = cx.shapeOf(list.type);
  const known = integerOf(index);
  const length = shape.keys?.length;
  if (known !== undefined && (known < 0 || known >= (length ?? INTEGER_MAX))) return NOTHING;
  const isThere = isSure || isInBounds(list, index, length ?? (shape.has(SHRINKS) ? 0 : list.least));
  return lookedUp(cx, { name: "item", isThere }, [list, index], shape.typeAt(known?.toString()), isThere);
}

/** Makes the gaps of a list count. */
export function withHoles(cx: Context, list: Value): Value {
  cx.shapeOf(list.type).raise(HOLES_MATTER);
  return list;
}

/** An item that is there, or its gap. */
export const slotOf = (cx: Context, list: Value, index: Value): Value =>
  cx.compute({ name: "item", isThere: true }, [list, index], itemType(cx, withHoles(cx, list)));

/** Freezing leaves nothing at the edge, so a change that may come after it is refused. */
export function expectThawed(cx: Context, shape: Shape): void {
  const mayBeLater =
    cx.instance.closure ||
    (cx.place.isGuarded && cx.place.region.parent) ||
    [...cx.frozen].some((each) => each.current === shape.current);
  if (shape.has(FROZEN) && mayBeLater) cx.refuse(notSupported(cx.at, "frozen"));
}

function noteChange(cx: Context, { type, madeAt }: Value): void {
  const shape = cx.shapeOf(type);
  expectThawed(cx, shape);
  cx.changedLists.push({ shape, madeAt });
  cx.counts.moment = ++cx.clock;
  // No caller can be looking at a list that this call has made.
  if (madeAt) return;
  if (cx.instance.closure) shape.raise(CHANGED_IN_CALLS);
  cx.noteEffects(CHANGES);
}

/** Makes a function that tells whether the code walked since may have changed anything that exists now. */
export function watchingHeap(cx: Context): () => boolean {
  const [from, now, { changes }] = [cx.changedLists.length, cx.clock, cx.counts];
  return () => changes !== cx.counts.changes || cx.changedLists.slice(from).some(({ madeAt = 0 }) => madeAt <= now);
}

/** Makes a function that tells whether the code walked since may have changed the list that a value may be. */
export function watchingList(cx: Context, { type, identity = cx.clock, madeAt: own }: Value): () => boolean {
  const [from, { calls }] = [cx.changedLists.length, cx.counts];
  return () => {
    const shape = cx.shapeOf(t.part(type, 0, ({ kind }) => kind === "list"));
    const mayBeIt = (madeAt: Identity | undefined): boolean => !madeAt || (own ? madeAt === own : madeAt <= identity);
    return (
      (calls !== cx.counts.calls && shape.has(CHANGED_IN_CALLS)) ||
      cx.changedLists.slice(from).some((change) => change.shape.current === shape && mayBeIt(change.madeAt))
    );
  };
}

/** With `replaces`, its old items go. */
export function append(cx: Context, list: Value, parts: Segment[], replaces = false): void {
  const shape = cx.shapeOf(list.type);
  shape.vary();
  if (replaces) shape.raise(SHRINKS);
  const { segments, values } = admitSegments(cx, shape, parts);
  cx.perform({ name: "append", segments, replaces }, [list, ...values]);
  noteChange(cx, list);
}

/** `count` copies of a value, or as many gaps. Where nothing asks for them, gaps are plain `undefined`. */
function repeated(cx: Context, shape: Shape, count: Value, given?: Value): Value {
  const item = given ?? (cx.shapeOf(t.ofThing(shape)).has(HOLES_MATTER) ? GAP : NOTHING);
  admit(cx, shape, undefined, item);
  return made(cx, { name: "repeatItem" }, [item, count], shape);
}

export const filledList = (cx: Context, count: Value, item?: Value): Value =>
  repeated(cx, allocate(cx, "list", undefined), count, item);

/** Makes the list long enough to have an item at this index. */
function extend(cx: Context, list: Value, index: Value): void {
  const step = (operator: "+" | "-", a: Value, b: Value): Value =>
    cx.compute({ name: "arithmetic", operator, mayOverflow: false }, [a, b], t.ofKinds(t.INTEGER));
  cx.shapeOf(list.type).vary();
  when(cx, plainCondition(holds(cx, { name: "order", operator: ">=" }, [index, lengthOf(cx, list)])), () => {
    const missing = step("+", step("-", index, lengthOf(cx, list)), constant(cx, 1));
    append(cx, list, [repeated(cx, cx.shapeOf(list.type), missing)]);
  });
}

/** `index` is an integer. */
export function writeItem(cx: Context, list: Value, index: Value, item: Value, isSure = false): void {
  const shape = cx.shapeOf(list.type);
  const { form, lengthOf: measure } = index;
  if (form?.kind === "length" && form.moment === cx.counts.moment && measure?.identity === list.identity)
    return append(cx, list, [[item]]);
  if (!isSure && !isInBounds(list, index, shape.keys?.length)) extend(cx, list, index);
  admit(cx, shape, shape.keys && integerOf(index)?.toString(), item);
  cx.perform({ name: "setItem" }, [list, index, item]);
  noteChange(cx, list);
}

/** Takes out an item that is there. */
export function removeItem(cx: Context, list: Value, index: Value): Value {
  const shape = cx.shapeOf(list.type);
  shape.vary();
  shape.raise(SHRINKS);
  const removed = cx.compute({ name: "removeItem" }, [list, index], withoutHoles(itemType(cx, list)));
  noteChange(cx, list);
  return removed;
}

export function readDetail(cx: Context, list: Value, detail: string): Value {
  const shape = cx.shapeOf(list.type);
  shape.raise(DETAILED);
  return lookedUp(cx, { name: "detail", detail }, [list], shape.detail(detail), false);
}
