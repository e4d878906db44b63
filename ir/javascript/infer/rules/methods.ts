/** Calls of methods. Most are functions of the library, which get the receiver as their first argument. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import {
  alwaysThrows,
  notSupported,
  typeConflict,
  unsupportedFeature,
} from "../../../../grammar/diagnostics/javascript.js";
import { closest, didYouMean } from "../../../../grammar/diagnostics/suggest.js";
import type { Primitive } from "../../core/constants.js";
import { constantOf, textOf } from "../../core/constants.js";
import { describe } from "../../core/describe.js";
import { brandOf, isList, isShape } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { exportsOf, LIBRARY_METHODS, methodNames } from "../../library/sources.js";
import { dispatch } from "../branches.js";
import { callValue, helper, libraryExport } from "../calls.js";
import { disjunction, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import type { Complaint } from "../failures.js";
import { expectFunction, expecting } from "../failures.js";
import { append, createList, itemType, lengthOf } from "../lists.js";
import type { Arguments, Regex, Value } from "../model.js";
import { expectPrototype, isInherited } from "../records.js";
import { constant, NOTHING, stable, staticOf, whole } from "../values.js";
import { strictlyEqual } from "./equality.js";
import { expectObject, prototypeOf } from "./keys.js";
import { getMember, refuseProperty } from "./reading.js";
import { asText, holdsMarkup, isMarkup, joinedFrom, markupOf, withoutMarkup } from "./text.js";

/** Up to this many constants are searched by a row of comparisons. */
const MOST_COMPARISONS = 8;

/** A folded string may be this much longer than what it was made from. */
const MOST_GROWTH = 200;

/** A joined list may be needed as a list too, and then the page holds its text twice. */
const LONGEST_JOIN = 2000;

const KEEPS_MARKUP = /^(?:trim|trimStart|trimEnd|repeat)$/;

type Subject = keyof typeof LIBRARY_METHODS;

function subjectOf(type: t.Type): Subject | undefined {
  const { kinds, things } = type;
  if (things.length === 0)
    return kinds & t.STRING ? "String" : kinds & t.BOOLEAN ? "Boolean" : kinds & t.FOREIGN ? undefined : "Number";
  const brand = brandOf(type);
  if (brand !== undefined) return brand in LIBRARY_METHODS ? (brand as Subject) : brand ? undefined : "Object";
  return ({ list: "Array", number: "Number", regex: "RegExp", request: "String" } as const)[things[0].kind as "list"];
}

/** What JavaScript's own function gives, if all its arguments are constants. */
export function foldCall(
  cx: Context,
  original: unknown,
  receiver: Value | undefined,
  { values, rest }: Arguments,
): Value | undefined {
  const known = [...(receiver ? [receiver] : []), ...values].map(({ type }) => constantOf(type));
  if (rest || typeof original !== "function" || !known.every((each) => each !== undefined)) return undefined;
  const inputs = known.map(([each]) => each);
  if (/^(?:repeat|pad)/.test(original.name) && Number(inputs[1]) > MOST_GROWTH) return undefined;
  let result: unknown;
  try {
    result = receiver ? original.call(inputs[0], ...inputs.slice(1)) : original(...inputs);
  } catch {
    return undefined;
  }
  const parts: unknown[] = Array.isArray(result) ? result : [result];
  const isSmall = parts.join("").length + parts.length * 3 <= inputs.join("").length + MOST_GROWTH;
  const isPlain = parts.every((part) => Object(part) !== part && !/\p{Cs}/u.test(String(part)));
  if (!isSmall || !isPlain || (Array.isArray(result) && original.name !== "split")) return undefined;
  const constants = parts.map((part) => constant(cx, part as Primitive));
  return Array.isArray(result) ? createList(cx, constants, "folded") : constants[0];
}

/** The items of a list, if they are all constants. */
function constantItems(cx: Context, list: Value): Primitive[] | undefined {
  const { keys, fields } = cx.shapeOf(list.type);
  const items = fields && keys?.map((key) => constantOf(fields.get(key) ?? t.NEVER));
  return items?.every((item) => item !== undefined) ? items.map(([item]) => item) : undefined;
}

/** A list of constants becomes one text, from which a regex can then be made. */
function join(cx: Context, list: Value, values: Value[]): Value | undefined {
  const between = constantOf((values[0] ?? NOTHING).type);
  const text = between && constantItems(cx, list)?.join(between[0] === undefined ? "," : String(between[0]));
  if (text !== undefined && text.length <= LONGEST_JOIN) return constant(cx, text);
  const parts = [itemType(cx, list), ...values.map(({ type }) => type)];
  return parts.some(holdsMarkup) ? joinedFrom(cx, parts, helper(cx, "array.join", list, ...values)) : undefined;
}

function includes(cx: Context, list: Value, value: Value): Value | undefined {
  const { keys } = cx.shapeOf(list.type);
  const items = keys && keys.length <= MOST_COMPARISONS ? constantItems(cx, list) : undefined;
  if (!items || items.some(Number.isNaN)) return undefined;
  const sought = stable(cx, asText(cx, value));
  return valueOfCondition(
    cx,
    disjunction(
      cx,
      items.map((item) => () => strictlyEqual(cx, sought, constant(cx, item))),
    ),
  );
}

function callListMethod(cx: Context, list: Value, name: string, { values, rest }: Arguments): Value | undefined {
  if (name === "push") {
    append(cx, list, rest ? [values, rest] : [values]);
    return lengthOf(cx, list);
  }
  if (rest) return undefined;
  // `Array(n).fill(x)` never has gaps.
  if (name === "fill" && list.form?.kind === "gaps" && values.length === 1)
    return helper(cx, "lookups.filledArray", list.form.size, values[0]);
  if (name === "join" && !cx.inLibrary) return join(cx, list, values);
  return name === "includes" && values.length === 1 ? includes(cx, list, values[0]) : undefined;
}

/** Whether the call is of something that the value holds, and not of a method. */
export function holdsCallee(cx: Context, type: t.Type, name: string): boolean {
  const kind = staticOf(type)?.kind;
  if (kind) return kind === "native";
  const brand = brandOf(type);
  if (brand !== "" && brand !== "Error") return false;
  return !isInherited(name) || cx.shapeOf(type).fields?.has(name) || cx.shapeOf(type).required.has(name);
}

const WAYS_OUT: ReadonlyMap<string, string> = new Map([
  ["localeCompare", "Compare with `<`, as in `a < b ? -1 : a > b ? 1 : 0`."],
  ["toLocaleString", "Put the separators in with `replace`, or with a template."],
  ["next", "Spread the iterator, as in `[...map.keys()][0]`, or loop over it."],
  ["trimLeft", "Write `trimStart`."],
  ["trimRight", "Write `trimEnd`."],
  ["normalize", "Replace the characters that matter with `replaceAll`."],
]);

function refuseMethod(cx: Context, type: t.Type, name: string): never {
  if (staticOf(type)?.kind === "function") refuseProperty(cx, name);
  const subject = subjectOf(type);
  const known = subject ? methodNames(subject) : [];
  const otherwise =
    known.length > 0 ? `It has ${known.join(", ")}.` : "Convert it first, with `String(…)` or `[...values]`.";
  const hint = WAYS_OUT.get(name) ?? didYouMean(closest(name, known), otherwise);
  if (type.kinds === t.FOREIGN || name in prototypeOf(type))
    cx.refuse(unsupportedFeature(cx.at, `the method ${quoted(name)} of ${quoted(describe(type, 0))}`, hint));
  const [thing] = type.things;
  const origin = isShape(thing) ? { span: thing.current.origin, message: "the value is made here" } : undefined;
  return cx.refuse(
    typeConflict(cx.at, `This value is ${quoted(describe(type))}, which has no method ${quoted(name)}`, hint, origin),
  );
}

function callOnMember(cx: Context, receiver: Value, name: string, args: Arguments, complaint: Complaint): Value {
  if (holdsCallee(cx, receiver.type, name))
    return callValue(cx, expectFunction(cx, getMember(cx, receiver, constant(cx, name)), complaint), args);
  expectPrototype(cx, receiver.type);
  const subject = subjectOf(receiver.type);
  const original = !name.includes("ocale") && (prototypeOf(receiver.type) as Record<string, unknown>)[name];
  const known =
    (isList(receiver.type) && callListMethod(cx, receiver, name, args)) || foldCall(cx, original, receiver, args);
  if (known) return known;
  const files = subject && name !== "construct" ? LIBRARY_METHODS[name === "hasOwnProperty" ? "Object" : subject] : [];
  const file = files.find((each) => exportsOf(each).includes(name)) ?? refuseMethod(cx, receiver.type, name);
  const values = subject === "String" ? args.values.map((value) => asText(cx, value)) : args.values;
  return callValue(cx, libraryExport(cx, file, name) as Value, { ...args, values: [receiver, ...values] });
}

export function callMethod(cx: Context, object: Value, name: string, args: Arguments, complaint: Complaint): Value {
  if (isMarkup(object.type) && KEEPS_MARKUP.test(name))
    return markupOf(cx, callMethod(cx, withoutMarkup(cx, object), name, args, complaint));
  const subject = name === "hasOwnProperty" ? withoutMarkup(cx, object) : asText(cx, object);
  const defined = expectObject(cx, subject, constant(cx, name), "read");
  const has = (member: t.Type): boolean =>
    member.kinds === t.FOREIGN || holdsCallee(cx, member, name) || name in prototypeOf(member);
  const members = t.membersOf(defined.type);
  if (!members.some(has) && !cx.place.isGuarded) refuseMethod(cx, members[0], name);
  const receiver = expecting(cx, defined, has, complaint);
  const [pattern, ...others] = args.values;
  // Each regex has code of its own.
  if (
    receiver.type.kinds & t.STRING &&
    pattern?.type.things.some(({ kind }) => kind === "regex") &&
    !staticOf(pattern.type)
  )
    return dispatch(cx, pattern, (each) =>
      callMethod(cx, receiver, name, { ...args, values: [each, ...others] }, complaint),
    );
  return dispatch(cx, receiver, (member) => callOnMember(cx, member, name, args, complaint));
}

function warnOfNoFunction(cx: Context, { type }: Value, name: string): void {
  const [thing] = type.things;
  if (cx.place.isGuarded || !isShape(thing) || !thing.keys) return;
  const origin = { span: thing.current.origin, message: "the object is made here" };
  cx.report(alwaysThrows(cx.at, `${quoted(describe(type, 1))} has no function ${quoted(name)}`, origin));
}

/** What stands before the brackets of a call. A method is no value, so it waits in a form for its call. */
export function calleeOf(cx: Context, object: Value, key: Value, isOptional: boolean, isOnLiteral: boolean): Value {
  const name = textOf(key);
  const receiver = name === "toFixed" && object.fraction ? object : expectObject(cx, whole(cx, object), key, "read");
  const members = t.membersOf(receiver.type);
  const isMethod = (member: t.Type): boolean =>
    name !== undefined && !holdsCallee(cx, member, name) && !(isOptional && !(name in prototypeOf(member)));
  if (name === undefined || !members.some(isMethod)) {
    const callee = getMember(cx, receiver, key);
    if (name !== undefined && !isOptional && t.isOnly(callee.type, t.UNDEFINED)) warnOfNoFunction(cx, receiver, name);
    return callee;
  }
  if (isOptional && !members.every(isMethod)) cx.refuse(notSupported(cx.at, "native-value"));
  const isStateful = (thing: t.Thing): boolean => thing.kind === "regex" && (thing as Regex).flags.includes("g");
  if (/^(?:test|exec)$/.test(name) && !isOnLiteral && receiver.type.things.some(isStateful))
    cx.refuse(notSupported(cx.at, "regex-state"));
  return { ...constant(cx, true), form: { kind: "method", receiver: stable(cx, receiver), name } };
}
