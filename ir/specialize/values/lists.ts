/** Lists. One is a plain ESI list unless it grows while it is shared: ESI can append only by making a new list. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { assign, binary, builtin, chain, foreach, ifThen, integer, list, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { CHANGES, RESIZES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { BOXED, CHANGED_IN_CALLS, DETAILED, FROZEN, HOLES_MATTER, IDENTIFIED, SHRINKS, Shape } from "../types/shape.js";
import { constant, holdsIterator, integerOf, nothing, typed, unit } from "./constants.js";
import { encode, encodingOf, holderOf, itemOf, plain, repeatableCode, simplified } from "./encoding.js";
import { checkLifetime, noteLeak } from "./lifetimes.js";
import { isSole } from "./variables.js";

/** The places in a box, after the items. */
export const IDENTITY = 1;
export const DETAILS = ["index", "input", "groups"];

const MOST_ITEMS = 2 ** 31 - 1;

/** The shape of what the current node makes. `purpose` tells apart several of one node. */
export function allocate(
  cx: Context,
  kind: Shape["kind"],
  keys: string[] | undefined,
  purpose = "",
  brand = "",
): Shape {
  const made = cx.remember(`${kind} ${brand} ${purpose}`, () => new Shape(kind, brand, cx.id(), cx.at, keys));
  made.allowKeys(keys, new Set(keys));
  return made;
}

/** Makes room for a value that is to be kept in a list or an object. */
export function admit(cx: Context, shape: Shape, key: string | undefined, value: Value): void {
  checkLifetime(cx, value.type, "beyond");
  noteLeak(cx, value.type);
  if (holdsIterator(value.type)) cx.refuse(notSupported(cx.at, "stored-iterator"));
  cx.release(value);
  shape.admit(key, value.type);
}

export function nextIdentity(cx: Context): ir.Expression {
  const counter = cx.shared("made", list(cx.at, [integer(cx.at, 0)]));
  cx.emit(assign(cx.at, counter.name, binary(counter, "+", integer(cx.at, 1)), counter.key));
  // No waiting operand can tell.
  const { changes } = cx.counts;
  cx.noteEffects(CHANGES);
  cx.counts.changes = changes;
  return cx.store(counter);
}

function wrap(cx: Context, made: Shape, items: ir.Expression, details: ir.Expression[] = []): Value {
  const type = t.ofThing(made);
  const shape = cx.shapeOf(type);
  const identity = shape.has(IDENTIFIED) ? [nextIdentity(cx)] : details.length > 0 ? [integer(cx.at, 0)] : [];
  return { ...typed(type, shape.has(BOXED) ? list(cx.at, [items, ...identity, ...details]) : items), isFresh: true };
}

/** `details` gives those of a match, if they are ever asked for. */
const allocateFor = (cx: Context, values: Value[], purpose: string): Shape =>
  allocate(
    cx,
    "list",
    values.map((_, at) => String(at)),
    purpose,
  );

/** For a list that is only made to be looped over. To learn later that its items share a type would cost another run. */
export function createUniformList(cx: Context, values: Value[]): Value {
  allocateFor(cx, values, "").unify();
  return createList(cx, values);
}

export function createList(cx: Context, values: Value[], purpose = "", details?: () => Value[]): Value {
  const shape = allocateFor(cx, values, purpose);
  for (const [at, value] of values.entries()) admit(cx, shape, String(at), value);
  const items = list(
    cx.at,
    values.map((value, at) => encode(cx, value, shape.typeAt(String(at)))),
  );
  const extras = details && shape.has(DETAILED) ? details() : [];
  return wrap(
    cx,
    shape,
    items,
    extras.map((value, at) => encode(cx, value, shape.admitDetail(DETAILS[at], value.type))),
  );
}

/** A plain ESI list, and the type in whose encoding its items are. */
export interface Items {
  code: ir.Expression;
  stored: t.Type;
}

export function recoded(cx: Context, { code, stored }: Items, target: t.Type): ir.Expression {
  if (t.isNever(stored)) return list(cx.at, []);
  const item = variable(cx.at, cx.temporary());
  const result = variable(cx.at, cx.temporary());
  let converted: ir.Expression = item;
  const body = cx.collect(() => {
    converted = encode(cx, typed(stored, item), target);
    cx.emit(assign(cx.at, result.name, binary(result, "+", list(cx.at, [converted]))));
  });
  if (converted === item || (body.length === 1 && encodingOf(stored) === encodingOf(target))) return code;
  cx.emitAll([assign(cx.at, result.name, list(cx.at, [])), foreach(cx.at, code, item.name, body)]);
  return result;
}

/** A run of single items, or all those of another list. */
export type Segment = Value[] | Items;

function concatenated(cx: Context, shape: Shape, segments: Segment[]): ir.Expression[] {
  for (const segment of segments) {
    if (Array.isArray(segment)) for (const value of segment) admit(cx, shape, undefined, value);
    else shape.admit(undefined, segment.stored);
  }
  const target = shape.typeAt(undefined);
  return segments
    .map((segment) =>
      Array.isArray(segment)
        ? list(
            cx.at,
            segment.map((value) => encode(cx, value, target)),
          )
        : recoded(cx, segment, target),
    )
    .filter((code) => code.type !== "List" || code.items.length > 0);
}

/** A new list whose length is not known while building. */
export function listOf(cx: Context, segments: Segment[], purpose = ""): Value {
  const shape = allocate(cx, "list", undefined, purpose);
  const parts = concatenated(cx, shape, segments);
  // A sum is a new list, and a variable alone would not be.
  if (parts.length === 0 || (parts.length === 1 && parts[0].type === "Variable")) parts.push(list(cx.at, []));
  return wrap(cx, shape, chain(cx.at, "+", parts));
}

export function plainList(cx: Context, value: Value): ir.Expression {
  const code = plain(cx, value);
  return cx.shapeOf(value.type).has(BOXED) ? itemOf(cx, code, 0) : code;
}

export const itemsOf = (cx: Context, value: Value): Items => ({
  stored: cx.shapeOf(value.type).typeAt(undefined),
  code: plainList(cx, value),
});

export function lengthOf(cx: Context, value: Value): Value {
  const shape = cx.shapeOf(value.type);
  if (shape.keys) return constant(cx, shape.keys.length);
  const { variable: holder } = value;
  const isFixed = holder && holder.source.assignments.length === 0 && !shape.has(SHRINKS);
  const length = typed(t.ofRange(0, MOST_ITEMS), builtin(cx.at, "len", plainList(cx, value)));
  return isFixed ? { ...length, lengthOf: { variable: holder, by: 0 } } : length;
}

/** Whether the index is known to be that of an item. */
export function isInBounds({ variable: holder }: Value, index: Value, length = 0): boolean {
  if (!t.isOnly(index.type, t.INTEGER) || index.type.low < 0) return false;
  const { lengthOf: measure } = index;
  return index.type.high < length || (measure !== undefined && measure.variable === holder && measure.by > 0);
}

/** An item as the program sees it, where a gap is `undefined`. */
const withoutHoles = (type: t.Type): t.Type =>
  type.kinds & t.HOLE ? t.withKinds(type, (type.kinds & ~t.HOLE) | t.UNDEFINED) : type;

/** What a lookup gives, which is `undefined` too unless `isThere`. */
export function lookedUp(cx: Context, stored: t.Type, code: () => ir.Expression, isThere: boolean): Value {
  if (t.isNever(stored)) return isThere ? cx.unreachable() : nothing(cx);
  const type = isThere ? withoutHoles(stored) : t.join(withoutHoles(stored), t.ofKinds(t.UNDEFINED));
  if (encodingOf(type) === "none") return unit(cx, type);
  return simplified(cx, { type, stored, code: code(), isLoose: !isThere });
}

export const itemCode = (cx: Context, value: Value, index: Value): ir.Expression =>
  variable(cx.at, holderOf(cx, plainList(cx, value)), encode(cx, index, index.type));

/** `index` is an integer, or has a name that is no index. */
export function readItem(cx: Context, value: Value, index: Value, isSure = false): Value {
  const shape = cx.shapeOf(value.type);
  const known = integerOf(index);
  const length = shape.keys?.length;
  if (known !== undefined && (known < 0 || known >= (length ?? MOST_ITEMS))) return nothing(cx);
  const stored = shape.typeAt(known === undefined ? undefined : String(known));
  return lookedUp(
    cx,
    stored,
    () => itemCode(cx, value, index),
    isSure || isInBounds(value, index, length ?? (shape.has(SHRINKS) ? 0 : value.least)),
  );
}

/** Freezing leaves nothing at the edge, so a change that may come after it is refused. */
export function expectThawed(cx: Context, shape: Shape): void {
  const mayBeLater =
    cx.instance.closure ||
    (cx.place.isGuarded && cx.place.region.parent) ||
    [...cx.frozen].some((each) => each.current === shape.current);
  if (shape.has(FROZEN) && mayBeLater) cx.refuse(notSupported(cx.at, "frozen"));
}

function noteChange(cx: Context, shape: Shape, isResized: boolean): void {
  expectThawed(cx, shape);
  cx.changedLists.push({ shape, isResized });
  if (cx.instance.closure) shape.raise(CHANGED_IN_CALLS);
  cx.noteEffects(isResized ? CHANGES | RESIZES : CHANGES);
}

/** Makes a function that tells whether the code made since may have changed a list, or only its length. */
export function watchingList(cx: Context, value: Value, onlyLength: boolean): () => boolean {
  const [from, { calls, resizingCalls }, writes] = [cx.changedLists.length, { ...cx.counts }, value.variable?.writes];
  return () => {
    const shape = cx.shapeOf(value.type);
    const hasCalled = onlyLength ? resizingCalls !== cx.counts.resizingCalls : calls !== cx.counts.calls;
    return (
      writes !== value.variable?.writes ||
      (hasCalled && shape.has(CHANGED_IN_CALLS)) ||
      cx.changedLists.slice(from).some((change) => change.shape.current === shape && (change.isResized || !onlyLength))
    );
  };
}

/** Gives a list other items. `value` must be repeatable. */
export function replaceItems(cx: Context, value: Value, make: (shape: Shape) => ir.Expression): void {
  const shape = cx.shapeOf(value.type);
  const holder = value.variable;
  expectThawed(cx, shape);
  shape.vary();
  if (!holder || !isSole(cx, value) || encodingOf(value.stored) === "tagged") shape.raise(BOXED);
  const items = make(shape);
  // It may have become an item of itself.
  if (!isSole(cx, value)) shape.raise(BOXED);
  if (holder && !shape.has(BOXED)) {
    cx.emit(assign(cx.at, holder.name, items));
    holder.writes++;
    cx.counts.writes++;
    cx.counts.growths++;
    if (!cx.inLibrary) cx.counts.ownWrites++;
  } else {
    cx.emit(assign(cx.at, holderOf(cx, plain(cx, value)), items, integer(cx.at, 0)));
    noteChange(cx, shape, true);
  }
}

export const append = (cx: Context, value: Value, segments: Segment[]): void =>
  replaceItems(cx, value, (shape) => {
    const parts = concatenated(cx, shape, segments);
    return chain(cx.at, "+", [plainList(cx, value), ...parts]);
  });

/** Where nothing asks for them, gaps are plain `undefined`. */
function holeFor(cx: Context, shape: Shape): Value {
  return shape.has(HOLES_MATTER) ? unit(cx, t.ofKinds(t.HOLE)) : nothing(cx);
}

/** `count` gaps, or copies of a value. */
function repeated(cx: Context, shape: Shape, item: Value, count: ir.Expression): ir.Expression {
  admit(cx, shape, undefined, item);
  return binary(list(cx.at, [encode(cx, item, shape.typeAt(undefined))]), "*", count);
}

export function filledList(cx: Context, count: ir.Expression, item?: Value): Value {
  const shape = allocate(cx, "list", undefined);
  return wrap(cx, shape, repeated(cx, shape, item ?? holeFor(cx, cx.shapeOf(t.ofThing(shape))), count));
}

/** `value` must be repeatable, and `index` an integer. */
export function writeItem(cx: Context, value: Value, index: Value, item: Value, isSure = false): void {
  const shape = cx.shapeOf(value.type);
  const isThere = isSure || isInBounds(value, index, shape.keys?.length);
  const isLength =
    index.code.type === "Call" && index.lengthOf !== undefined && index.lengthOf.variable === value.variable;
  if (isLength) return append(cx, value, [[item]]);
  if (!isThere) shape.vary();
  const key = shape.keys ? integerOf(index)?.toString() : undefined;
  admit(cx, shape, key, item);
  let [position, code] = [plain(cx, index), encode(cx, item, shape.typeAt(key))];
  if (!isThere) {
    // Either may measure the list, which is about to grow.
    [position, code] = [
      position.type === "Integer" ? position : cx.store(position),
      code.type === "Integer" ? code : cx.store(code),
    ];
    const length = builtin(cx.at, "len", repeatableCode(cx, plainList(cx, value)));
    const missing = binary(binary(position, "-", length), "+", integer(cx.at, 1));
    const grow = (): void =>
      replaceItems(cx, value, () =>
        binary(plainList(cx, value), "+", repeated(cx, shape, holeFor(cx, shape), missing)),
      );
    cx.emit(ifThen(binary(position, ">=", length), cx.collect(grow)));
  }
  cx.emit(assign(cx.at, holderOf(cx, plainList(cx, value)), code, position));
  noteChange(cx, shape, false);
}

/** Takes out an item that is there. */
export function removeItem(cx: Context, value: Value, index: Value): Value {
  const shape = cx.shapeOf(value.type);
  shape.vary();
  shape.raise(SHRINKS);
  const removed = cx.store(builtin(cx.at, "list_delitem", plainList(cx, value), plain(cx, index)));
  noteChange(cx, shape, true);
  return lookedUp(cx, shape.typeAt(undefined), () => removed, true);
}

export function readDetail(cx: Context, value: Value, name: string): Value {
  const shape = cx.shapeOf(value.type);
  shape.raise(DETAILED | BOXED);
  const code = (): ir.Expression => itemOf(cx, plain(cx, value), IDENTITY + 1 + DETAILS.indexOf(name));
  return lookedUp(cx, shape.details.get(name) ?? t.NEVER, code, false);
}
