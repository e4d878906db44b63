/** Decides how a built-in is called: by the engine, in part, for each of a few values, or by the edge. */

import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { SILENT_BUILTINS } from "../../../../grammar/esi/builtins.js";
import { staticNames } from "../../library/globals.js";
import { exportsOf, LIBRARY_METHODS, methodNames } from "../../library/sources.js";
import { leavesIn } from "../control/choices.js";
import { leave, noteHolder } from "../control/leaving.js";
import { describeObject } from "../control/moving.js";
import { choicesIn, split, splitValues } from "../control/split.js";
import { dataUnder } from "../realm/costs.js";
import { isCallableValue, withoutHtml } from "../rules/conversions.js";
import { leaveBuiltInCall, leaveMethodCall } from "../rules/edge-calls.js";
import { countOf, hasGaps, itemsOf, withoutGaps } from "../rules/lists.js";
import { boxed, defineKey, FEW_COMBINATIONS, isSimple } from "../rules/properties.js";
import { brandName, isCollection } from "../state/images.js";
import type { CallOptions, Machine } from "../state/machine.js";
import type { Entry, Native } from "../state/places.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Choice, Clock, Dynamic, Html, isMissing, isObject, isOpaque, isPrimitive, Kind } from "../state/values.js";
import { parseDigits } from "./digits.js";
import { changesOrKeeps, runOnHost } from "./host.js";
import { callListMethod } from "./list-methods.js";
import { PARTIAL_RULES } from "./partial.js";
import { callOnText } from "./searches.js";
import { isShallowCall } from "./shallow.js";
import { callSpecial } from "./special.js";

/** Of a list's methods, those that neither change it nor give it back. */
const READS_LIST =
  /^Array\.prototype\.(?:at|slice|join|toString|includes|indexOf|lastIndexOf|to[A-Z]\w+|with|flat|concat|findLast\w*|reduce\w*)$/;
const KEEPS_HTML = /^String\.prototype\.(?:trim\w*|repeat)$/;
/** These keep what they are given, so markup must stay markup. */
const STORES = /^(?:Array(?:\.|$)|Map\.prototype\.set|Object\.(?!hasOwn))/;

/** The choices among known values that stand in an object, if all the rest of it is known. */
function choicesInside(m: Machine, values: Value[]): { holder: object; key: PropertyKey; value: Value }[] | undefined {
  const [found, seen] = [[] as { holder: object; key: PropertyKey; value: Value }[], new Set(values.filter(isObject))];
  for (const holder of seen) {
    if (m.heap.isClean(holder)) continue;
    if (m.heap.of(holder).isMoved || isCollection(holder) || hasGaps(m, holder) || seen.size > 32) return undefined;
    for (const key of Reflect.ownKeys(holder)) {
      const value = dataUnder(holder, key);
      if (isOpaque(value) || value instanceof Html || value instanceof Clock) return undefined;
      if (value instanceof Dynamic) found.push({ holder, key, value });
      else if (isObject(value)) seen.add(value);
    }
  }
  return found.length > 0 ? found : undefined;
}

/** Calls it for each case of the choices in its arguments, with those put in place for the time of the call. */
function callForEachInside(m: Machine, values: Value[], call: () => Value): [Value] | undefined {
  const slots = choicesInside(m, values);
  if (!slots) return undefined;
  const choices = slots.flatMap(({ value }) => choicesIn(m, value));
  if (choices.length > 0) return split(m, choices, call);
  const put = (pick: (value: Value) => Value): void => {
    for (const { holder, key, value } of slots)
      if (!m.heap.of(holder).isMoved) defineKey(m, holder, key, { value: pick(value) });
  };
  if (
    slots.some(
      ({ holder, key, value }) =>
        m.current(value) instanceof Dynamic || !Reflect.getOwnPropertyDescriptor(holder, key)?.writable,
    )
  )
    return undefined;
  const before = m.now();
  put((value) => m.current(value));
  const after = m.heap.mark();
  try {
    return [call()];
  } finally {
    // Undone, it is no change that a branch round it would have to join.
    if (m.path === before.path && m.heap.changedSince(after).size === 0) m.heap.undo(before.heap);
    else put((value) => value);
  }
}

/** Whether the edge has it too, so that it need not be worked out for many cases. */
function isInLibrary(path: string): boolean {
  const [owner, part, name] = path.split(".");
  if (part === "prototype")
    return Object.hasOwn(LIBRARY_METHODS, owner) && methodNames(owner as "String").includes(name);
  return part ? staticNames(owner).includes(part) : exportsOf("global").includes(owner);
}

function forEachCase(
  m: Machine,
  { object, native }: Entry,
  receiver: Value,
  args: Value[],
  options: CallOptions,
): [Value] | undefined {
  const { path } = native as Native;
  const values = [receiver, ...args];
  const again = ([self, ...rest]: Value[]): Value => m.call(object, self, rest, options);
  const areSimple = values.every((value) => isOpaque(value) || isSimple(m, value));
  if (areSimple && values.some(isOpaque)) return undefined;
  const isFew = areSimple && isInLibrary(path) && !/replace|split|match/.test(path);
  const isBoundToStay =
    values.some(isOpaque) &&
    !(receiver instanceof Choice && receiver.hasObjects) &&
    !args.some((each) => each instanceof Choice && leavesIn(m, each).some((leaf) => brandName(leaf) === "RegExp"));
  const each = isBoundToStay ? undefined : splitValues(m, values, again, isFew ? FEW_COMBINATIONS * 2 : undefined);
  if (each || values.some(isOpaque)) return each;
  if (hasGaps(m, receiver) && READS_LIST.test(path)) return withoutGaps(m, receiver, (copy) => again([copy, ...args]));
  const gappy = args.findIndex((value) => hasGaps(m, value));
  if (gappy >= 0 && !changesOrKeeps(path))
    return withoutGaps(m, args[gappy] as Value[], (copy) => again(values.with(gappy + 1, copy)));
  const callsBack = args.some(isCallableValue);
  return changesOrKeeps(path) || callsBack ? undefined : callForEachInside(m, values, () => again(values));
}

function leaveToEdge(
  m: Machine,
  { object, native }: Entry,
  receiver: Value,
  args: Value[],
  { method, written, newTarget, shows }: CallOptions,
): Value {
  const { path } = native as Native;
  if (/^(?:Array|Map|Set|URLSearchParams)\.prototype\.get size$/.test(path))
    return leave(m, { name: "get" }, [receiver, "size"], { kinds: Kind.number });
  // The method of a text that has called it has a rule of its own.
  if (path.startsWith("RegExp.prototype.[") && m.host?.path.startsWith("String.")) throw new Unfit();
  if (path.endsWith(".next"))
    return m.giveUp(
      "an iterator over what the request decides",
      "Spread it into a list, or loop over it where it is made.",
    );
  const name = path.slice(path.lastIndexOf(".") + 1);
  const isOwnMethod =
    method !== undefined ||
    (!(receiver instanceof Dynamic) && !isMissing(receiver) && dataUnder(boxed(m, receiver), name) === object);
  if (path.includes(".prototype.") && isOwnMethod && !name.includes(" ") && !name.startsWith("["))
    return leaveMethodCall(m, receiver, shows ? "forEach" : name, args, { written, shows });
  if (/ |^bound|\.prototype\./.test(path) || (newTarget && newTarget !== object)) {
    const what = path.startsWith("bound.") ? "This function of `Intl`" : describeObject(m, object);
    return m.refuse(
      buildOnly(m.at, what),
      ...[receiver, ...args]
        .filter((each) => each instanceof Dynamic && isPrimitive(each))
        .map((each) => m.operand(each)),
    );
  }
  return leaveBuiltInCall(m, path, args, { written, constructs: newTarget !== undefined });
}

export function callNative(m: Machine, entry: Entry, self: Value, given: Value[], options: CallOptions): Value {
  const native = entry.native as Native;
  const { path } = native;
  const { newTarget } = options;
  if (self instanceof Html && path.startsWith("String.")) {
    const result = callNative(m, entry, self.text, given, options);
    return KEEPS_HTML.test(path) ? new Html(m.at, result) : result;
  }
  const isMethod = / |\.prototype\.|^(?:Array|TypedArray)\.(?:from|of)$|^Generator\./.test(path);
  // The engine would box it with a prototype of its own.
  const isBoxed =
    /^(?:Array\.prototype\.|Object\.prototype\.(?:toString|valueOf))/.test(path) &&
    !isMissing(self) &&
    !(self instanceof Dynamic) &&
    !isObject(self);
  const receiver = isBoxed ? boxed(m, self) : isMethod ? self : undefined;
  const special =
    callSpecial(m, entry, receiver, given, options) ?? (newTarget ? undefined : parseDigits(m, path, given));
  if (special) return special[0];
  if (!native.run)
    return SILENT_BUILTINS.has(path) || /^(?:include|printraw|esi\.)/.test(path)
      ? void leaveToEdge(m, entry, receiver, given, options)
      : leaveToEdge(m, entry, receiver, given, options);
  const args = STORES.test(path) ? given : given.map((value) => withoutHtml(m, value));
  const listed = path.startsWith("Array.prototype.")
    ? callListMethod(m, path.slice("Array.prototype.".length), receiver, args, options)
    : undefined;
  if (listed) return listed[0];
  const isClean = m.heap.isClean(receiver) && args.every((value) => m.heap.isClean(value));
  const isShallow = !isClean && isShallowCall(m, path, receiver, args);
  const done =
    !options.shows && (isClean || isShallow) ? runOnHost(m, native, receiver, args, newTarget, isShallow) : undefined;
  if (done) return isShallow ? afterShallow(m, path, receiver, args, done[0]) : noteBound(m, path, receiver, done[0]);
  const partly = Object.hasOwn(PARTIAL_RULES, path)
    ? PARTIAL_RULES[path](m, isMethod ? receiver : newTarget, args)
    : undefined;
  return (partly ??
    callOnText(m, path, receiver, args) ??
    forEachCase(m, entry, receiver, args, options) ?? [leaveToEdge(m, entry, receiver, args, options)])[0];
}

function afterShallow(m: Machine, path: string, receiver: Value, args: Value[], result: Value): Value {
  for (const value of args) noteHolder(m, value, "item");
  if (/^Array\.prototype\.(?:push|unshift)$/.test(path) && hasGaps(m, receiver))
    return countOf(m, itemsOf(m, receiver));
  return m.current(result);
}

/** The function that formats dates reads the clock if it gets none, and has no name to be known by. */
function noteBound(m: Machine, path: string, receiver: Value, result: Value): Value {
  if (path === "DateTimeFormat.prototype.get format") m.heap.of(result as object).more.source = receiver;
  return result;
}
