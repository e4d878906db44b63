/** Objects, as `represent/layouts.ts` lays them out. */

import {
  assign,
  binary,
  chain,
  dictionary,
  foreach,
  ifThen,
  integer,
  list,
  negate,
  text,
  variable,
} from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { textOf } from "../core/constants.js";
import { shapeOf } from "../core/shape.js";
import * as t from "../core/types.js";
import { encode } from "./encode.js";
import { constantHeld, held, holderOf, plain, repeatable } from "./held.js";
import { nextIdentity } from "./lists.js";
import { is } from "./members.js";
import type { Test } from "./tests.js";
import type { Held, Writer } from "./writer.js";

/** The compiler's own keys. */
const IDENTITY = "id";
const ORDER = "order";

const prefixed = (cx: Writer, prefix: string, key: ir.Expression): ir.Expression =>
  key.type === "Text" ? text(cx.at, prefix + key.value) : chain(cx.at, "+", [text(cx.at, prefix), key]);

const slotOf = (cx: Writer, record: { type: t.Type }, key: ir.Expression): ir.Expression =>
  cx.layoutOf(record).isPrefixed ? prefixed(cx, "v", key) : key;

const under = (cx: Writer, record: Held, key: ir.Expression): ir.Variable =>
  variable(cx.at, holderOf(cx, plain(cx, record)), key);

const storedUnder = (record: Held, key: Held): t.Type => shapeOf(record.type).typeAt(textOf(key));

export function createRecord(cx: Writer, type: t.Type, keys: string[], values: Held[]): Held {
  const { at } = cx;
  const { isOrdered, isIdentified, isPrefixed } = cx.layoutOf({ type });
  const entries = keys.map((key, index) => ({
    key: slotOf(cx, { type }, text(at, key)),
    value: encode(cx, values[index], shapeOf(type).typeAt(key)),
  }));
  const add = (key: string, value: ir.Expression): unknown => entries.push({ key: text(at, key), value });
  if (isOrdered)
    add(
      ORDER,
      list(
        at,
        keys.map((key) => text(at, key)),
      ),
    );
  if (isOrdered) for (const key of keys) add(`h${key}`, integer(at, 1));
  if (isIdentified || (isPrefixed && entries.length === 0))
    add(IDENTITY, isIdentified ? nextIdentity(cx) : integer(at, 0));
  return held(type, dictionary(at, entries));
}

export const identityOf = (cx: Writer, record: Held): ir.Expression => under(cx, record, text(cx.at, IDENTITY));

export const keysCode = (cx: Writer, record: Held): ir.Expression => under(cx, record, text(cx.at, ORDER));

export const readField = (cx: Writer, record: Held, key: Held, type: t.Type, isThere: boolean): Held => ({
  ...{ type, stored: storedUnder(record, key), isLoose: !isThere },
  code: under(cx, record, slotOf(cx, record, plain(cx, key))),
});

export function hasField(cx: Writer, record: Held, key: Held): Test {
  if (cx.layoutOf(record).isOrdered) return under(cx, record, prefixed(cx, "h", plain(cx, key)));
  const type = t.union(storedUnder(record, key), t.ofKinds(t.UNDEFINED));
  return is(cx, repeatable(cx, readField(cx, record, key, type, false)), ({ kinds }) => kinds !== t.UNDEFINED);
}

/** The key may be read from this very object. */
function lasting(cx: Writer, key: Held): ir.Expression {
  const code = plain(cx, key);
  return isLiteral(code) || isPlainVariable(code) ? code : cx.store(code);
}

export function setField(cx: Writer, record: Held, key: Held, value: Held): void {
  const { at } = cx;
  const holder = holderOf(cx, plain(cx, record));
  const isRecorded = cx.layoutOf(record).isOrdered && !shapeOf(record.type).required.has(textOf(key) as string);
  const name = isRecorded ? lasting(cx, key) : plain(cx, key);
  cx.emit(assign(at, holder, encode(cx, value, storedUnder(record, key)), slotOf(cx, record, name)));
  if (!isRecorded) return;
  const [mark, order] = [prefixed(cx, "h", name), text(at, ORDER)];
  const longer = binary(variable(at, holder, order), "+", list(at, [name]));
  cx.emit(
    ifThen(negate(variable(at, holder, mark)), [
      assign(at, holder, integer(at, 1), mark),
      assign(at, holder, longer, order),
    ]),
  );
}

/** ESI cannot take a key out, so it is marked as gone. */
export function deleteField(cx: Writer, record: Held, key: Held): void {
  const { at } = cx;
  const [holder, name] = [holderOf(cx, plain(cx, record)), lasting(cx, key)];
  const [order, item] = [variable(at, holder, text(at, ORDER)), variable(at, cx.temporary())];
  cx.set(variable(at, holder, prefixed(cx, "h", name)), integer(at, 0));
  cx.set(
    variable(at, holder, prefixed(cx, "v", name)),
    encode(cx, constantHeld(cx, t.ofKinds(t.UNDEFINED)), storedUnder(record, key)),
  );
  const rest = cx.store(list(at, []));
  const keep = assign(at, rest.name, binary(rest, "+", list(at, [item])));
  cx.emit(foreach(at, order, item.name, [ifThen(variable(at, holder, prefixed(cx, "h", item)), [keep])]));
  cx.set(order, rest);
}
