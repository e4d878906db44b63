/** Reading a key, of a value of any type. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { alwaysThrows, notSupported, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { INTEGER_MAX } from "../../../../grammar/limits.js";
import { isAscii } from "../../../../grammar/source/ascii.js";
import { integerOf, textOf } from "../../core/constants.js";
import { describe } from "../../core/describe.js";
import { brandOf, DETAILS, isIndex, isList } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import { membership, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { isInBounds, lengthOf, lookedUp, measured, readDetail, readItem } from "../lists.js";
import type { Static, Value } from "../model.js";
import { readField } from "../records.js";
import { constant, NOTHING, staticOf } from "../values.js";
import { expectItemKey, expectObject, indexOf, nameOfKey, prototypeOf } from "./keys.js";
import { forKey, requestKey } from "./request.js";
import { expectAscii, toText, withoutMarkup } from "./text.js";

function textLength(cx: Context, text: Value): Value {
  const known = textOf(text);
  if (known !== undefined && (!cx.inLibrary || isAscii(known))) return constant(cx, known.length);
  return measured(cx, cx.inLibrary ? text : expectAscii(cx, text), Number(text.type.kinds === t.FILLED), false);
}

export function readCharacter(cx: Context, text: Value, index: Value, isSure = false): Value {
  const [known, at] = [textOf(text), integerOf(index)];
  if (known !== undefined && at !== undefined && (!cx.inLibrary || isAscii(known)) && !/\p{Cs}/u.test(known[at] ?? ""))
    return constant(cx, known[at]);
  if (!cx.inLibrary) expectAscii(cx, text);
  const isThere =
    isSure || isInBounds(text, index, known?.length ?? text.least ?? Number(text.type.kinds === t.FILLED));
  return lookedUp(cx, { name: "item", isThere }, [text, index], t.ofKinds(t.FILLED), isThere);
}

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
  const name = textOf(key);
  if (thing.kind === "pack")
    return name === "length" ? constant(cx, thing.values.length) : (thing.values[integerOf(key) as number] ?? NOTHING);
  if (thing.kind === "regex")
    return name && /^(?:source|flags|global|ignoreCase|multiline|dotAll|sticky|unicode)$/.test(name)
      ? constant(cx, new RegExp(thing.pattern, thing.flags)[name as "source"])
      : cx.refuse(notSupported(cx.at, "regex-state"));
  if (thing.kind === "number" && name && !(name in Number.prototype)) return NOTHING;
  if (thing.kind === "native" && thing.keys && name === undefined) cx.refuse(notSupported(cx.at, "whole-namespace"));
  const member = thing.kind === "native" && name !== undefined && thing.member?.(name);
  return member || refuseProperty(cx, name);
}

/** In a table without such keys, `''` finds nothing as `'undefined'` does, and is cheaper. */
export function keyFor(cx: Context, record: Value, key: Value): Value {
  const { keys } = cx.shapeOf(record.type);
  const mayBeBlank = key.type.kinds === (t.FILLED | t.UNDEFINED) && key.type.things.length === 0;
  return mayBeBlank && keys && !keys.includes("") && !keys.includes("undefined")
    ? cx.compute({ name: "orElse", when: "undefined" }, [key, constant(cx, "")], t.ofKinds(t.STRING))
    : toText(cx, key);
}

function readRecord(cx: Context, record: Value, given: Value): Value {
  const brand = brandOf(record.type);
  const key = keyFor(cx, record, given);
  const name = textOf(key);
  if (cx.inLibrary) return readField(cx, record, key);
  if (brand === "URLSearchParams" && name === "size") return helper(cx, "lookups.countPairs", record);
  if (name === undefined && brand)
    cx.refuse(
      unsupportedFeature(cx.at, `computed keys on a ${brand}`, brand === "Map" ? "Call `get(key)`." : "Name the key."),
    );
  const isOwn = name === undefined || cx.shapeOf(record.type).required.has(name);
  if (!isOwn && (name in prototypeOf(record.type) || (brand === "Error" && name === "stack")))
    refuseInherited(cx, name, record.type);
  const found = readField(cx, record, key);
  if (name === undefined)
    cx.probe(
      "key",
      key,
      valueOfCondition(
        cx,
        membership(cx, found, ({ kinds }) => kinds === t.UNDEFINED),
      ),
    );
  return found;
}

function readForeign(cx: Context, object: Value, key: Value): Value {
  if (textOf(key) === "length") return cx.compute({ name: "length" }, [object], t.ofRange(0, INTEGER_MAX));
  return cx.compute(
    { name: "outsideKey" },
    [object, t.isOnly(key.type, t.INTEGER) ? key : toText(cx, key)],
    object.type,
  );
}

function readMember(cx: Context, object: Value, key: Value): Value {
  const { type } = object;
  const thing = staticOf(type);
  const name = textOf(key);
  if (thing) return readStatic(cx, thing, key);
  if (brandOf(type) !== undefined) return readRecord(cx, object, key);
  if (type.kinds === t.FOREIGN) return readForeign(cx, object, key);
  const isSequence = isList(type) || type.kinds & t.STRING;
  if (isSequence && name === "length") return isList(type) ? lengthOf(cx, object) : textLength(cx, object);
  if (isList(type) && name && DETAILS.includes(name)) {
    if (name === "index" && !cx.inLibrary) cx.probe("ascii", readDetail(cx, object, "input"));
    return readDetail(cx, object, name);
  }
  if (name !== undefined && name in prototypeOf(type)) refuseInherited(cx, name, type);
  if (!isSequence || (name !== undefined && !isIndex(name))) return NOTHING;
  if (!isList(type)) return readCharacter(cx, object, indexOf(cx, key));
  expectItemKey(cx, object, key);
  return readItem(cx, object, indexOf(cx, key));
}

export function getMember(cx: Context, given: Value, key: Value): Value {
  const object = expectObject(cx, withoutMarkup(cx, forKey(cx, given, nameOfKey(key))), key, "read");
  return dispatch(cx, object, (member) => readMember(cx, member, key));
}

/** `value`, with a note if it is a key that its object never has. */
export function notingMissing(value: Value, key: Value): Value {
  const name = textOf(key);
  return name !== undefined && t.isOnly(value.type, t.UNDEFINED)
    ? { ...value, form: { kind: "missing", key: name } }
    : value;
}

/** Such a key is most likely misspelt, if something is asked of its value. */
export function warnOfMissing(cx: Context, { form }: Value): void {
  if (form?.kind === "missing" && !cx.inLibrary && !cx.place.isGuarded && cx.place.depth === 0)
    cx.report(alwaysThrows(cx.at, `${quoted(form.key)} is never set`));
}
