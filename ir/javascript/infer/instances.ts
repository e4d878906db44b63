/** Calls of ESI functions. A function of the source gets one for each set of argument types that needs different code. */

import { LIBRARY_PREFIX } from "../../../grammar/esi/watch.js";
import { LIMITS } from "../../../grammar/limits.js";
import { createBinding, operandOf, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import * as t from "../core/types.js";
import { when } from "./branches.js";
import { plainCondition } from "./conditions.js";
import type { Context } from "./context.js";
import { createFrame } from "./context.js";
import { enter, signatureOf, signatureOfCall } from "./expansion.js";
import { Flow } from "./flow.js";
import { capturedBy, checkLifetime, expandFromNowOn, refuseEscape } from "./lifetimes.js";
import type { Closure, Instance, Place, Value } from "./model.js";
import { constant, NOTHING } from "./values.js";

/** A function whose first run would nest deeper than this waits for its turn, to spare the stack. */
const MOST_OPEN_RUNS = 12;

export function createInstance(
  cx: Context,
  name: string,
  closure: Closure | undefined,
  work: (instance: Instance) => void,
): Instance {
  const isLibrary = closure?.routine.isLibrary ?? false;
  const at = closure && !isLibrary ? closure.routine.at : cx.at;
  const instance: Instance = {
    routine: { name, at, parameters: [], body: [], result: t.NEVER, isLibrary, isExported: false },
    ...{ closure, frame: createFrame(closure?.frame, isLibrary), creator: cx.instance, site: cx.at },
    ...{ isGuarded: false, libraryDepth: 0, thrown: undefined, effects: 0, callers: new Set() },
    ...{ run: 0, isRunning: false, outer: new Map(), callees: new Set(), problems: [] },
    work: () => work(instance),
    invalidate: () => void cx.queue.add(instance),
  };
  instance.invalidate();
  return instance;
}

/** Infers the body of an ESI function, or of the page, afresh. */
export function runInstance(
  cx: Context,
  instance: Instance,
  work: () => void,
  leave: Pick<Place, "onReturn" | "onThrow">,
): void {
  const { out, flow, place, node, at, changedLists, counts, instance: outer } = cx;
  const { frame, isGuarded } = instance;
  const region = cx.remember("region", () => ({ parent: undefined, instance }), frame, instance);
  Object.assign(instance, { run: ++cx.clock, isRunning: true, problems: [], callees: new Set(), outer: new Map() });
  Object.assign(cx, { out: [], flow: new Flow(), node: instance, at: instance.site, changedLists: [], instance });
  cx.counts = { ...counts };
  cx.noteRound();
  cx.place = { frame, region, depth: 0, expansions: undefined, isGuarded, streams: false, ...leave };
  cx.queue.delete(instance);
  cx.openRuns++;
  instance.routine.body = cx.collect(work).body;
  cx.openRuns--;
  cx.flow.undo(0);
  instance.isRunning = false;
  Object.assign(cx, { out, flow, place, node, at, changedLists, counts, instance: outer });
}

function invalidateCallers({ callers }: Instance): void {
  for (const caller of callers) caller.invalidate();
}

export function returnFrom(cx: Context, value: Value): never {
  const { instance } = cx;
  const { routine } = instance;
  for (const variable of capturedBy(cx, value.type)) {
    if (variable.region.instance !== instance) continue;
    expandFromNowOn(cx, instance);
    refuseEscape(cx, variable);
  }
  const before = routine.result;
  routine.result = t.widen(before, value.type);
  if (routine.result !== before) invalidateCallers(instance);
  cx.emit({ kind: "return", at: cx.at, value: operandOf(value) });
  return cx.unreachable();
}

const pageVariable = (cx: Context, name: string, type: t.Type): core.Binding => ({
  ...createBinding(cx.page.routine, cx.page.site, LIBRARY_PREFIX + name, type),
  isMutable: true,
  isCaptured: true,
});

/** Whether the function that has just returned has thrown. */
export const thrownFlag = (cx: Context): core.Binding =>
  cx.intern("thrown", () => pageVariable(cx, "thrown", t.ofKinds(t.BOOLEAN)));

/** The caller tests a flag after the call. The error itself is kept only if something will catch it. */
function throwFrom(cx: Context, given: Value): never {
  const { instance } = cx;
  const value = instance.isGuarded ? given : NOTHING;
  checkLifetime(cx, value.type, "beyond");
  instance.thrown ??= pageVariable(cx, "error", t.NEVER);
  const before = instance.thrown.type;
  instance.thrown.type = t.widen(before, value.type);
  if (instance.thrown.type !== before) invalidateCallers(instance);
  cx.perform({ name: "copy" }, [value], instance.thrown);
  cx.perform({ name: "copy" }, [constant(cx, true)], thrownFlag(cx));
  cx.emit({ kind: "return", at: cx.at, value: undefined });
  return cx.unreachable();
}

function runFunction(cx: Context, instance: Instance): void {
  const { closure, routine } = instance;
  const values = routine.parameters.map((binding) => ({ binding, type: binding.type }));
  runInstance(cx, instance, () => enter(cx, (closure as Closure).routine, values), {
    onReturn: (value) => returnFrom(cx, value),
    onThrow: (value) => throwFrom(cx, value),
  });
}

function isCreatedBy(instance: Instance | undefined, closure: Closure): boolean {
  let open = instance;
  while (open && open.closure !== closure) open = open.creator;
  return open !== undefined;
}

/** A missing value needs no code of its own. A recursion, and a function past the cap, share code among lists and objects. */
function findShared(cx: Context, closure: Closure, values: Value[]): Instance | undefined {
  const candidates = [...closure.instances.values()].filter(({ isGuarded }) => isGuarded === cx.place.isGuarded);
  const suiting = (byShape: boolean): Instance | undefined =>
    candidates.find(({ routine: { parameters } }) =>
      values.every(({ type }, at) => {
        const [ours, theirs] = [parameters[at].type, type].map((each) => t.without(each, t.UNITS));
        return t.isNever(ours) || t.isNever(theirs) || signatureOf(ours, byShape) === signatureOf(theirs, byShape);
      }),
    );
  const isCapped = candidates.length >= LIMITS.specializations;
  return (
    suiting(true) ??
    (isCapped || isCreatedBy(cx.instance, closure) ? suiting(false) : undefined) ??
    (isCapped ? candidates.at(-1) : undefined)
  );
}

function instanceFor(cx: Context, closure: Closure, values: Value[]): Instance {
  const { instances, routine } = closure;
  const { isGuarded } = cx.place;
  const { isLibrary } = routine;
  const libraryDepth = isLibrary ? Math.min(cx.instance.libraryDepth + 1, LIMITS.libraryDepth) : 0;
  const key = isLibrary ? `${isGuarded} ${libraryDepth} ${signatureOfCall({ values })}` : String(instances.size);
  const known = isLibrary ? instances.get(key) : findShared(cx, closure, values);
  if (known) return known;
  const base = routine.name || "arrow";
  const name = isLibrary ? LIBRARY_PREFIX + base : base.replace(LIBRARY_PREFIX, "my_");
  const instance = createInstance(cx, name, closure, (made) => runFunction(cx, made));
  instance.routine.parameters = values.map(() => createBinding(instance.routine, instance.routine.at));
  instances.set(key, Object.assign(instance, { isGuarded, libraryDepth }));
  return instance;
}

/** The instance for these arguments, brought up to date if that is possible now. */
function prepare(cx: Context, closure: Closure, values: Value[]): Instance {
  const instance = instanceFor(cx, closure, values);
  const manner = cx.manners.get(closure.routine);
  for (const [at, { type }] of values.entries()) {
    for (const variable of capturedBy(cx, type)) if (variable.region.instance === instance) refuseEscape(cx, variable);
    const parameter = instance.routine.parameters[at];
    const before = parameter.type;
    parameter.type = t.widen(before, type);
    if (parameter.type !== before) instance.invalidate();
  }
  cx.instance.callees.add(instance);
  while (cx.queue.has(instance) && !instance.isRunning && cx.openRuns < MOST_OPEN_RUNS) instance.work();
  instance.callers.add(cx.instance);
  // Its first run may have shown that it cannot be called.
  if (manner !== "expand" && cx.manners.get(closure.routine) === "expand") cx.instance.invalidate();
  return instance;
}

/** `values` has one for each parameter. */
export function callInstance(cx: Context, closure: Closure, values: Value[]): Value {
  const { routine, effects, thrown } = prepare(cx, closure, values);
  const { result: type } = routine;
  const binding = t.isNever(type) ? undefined : cx.temporary(type);
  cx.perform({ name: "invoke", routine }, values, binding);
  if (effects) {
    cx.noteEffects(effects);
    cx.counts.calls++;
  }
  if (thrown) {
    const flag = thrownFlag(cx);
    when(cx, plainCondition(truthy(use(flag))), () => {
      cx.perform({ name: "copy" }, [constant(cx, false)], flag);
      cx.place.onThrow({ binding: thrown, type: thrown.type });
    });
  }
  return binding ? { binding, type } : cx.unreachable();
}
