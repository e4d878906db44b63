/** Reading, setting and deleting keys, on a value of any type. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { notSupported, typeConflict, unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { isAscii } from "../../../grammar/source/ascii.js";
import { builtin, text, variable } from "../../tree/build.js";
import { dispatch, either, membership, truthOf } from "../control/branches.js";
import { expecting, isDefined, nullishName } from "../control/failures.js";
import type { Context } from "../core/context.js";
import type { Static, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { HOLES_MATTER, isIndex, MATCH } from "../types/shape.js";
import { asInteger, isNumeric } from "./arithmetic.js";
import {
  brandOf,
  constant,
  describe,
  integerOf,
  isList,
  isShape,
  nothing,
  ofKinds,
  staticOf,
  textOf,
  typed,
} from "./constants.js";
import { encode, encodingOf, holderOf, narrowed, plain, repeatable } from "./encoding.js";
import { DETAILS, isInBounds, lengthOf, lookedUp, readDetail, readItem, writeItem } from "./lists.js";
import { withoutMarkup } from "./markup.js";
import { deleteField, expectPrototype, hasField, isInherited, readField, writeField } from "./records.js";
import { forKey, requestKey } from "./request.js";
import { booleanOf } from "./tests.js";
import { expectAscii, toText } from "./text.js";

const MOST_BYTES = 2 ** 31 - 1;

/** What JavaScript's own values of each kind inherit from. */
export function prototypeOf(type: t.Type): object {
  const { kinds, things } = type;
  if (things.length === 0)
    return kinds & t.STRING ? String.prototype : kinds & t.BOOLEAN ? Boolean.prototype : Number.prototype;
  const brand = brandOf(type);
  const known: Record<string, object> = {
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
  return known[brand || things[0].kind] ?? (brand ? Object.getPrototypeOf([].keys()) : Object.prototype);
}

function textLength(cx: Context, value: Value): Value {
  const known = textOf(value);
  if (known !== undefined && (!cx.inLibrary || isAscii(known))) return constant(cx, known.length);
  const holder = value.variable?.source.assignments.length === 0 ? value.variable : undefined;
  const length = typed(
    t.ofRange(Number(value.type.kinds === t.FILLED), MOST_BYTES),
    builtin(cx.at, "len", plain(cx, cx.inLibrary ? value : expectAscii(cx, value))),
  );
  return { ...length, lengthOf: holder && { variable: holder, by: 0 } };
}

export function readCharacter(cx: Context, value: Value, index: Value, isSure = false): Value {
  const [known, at] = [textOf(value), integerOf(index)];
  if (known !== undefined && at !== undefined && (!cx.inLibrary || isAscii(known)) && !/\p{Cs}/u.test(known[at] ?? ""))
    return constant(cx, known[at]);
  const subject = cx.inLibrary ? value : expectAscii(cx, value);
  const isThere =
    isSure || isInBounds(value, index, known?.length ?? value.least ?? Number(value.type.kinds === t.FILLED));
  return lookedUp(
    cx,
    t.ofKinds(t.FILLED),
    () => variable(cx.at, holderOf(cx, plain(cx, subject)), encode(cx, index, index.type)),
    isThere,
  );
}

/** A key as an index of a list or a string. One that is no index finds nothing. */
function indexOf(cx: Context, key: Value): Value {
  const name = textOf(key);
  if (name !== undefined) return constant(cx, isIndex(name) && Number(name) <= MOST_BYTES ? Number(name) : -1);
  if (isNumeric(key.type, t.NULLISH) && key.type.things.length === 0)
    return key.type.kinds & t.INTEGER ? key : constant(cx, -1);
  return cx.helper("lookups.toIndex", key);
}

const nameOfKey = (cx: Context, key: Value): string | undefined =>
  key.type.kinds & ~t.STRING || key.type.things.length ? undefined : textOf(toText(cx, key));

function refuseInherited(cx: Context, name: string, type: t.Type): never {
  if (name === "prototype" || name === "__proto__" || name === "constructor")
    cx.refuse(notSupported(cx.at, "prototype"));
  return cx.refuse(
    unsupportedFeature(
      cx.at,
      `reading ${quoted(name)} of ${quoted(describe(type))} as a value`,
      `If it is a method, call it where it stands: \`(x) => x.${name}()\`.`,
    ),
  );
}

export const refuseProperty = (cx: Context, name = ""): never =>
  cx.refuse(notSupported(cx.at, /^(?:call|apply|bind)$/.test(name) ? "apply" : "function-property"));

function readStatic(cx: Context, thing: Static, key: Value): Value {
  if (thing.kind === "request") return requestKey(cx, thing, toText(cx, key));
  const name = nameOfKey(cx, key);
  if (thing.kind === "pack")
    return name === "length"
      ? constant(cx, thing.values.length)
      : (thing.values[integerOf(key) as number] ?? nothing(cx));
  if (
    thing.kind === "regex" &&
    name &&
    /^(?:source|flags|global|ignoreCase|multiline|dotAll|sticky|unicode)$/.test(name)
  )
    return constant(cx, new RegExp(thing.literal.pattern, thing.literal.flags)[name as "source"]);
  if (thing.kind === "regex") cx.refuse(notSupported(cx.at, "regex-state"));
  if (thing.kind === "number" && name && !(name in Number.prototype)) return nothing(cx);
  if (thing.kind === "native" && thing.keys && name === undefined) cx.refuse(notSupported(cx.at, "whole-namespace"));
  const member = thing.kind === "native" && name !== undefined && thing.member?.(name);
  return member || refuseProperty(cx, name);
}

/** In a table without such keys, `''` finds nothing as `'undefined'` does, and needs no test. */
function keyFor(cx: Context, record: Value, key: Value): Value {
  const { keys } = cx.shapeOf(record.type);
  const isBlank = t.isOnly(key.type, t.FILLED | t.UNDEFINED) && encodingOf(key.type) === "blank";
  return isBlank && keys && !keys.includes("") && !keys.includes("undefined")
    ? ofKinds(t.STRING, encode(cx, key, key.type))
    : toText(cx, key);
}

function readRecord(cx: Context, record: Value, given: Value): Value {
  const brand = brandOf(record.type);
  const shape = cx.shapeOf(record.type);
  const key = keyFor(cx, record, given);
  const name = textOf(key);
  if (cx.inLibrary) return readField(cx, record, key);
  if (brand === "URLSearchParams" && name === "size") return cx.helper("lookups.countPairs", record);
  const isOwn = name !== undefined && shape.required.has(name);
  if (name !== undefined && !isOwn && (name in prototypeOf(record.type) || (brand === "Error" && name === "stack")))
    refuseInherited(cx, name, record.type);
  if (name !== undefined) return readField(cx, record, key);
  if (brand)
    cx.refuse(
      unsupportedFeature(cx.at, `computed keys on a ${brand}`, brand === "Map" ? "Call `get(key)`." : "Name the key."),
    );
  const checked = cx.options.isWatched ? repeatable(cx, key) : key;
  const holder = cx.options.isWatched ? repeatable(cx, record) : record;
  const found = readField(cx, holder, checked);
  cx.watch("key", () => [plain(cx, checked), found.isLoose ? found.code : variable(cx.at, cx.temporary())]);
  return found;
}

function readMatch(cx: Context, match: Value, name: string): Value {
  if (name === "index" && !cx.inLibrary)
    cx.watch("ascii", () => [plain(cx, toText(cx, readDetail(cx, match, "input")))]);
  return readDetail(cx, match, name);
}

/** A match has named keys as well, which only a literal can reach. */
function expectItemKey(cx: Context, list: Value, key: Value): void {
  const mayBeName =
    nameOfKey(cx, key) === undefined && (key.type.kinds & (t.STRING | t.FOREIGN) || key.type.things.length > 0);
  if (mayBeName && cx.shapeOf(list.type).has(MATCH)) cx.refuse(notSupported(cx.at, "match-keys"));
}

function readMember(cx: Context, object: Value, key: Value): Value {
  const { type } = object;
  const thing = staticOf(type);
  const name = nameOfKey(cx, key);
  if (thing) return readStatic(cx, thing, key);
  if (brandOf(type) !== undefined) return readRecord(cx, object, key);
  if (type.kinds === t.FOREIGN) {
    if (name === "length") return typed(t.ofRange(0, MOST_BYTES), builtin(cx.at, "len", plain(cx, object)));
    const index = plain(cx, t.isOnly(key.type, t.INTEGER) ? key : toText(cx, key));
    return ofKinds(t.FOREIGN, variable(cx.at, holderOf(cx, plain(cx, object)), index, text(cx.at, "")));
  }
  const isSequence = isList(type) || type.kinds & t.STRING;
  if (isSequence && name === "length") return isList(type) ? lengthOf(cx, object) : textLength(cx, object);
  if (isList(type) && name && DETAILS.includes(name)) return readMatch(cx, repeatable(cx, object), name);
  if (name !== undefined && name in prototypeOf(type)) refuseInherited(cx, name, type);
  if (!isSequence || (name !== undefined && !isIndex(name))) return nothing(cx);
  if (isList(type)) expectItemKey(cx, object, key);
  return isList(type) ? readItem(cx, object, indexOf(cx, key)) : readCharacter(cx, object, indexOf(cx, key));
}

export function expectObject(cx: Context, object: Value, key: Value, action: "read" | "set"): Value {
  const name = textOf(key) ?? integerOf(key)?.toString();
  return expecting(cx, object, isDefined, {
    message: (member) =>
      `Cannot ${action} properties of ${nullishName(member)}${name === undefined ? "" : ` (${action === "read" ? "reading" : "setting"} '${name}')`}`,
    isExact: name !== undefined,
  });
}

function onEachMember(
  cx: Context,
  object: Value,
  others: Value[],
  handle: (member: Value, ...others: Value[]) => Value,
): Value {
  const ready =
    t.membersOf(object.type).length > 1
      ? others.map((value) => ({ ...repeatable(cx, value), shortcuts: undefined }))
      : others;
  return dispatch(cx, object, (member) => handle(member, ...ready));
}

export const getMember = (cx: Context, object: Value, key: Value): Value =>
  onEachMember(
    cx,
    expectObject(cx, withoutMarkup(cx, forKey(cx, object, textOf(key) ?? integerOf(key)?.toString())), key, "read"),
    [key],
    (member, ready) => readMember(cx, member, ready),
  );

function refuseChange(cx: Context, { type }: Value): never {
  const kind = type.things[0]?.kind;
  if (kind === "request") cx.refuse(notSupported(cx.at, "request-keys"));
  if (kind && kind !== "number" && kind !== "record")
    cx.refuse(
      notSupported(cx.at, kind === "regex" ? "regex-state" : kind === "list" ? "list-property" : "function-property"),
    );
  return cx.refuse(
    typeConflict(
      cx.at,
      `This changes a key of ${quoted(describe(type))}, which has none that can change`,
      "Make a new value instead.",
    ),
  );
}

function expectChangeable(cx: Context, object: Value): void {
  const brand = brandOf(object.type);
  if (!isShape(object.type.things[0]) || (brand && brand !== "Error" && !cx.inLibrary)) refuseChange(cx, object);
}

function writeMember(cx: Context, source: Value, key: Value, value: Value): void {
  expectChangeable(cx, source);
  if (!isList(source.type)) {
    const converted = toText(cx, key);
    const name = cx.options.isWatched ? repeatable(cx, converted) : converted;
    if (textOf(name) === undefined) cx.watch("key", () => [plain(cx, name)]);
    return writeField(cx, source, name, value);
  }
  const name = nameOfKey(cx, key);
  if (name === "length") return void cx.helper("lookups.setLength", source, value);
  const index = asInteger(cx, indexOf(cx, key));
  if (index.type.high < 0) refuseChange(cx, source);
  writeItem(cx, repeatable(cx, source), index, value);
}

export function setMember(cx: Context, object: Value, key: Value, value: Value): void {
  const defined = expectObject(cx, object, key, "set");
  // Beside an object, as in a tree whose nodes also hold numbers, a primitive is JavaScript's TypeError.
  const holder = defined.type.things.some(isShape)
    ? expecting(
        cx,
        defined,
        ({ kinds, things }) => kinds === t.FOREIGN || things.some(({ kind }) => kind !== "number"),
        {
          message: () => "Cannot create a property on a primitive value",
          isExact: false,
        },
      )
    : defined;
  onEachMember(cx, holder, [key, value], (member, readyKey, readyValue) => {
    writeMember(cx, member, readyKey, readyValue);
    return nothing(cx);
  });
}

export function deleteMember(cx: Context, object: Value, key: Value): Value {
  const defined = expecting(cx, object, isDefined, {
    message: () => "Cannot convert undefined or null to object",
    isExact: true,
  });
  return onEachMember(cx, defined, [key], (member, ready) => {
    expectChangeable(cx, member);
    if (!isList(member.type)) deleteField(cx, member, toText(cx, ready));
    else if (nameOfKey(cx, ready) === "length") refuseChange(cx, member);
    else cx.helper("lookups.deleteItem", member, indexOf(cx, ready));
    return constant(cx, true);
  });
}

function hasItem(cx: Context, list: Value, key: Value, isOwn: boolean): Value {
  const name = nameOfKey(cx, key);
  if (name !== undefined && DETAILS.includes(name)) cx.refuse(notSupported(cx.at, "match-keys"));
  expectItemKey(cx, list, key);
  if (name !== undefined && !isIndex(name))
    return constant(cx, name === "length" || (!isOwn && name in Array.prototype));
  if (
    name === undefined &&
    key.type.kinds & t.STRING &&
    !cx.inLibrary &&
    !isOwn &&
    !cx.shapeOf(list.type).has(HOLES_MATTER) &&
    cx.shapeOf(list.type).typeAt(undefined).kinds & t.STRING
  )
    cx.refuse(typeConflict(cx.at, "`in` looks among a list's indexes, not its items", "Write `list.includes(value)`."));
  return cx.helper("lookups.hasItem", list, indexOf(cx, key));
}

/** `key in object`, or with `isOwn`, `Object.hasOwn`. */
export function hasMember(cx: Context, object: Value, key: Value, isOwn: boolean): Value {
  const fits = (member: t.Type): boolean =>
    isOwn ? isDefined(member) : member.things.some(({ kind }) => kind !== "number");
  const checked = expecting(cx, object, fits, {
    message: () => "Cannot search for a key in this value",
    isExact: false,
  });
  return onEachMember(cx, checked, [key], (member, ready) => {
    const thing = staticOf(member.type);
    if (isList(member.type)) return hasItem(cx, member, ready, isOwn);
    if (thing?.kind === "request") return booleanOf(cx, truthOf(cx, requestKey(cx, thing, toText(cx, ready))).test);
    if (thing?.kind === "native") cx.refuse(notSupported(cx.at, "whole-namespace"));
    if (brandOf(member.type) !== "")
      cx.refuse(
        unsupportedFeature(
          cx.at,
          `asking ${quoted(describe(member.type))} for its keys`,
          "Ask only a plain object or a list, after a test with `typeof`. For a `Map` or a `Set`, call `has`.",
        ),
      );
    const name = repeatable(cx, toText(cx, ready));
    const known = textOf(name);
    if (!isOwn && known !== undefined && isInherited(known)) {
      expectPrototype(cx, member.type);
      return constant(cx, true);
    }
    const test = hasField(cx, member, name);
    if (!isOwn && known === undefined) cx.watch("key", () => [plain(cx, name), variable(cx.at, cx.temporary())]);
    return booleanOf(cx, test);
  });
}

/** `value`, or what `fallback` gives where it is `undefined`. */
export function withDefault(cx: Context, source: Value, fallback: () => Value): Value {
  if (!(source.type.kinds & t.UNDEFINED)) return source;
  const value = repeatable(cx, source);
  return either(
    cx,
    membership(cx, value, ({ kinds }) => kinds === t.UNDEFINED),
    fallback,
    () => narrowed(cx, value, t.without(value.type, t.UNDEFINED)),
  );
}
