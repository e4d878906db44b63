/** Calls of methods. Most are functions of the library, which get the receiver as their first argument. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { typeConflict, unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { closest, didYouMean } from "../../../grammar/diagnostics/suggest.js";
import type { Context } from "../core/context.js";
import type { Arguments, Value } from "../core/model.js";
import { LIBRARY_METHODS, methodNames } from "../library/sources.js";
import * as t from "../types/lattice.js";
import { strictlyEqual } from "../values/comparisons.js";
import {
  brandOf,
  constant,
  constantOf,
  describe,
  isList,
  isShape,
  nothing,
  type Primitive,
  staticOf,
} from "../values/constants.js";
import { repeatable } from "../values/encoding.js";
import { append, createList, itemsOf, lengthOf, type Segment } from "../values/lists.js";
import { isMarkup, joinedFrom, markupOf, withoutMarkup } from "../values/markup.js";
import { expectObject, getMember, prototypeOf, refuseProperty } from "../values/members.js";
import { expectPrototype } from "../values/records.js";
import { asText } from "../values/request.js";
import { any, booleanOf } from "../values/tests.js";
import { dispatch } from "./branches.js";
import { repeatableArguments } from "./calls.js";
import { type Complaint, expecting } from "./failures.js";

/** Up to this many constants are searched by a row of comparisons. */
const MOST_COMPARISONS = 8;
/** A folded string may be this much longer than what it was made from. */
const MOST_GROWTH = 200;
/** A joined list may be needed as a list too, and then the page holds its text twice. */
const LONGEST_JOIN = 2000;

const KEEPS_MARKUP = /^(?:trim|trimStart|trimEnd|repeat)$/;

export type Subject = keyof typeof LIBRARY_METHODS;

function subjectOf(type: t.Type): Subject | undefined {
  const { kinds, things } = type;
  if (things.length === 0)
    return kinds & t.STRING ? "String" : kinds & t.BOOLEAN ? "Boolean" : kinds & t.FOREIGN ? undefined : "Number";
  const brand = brandOf(type);
  if (brand !== undefined) return brand in LIBRARY_METHODS ? (brand as Subject) : brand ? undefined : "Object";
  return ({ list: "Array", number: "Number", regex: "RegExp", request: "String" } as const)[things[0].kind as "list"];
}

function libraryFunction(cx: Context, files: readonly string[], name: string): Value | undefined {
  for (const file of files) {
    const found = cx.walkers.library(cx, file, name);
    if (found) return found;
  }
  return undefined;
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
  return Array.isArray(result)
    ? createList(
        cx,
        result.map((part) => constant(cx, part)),
        "folded",
      )
    : constant(cx, result as Primitive);
}

const segmentsOfArguments = (cx: Context, { values, rest }: Arguments): Segment[] =>
  rest ? [values, itemsOf(cx, rest)] : [values];

/** A list of constants as one text, from which a regex can then be made. */
function foldJoin(cx: Context, list: Value, separator: Value): Value | undefined {
  const shape = cx.shapeOf(list.type);
  const between = constantOf(separator.type);
  const items = shape.common ? undefined : shape.keys?.map((key) => constantOf(shape.typeAt(key)));
  if (!between || !items?.every((item) => item !== undefined)) return undefined;
  const text = items.map(([item]) => item).join(between[0] === undefined ? "," : String(between[0]));
  return text.length <= LONGEST_JOIN ? constant(cx, text) : undefined;
}

function callListMethod(cx: Context, receiver: Value, name: string, args: Arguments): Value | undefined {
  if (name === "push") {
    const list = repeatable(cx, receiver);
    append(cx, list, segmentsOfArguments(cx, args));
    return lengthOf(cx, list);
  }
  const { keys, fields, common } = cx.shapeOf(receiver.type);
  if (name === "join" && !args.rest && !cx.inLibrary) {
    const known = foldJoin(cx, receiver, args.values[0] ?? nothing(cx));
    if (known) return known;
    const parts = [cx.shapeOf(receiver.type).typeAt(undefined), ...args.values.map(({ type }) => type)];
    return parts.some(t.holdsMarkup)
      ? joinedFrom(cx, parts, cx.helper("array.join", receiver, ...args.values))
      : undefined;
  }
  const items = [...fields.values()].map(constantOf);
  const isTable =
    keys && !common && keys.length <= MOST_COMPARISONS && items.every((item) => item && !Number.isNaN(item[0]));
  if (name !== "includes" || !isTable || args.values.length !== 1 || args.rest) return undefined;
  const sought = repeatable(cx, asText(cx, args.values[0]));
  const conditions = items.map((item) => strictlyEqual(cx, sought, constant(cx, item?.[0])));
  const result = booleanOf(cx, any(...conditions.map(({ test }) => test)));
  const { variable } = sought;
  const facts = variable
    ? conditions.filter(({ test }) => test !== false).map(({ yes }) => yes.get(variable) ?? cx.factOf(variable))
    : [];
  if (!variable || facts.length === 0 || !facts.every((fact) => fact !== undefined)) return result;
  const yes = new Map([[variable, { ...facts[0], type: facts.map(({ type }) => type).reduce(t.join) }]]);
  return { ...result, narrowing: { yes, no: new Map() } };
}

/** Whether the call is of something that the value holds, and not of a method. */
export function holdsCallee(cx: Context, type: t.Type, name: string): boolean {
  const kind = staticOf(type)?.kind;
  if (kind) return kind === "native";
  const brand = brandOf(type);
  if (brand !== "" && brand !== "Error") return false;
  return !(name in Object.prototype) || cx.shapeOf(type).fields.has(name) || cx.shapeOf(type).required.has(name);
}

export function expectFunction(cx: Context, callee: Value, complaint: Complaint): Value {
  const fits = (member: t.Type): boolean =>
    /^(?:function|native)$/.test(member.things[0]?.kind) ||
    (member.things[0] !== undefined && "call" in member.things[0]);
  const defined = t.without(callee.type, t.NULLISH);
  if (!t.isNever(defined) && !t.membersOf(defined).some(fits) && !cx.place.isGuarded)
    cx.refuse(
      typeConflict(
        cx.at,
        `This calls ${quoted(describe(defined))}, which is not a function`,
        "Check the name, and the brackets after it.",
      ),
    );
  return expecting(cx, callee, fits, complaint);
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
  const hint =
    WAYS_OUT.get(name) ??
    didYouMean(
      closest(name, known),
      known.length > 0 ? `It has ${known.join(", ")}.` : "Convert it first, with `String(…)` or `[...values]`.",
    );
  if (type.kinds === t.FOREIGN || name in prototypeOf(type))
    cx.refuse(unsupportedFeature(cx.at, `the method ${quoted(name)} of ${quoted(describe(type, 0))}`, hint));
  const [thing] = type.things;
  const origin = isShape(thing) ? { span: thing.current.origin, message: "the value is made here" } : undefined;
  return cx.refuse(
    typeConflict(cx.at, `This value is ${quoted(describe(type))}, which has no method ${quoted(name)}`, hint, origin),
  );
}

function callOnMember(cx: Context, source: Value, name: string, args: Arguments, complaint: Complaint): Value {
  if (holdsCallee(cx, source.type, name))
    return cx.walkers.call(cx, expectFunction(cx, getMember(cx, source, constant(cx, name)), complaint), args);
  expectPrototype(cx, source.type);
  const subject = subjectOf(source.type);
  const isKeyTest = name === "hasOwnProperty";
  const receiver = isKeyTest ? source : expectObject(cx, asText(cx, source), constant(cx, name), "read");
  const method =
    subject && name !== "construct" && libraryFunction(cx, LIBRARY_METHODS[isKeyTest ? "Object" : subject], name);
  const direct = isList(receiver.type) && callListMethod(cx, receiver, name, args);
  const original = !name.includes("ocale") && (prototypeOf(receiver.type) as Record<string, unknown>)[name];
  const known = direct || foldCall(cx, original, receiver, args);
  if (known) return known;
  if (!method) refuseMethod(cx, receiver.type, name);
  return cx.walkers.call(cx, method, {
    ...args,
    values: [receiver, ...args.values.map((value) => (subject === "String" ? asText(cx, value) : value))],
  });
}

export function callMethod(cx: Context, object: Value, name: string, args: Arguments, complaint: Complaint): Value {
  if (isMarkup(object.type) && KEEPS_MARKUP.test(name))
    return markupOf(cx, callMethod(cx, withoutMarkup(cx, object), name, args, complaint));
  const defined = expectObject(
    cx,
    name === "hasOwnProperty" ? withoutMarkup(cx, object) : asText(cx, object),
    constant(cx, name),
    "read",
  );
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
  ) {
    const [text, { values, rest }] = [repeatable(cx, receiver), repeatableArguments(cx, { ...args, values: others })];
    return dispatch(cx, pattern, (each) => callMethod(cx, text, name, { values: [each, ...values], rest }, complaint));
  }
  const ready = t.membersOf(receiver.type).length > 1 ? repeatableArguments(cx, args) : args;
  return dispatch(cx, receiver, (member) => callOnMember(cx, member, name, ready, complaint));
}
