/** Lists and objects as they are written, and the patterns that take them apart. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import type { Span } from "../../../../grammar/source/span.js";
import { textOf } from "../../core/constants.js";
import { isList } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import { expecting, isDefined, roughly } from "../failures.js";
import type { Segment } from "../lists.js";
import { createList, itemType, listOf, readItem, watchingHeap } from "../lists.js";
import type { Arguments, Value } from "../model.js";
import { createRecord, entriesOf } from "../records.js";
import { constant, GAP, holdsCollection, stable, staticOf } from "../values.js";
import { getMember } from "./reading.js";
import { toText } from "./text.js";
import { setMember } from "./writing.js";

/** A list of a known length is spread item by item up to this many. */
const MOST_SPREAD = 16;

/** What `...value` gives: its items if their number is known, or else a list of them. */
function spread(cx: Context, value: Value): Segment {
  const pack = staticOf(value.type);
  if (pack?.kind === "pack") return pack.values;
  const keys = isList(value.type) ? cx.shapeOf(value.type).keys : undefined;
  if (keys && keys.length <= MOST_SPREAD) return keys.map((_, at) => readItem(cx, value, constant(cx, at)));
  return isList(value.type) && !(itemType(cx, value).kinds & t.HOLE) ? value : helper(cx, "lookups.toList", value);
}

/** The first is always a run of single items. */
function segmentsOf(cx: Context, values: readonly Value[], spreads: readonly number[]): Segment[] {
  const segments: Segment[] = [[]];
  const isSpread = new Set(spreads);
  for (const [at, value] of values.entries()) {
    const items = isSpread.has(at) ? cx.apart(`spread ${at}`, () => spread(cx, value)) : [value];
    if (Array.isArray(items)) for (const item of items) (segments.at(-1) as Value[]).push(item);
    else segments.push(items, []);
  }
  return segments;
}

export function listLiteral(cx: Context, values: Value[], spreads: number[], holes: number[]): Value {
  for (const at of holes) values[at] = GAP;
  const segments = segmentsOf(cx, values, spreads);
  return segments.length === 1 ? createList(cx, segments[0] as Value[]) : listOf(cx, segments);
}

export function argumentsOf(cx: Context, given: Value[], spreads: number[]): Arguments {
  if (spreads.length === 0) return { values: given };
  const [values, ...others] = segmentsOf(cx, given, spreads);
  return { values: values as Value[], rest: others.length > 0 ? listOf(cx, others, "arguments") : undefined };
}

/** The entries go into one object for as long as their keys are known. The rest are set one by one. */
export function objectLiteral(cx: Context, operands: Value[], spreads: number[], keyPlaces: Span[]): Value {
  const [values, places] = [new Map<string, Value>(), new Map<string, Span>()];
  const isSpread = new Set(spreads);
  let record: Value | undefined;
  const made = (): Value => {
    record ??= createRecord(cx, values);
    return record;
  };
  for (const [at, place] of keyPlaces.entries()) {
    const value = operands[2 * at + 1];
    if (isSpread.has(at)) {
      const own = record ? undefined : entriesOf(cx, value);
      if (own) for (const [key, each] of own) values.set(key, each);
      else helper(cx, "lookups.copyInto", made(), value);
      continue;
    }
    const key = toText(cx, operands[2 * at]);
    const name = textOf(key);
    if (name === "__proto__") cx.refuse(notSupported(place, "prototype"));
    if (record || name === undefined) setMember(cx, made(), key, value);
    else {
      values.set(name, stable(cx, value));
      places.set(name, place);
    }
  }
  return record ?? { ...made(), form: { kind: "fields", values, places } };
}

/** The list from which a pattern takes the items of a value. */
export function unpacked(cx: Context, given: Value): Value {
  const value = expecting(cx, given, isDefined, roughly("The value is not iterable"));
  const list = isList(value.type) || value.type.kinds === t.FOREIGN ? value : helper(cx, "lookups.toList", value);
  return {
    ...list,
    form: { kind: "unpacked", hasChanged: holdsCollection(value.type) ? watchingHeap(cx) : undefined },
  };
}

export function take(cx: Context, list: Value, index: number, isRest: boolean): Value {
  const { form } = list;
  // JavaScript reads an item only when its turn comes, and this has read them all.
  if (form?.kind === "unpacked" && form.hasChanged?.()) cx.refuse(notSupported(cx.at, "changing-pattern"));
  return isRest ? helper(cx, "lookups.restOf", list, constant(cx, index)) : getMember(cx, list, constant(cx, index));
}

/** A new object with the other keys. */
export function omit(cx: Context, object: Value, keys: Value[]): Value {
  const taken = keys.map((key) => toText(cx, key));
  const names = taken.map(textOf);
  const entries = names.includes(undefined) ? undefined : entriesOf(cx, { ...object, form: undefined });
  if (!entries) return helper(cx, "lookups.omit", object, createList(cx, taken, "taken"));
  return createRecord(cx, new Map([...entries].filter(([key]) => !names.includes(key))));
}
