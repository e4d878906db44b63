/** A function may be called after the scope of its variables has ended. This refuses where they would not be there. */
import { badDeclaration, escapingClosure } from "../../../grammar/diagnostics/javascript.js";
import type { Routine } from "../../bind/lexical.js";
import type { Context } from "../core/context.js";
import { isVariable, lookUp } from "../core/frames.js";
import type { Closure, Label, Region, Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { encodingOf } from "./encoding.js";

/** The variables that a type's functions use, and that are made afresh in each round or call. */
export const capturedBy = (type: t.Type): Variable[] =>
  [...usedBy(type)].filter(({ source, storage, region }) => {
    const isFixed = source.assignments.length === 0 && !t.isNever(storage) && encodingOf(storage) === "none";
    return !isFixed && isRepeated(region);
  });

/** The variables, other than a file's own, that a type's functions use, or the functions in those. */
function usedBy({ things }: t.Type, found = new Set<Variable>(), seen = new Set<t.Thing>()): Set<Variable> {
  for (const thing of things) {
    if (thing.kind !== "function" || seen.has(thing)) continue;
    const { routine, frame } = thing as Closure;
    seen.add(thing);
    for (const name of routine.free) {
      const binding =
        name.owner.parent || frame.unit.names.topLevel.get(name.name) !== name ? lookUp(frame, name) : undefined;
      if (!binding) continue;
      if (isVariable(binding)) found.add(binding);
      usedBy(isVariable(binding) ? binding.storage : binding.type, found, seen);
    }
  }
  return found;
}

const isRepeated = ({ parent, instance }: Region): boolean => parent !== undefined || instance.closure !== undefined;

const isWithin = (inner: Region | undefined, outer: Region): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

/** Makes calls of a function expand from now on. False if that is not possible. */
export function expandFromNowOn(cx: Context, routine: Routine, callers: Iterable<{ invalidate(): void }>): boolean {
  if (cx.manners.get(routine) === "recursive") return false;
  cx.manners.set(routine, "expand");
  for (const caller of callers) caller.invalidate();
  return true;
}

/** Each variable has one home at the edge, so a function must not be kept beyond the round or call that made its variables. */
export function checkLifetime(cx: Context, type: t.Type, target: Region | "beyond"): void {
  if (!type.things.some(({ kind }) => kind === "function")) return;
  for (const { region, source } of capturedBy(type)) {
    const { instance } = region;
    if (
      target !== "beyond" &&
      (target.instance === instance ? isWithin(target, region) : target.instance === cx.instance && cx.instance.closure)
    )
      continue;
    // Expanded at the top level, its variables would be made only once.
    if (!region.parent && instance.closure) expandFromNowOn(cx, instance.closure.routine, instance.callers);
    cx.refuse(escapingClosure(cx.at, source.name, source.declaration));
  }
}

/** The functions of a type go where they may outlive their scope: into `holder`, or anywhere. */
export function noteLeak(cx: Context, type: t.Type, holder?: Variable): void {
  if (type.things.length === 0) return;
  for (const variable of usedBy(type)) {
    if (holder && !holder.isLeaked && holder.createdAt >= variable.createdAt) continue;
    variable.isLeaked = true;
    if (!variable.isPending || !/^(?:let|const)$/.test(variable.source.kind)) continue;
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
    if (createdAt >= label.createdAt) cx.refuse(badDeclaration(cx.at, source.name, "jumped", source.declaration));
}
