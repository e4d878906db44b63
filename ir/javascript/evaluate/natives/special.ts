/** The built-ins that the engine's own must never stand for: they call, read the clock, or lead out of the program. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { notSupported, unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { IMPLEMENTATIONS, UNOBSERVED } from "../../../evaluate/builtins.js";
import { encode } from "../../../evaluate/bytes.js";
import { ROUNDINGS } from "../../library/globals.js";
import { mapLeaves, narrowed } from "../control/choices.js";
import { leave } from "../control/leaving.js";
import { describeObject, toEdge } from "../control/moving.js";
import { trying } from "../control/paths.js";
import { printText } from "../control/tests.js";
import { amountOf, dataUnder } from "../realm/costs.js";
import { canConstruct } from "../realm/realm.js";
import { partOfDate, readClock, roundClock } from "../rules/clock.js";
import { findProperty, isCallableValue, readProperty, textOfValue, toPrimitiveValue } from "../rules/conversions.js";
import { leaveBuiltInCall, leaveCall, leaveMethodCall } from "../rules/edge-calls.js";
import { hasGaps } from "../rules/lists.js";
import { inheritsFrom, unaryValue } from "../rules/operators.js";
import { boxed, getKey } from "../rules/properties.js";
import { brandName } from "../state/images.js";
import type { CallOptions, Machine } from "../state/machine.js";
import type { Entry, Native } from "../state/places.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Choice, Clock, Dynamic, Html, isMissing, isObject } from "../state/values.js";

type Rule = (m: Machine, receiver: Value, args: Value[], options: CallOptions) => [Value] | undefined;

/** The arguments in a list, or anything with a `length`. */
function listed(m: Machine, given: Value): Value[] | undefined {
  const list = m.current(given);
  if (list instanceof Dynamic || hasGaps(m, list)) return undefined;
  if (!isObject(list)) return m.fail("TypeError", "CreateListFromArrayLike called on non-object");
  const length = unaryValue(m, { name: "unary", operator: "+" }, readProperty(m, list, "length"));
  if (typeof length !== "number") return undefined;
  m.budget.spend(amountOf(length));
  return Array.from({ length }, (_, at) => readProperty(m, list, at));
}

function applied(m: Machine, callee: Value, receiver: Value, list: Value): [Value] {
  if (!isCallableValue(callee) && !(callee instanceof Dynamic))
    m.fail("TypeError", "The value is not a function", false);
  const args = listed(m, list);
  return [args ? m.call(callee, receiver, args) : callWithSpreads(m, callee, receiver, [list], [0], {})];
}

function bindFunction(m: Machine, callee: Value, receiver: Value, args: Value[]): Value {
  if (callee instanceof Dynamic) return m.refuse(notSupported(m.at, "apply"));
  if (typeof callee !== "function") return m.fail("TypeError", "Bind must be called on a function");
  const own = Object.hasOwn(callee, "length") ? readProperty(m, callee, "length") : 0;
  const length = typeof own === "number" ? Math.max((Math.trunc(own) || 0) - args.length, 0) : 0;
  const given = readProperty(m, callee, "name");
  const [name, prototype] = [`bound ${typeof given === "string" ? given : ""}`, Reflect.getPrototypeOf(callee)];
  const entry = canConstruct(callee)
    ? m.realm.createBound(name, length, prototype)
    : m.realm.createFunction(name, length, false);
  Object.setPrototypeOf(entry.object, prototype);
  entry.more.bound = { callee, receiver, args };
  return entry.object;
}

/** A spread whose length only the edge knows. */
export function callWithSpreads(
  m: Machine,
  callee: Value,
  receiver: Value,
  args: Value[],
  spreads: number[],
  { method, written, newTarget }: CallOptions,
): Value {
  const entry = m.heap.entryOf(callee);
  const path = entry?.rare?.path;
  if (path?.includes(".prototype.") && method) return leaveMethodCall(m, receiver, method, args, { spreads, written });
  if (path && !/ |^bound|\.prototype\./.test(path))
    return leaveBuiltInCall(m, path, args, { spreads, written, constructs: newTarget !== undefined });
  if (newTarget) return leave(m, { name: "construct", spreads }, [callee, ...args], { mayThrow: true });
  return leaveCall(m, entry?.closure?.routine.implicit.this ? withReceiver(m, callee, receiver) : callee, args, {
    spreads,
    written,
  });
}

/** The one function that calls a method on an object. */
export const withReceiver = (m: Machine, callee: Value, receiver: Value): Value =>
  m.known.intern(["bound", callee, receiver], () => bindFunction(m, callee, receiver, []));

function dateAt(m: Machine, time: Dynamic, newTarget: Value): Value {
  const date = m.call(m.realm.twin(Date), undefined, [0], { newTarget }) as object;
  m.heap.of(date).more.clock = time;
  m.heap.noteStored(m.heap.of(date));
  return date;
}

/** A `Date` that the edge's clock decides can only be asked for its time and the parts of that. */
function ofClockDate(m: Machine, name: string, date: Value, [hint]: Value[]): [Value] | undefined {
  const clock = m.heap.entryOf(date)?.rare?.clock;
  if (!clock) return undefined;
  if (name === "getTime" || name === "valueOf" || (name === "[Symbol.toPrimitive]" && hint === "number"))
    return [clock];
  const unit = /^get(?:UTC)?(\w+)$/.exec(name)?.[1];
  return [
    (unit && clock instanceof Clock ? partOfDate(m, clock, unit) : undefined) ?? m.refuse(notSupported(m.at, "date")),
  ];
}

const rounding =
  (mode: string): Rule =>
  (m, _, [value]) => {
    const result = value instanceof Clock ? roundClock(m, value, mode) : undefined;
    return result === undefined ? undefined : [result];
  };

const noCode: Rule = (m) => [m.refuse(notSupported(m.at, "eval"))];

/** The engine would look in its own prototypes. */
const onBoxed =
  (at: number, path: string): Rule =>
  (m, receiver, args) => {
    const value = [receiver, ...args][at];
    if (isObject(value) || isMissing(value) || value instanceof Dynamic) return undefined;
    return [path.includes("proto") || at === 1 ? Reflect.getPrototypeOf(boxed(m, value)) : undefined];
  };

/** The engine would make a regex of its own, whose steps nothing counts. */
const withRegex =
  (name: string, flags: string): Rule =>
  (m, text, [pattern]) => {
    if (isMissing(text) || !m.heap.isClean(text) || pattern instanceof Dynamic) return undefined;
    if (!isMissing(pattern) && findProperty(m, boxed(m, pattern), Symbol[name as "match"])) {
      const own = findProperty(m, boxed(m, pattern), Symbol[name as "match"]);
      if (own?.get || !isMissing(own?.value)) return undefined;
    }
    const subject = textOfValue(m, text);
    const regex = m.call(m.realm.twin(RegExp), undefined, [
      pattern === undefined ? "(?:)" : textOfValue(m, pattern),
      flags,
    ]);
    return [m.call(getKey(m, regex, Symbol[name as "match"]), regex, [subject])];
  };

/** Without a date, it reads the clock. */
const withDate: Rule = (m, _, [date]) => (date === undefined ? [m.refuse(notSupported(m.at, "date"))] : undefined);

const RULES: Readonly<Record<string, Rule>> = {
  "Function.prototype.call": (m, callee, [receiver, ...args]) => [m.call(callee, receiver, args)],
  "Function.prototype.apply": (m, callee, [receiver, list]) =>
    isMissing(list) ? [m.call(callee, receiver, [])] : applied(m, callee, receiver, list),
  "Reflect.apply": (m, _, [callee, receiver, list]) => applied(m, callee, receiver, list),
  "Reflect.construct"(m, _, args) {
    const [callee, list, newTarget = callee] = args;
    if (![callee, ...args.slice(2, 3)].every(canConstruct))
      m.fail("TypeError", "The value is not a constructor", false);
    const given = listed(m, list);
    return given && [m.call(callee, undefined, given, { newTarget })];
  },
  "Function.prototype.bind": (m, callee, [receiver, ...args]) => [bindFunction(m, callee, receiver, args)],
  "Function.prototype.[Symbol.hasInstance]": (m, maker, [value]) => [inheritsFrom(m, value, maker)],
  "Function.prototype.toString"(m, given) {
    const entry = m.heap.entryOf(given);
    if (entry?.closure || given instanceof Dynamic) return [m.refuse(notSupported(m.at, "function-text"))];
    return typeof given === "function"
      ? [`function ${entry?.native ? String(dataUnder(given, "name")) : ""}() { [native code] }`]
      : undefined;
  },
  "Object.prototype.toLocaleString": (m, value) => [
    m.call(getKey(m, value, "toString"), value, [], { method: "toString" }),
  ],
  RegExp(m, _, [pattern, flags], { newTarget }) {
    if (newTarget || flags !== undefined || !isObject(pattern)) return undefined;
    // The engine would compare the constructor with its own.
    const isRegex = dataUnder(pattern, Symbol.match) ?? brandName(pattern) === "RegExp";
    return isRegex && dataUnder(pattern, "constructor") === m.realm.twin(RegExp) ? [pattern] : undefined;
  },
  Function: noCode,
  GeneratorFunction: noCode,
  AsyncFunction: noCode,
  AsyncGeneratorFunction: noCode,
  "Object.getPrototypeOf": onBoxed(1, ""),
  "Object.prototype.get __proto__": onBoxed(0, "proto"),
  "String.prototype.match": withRegex("match", ""),
  "String.prototype.matchAll": withRegex("matchAll", "g"),
  "String.prototype.search": withRegex("search", ""),
  "Math.random": (m) => [leaveBuiltInCall(m, "Math.random", [])],
  ...Object.fromEntries(ROUNDINGS.map((mode) => [`Math.${mode}`, rounding(mode)])),
  "Date.now": (m) => [readClock(m)],
  Date(m, _, args, { newTarget }) {
    if (!newTarget) return [m.refuse(notSupported(m.at, "date"))];
    const time =
      args.length === 0
        ? readClock(m)
        : args.length === 1
          ? (m.heap.entryOf(args[0])?.rare?.clock ?? args[0])
          : undefined;
    return time instanceof Clock && time.divisor === 1 ? [dateAt(m, time, newTarget)] : undefined;
  },
  Number: (m, _, [value], { newTarget }) =>
    !newTarget && (value instanceof Clock || m.heap.entryOf(value)?.rare?.clock)
      ? [toPrimitiveValue(m, value, "number")]
      : undefined,
  "DateTimeFormat.prototype.formatToParts": withDate,
  "html.raw": (m, _, [text]) => [new Html(m.at, textOfValue(m, text))],
  print: printValues,
  printv: printValues,
  digest_md5_hex: (_, __, args) =>
    args.length === 1 && typeof args[0] === "string"
      ? [IMPLEMENTATIONS.get("digest_md5_hex")?.(UNOBSERVED, encode(args[0]))]
      : undefined,
};

function printValues(m: Machine, _: Value, args: Value[]): [Value] {
  for (const text of args.map((value) => textOfValue(m, value))) printText(m, narrowed(m, text));
  return [undefined];
}

/** What `console.log` shows of a value that the edge cannot have. */
function loggable(m: Machine, value: Value): Value {
  if (typeof value === "bigint" || typeof value === "symbol") return String(value);
  if (value instanceof Clock) return "[time]";
  if (value instanceof Choice && value.hasObjects) return mapLeaves(m, value, (leaf) => loggable(m, leaf));
  if (!isObject(value)) return value;
  const copy = trying(m, (start) => {
    const [from, made] = [m.leftAt.length, toEdge(m, value, "copy")];
    if (m.leftAt.slice(from).some(({ operation }) => operation.name === "refuse" || operation.name === "closure"))
      throw new Unfit(start);
    return made;
  });
  return copy
    ? copy[0]
    : typeof value === "function"
      ? "[Function]"
      : `[${describeObject(m, value).replace(/^This |`/g, "")}]`;
}

const ASKS_PRIMITIVES = /Array\.prototype\.toLocaleString$|^JSON\.stringify$/;

export function callSpecial(
  m: Machine,
  { object, native }: Entry,
  receiver: Value,
  args: Value[],
  options: CallOptions,
): [Value] | undefined {
  const { path } = native as Native;
  if (native?.isRefused)
    return [
      m.refuse(unsupportedFeature(m.at, quoted(path), "Write it with the standard methods that make a new value.")),
    ];
  // The engine would ask its own prototypes about the primitives inside.
  const changed =
    ASKS_PRIMITIVES.test(path) &&
    ["BigInt", ...(path === "JSON.stringify" ? [] : ["Number", "String", "Boolean"])]
      .map((name) => `${name}.prototype`)
      .find((each) => m.heap.patched.has(each));
  if (changed)
    return [
      m.refuse(
        unsupportedFeature(m.at, `${quoted(path)} after a change to ${quoted(changed)}`, "Convert the values first."),
      ),
    ];
  if (Object.hasOwn(RULES, path)) return RULES[path](m, receiver, args, options);
  if (path.startsWith("AsyncGenerator.")) return [m.refuse(notSupported(m.at, "async"))];
  if (path.startsWith("Date.prototype.")) return ofClockDate(m, path.slice("Date.prototype.".length), receiver, args);
  if (path.startsWith("console."))
    return [
      leaveBuiltInCall(
        m,
        path,
        args.map((value) => loggable(m, value)),
      ) && undefined,
    ];
  return m.heap.of(object).rare?.source && path.startsWith("bound.") ? withDate(m, receiver, args, options) : undefined;
}
