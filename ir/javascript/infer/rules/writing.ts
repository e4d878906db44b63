/** Setting and deleting a key, of a value of any type. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { notSupported, typeConflict } from "../../../../grammar/diagnostics/javascript.js";
import { isWide, textOf } from "../../core/constants.js";
import { describe } from "../../core/describe.js";
import { brandOf, isList, isShape } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import { expecting, isDefined, roughly } from "../failures.js";
import { writeItem } from "../lists.js";
import type { Value } from "../model.js";
import { deleteField, writeField } from "../records.js";
import { constant, NOTHING } from "../values.js";
import { expectObject, indexOf } from "./keys.js";
import { asInteger } from "./numbers.js";
import { toText } from "./text.js";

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

function writeMember(cx: Context, object: Value, key: Value, value: Value): void {
  expectChangeable(cx, object);
  if (!isList(object.type)) {
    const name = toText(cx, key);
    if (textOf(name) === undefined) cx.probe("new-key", name);
    return writeField(cx, object, name, value);
  }
  if (textOf(key) === "length") return void helper(cx, "lookups.setLength", object, value);
  const index = asInteger(cx, indexOf(cx, key));
  if (index.type.high < 0) refuseChange(cx, object);
  writeItem(cx, object, index, value);
}

export function setMember(cx: Context, object: Value, key: Value, value: Value): void {
  const defined = expectObject(cx, object, key, "set");
  const hasKeys = ({ kinds, things }: t.Type): boolean => kinds === t.FOREIGN || !things.every(isWide);
  // Beside an object, as in a tree whose nodes also hold numbers, a primitive is JavaScript's TypeError.
  const holder = defined.type.things.some(isShape)
    ? expecting(cx, defined, hasKeys, roughly("Cannot create a property on a primitive value"))
    : defined;
  dispatch(cx, holder, (member) => {
    writeMember(cx, member, key, value);
    return NOTHING;
  });
}

export function deleteMember(cx: Context, object: Value, key: Value): Value {
  const defined = expecting(cx, object, isDefined, {
    message: () => "Cannot convert undefined or null to object",
    isExact: true,
  });
  return dispatch(cx, defined, (member) => {
    expectChangeable(cx, member);
    if (!isList(member.type)) deleteField(cx, member, toText(cx, key));
    else if (textOf(key) === "length") refuseChange(cx, member);
    else helper(cx, "lookups.deleteItem", member, indexOf(cx, key));
    return constant(cx, true);
  });
}
