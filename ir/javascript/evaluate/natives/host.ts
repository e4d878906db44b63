/** Runs the engine's own built-ins, on values that they can be trusted with. */

import { quoted } from "../../../../grammar/diagnostics/diagnostic.js";
import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { neverCopy } from "../control/copies.js";
import { load } from "../control/moving.js";
import { amountOf, dataUnder, replacementSize, spendOnAnswer, spendOnCall } from "../realm/costs.js";
import { RegexSteps } from "../realm/regex-steps.js";
import { isCallableValue, isStackOverflow, opened, textOfValue } from "../rules/conversions.js";
import { isPlainList } from "../rules/lists.js";
import { brandName, hostCall, isCollection } from "../state/images.js";
import type { HostCall, Machine } from "../state/machine.js";
import type { Entry, Native } from "../state/places.js";
import { GivenUp, Thrown, Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { isObject } from "../state/values.js";

const CHANGES_RECEIVER =
  /^(?:(?:Typed)?Array\.prototype\.(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set)|(?:Weak)?(?:Map|Set)\.prototype\.(?:set|add|delete|clear)|(?:Date|DataView)\.prototype\.set.*|URLSearchParams\.prototype\.(?:append|delete|set|sort)|Object\.prototype\.__define.*|.*\.set .*)$/;
const CHANGES_FIRST =
  /^(?:Object|Reflect)\.(?:assign|definePropert\w+|setPrototypeOf|freeze|seal|preventExtensions|set|deleteProperty)$/;
/** The state that these change cannot be put back. */
const TURNS = /(?:Iterator\.\w+|Iterator Helper\.\w+|TextDecoder\.prototype\.decode)$/;
/** These would not take a copy for the object that it has been made of. */
const BY_IDENTITY = /^(?:Weak)?(?:Map|Set)\.prototype\.|(?:includes|ndexOf|PrototypeOf|Object\.create)$/;

const MATCHING = /^RegExp\.prototype\.(?:exec|test|\[Symbol\.\w+\])$/;
/** With the flag `g`, these start at 0 and end there. */
const RESETS = /^RegExp\.prototype\.\[Symbol\.(?:replace|match)\]$/;

/** Whether it changes one of the objects that it is given, or hands one on. */
export const changesOrKeeps = (path: string): boolean =>
  CHANGES_RECEIVER.test(path) ||
  CHANGES_FIRST.test(path) ||
  /^(?:Object(?:$|\.create)|Array(?:$|\.of)|Reflect\.|\w*Error$)/.test(path);

/** A change to a view is one to what it is a view of. */
function changed(m: Machine, value: Value, undoing?: () => () => void): Entry | undefined {
  const entry = m.heap.entryOf(value);
  if (entry) m.heap.change(entry, undoing);
  const whole = entry?.rare?.method ? undefined : m.heap.entryOf(entry?.rare?.source);
  if (whole) m.heap.change(whole);
  return entry;
}

/** A way back from the commonest changes that takes no image. */
function undoingOf(m: Machine, path: string, receiver: Value, [key]: Value[]): (() => () => void) | undefined {
  if (path === "Array.prototype.push" && isPlainList(m, receiver))
    return () => Reflect.set.bind(undefined, receiver, "length", receiver.length);
  if (path === "Array.prototype.pop" && isPlainList(m, receiver) && Object.hasOwn(receiver, receiver.length - 1))
    return () =>
      Reflect.defineProperty.bind(
        undefined,
        receiver,
        receiver.length - 1,
        Reflect.getOwnPropertyDescriptor(receiver, receiver.length - 1) as PropertyDescriptor,
      );
  const kind = brandName(receiver);
  if (path !== `${kind}.prototype.${kind === "Map" ? "set" : "add"}` || !isCollection(receiver)) return undefined;
  const call = (name: string, ...args: Value[]): Value =>
    hostCall((kind === "Map" ? Map : Set).prototype, name, receiver, ...args);
  return () => {
    const [wasThere, before] = [call("has", key), kind === "Map" && call("get", key)];
    return () => (wasThere ? kind === "Map" && call("set", key, before) : call("delete", key));
  };
}

function noteChanges(m: Machine, path: string, receiver: Value, args: Value[]): Entry | undefined {
  if (CHANGES_RECEIVER.test(path)) return changed(m, receiver, undoingOf(m, path, receiver, args));
  if (path === "Reflect.set" && args.length > 3) changed(m, args[3]);
  if (CHANGES_FIRST.test(path)) return changed(m, args[0]);
  if (path === "TextEncoder.prototype.encodeInto") return changed(m, args[1]);
  const entry = TURNS.test(path) ? changed(m, receiver) : undefined;
  if (entry) entry.turns++;
  return undefined;
}

function prepareMatch(m: Machine, path: string, regex: object, args: Value[]): void {
  const isReal = brandName(regex) === "RegExp";
  const { source, flags } = isReal ? new RegExp(regex as RegExp) : { source: "", flags: "" };
  const isReset =
    flags.includes("g") && (RESETS.test(path) ? dataUnder(regex, "lastIndex") === 0 : RESETS.test(m.host?.path ?? ""));
  if (!isReset && (!isReal || /[gy]/.test(flags))) changed(m, regex);
  if (!isReal) return;
  if (!path.endsWith("exec")) {
    // Without it, the engine would match where nothing counts its steps.
    if (!isCallableValue(dataUnder(regex, "exec")))
      m.giveUp("a regex without a plain `exec`", "Leave that method as it is.");
    return;
  }
  args[0] = textOfValue(m, args[0]);
  const [text, lastIndex] = [args[0], dataUnder(regex, "lastIndex")];
  if (typeof text !== "string") throw new Unfit();
  const steps = m.known.intern(["steps", source, flags], () => new RegexSteps(source, flags, m.budget));
  const from = /[gy]/.test(flags) ? Math.min(isObject(lastIndex) ? 0 : amountOf(lastIndex), text.length) : 0;
  if (isObject(lastIndex) && text.length > 20) m.giveUp("an object as a regex's `lastIndex`", "Give it a number.");
  if (!steps.count(text, Math.floor(from)) && !isReset && !flags.includes("y"))
    m.budget.spend(flags.includes("g") ? 1 : text.length / 64);
  if (m.host?.path.endsWith("replace]")) m.budget.spend(replacementSize(text, m.host.args[1]) / 16);
}

/** What the engine's own objects are made of must be known, to tell whether they are clean. */
function noteOrigin(m: Machine, path: string, receiver: Value, args: Value[], result: Value): void {
  const name = path.slice(path.lastIndexOf(".") + 1);
  const entry = m.heap.entryOf(result);
  if (entry && /^(?:keys|values|entries)$/.test(name) && path.includes(".prototype.") && isObject(receiver))
    Object.assign(entry.more, { source: receiver, method: name });
  if (entry && name === "get searchParams") entry.more.source = receiver;
  if (entry && /^Weak(?:Map|Set)$/.test(path)) entry.more.shadow ??= new Map();
  if (!/^Weak(?:Map|Set)\.prototype\.(?:set|add|delete)$/.test(path)) return;
  const { more } = m.heap.of(receiver as object);
  more.shadow ??= new Map();
  if (name === "delete") more.shadow.delete(args[0]);
  else more.shadow.set(args[0], args[name === "set" ? 1 : 0]);
}

/** Gives the result in a list, or nothing if the built-in comes upon something that is not known. */
export function runOnHost(
  m: Machine,
  { path, run }: Native,
  receiver: Value,
  args: Value[],
  newTarget: Value,
  isShallow: boolean,
): [Value] | undefined {
  spendOnCall(m.budget, path, receiver, args);
  for (const each of [receiver, args[0]]) if (isObject(each)) opened(m, each);
  for (const entry of BY_IDENTITY.test(path) ? args.map((each) => m.heap.entryOf(each)) : [])
    if (entry?.rare?.generation) neverCopy(m, entry);
  const { host: outer, at } = m;
  const changesWhileCalling = args.some(isCallableValue) && CHANGES_RECEIVER.test(path) && !isShallow;
  const call: HostCall = {
    path,
    receiver,
    args,
    isShallow,
    meetings: m.meetings.length,
    start: changesWhileCalling ? m.now() : undefined,
    outer,
  };
  if (MATCHING.test(path) && isObject(receiver)) prepareMatch(m, path, receiver, args);
  const target = noteChanges(m, path, receiver, args);
  for (const value of target ? args : []) m.heap.noteHeld(target as Entry, value);
  m.host = call;
  try {
    const made = (run as NonNullable<Native["run"]>)(receiver, args, newTarget);
    if (typeof made === "string") {
      m.budget.expectLength(made.length);
      if (made !== receiver && !/(?:slice|substr\w*|trim\w*)$/.test(path)) m.budget.spend(made.length / 16);
    }
    const result = m.realm.adopt(made, newTarget ? path : undefined);
    noteOrigin(m, path, receiver, args, result);
    if (target && isShallow)
      m.heap.noteStored(target, ...(/(?:push|unshift|set|add|fill)$/.test(path) ? [undefined, ...args] : []));
    if (typeof result === "number" && (result | 0) !== result) m.counts.wideNumbers++;
    return [result];
  } catch (signal) {
    m.at = at;
    if (signal instanceof Unfit && !signal.trial && (changesWhileCalling || !target))
      return void (call.start && m.abandon(call.start));
    if (signal instanceof Unfit && !signal.trial) throw new GivenUp(buildOnly(at, quoted(path)));
    throw (signal instanceof Error || signal instanceof DOMException) && !isStackOverflow(signal)
      ? new Thrown(m.realm.adopt(signal), at)
      : signal;
  } finally {
    m.host = outer;
  }
}

/** Carries a fault of the compiler's own past a built-in, which would take it for the program's. */
export class Fault {
  constructor(readonly error: Error) {}
}

/** A built-in calls a function, which may be another built-in. */
export function answerHost(m: Machine, callee: object, receiver: Value, args: Value[], newTarget: Value): Value {
  const call = m.host;
  if (!call || call.isWaiting) throw new Fault(new Error("the compiler has called a function of the program's"));
  call.isWaiting = true;
  const isNative = m.heap.of(callee).native !== undefined;
  if (!isNative) call.start ??= m.now();
  try {
    const [self, ...given] = [receiver, ...args].map((each) => load(m, m.realm.adopt(each)));
    const result = m.current(m.call(callee, self, given, { newTarget: m.realm.adopt(newTarget) }));
    const mayGoOn = call.isShallow
      ? isNative
      : [result, ...(isNative ? [] : call.args)].every((each) => m.heap.isClean(each));
    if (!mayGoOn && !(call.isShallow && m.heap.isClean(result))) throw new Unfit();
    if (!isNative && !call.isShallow && !m.heap.isClean(call.receiver)) throw new Unfit();
    spendOnAnswer(m.budget, call.path, result, isNative || call.args.includes(callee));
    return result;
  } catch (signal) {
    throw signal instanceof Error && !isStackOverflow(signal) ? new Fault(signal) : signal;
  } finally {
    call.isWaiting = false;
  }
}
