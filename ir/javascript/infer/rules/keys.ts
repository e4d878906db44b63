/** What reading, setting and asking for a key have in common. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { notSupported, typeConflict, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX } from "../../../../grammar/limits.js";
import { integerOf, isWide, textOf } from "../../core/constants.js";
import { describe } from "../../core/describe.js";
import {
  brandOf,
  DETAILS,
  HOLES_MATTER,
  INTEGER_KEYS,
  inListingOrder,
  isIndex,
  isList,
  MATCH,
} from "../../core/shape.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import { truthOf, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { expecting, isDefined, roughly } from "../failures.js";
import { createList, itemType, listFrom } from "../lists.js";
import type { Value } from "../model.js";
import { expectPrototype, hasField, isInherited } from "../records.js";
import { constant, staticOf } from "../values.js";
import { requestKey } from "./request.js";
import { toText } from "./text.js";

const PROTOTYPES: Readonly<Record<string, object>> = {
  list: Array.prototype,
  regex: RegExp.prototype,
  number: Number.prototype,
  function: Function.prototype,
  native: Function.prototype,
  Map: Map.prototype,
  Set: Set.prototype,
  Error: Error.prototype,
  URLSearchParams: URLSearchParams.prototype,
};

/** What JavaScript's own values of each kind inherit from. */
export function prototypeOf(type: t.Type): object {
  const { kinds, things } = type;
  if (things.length === 0)
    return kinds & (t.STRING | t.MARKUP) ? String.prototype : kinds & t.BOOLEAN ? Boolean.prototype : Number.prototype;
  const brand = brandOf(type);
  return PROTOTYPES[brand || things[0].kind] ?? (brand ? Object.getPrototypeOf([].keys()) : Object.prototype);
}

/** A key as an index of a list or a string. One that is no index finds nothing. */
export function indexOf(cx: Context, key: Value): Value {
  const name = textOf(key);
  if (name !== undefined) return constant(cx, isIndex(name) && Number(name) <= INTEGER_MAX ? Number(name) : -1);
  if (t.isOnly(key.type, t.INTEGER | t.NAN | t.NULLISH)) return key.type.kinds & t.INTEGER ? key : constant(cx, -1);
  return helper(cx, "lookups.toIndex", key);
}

export const nameOfKey = (key: Value): string | undefined => textOf(key) ?? integerOf(key)?.toString();

/** A match has named keys as well, which only a literal can reach. */
export function expectItemKey(cx: Context, list: Value, key: Value): void {
  const mayBeName =
    textOf(key) === undefined && (key.type.kinds & (t.STRING | t.MARKUP | t.FOREIGN) || key.type.things.length > 0);
  if (mayBeName && cx.shapeOf(list.type).has(MATCH)) cx.refuse(notSupported(cx.at, "match-keys"));
}

export function expectObject(cx: Context, object: Value, key: Value, action: "read" | "set"): Value {
  const name = nameOfKey(key);
  const doing = name === undefined ? "" : ` (${action === "read" ? "reading" : "setting"} '${name}')`;
  return expecting(cx, object, isDefined, {
    message: ({ kinds }) => `Cannot ${action} properties of ${kinds === t.NULL ? "null" : "undefined"}${doing}`,
    isExact: name !== undefined,
  });
}

/** A new list of an object's keys, in JavaScript's order. */
export function keysOf(cx: Context, record: Value): Value {
  const shape = cx.shapeOf(record.type);
  if (shape.keys)
    return createList(
      cx,
      inListingOrder(shape.keys).map((key) => constant(cx, key)),
      "keys",
    );
  const keys = listFrom(cx, { name: "keys" }, [record], t.ofKinds(t.STRING));
  return shape.has(INTEGER_KEYS) ? helper(cx, "lookups.indexesFirst", keys) : keys;
}

function hasItem(cx: Context, list: Value, key: Value, isOwn: boolean): Value {
  const name = textOf(key);
  if (name !== undefined && DETAILS.includes(name)) cx.refuse(notSupported(cx.at, "match-keys"));
  expectItemKey(cx, list, key);
  if (name !== undefined && !isIndex(name))
    return constant(cx, name === "length" || (!isOwn && name in Array.prototype));
  const isComputed = name === undefined && key.type.kinds & t.STRING && !cx.inLibrary && !isOwn;
  if (isComputed && !cx.shapeOf(list.type).has(HOLES_MATTER) && itemType(cx, list).kinds & t.STRING)
    cx.refuse(typeConflict(cx.at, "`in` looks among a list's indexes, not its items", "Write `list.includes(value)`."));
  return helper(cx, "lookups.hasItem", list, indexOf(cx, key));
}

function hasKey(cx: Context, record: Value, key: Value, isOwn: boolean): Value {
  if (brandOf(record.type) !== "")
    cx.refuse(
      unsupportedFeature(
        cx.at,
        `asking ${quoted(describe(record.type))} for its keys`,
        "Ask only a plain object or a list, after a test with `typeof`. For a `Map` or a `Set`, call `has`.",
      ),
    );
  const name = toText(cx, key);
  const known = textOf(name);
  if (!isOwn && known !== undefined && isInherited(known)) {
    expectPrototype(cx, record.type);
    return constant(cx, true);
  }
  if (!isOwn && known === undefined) cx.probe("key", name, constant(cx, true));
  return hasField(cx, record, name);
}

/** `key in object`, or with `isOwn`, `Object.hasOwn`. */
export function hasMember(cx: Context, object: Value, key: Value, isOwn: boolean): Value {
  const fits = (member: t.Type): boolean => (isOwn ? isDefined(member) : !member.things.every(isWide));
  return dispatch(cx, expecting(cx, object, fits, roughly("Cannot search for a key in this value")), (member) => {
    const thing = staticOf(member.type);
    if (isList(member.type)) return hasItem(cx, member, key, isOwn);
    if (thing?.kind === "request") return valueOfCondition(cx, truthOf(cx, requestKey(cx, thing, toText(cx, key))));
    return thing?.kind === "native"
      ? cx.refuse(notSupported(cx.at, "whole-namespace"))
      : hasKey(cx, member, key, isOwn);
  });
}
