/** The tables that `evaluate` leaves, which hold constants and are only looked into. */

import * as t from "../../core/types.js";
import { either } from "../branches.js";
import { membership } from "../conditions.js";
import type { Context } from "../context.js";
import { readItem } from "../lists.js";
import type { Value } from "../model.js";
import { createRecord, readField } from "../records.js";
import { constant, NOTHING, narrowed } from "../values.js";
import { getMember, keyFor } from "./reading.js";
import { asText, refuseForeign, toText } from "./text.js";

export const tableOf = (cx: Context, keys: string[], values: Value[]): Value =>
  createRecord(cx, new Map(keys.map((key, at) => [key, values[at]])));

/** With `only`, as a `Map` does: a key of another type finds nothing, and no key is inherited. */
export function lookUpKey(cx: Context, table: Value, given: Value, only: "string" | "number" | undefined): Value {
  if (t.isOnly(table.type, t.NULLISH)) return NOTHING;
  if (!only) return getMember(cx, table, given);
  const key = asText(cx, given);
  const wanted = only === "string" ? t.STRING : t.INTEGER;
  refuseForeign(cx, key);
  const isPlain =
    t.isOnly(key.type, wanted) ||
    (t.isOnly(key.type, wanted | t.UNDEFINED | (only === "number" ? t.NAN : 0)) &&
      !cx.shapeOf(table.type).required.has("undefined"));
  if (isPlain) return readField(cx, table, keyFor(cx, table, key));
  const fits = membership(cx, key, ({ kinds }) => (kinds & wanted) !== 0);
  return either(
    cx,
    fits,
    () => readField(cx, table, toText(cx, narrowed(cx, key, t.part(key.type, wanted)))),
    () => NOTHING,
  );
}

export function columnOf(cx: Context, row: Value, index: number | undefined): Value {
  const type = t.without(row.type, t.NULLISH);
  if (t.isNever(type)) return NOTHING;
  const present = { ...row, type, form: undefined, cell: undefined };
  return index === undefined ? present : readItem(cx, present, constant(cx, index), true);
}

export function watchedKey(cx: Context, key: Value): Value {
  cx.probe("key", key, constant(cx, true));
  return key;
}
