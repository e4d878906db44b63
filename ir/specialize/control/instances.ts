/** Calls of ESI functions. A function of the source gets one for each set of argument types that needs different code. */
import { escapingClosure } from "../../../grammar/diagnostics/javascript.js";
import { ARGUMENTS } from "../../../grammar/esi/variables.js";
import { LIBRARY_PREFIX } from "../../../grammar/esi/watch.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { LIMITS } from "../../../grammar/limits.js";
import { assign, call, integer, list, print, returnValue, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { Flow } from "../core/flow.js";
import { createFrame } from "../core/frames.js";
import { type Arguments, type Closure, type Instance, type Place, PRINTS, RESIZES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, constantOf, nothing, typed, unit } from "../values/constants.js";
import { encode, encodingOf, settled, simplified } from "../values/encoding.js";
import { capturedBy, checkLifetime, expandFromNowOn } from "../values/lifetimes.js";
import { createVariable, nameOf } from "../values/variables.js";
import { ifElse, plainCondition } from "./branches.js";
import { enter, leaving, signatureOf, valuesFor } from "./expansion.js";

/** A function whose first run would nest deeper than this waits for its turn, to spare the stack. */
const MOST_OPEN_RUNS = 12;

export const printBuffer = (cx: Context): ir.Variable => cx.shared("out", list(cx.at, [text(cx.at, "")]));
const thrownFlag = (cx: Context): ir.Variable => cx.shared("thrown", list(cx.at, [integer(cx.at, 0)]));
const thrownValue = (cx: Context): ir.Variable => cx.shared("error", list(cx.at, [integer(cx.at, 0)]));

const set = (cx: Context, { name, key }: ir.Variable, value: ir.Expression): void =>
  cx.emit(assign(cx.at, name, value, key));

/** A value that the callee knows by its type is not passed. */
const passing = (type: t.Type): string =>
  constantOf(type) || encodingOf(type) === "none" ? "known" : encodingOf(type);

function isCreatedBy(instance: Instance | undefined, closure: Closure): boolean {
  let open = instance;
  while (open && open.closure !== closure) open = open.creator;
  return open !== undefined;
}

/** A missing value needs no code of its own. A recursion, and a function past the cap, share code among lists and objects. */
function findShared(cx: Context, closure: Closure, values: Value[]): Instance | undefined {
  const candidates = [...closure.instances.values()].filter(({ isGuarded }) => isGuarded === cx.place.isGuarded);
  const suiting = (byShape: boolean): Instance | undefined =>
    candidates.find(({ inputs }) =>
      values.every(({ type }, at) => {
        const [ours, theirs] = [inputs[at], type].map((each) => t.without(each, t.UNITS));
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
  const { instances, frame, routine } = closure;
  const { isGuarded } = cx.place;
  const { isLibrary } = frame.unit;
  const libraryDepth = isLibrary ? Math.min(cx.instance.libraryDepth + 1, LIMITS.libraryDepth) : 0;
  const key = isLibrary
    ? `${isGuarded} ${libraryDepth} ${values.map(({ type }) => signatureOf(type, true))}`
    : String(instances.size);
  const known = isLibrary ? instances.get(key) : findShared(cx, closure, values);
  if (known) return known;
  const base = routine.name?.name ?? "arrow";
  const name = cx.freshName(isLibrary ? LIBRARY_PREFIX + base : base.replace(LIBRARY_PREFIX, "my_"));
  const instance = cx.createInstance({ name, closure, frame: createFrame(frame, frame.unit), isGuarded, libraryDepth });
  instance.inputs = values.map(() => t.NEVER);
  instances.set(key, instance);
  return instance;
}

function invalidateCallers({ callers }: Instance): void {
  for (const caller of callers) caller.invalidate();
}

/** Makes the code of an ESI function, or of the page, afresh. */
export function runInstance(
  cx: Context,
  instance: Instance,
  work: () => void,
  leave: Pick<Place, "onReturn" | "onThrow">,
): void {
  const { out, flow, place, node, at, changedLists, instance: outer } = cx;
  const counts = { ...cx.counts };
  const region = cx.remember("region", () => ({ parent: undefined, instance }), instance.frame, instance);
  Object.assign(instance, { run: ++cx.counts.runs, isRunning: true, problems: [], callees: new Set() });
  Object.assign(cx, { out: [], flow: new Flow(), node: instance, at: instance.site, changedLists: [], instance });
  const { frame, isGuarded } = instance;
  cx.place = {
    frame,
    region,
    depth: 0,
    breakables: undefined,
    finalizer: undefined,
    expansions: undefined,
    isGuarded,
    ...leave,
  };
  cx.queue.delete(instance);
  cx.counts.openRuns++;
  cx.reaches(work);
  cx.flow.undo(0);
  Object.assign(instance, { body: cx.out, isRunning: false });
  Object.assign(cx, { out, flow, place, node, at, changedLists, instance: outer });
  Object.assign(cx.counts, counts, { nodes: cx.counts.nodes, runs: cx.counts.runs });
}

function returnFrom(cx: Context, instance: Instance, given: Value): never {
  const { finalizer } = cx.place;
  if (finalizer) {
    const kept = settled(cx, given);
    finalizer.defer(() => returnFrom(cx, instance, kept));
  }
  const value = leaving(cx, given, instance.frame);
  cx.release(value);
  for (const { region, source } of capturedBy(value.type)) {
    if (region.instance !== instance) continue;
    expandFromNowOn(cx, (instance.closure as Closure).routine, instance.callers);
    cx.refuse(escapingClosure(cx.at, source.name, source.declaration));
  }
  const { result: before, returnsShared } = instance;
  instance.result = t.join(before, value.type);
  instance.returnsShared ||= !value.isFresh && value.type.things.some(({ kind }) => kind === "list");
  if (instance.result !== before || instance.returnsShared !== returnsShared) invalidateCallers(instance);
  if (!t.isNever(before) && encodingOf(before) !== encodingOf(instance.result)) instance.invalidate();
  if (cx.place.depth > 0 || encodingOf(instance.result) !== "none")
    cx.emit(returnValue(cx.at, encode(cx, value, instance.result)));
  return cx.unreachable();
}

/** The caller tests a flag after the call. The error itself is kept only if something will catch it. */
function throwFrom(cx: Context, instance: Instance, given: Value): never {
  const value = instance.isGuarded ? given : nothing(cx);
  const { finalizer } = cx.place;
  if (finalizer) {
    const kept = settled(cx, value);
    finalizer.defer(() => throwFrom(cx, instance, kept));
  }
  checkLifetime(cx, value.type, "beyond");
  cx.release(value);
  const before = instance.thrown;
  instance.thrown = t.join(before ?? t.NEVER, value.type);
  if (instance.thrown !== before) invalidateCallers(instance);
  if (before && encodingOf(before) !== encodingOf(instance.thrown)) instance.invalidate();
  if (encodingOf(instance.thrown) !== "none") set(cx, thrownValue(cx), encode(cx, value, instance.thrown));
  set(cx, thrownFlag(cx), integer(cx.at, 1));
  cx.emit(returnValue(cx.at, integer(cx.at, 0)));
  return cx.unreachable();
}

export function runFunction(cx: Context, instance: Instance): void {
  const closure = instance.closure as Closure;
  const work = (): void => {
    let position = 0;
    const values = instance.inputs.map((type) => {
      const known = constantOf(type);
      if (passing(type) === "known") return known ? constant(cx, known[0]) : unit(cx, type);
      return typed(type, variable(cx.at, ARGUMENTS, integer(cx.at, position++)));
    });
    instance.parameters = closure.routine.node.parameters.map((parameter) => {
      const target = unwrap(parameter);
      const name = target.type === "Identifier" && nameOf(cx, target);
      return name ? createVariable(cx, name) : undefined;
    });
    enter(cx, closure, values, false);
  };
  runInstance(cx, instance, work, {
    onReturn: (value) => returnFrom(cx, instance, value),
    onThrow: (value) => throwFrom(cx, instance, value),
  });
}

/** The instance for these arguments, brought up to date if that is possible now. */
function prepare(cx: Context, closure: Closure, values: Value[]): Instance {
  const instance = instanceFor(cx, closure, values);
  const manner = cx.manners.get(closure.routine);
  for (const [at, { type }] of values.entries()) {
    for (const { region, source } of capturedBy(type))
      if (region.instance === instance) cx.refuse(escapingClosure(cx.at, source.name, source.declaration));
    const before = instance.inputs[at];
    const after = t.join(before, type);
    instance.inputs[at] = after;
    if (after !== before) instance.invalidate();
    if (passing(after) !== passing(before)) invalidateCallers(instance);
  }
  cx.instance.callees.add(instance);
  while (cx.queue.has(instance) && !instance.isRunning && cx.counts.openRuns < MOST_OPEN_RUNS)
    runFunction(cx, instance);
  instance.callers.add(cx.instance);
  // Its first run may have shown that it cannot be called.
  if (manner !== "expand" && cx.manners.get(closure.routine) === "expand") cx.instance.invalidate();
  return instance;
}

export function callInstance(cx: Context, closure: Closure, args: Arguments): Value {
  const values = valuesFor(cx, closure.routine.node, args);
  const instance = prepare(cx, closure, values);
  const { inputs, parameters, result, effects, thrown } = instance;
  for (const [at, value] of values.entries()) if (parameters[at]?.isRetained !== false) cx.release(value);
  const codes = values.flatMap((value, at) => (passing(inputs[at]) === "known" ? [] : encode(cx, value, inputs[at])));
  let code: ir.Expression = call(cx.at, instance.name, codes);
  if (effects || thrown || t.isNever(result)) {
    code = cx.store(code);
    cx.noteEffects(effects);
    cx.counts.calls++;
    if (effects & RESIZES) cx.counts.resizingCalls++;
  }
  if (effects & PRINTS && !cx.instance.closure) {
    cx.emit(print(cx.at, [printBuffer(cx)]));
    set(cx, printBuffer(cx), text(cx.at, ""));
  }
  if (thrown)
    ifElse(cx, plainCondition(thrownFlag(cx)), () => {
      set(cx, thrownFlag(cx), integer(cx.at, 0));
      cx.place.onThrow(encodingOf(thrown) === "none" ? unit(cx, thrown) : typed(thrown, thrownValue(cx)));
    });
  if (t.isNever(result)) cx.unreachable();
  return encodingOf(result) === "none"
    ? unit(cx, result)
    : { ...simplified(cx, typed(result, code)), isFresh: !instance.returnsShared };
}
