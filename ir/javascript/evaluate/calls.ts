/** Decides how a value is called. */

import type * as source from "../core/source.js";
import { leave } from "./control/leaving.js";
import { toEdge } from "./control/moving.js";
import { hasHandler } from "./control/paths.js";
import { splitValues } from "./control/split.js";
import { callNative } from "./natives/natives.js";
import { hasTextRule } from "./natives/searches.js";
import { callWithSpreads } from "./natives/special.js";
import { canConstruct } from "./realm/realm.js";
import { constructInstance } from "./rules/classes.js";
import { clockAsInteger } from "./rules/clock.js";
import { keyOfValue, opened, withoutHtml } from "./rules/conversions.js";
import { leaveCall, leaveMethodCall } from "./rules/edge-calls.js";
import { callClosureValue } from "./rules/functions.js";
import { resumeGenerator } from "./rules/generators.js";
import { isStreamed, showChild, withStreaming } from "./rules/jsx.js";
import { hasGaps, itemsOf, withoutGaps } from "./rules/lists.js";
import { withSpreads } from "./rules/literals.js";
import { expectPresent, getKey, SuperView } from "./rules/properties.js";
import type { CallOptions, Machine } from "./state/machine.js";
import type { Entry, Resumption } from "./state/places.js";
import type { Value } from "./state/values.js";
import { Choice, Dynamic, Html, isOpaque, isPrimitive, Kind, kindsOf, UNSEEN } from "./state/values.js";

/** A method that has been looked up, and waits for its call. Without `callee`, the edge looks it up then. */
export class Method {
  constructor(
    readonly name: string | undefined,
    readonly callee: Value,
    readonly lookup?: Dynamic,
  ) {}
}

function callEntry(m: Machine, entry: Entry, receiver: Value, args: Value[], options: CallOptions): Value {
  const { closure, native, rare, object } = entry;
  const { newTarget } = options;
  if (rare?.bound) {
    const { callee, receiver: self, args: first } = rare.bound;
    return callValueOf(m, callee, self, [...first, ...args], {
      ...options,
      method: undefined,
      newTarget: newTarget === object ? callee : newTarget,
    });
  }
  if (native?.path.startsWith("Generator."))
    return resumeGenerator(m, native.path.slice("Generator.".length) as Resumption["how"], receiver, args[0]);
  if (!closure) return callNative(m, entry, receiver, args, options);
  if (newTarget) return constructInstance(m, entry, args, options);
  const { form, ownName } = closure.routine;
  if (form === "base" || form === "derived")
    m.fail("TypeError", `Class constructor ${ownName} cannot be invoked without 'new'`);
  return callClosureValue(m, entry, receiver, args, options);
}

export function callValueOf(m: Machine, given: Value, receiver: Value, args: Value[], options: CallOptions): Value {
  const [callee, { newTarget, written }] = [m.current(given), options];
  if (typeof callee === "function" && (!newTarget || canConstruct(callee)))
    return callEntry(
      m,
      opened(m, callee),
      m.current(receiver),
      args.map((value) => m.current(value)),
      options,
    );
  if (!(callee instanceof Dynamic))
    return m.fail(
      "TypeError",
      `${written ?? "The value"} is not a ${newTarget ? "constructor" : "function"}`,
      written !== undefined && !written.includes(" "),
    );
  const present = callee instanceof Choice && callee.hasObjects ? expectPresent(m, callee, undefined) : callee;
  const again = ([one]: Value[]): Value =>
    callValueOf(m, one, receiver, args, newTarget === given ? { ...options, newTarget: one } : options);
  if (!(present instanceof Dynamic)) return again([present]);
  const each = splitValues(
    m,
    [present, ...(receiver instanceof Choice && receiver.hasObjects ? [receiver] : [])],
    again,
  );
  if (each) return each[0];
  if (options.method !== undefined && !isOpaque(present) && receiver instanceof Dynamic)
    return leaveMethodCall(m, receiver, options.method, args, { written });
  return newTarget
    ? leave(m, { name: "construct", spreads: [] }, [present, ...args], { mayThrow: true })
    : leaveCall(m, present, args, { written }, isOpaque(receiver) ? receiver : undefined);
}

export function lookUpMethod(
  m: Machine,
  operation: Extract<source.Operation, { name: "method" }>,
  object: Value,
  key: Value,
): Value {
  const receiver = clockAsInteger(
    m,
    object instanceof Choice && object.hasHtml && isOpaque(withoutHtml(m, object)) ? toEdge(m, object) : object,
  );
  const name = typeof key === "string" ? key : undefined;
  const subject = receiver instanceof Html ? receiver.text : receiver;
  const isOwnRule =
    kindsOf(subject) === Kind.text &&
    name !== undefined &&
    (receiver instanceof Html ? name in String.prototype : name === "concat" || hasTextRule(name));
  if (isOwnRule) return operation.isOptional ? getKey(m, "", key) : new Method(name, getKey(m, "", key));
  if (
    !isOpaque(receiver) &&
    !(receiver instanceof Choice && receiver.hasHtml && !receiver.hasObjects && isOpaque(toEdge(m, receiver)))
  ) {
    const callee = getKey(m, receiver, key);
    return operation.isOptional ? callee : new Method(name, callee);
  }
  // Nothing can change the methods of a primitive, so only its failure could tell when it is looked up.
  const canWait =
    name !== undefined &&
    !operation.isOptional &&
    isPrimitive(receiver) &&
    !(kindsOf(receiver) & Kind.missing && hasHandler(m));
  const lookup = canWait ? undefined : leave(m, operation, [receiver, keyOfValue(m, key)], { mayThrow: true });
  if (lookup && name !== undefined) m.lookups.set(lookup, name);
  return lookup ?? new Method(name, UNSEEN);
}

export function callOperation(
  m: Machine,
  { spreads: given, written, use }: Extract<source.Operation, { name: "call" }>,
  [target, self, ...values]: Value[],
): Value {
  const receiver = self instanceof SuperView ? self.receiver : clockAsInteger(m, self);
  const { items: args, spreads } =
    given.length > 0 ? withSpreads(m, values, given, false) : { items: values, spreads: given };
  const lookup = target instanceof Dynamic && m.lookups.has(target) ? target : undefined;
  const method =
    self instanceof SuperView ? undefined : target instanceof Method ? target.name : lookup && m.lookups.get(lookup);
  const callee = target instanceof Method ? target.callee : target;
  const shows =
    method === "map" && use && spreads.length === 0 && isStreamed(m, use)
      ? (result: Value): void => withStreaming(m, true, () => showChild(m, result))
      : undefined;
  if (lookup || callee === UNSEEN) {
    if (shows && lookup && typeof args[0] === "function" && m.heap.of(args[0]).closure)
      return void leaveMethodCall(m, receiver, "forEach", args, { written, shows });
    return leaveMethodCall(m, receiver, method as string, args, { spreads, written, lookup });
  }
  if (spreads.length === 0)
    return m.call(callee, receiver, args, {
      written,
      method,
      shows: m.heap.entryOf(callee)?.native?.path === "Array.prototype.map" ? shows : undefined,
    });
  const gappy = spreads.length === 1 && hasGaps(m, args[spreads[0]]) ? spreads[0] : undefined;
  const each =
    gappy === undefined
      ? undefined
      : withoutGaps(m, args[gappy] as Value[], (copy) =>
          m.call(callee, receiver, args.toSpliced(gappy, 1, ...itemsOf(m, copy)), { written, method }),
        );
  return each ? each[0] : callWithSpreads(m, callee, receiver, args, spreads, { written, method });
}

export function constructOperation(
  m: Machine,
  callee: Value,
  newTarget: Value,
  values: Value[],
  given: number[],
): Value {
  const { items: args, spreads } = withSpreads(m, values, given, false);
  // Anything stands for `new`, even where the callee is not there.
  const options = { newTarget: newTarget || true };
  return spreads.length > 0
    ? callWithSpreads(m, callee, undefined, args, spreads, options)
    : m.call(callee, undefined, args, options);
}
