/** Declaring, reading and assigning the bindings of the source. */

import { badDeclaration, notSupported } from "../../../grammar/diagnostics/javascript.js";
import { brokenCharacter } from "../../../grammar/diagnostics/syntax.js";
import { compute, operandOf } from "../core/build.js";
import { isLongText, isUnit } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import * as t from "../core/types.js";
import type { Context } from "./context.js";
import { checkLifetime, lookUp, noteDeclared, noteLeak } from "./lifetimes.js";
import type { Closure, Identity, Value, Variable } from "./model.js";
import { CHANGES } from "./model.js";
import { constant, factFor, holdsIterator, NOTHING, stable, whole, withFact } from "./values.js";

const isVariable = (found: Variable | Value): found is Variable => "source" in found;

export const variableOf = (cx: Context, binding: core.Binding): Variable => lookUp(cx.place.frame, binding) as Variable;

/** Whether it gets one value each time that it is declared. The compiler's own variables for a choice do. */
const isFixed = ({ isMutable, name }: core.Binding): boolean => !isMutable || name === "";

export function declare(cx: Context, source: core.Binding): void {
  const { frame, region } = cx.place;
  const { isCaptured } = source;
  const typedBinding = (): core.Binding => {
    const binding = cx.temporary(t.NEVER);
    binding.name = frame.isLibrary ? "" : source.name;
    binding.isMutable = isCaptured || !isFixed(source);
    binding.isCaptured = isCaptured;
    return binding;
  };
  const make = (): Variable => ({
    source,
    region,
    binding: typedBinding(),
    fact: undefined,
    known: undefined,
    start: undefined,
    createdIn: 0,
    declaredIn: 0,
    createdAt: 0,
    earlyUse: undefined,
    dependents: new Set(),
    isPending: true,
    isLeaked: false,
    leaksInCall: false,
    isVolatile: false,
    isSpent: false,
  });
  const variable = cx.remember("variable", make, frame, source);
  // Other functions rely on the binding of a captured one.
  if (!isCaptured && variable.createdIn > 0) variable.binding = typedBinding();
  variable.createdIn = cx.instance.run;
  variable.createdAt = ++cx.clock;
  variable.isPending = true;
  variable.isLeaked = false;
  if (variable.leaksInCall) cx.awaited.add(variable);
  frame.bindings.set(source, variable);
  cx.flow.set(variable, undefined);
}

/** That of what the variable holds now. */
export function identityOf(cx: Context, variable: Variable): Identity {
  const since = cx.factOf(variable) ? cx.counts.round : cx.counts.moment;
  if (variable.known?.since !== since) variable.known = { identity: ++cx.clock, since };
  return variable.known.identity;
}

function expectDeclared(cx: Context, variable: Variable): void {
  const { declaredIn, isPending, region, source } = variable;
  if (region.instance === cx.instance ? declaredIn === cx.instance.run && !isPending : declaredIn > 0) return;
  if (region.instance !== cx.instance) variable.earlyUse = cx.at;
  // A type may list a function that only later code makes.
  else if (variable.createdIn !== cx.instance.run) cx.unreachable();
  cx.refuse(badDeclaration(cx.at, source.name, "perhapsEarly", source.at));
}

const refreshed = (value: Value): Value => (value.cell?.fact ? withFact(value, value.cell.fact) : value);

/** A constant from outside stays the same for the whole call, so a test can narrow it. */
function readOuter(cx: Context, variable: Variable): Value {
  const { binding, region } = variable;
  let value = cx.instance.outer.get(variable);
  if (!value) {
    const { type } = binding;
    const cell = { fact: { type }, region: { parent: region, instance: cx.instance } };
    value = { binding, type, cell, identity: ++cx.clock };
    cx.instance.outer.set(variable, value);
  }
  return refreshed(value);
}

function readVariable(cx: Context, variable: Variable): Value {
  const fact = cx.factOf(variable);
  const { binding, start, source } = variable;
  if (fact?.value) return refreshed(fact.value);
  if (fact?.isUnset && start) {
    start.target = binding;
    binding.type = t.union(binding.type, NOTHING.type);
  }
  if (!fact) {
    variable.dependents.add(cx.instance);
    expectDeclared(cx, variable);
  }
  if (t.isNever(fact?.type ?? binding.type)) return variable.isBlank ? NOTHING : cx.unreachable();
  if (isFixed(source) && variable.region.instance !== cx.instance) return readOuter(cx, variable);
  const value = { binding, type: binding.type, cell: variable, identity: identityOf(cx, variable) };
  return fact ? withFact(value, fact) : value;
}

function spend(cx: Context, { cell }: Value): void {
  if (!cell || cell.isSpent || cell.region !== cx.place.region) cx.refuse(notSupported(cx.at, "stored-iterator"));
  cell.isSpent = true;
}

/** It may have a fraction. */
export function readExactly(cx: Context, { binding, value }: core.Operand): Value {
  if (typeof value === "string" && /\p{Cs}/u.test(value)) cx.refuse(brokenCharacter(cx.at));
  if (!binding) return constant(cx, value);
  const found = lookUp(cx.place.frame, binding) ?? cx.unreachable();
  const result = isVariable(found) ? readVariable(cx, found) : refreshed(found);
  if (binding.name !== "" && !cx.inLibrary && holdsIterator(result.type)) spend(cx, result);
  return result;
}

export const read = (cx: Context, operand: core.Operand): Value => whole(cx, readExactly(cx, operand));

/** The forms that hold only while nothing else can get at the value. */
const isPassing = ({ form }: Value): boolean => form !== undefined && /^(?:gaps|fields|missing)$/.test(form.kind);

/** The value as a name of the program holds it, which may be read any number of times. */
function named(cx: Context, { name, at }: core.Binding, given: Value): Value {
  const isOpen = given.fraction?.isDrawn || isPassing(given);
  let value = isOpen ? { ...whole(cx, given), form: undefined } : given;
  if (cx.inLibrary) return stable(cx, value);
  if (!value.binding && isLongText(value.type)) value = cx.compute({ name: "copy" }, [value], value.type);
  if (holdsIterator(value.type)) value = { ...value, cell: undefined };
  value = stable(cx, value);
  const { binding, type } = value;
  if (binding?.name === "" && !binding.isCaptured) binding.name = name;
  const [thing] = type.things;
  if (thing?.kind !== "function" || (thing as Closure).routine.declared?.at !== at) cx.options.onType?.(at, type);
  return value;
}

/** Gives its value to a binding that is not declared. */
export function define(cx: Context, target: core.Binding, value: Value): void {
  cx.place.frame.bindings.set(target, target.name === "" ? stable(cx, value) : named(cx, target, value));
}

function put(cx: Context, variable: Variable, given: Value): void {
  const { binding, source } = variable;
  const exact = whole(cx, given);
  const { type } = exact;
  checkLifetime(cx, type, variable.region);
  noteLeak(cx, type, variable);
  const value = !isFixed(source) ? exact : source.name === "" ? stable(cx, exact) : named(cx, source, exact);
  if (!isFixed(source) && !cx.inLibrary) cx.options.onType?.(source.at, type);
  const before = binding.type;
  binding.type = source.isCaptured ? t.widen(before, type) : t.union(before, type);
  if (binding.type !== before) for (const dependent of variable.dependents) dependent.invalidate();
  // What has been let out as the same in every round may no longer be.
  if (source.isCaptured && isUnit(before) && !isUnit(binding.type)) variable.region.instance.invalidate();
  cx.perform({ name: "copy" }, [value], binding);
  variable.known = undefined;
  variable.isSpent = false;
  if (variable.region.instance === cx.instance)
    cx.flow.set(variable, factFor(value, isFixed(source) ? value : undefined));
}

export function initialize(cx: Context, variable: Variable, value: Value): void {
  const { earlyUse, source } = variable;
  if (earlyUse) cx.report(badDeclaration(earlyUse, source.name, "perhapsEarly", source.at));
  cx.counts.writes += Number(variable.fact !== undefined);
  noteDeclared(cx, variable);
  put(cx, variable, value);
}

/** A declaration without a value. Most are assigned before they are read, and then it costs nothing. */
export function start(
  cx: Context,
  variable: Variable,
  { mayBeRead, isBlank }: Extract<source.Operation, { name: "start" }>,
): void {
  variable.isBlank = isBlank;
  if (variable.source.isCaptured) return initialize(cx, variable, NOTHING);
  noteDeclared(cx, variable);
  variable.start = mayBeRead ? compute(cx.at, undefined, { name: "copy" }, [operandOf(NOTHING)]) : undefined;
  cx.emit(variable.start ?? compute(cx.at, variable.binding, { name: "start" }, []));
  cx.flow.set(variable, mayBeRead ? { type: NOTHING.type, isUnset: true } : { type: t.NEVER });
}

export function write(cx: Context, variable: Variable, value: Value): void {
  const { instance } = variable.region;
  if (instance !== cx.instance) {
    variable.dependents.add(cx.instance);
    if (!variable.isVolatile) for (const dependent of [instance, ...variable.dependents]) dependent.invalidate();
    variable.isVolatile = true;
    cx.noteEffects(CHANGES);
  }
  if (!cx.factOf(variable)) expectDeclared(cx, variable);
  put(cx, variable, value);
  cx.counts.writes++;
  if (!cx.inLibrary) cx.counts.ownWrites++;
}
