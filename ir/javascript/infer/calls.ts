/** Decides how a value is called. */

import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { LIMITS } from "../../../grammar/limits.js";
import type * as source from "../core/source.js";
import * as t from "../core/types.js";
import { exportsOf } from "../library/sources.js";
import { libraryFunction } from "../normalize/library.js";
import { dispatch } from "./branches.js";
import type { Context } from "./context.js";
import { expand, signatureOfCall } from "./expansion.js";
import { callInstance } from "./instances.js";
import { capturedBy } from "./lifetimes.js";
import { createList, listOf, readItem } from "./lists.js";
import type { Arguments, Closure, Instance, Native, Value } from "./model.js";
import { constant, isCallable, NOTHING, packOf, stable, staticOf, staticValue } from "./values.js";

/** Deeper expansions become calls, where they can. */
const MOST_OPTIONAL_DEPTH = 24;

export const closureOf = (cx: Context, routine: source.Routine, frame = cx.place.frame): Value =>
  staticValue(
    cx.remember(
      "closure",
      (): Closure => ({
        ...cx.known("function", { routine, frame, instances: new Map() }),
        origin: routine.isLibrary ? cx.at : routine.at,
      }),
      frame,
      routine,
    ),
  );

/** Whether the code being walked is part of this function already. */
export function isInside(cx: Context, routine: source.Routine): boolean {
  let open = cx.place.expansions;
  while (open && open.routine !== routine) open = open.outer;
  return open !== undefined || (cx.instance.closure?.routine === routine && !cx.instance.routine.isExported);
}

/** Each expansion makes the functions inside it anew, so one of them that is made from its own call would never end. */
function isCalledBack({ closure, creator }: Instance, routine: source.Routine): boolean {
  let outer = closure?.routine.parent;
  while (outer && outer !== routine) outer = outer.parent;
  let open = outer && creator;
  while (open && open.closure?.routine !== closure?.routine) open = open.creator;
  return open !== undefined;
}

function expandsInLibrary(cx: Context, routine: source.Routine, args: Arguments): boolean {
  const isNested = routine.parent?.parent !== undefined;
  const mustExpand = isNested || routine.isInline || cx.instance.libraryDepth >= LIMITS.libraryDepth;
  if (!mustExpand && !args.values.some(isCallable)) return false;
  let open = cx.place.expansions;
  while (open && (open.routine !== routine || open.signature !== signatureOfCall(args))) open = open.outer;
  return !open;
}

function shouldExpand(cx: Context, closure: Closure, args: Arguments): boolean {
  const { routine } = closure;
  if (routine.isLibrary) return expandsInLibrary(cx, routine, args);
  if ((isInside(cx, routine) || isCalledBack(cx.instance, routine)) && cx.manners.get(routine) !== "recursive") {
    if (cx.instance.closure?.routine !== routine) cx.instance.invalidate();
    cx.manners.set(routine, "recursive");
  }
  const manner = cx.manners.get(routine);
  if (args.show && manner !== "recursive") return true;
  if (manner) return manner === "expand";
  if ((cx.place.expansions?.depth ?? 0) >= MOST_OPTIONAL_DEPTH) return false;
  return (
    !routine.declared ||
    routine.callsPrint ||
    routine.isInline ||
    args.values.some(isCallable) ||
    capturedBy(cx, t.ofThing(closure)).length > 0
  );
}

/** One value for each parameter. With `packs`, the rest comes as a pack, which needs no list. */
function valuesFor(
  cx: Context,
  { parameters, hasRest }: source.Routine,
  { values, rest }: Arguments,
  packs: boolean,
): Value[] {
  return parameters.map((_, at) => {
    if (!hasRest || at < parameters.length - 1)
      return values[at] ?? (rest ? readItem(cx, rest, constant(cx, at - values.length)) : NOTHING);
    const own = values.slice(at);
    if (rest && at > values.length) return helper(cx, "array.slice", rest, constant(cx, at - values.length));
    if (rest) return listOf(cx, [own, rest], "rest");
    return packs
      ? packOf(
          cx,
          own.map((value) => stable(cx, value)),
        )
      : createList(cx, own, "rest");
  });
}

function callClosure(cx: Context, closure: Closure, args: Arguments): Value {
  const { routine } = closure;
  const result = shouldExpand(cx, closure, args)
    ? expand(cx, closure, args, () => valuesFor(cx, routine, args, routine.isLibrary))
    : callInstance(cx, closure, valuesFor(cx, routine, args, false));
  if (routine.declared && !routine.isLibrary) cx.options.onType?.(routine.declared.at, result.type);
  return result;
}

export const callValue = (cx: Context, callee: Value, args: Arguments): Value =>
  dispatch(cx, callee, ({ type }) => {
    const thing = staticOf(type);
    if (thing?.kind === "function") return callClosure(cx, thing, args);
    return (thing?.kind === "native" || thing?.kind === "request") && thing.call
      ? thing.call(args)
      : cx.refuse(notSupported(cx.at, "native-value"));
  });

/** An export of a file of the library, if there is one of that name. */
export const libraryExport = (cx: Context, file: string, member: string): Value | undefined =>
  exportsOf(file).includes(member)
    ? closureOf(cx, libraryFunction({ file, member }) as source.Routine, cx.libraryFrame)
    : undefined;

/** Calls a function of the library, such as `operators.plus`. */
export function helper(cx: Context, path: `${string}.${string}`, ...values: Value[]): Value {
  const [file, member] = path.split(".");
  return callValue(cx, libraryExport(cx, file, member) as Value, { values });
}

/** A function for the library to call back, which does `work` as if it stood here. */
export function callback(cx: Context, work: (args: Arguments) => void): Value {
  const { place, node, at } = cx;
  const native = cx.remember("callback", (): Native => cx.known("native", { name: "visit" }));
  native.call = (args) => {
    const inner = [cx.node, cx.at] as const;
    [cx.node, cx.at] = [node, at];
    cx.within({ ...place, region: cx.place.region, depth: cx.place.depth }, () => work(args));
    [cx.node, cx.at] = inner;
    return NOTHING;
  };
  return staticValue(native);
}
