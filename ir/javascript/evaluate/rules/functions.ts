/** Making the program's functions and calling them. A call is run in place, unless it recurs on what is not known. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { refuseObject } from "../control/moving.js";
import { meet, trying } from "../control/paths.js";
import { printText, textPrintedBy } from "../control/tests.js";
import { withReceiver } from "../natives/special.js";
import { dataProperty } from "../state/images.js";
import type { Activation, CallOptions, Machine } from "../state/machine.js";
import type { Cell, Closure, Entry } from "../state/places.js";
import { Unfit } from "../state/signals.js";
import type { Value } from "../state/values.js";
import { Dynamic, Html, isObject, isOpaque, Joined } from "../state/values.js";
import { leaveCall } from "./edge-calls.js";
import { startGenerator } from "./generators.js";
import { createList } from "./lists.js";
import { cellOf, define } from "./variables.js";

/** How often a function may call itself inside branches, for as long as some argument is known and new. */
const MOST_UNFOLDED = 200;

const GENERATOR_FUNCTION = Object.getPrototypeOf(function* () {});
const ASYNC_GENERATOR_FUNCTION = Object.getPrototypeOf(async function* () {});
const ASYNC_FUNCTION = Object.getPrototypeOf(async () => undefined);

export function createClosure(m: Machine, routine: source.Routine): Entry {
  const { form, isGenerator, isAsync, ownName, length, free } = routine;
  const constructs = !isGenerator && !isAsync && form !== "arrow" && form !== "method";
  const generating = isAsync ? ASYNC_GENERATOR_FUNCTION : GENERATOR_FUNCTION;
  const entry = m.realm.createFunction(
    ownName,
    length,
    constructs,
    isGenerator ? generating : isAsync ? ASYNC_FUNCTION : undefined,
  );
  const captured = new Map<core.Binding, Cell>();
  for (const binding of free) captured.set(binding, cellOf(m, binding));
  m.budget.spend(free.size / 2);
  entry.closure = { routine, captured };
  if (constructs || isGenerator) {
    const prototype = m.realm.createObject(isGenerator ? m.realm.twin(generating.prototype) : undefined);
    if (constructs)
      Object.defineProperty(prototype, "constructor", { ...dataProperty(entry.object), enumerable: false });
    Object.defineProperty(entry.object, "prototype", {
      value: prototype,
      writable: form === "function" || isGenerator,
    });
  }
  return entry;
}

function argumentsObject(): object {
  // biome-ignore lint/complexity/noArguments: this is that object
  return arguments;
}

/** `self` is the cell for `this`, where a constructor needs it afterward. */
function enterFrame(
  m: Machine,
  { object, closure }: Entry,
  receiver: Value,
  args: Value[],
  options: CallOptions,
  self?: Cell,
): void {
  const { routine, captured } = closure as Closure;
  const { parameters, hasRest, implicit } = routine;
  m.frame = { routine, values: new Map(), captured, renders: options.renders === true };
  if (self) m.frame.values.set(implicit.this as core.Binding, self);
  else if (implicit.this) define(m, implicit.this, receiver);
  if (implicit.super) define(m, implicit.super, object);
  if (implicit.new) define(m, implicit.new, options.newTarget);
  if (implicit.arguments) define(m, implicit.arguments, m.realm.adopt(Reflect.apply(argumentsObject, undefined, args)));
  for (let at = 0; at < parameters.length; at++)
    define(
      m,
      parameters[at],
      hasRest && at === parameters.length - 1 && !options.asBody ? createList(m, args.slice(at)) : args[at],
    );
}

/** Remembers what a call has left, so that calls that have left the same can share it. */
function noteUnfolding(m: Machine, routine: source.Routine, from: number, result: Value): Value {
  const last = m.out[m.out.length - 1];
  const printed = m.out.length > from + 1 && m.printed.has(last) ? textPrintedBy(m, m.out.slice(from)) : undefined;
  if (printed) {
    m.out.length = from;
    printText(m, new Joined(m.at, "", printed[0], routine));
  } else if (m.out.length > from + 1)
    m.unfoldings.set(last, [...(m.unfoldings.get(last) ?? []), { first: m.out[from], routine }]);
  const text = result instanceof Html ? result.text : result;
  if (!(text instanceof Joined) || text.origin || !isOpaque(text)) return result;
  const whole = new Joined(text.at, text.left, text.right, routine);
  return result instanceof Html ? new Html(result.at, whole) : whole;
}

function runBody(m: Machine, entry: Entry, receiver: Value, args: Value[], options: CallOptions, self?: Cell): Value {
  const { routine } = entry.closure as Closure;
  const [{ frame, streams, at }, { site }, from] = [m, m.heap, m.out.length];
  m.budget.spend(4);
  if (m.depth >= BUILD_LIMITS.callDepth) m.budget.exceed("nests its calls too deep");
  m.depth++;
  m.streams = false;
  try {
    enterFrame(m, entry, receiver, args, options, self);
    if (routine.isGenerator) return startGenerator(m, entry);
    const { value } = meet(m, routine, () => m.run(routine.body));
    m.at = at;
    return m.options.isCompact && (m.out.length > from || value instanceof Dynamic)
      ? noteUnfolding(m, routine, from, value)
      : value;
  } finally {
    m.depth--;
    m.frame = frame;
    m.streams = streams;
    m.heap.site = site;
    m.at = at;
  }
}

function callAtEdgeInstead(
  m: Machine,
  entry: Entry,
  receiver: Value,
  args: Value[],
  { written, newTarget }: CallOptions,
): Value {
  const callee = entry.closure?.routine.implicit.this ? withReceiver(m, entry.object, receiver) : entry.object;
  return newTarget ? refuseObject(m, entry.object, "This class") : leaveCall(m, callee, args, { written });
}

/** Whether a function may call itself, as far as can be told before it does. */
const mayRecur = (m: Machine, routine: source.Routine): boolean =>
  m.lessons.recursive.has(routine) ||
  (routine.declared !== undefined &&
    m.memo(routine, "recurs", () => ({ is: [...routine.free].some(({ at }) => at === routine.declared?.at) })).is);

export function callClosureValue(
  m: Machine,
  entry: Entry,
  receiver: Value,
  args: Value[],
  options: CallOptions,
  self?: Cell,
): Value {
  const { routine } = entry.closure as Closure;
  if (routine.isAsync) return m.refuse(notSupported(m.at, "async"));
  const outer = m.activations.get(routine);
  const run = (first: Activation["first"]): Value => {
    m.activations.set(routine, { outer, first, args, path: m.path });
    try {
      return runBody(m, entry, receiver, args, options, self);
    } finally {
      m.activations.set(routine, outer);
    }
  };
  // As the body of a function of the edge, it never goes through itself again.
  if (options.asBody) return run({ start: undefined, unfolded: Number.POSITIVE_INFINITY });
  if (!outer) {
    const done = mayRecur(m, routine)
      ? trying(m, (start) => run({ start, unfolded: 0 }))
      : [run({ start: undefined, unfolded: 0 })];
    return done ? done[0] : callAtEdgeInstead(m, entry, receiver, args, options);
  }
  const { first } = outer;
  if (m.path === outer.path) return run(first);
  const isNew = [receiver, ...args].some(
    (value, at) => !(value instanceof Dynamic) && (at === 0 ? isObject(value) : !Object.is(value, outer.args[at - 1])),
  );
  if (isNew && ++first.unfolded <= MOST_UNFOLDED) return run(first);
  if (first.start) throw new Unfit(first.start);
  if (Number.isFinite(first.unfolded) && !m.lessons.recursive.has(routine)) {
    m.lessons.recursive.add(routine);
    m.mustRestart = true;
  }
  return callAtEdgeInstead(m, entry, receiver, args, options);
}
