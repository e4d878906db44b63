/** A function may be called after the scope of its variables has ended. This refuses where they would not be there. */

import { badDeclaration, escapingClosure } from "../../../grammar/diagnostics/javascript.js";
import { isUnit } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import type * as t from "../core/types.js";
import type { Context } from "./context.js";
import type { Closure, Frame, Instance, Label, Region, Value, Variable } from "./model.js";

export function lookUp(from: Frame, binding: core.Binding): Variable | Value | undefined {
  for (let frame: Frame | undefined = from; frame; frame = frame.parent) {
    const found = frame.bindings.get(binding);
    if (found) return found;
  }
  return undefined;
}

/** The variables, other than a file's own, that a type's functions use, or the functions in those. */
function usedBy(
  cx: Context,
  { things }: t.Type,
  found = new Set<Variable>(),
  seen = new Set<t.Thing>(),
): Set<Variable> {
  for (const thing of things) {
    if (thing.kind !== "function" || seen.has(thing)) continue;
    const { routine, frame } = thing as Closure;
    seen.add(thing);
    for (const binding of routine.free) {
      const variable = cx.program.topLevel.has(binding) ? undefined : (lookUp(frame, binding) as Variable | undefined);
      if (variable) usedBy(cx, variable.binding.type, found.add(variable), seen);
    }
  }
  return found;
}

const isRepeated = ({ parent, instance }: Region): boolean => parent !== undefined || instance.closure !== undefined;

const isWithin = (inner: Region | undefined, outer: Region): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

/** The variables that a type's functions use, and that are made afresh in each round or call. */
export const capturedBy = (cx: Context, type: t.Type): Variable[] =>
  type.things.length === 0
    ? []
    : [...usedBy(cx, type)].filter(
        ({ source, binding, region }) => (source.isMutable || !isUnit(binding.type)) && isRepeated(region),
      );

/** Makes the calls of an instance's function expand from now on, where that is possible. */
export function expandFromNowOn(cx: Context, { closure, callers }: Instance): void {
  if (!closure || cx.manners.get(closure.routine) === "recursive") return;
  cx.manners.set(closure.routine, "expand");
  for (const caller of callers) caller.invalidate();
}

export const refuseEscape = (cx: Context, { source }: Variable): never =>
  cx.refuse(
    escapingClosure(cx.at, source.name, source.owner === cx.program.page || !isOfLibrary(source) ? source.at : cx.at),
  );

const isOfLibrary = ({ owner }: core.Binding): boolean => (owner as source.Routine).isLibrary;

/** Each variable has one home at the edge, so a function must not be kept beyond the round or call that made its variables. */
export function checkLifetime(cx: Context, type: t.Type, target: Region | "beyond"): void {
  for (const variable of capturedBy(cx, type)) {
    const { region } = variable;
    const { instance } = region;
    const isKept =
      target !== "beyond" &&
      (target.instance === instance
        ? isWithin(target, region)
        : target.instance === cx.instance && cx.instance.closure);
    if (isKept) continue;
    // Expanded at the top level, its variables would be made only once.
    if (!region.parent) expandFromNowOn(cx, instance);
    refuseEscape(cx, variable);
  }
}

/** The functions of a type go where they may outlive their scope: into `holder`, or anywhere. */
export function noteLeak(cx: Context, type: t.Type, holder?: Variable): void {
  if (type.things.length === 0) return;
  for (const variable of usedBy(cx, type)) {
    if (holder && !holder.isLeaked && holder.createdAt >= variable.createdAt) continue;
    variable.isLeaked = true;
    if (!variable.isPending) continue;
    variable.leaksInCall ||= variable.region.instance !== cx.instance;
    cx.awaited.add(variable);
  }
}

export function noteDeclared(cx: Context, variable: Variable): void {
  variable.declaredIn = cx.instance.run;
  variable.isPending = false;
  cx.awaited.delete(variable);
}

/** JavaScript throws if a function uses a variable whose declaration was skipped, and the edge could not tell. */
export function checkJump(cx: Context, label: Label): void {
  for (const { source, createdAt } of cx.awaited)
    if (createdAt >= label.createdAt) cx.refuse(badDeclaration(cx.at, source.name, "jumped", source.at));
}
