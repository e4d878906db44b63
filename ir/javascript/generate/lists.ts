/** Lists, as `represent/layouts.ts` lays them out. */

import { assign, binary, chain, foreach, integer, list, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { integerOf } from "../core/constants.js";
import { DETAILS, isList, shapeOf } from "../core/shape.js";
import * as t from "../core/types.js";
import { encodingOf } from "../represent/encodings.js";
import { encode } from "./encode.js";
import { held, holderOf, itemOf, plain } from "./held.js";
import type { Held, Writer } from "./writer.js";

/** The place in a box, after the items. The details of a match follow it. */
export const IDENTITY = 1;

export function nextIdentity(cx: Writer): ir.Expression {
  const counter = cx.shared("made", integer(cx.at, 0));
  cx.set(counter, binary(counter, "+", integer(cx.at, 1)));
  return cx.store(counter);
}

/** A new list of this type, from its plain ESI list. */
function wrapped(cx: Writer, type: t.Type, items: ir.Expression, details: ir.Expression[] = []): Held {
  const { isBoxed, isIdentified } = cx.layoutOf({ type });
  const identity = isIdentified ? [nextIdentity(cx)] : details.length > 0 ? [integer(cx.at, 0)] : [];
  return isBoxed ? { ...held(type, list(cx.at, [items, ...identity, ...details])), items } : held(type, items);
}

export function plainList(cx: Writer, value: Held): ir.Expression {
  return value.items ?? (cx.layoutOf(value).isBoxed ? itemOf(cx, plain(cx, value), 0) : plain(cx, value));
}

export const storedItems = ({ type }: { type: t.Type }): t.Type => shapeOf(type).typeAt(undefined);

export function createList(cx: Writer, type: t.Type, values: Held[], details: number): Held {
  const shape = shapeOf(type);
  const items = values
    .slice(0, values.length - details)
    .map((value, at) => encode(cx, value, shape.typeAt(String(at))));
  const extras = values.slice(items.length).map((value, at) => encode(cx, value, shape.detail(DETAILS[at])));
  return wrapped(cx, type, list(cx.at, items), extras);
}

/** A plain ESI list whose items are held as `stored`, with those in the encoding of `target`. */
function recoded(cx: Writer, code: ir.Expression, stored: t.Type, target: t.Type): ir.Expression {
  if (t.isNever(stored)) return list(cx.at, []);
  if (encodingOf(stored) === encodingOf(target)) return code;
  const [item, result] = [variable(cx.at, cx.temporary()), variable(cx.at, cx.temporary())];
  let converted: ir.Expression = item;
  const body = cx.collect(() => {
    converted = encode(cx, held(stored, item), target);
    cx.set(result, binary(result, "+", list(cx.at, [converted])));
  });
  if (converted === item) return code;
  cx.emitAll([assign(cx.at, result.name, list(cx.at, [])), foreach(cx.at, code, item.name, body)]);
  return result;
}

/** The operands of a sum of lists. */
function partsOf(cx: Writer, values: Held[], segments: boolean[], target: t.Type): ir.Expression[] {
  const parts: ir.Expression[] = [];
  let run: ir.Expression[] | undefined;
  for (const [at, value] of values.entries()) {
    if (segments[at]) parts.push(recoded(cx, plainList(cx, value), storedItems(value), target));
    else if (!run) parts.push(list(cx.at, []));
    run = segments[at] ? undefined : (parts.at(-1) as ir.List).items;
    run?.push(encode(cx, value, target));
  }
  return parts.filter((code) => code.type !== "List" || code.items.length > 0);
}

/** A sum is a new list, and a variable alone would not be. */
const newSum = (cx: Writer, parts: ir.Expression[]): ir.Expression =>
  chain(
    cx.at,
    "+",
    parts.length === 0 || (parts.length === 1 && parts[0].type === "Variable") ? [...parts, list(cx.at, [])] : parts,
  );

export const joinLists = (cx: Writer, type: t.Type, values: Held[], segments: boolean[]): Held =>
  wrapped(cx, type, newSum(cx, partsOf(cx, values, segments, storedItems({ type }))));

/** A new list of this type, with the items of a plain ESI list that are held as `stored`. */
export const listFrom = (cx: Writer, type: t.Type, code: ir.Expression, stored: t.Type): Held =>
  wrapped(cx, type, newSum(cx, [recoded(cx, code, stored, storedItems({ type }))]));

export const repeatItem = (cx: Writer, type: t.Type, item: Held, count: Held): Held =>
  wrapped(cx, type, binary(list(cx.at, [encode(cx, item, storedItems({ type }))]), "*", plain(cx, count)));

export function append(cx: Writer, given: Held, values: Held[], segments: boolean[], replaces: boolean): void {
  const parts = partsOf(cx, values, segments, storedItems(given));
  const holder = variable(cx.at, holderOf(cx, plain(cx, given)));
  const place = cx.layoutOf(given).isBoxed ? itemOf(cx, holder, 0) : holder;
  cx.set(place, replaces ? newSum(cx, parts) : chain(cx.at, "+", [place, ...parts]));
}

/** The type as which the item at this index is held. */
export const storedAt = (sequence: Held, index: Held): t.Type =>
  isList(sequence.type) ? shapeOf(sequence.type).typeAt(integerOf(index)?.toString()) : t.ofKinds(t.FILLED);

export function itemCode(cx: Writer, sequence: Held, index: Held): ir.Variable {
  const holder = holderOf(cx, isList(sequence.type) ? plainList(cx, sequence) : plain(cx, sequence));
  return variable(cx.at, holder, encode(cx, index, index.type));
}
