/** Declaring, reading and assigning variables. */

import { badDeclaration, escapingClosure, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, unwrap } from "../../../grammar/js/ast-queries.js";
import type { Name, Routine } from "../../bind/lexical.js";
import { assign, integer, list, variable as named, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { CHANGES, type Closure, type Fact, type Frame, type Region, type Value, type Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constantOf, holdsIterator, nothing, staticValue, unit } from "./constants.js";
import { encode, encodingOf, simplified } from "./encoding.js";

const isVariable = (binding: Variable | Value): binding is Variable => "storage" in binding;

export function lookUp(from: Frame, name: Name): Variable | Value | undefined {
  for (let frame: Frame | undefined = from; frame; frame = frame.parent) {
    const binding = frame.bindings.get(name);
    if (binding) return binding;
  }
  return undefined;
}

export const nameOf = (cx: Context, node: ast.Identifier): Name | undefined =>
  cx.place.frame.unit.names.nameOf.get(node);

/** Whether it calls a function of a global object, such as `Math.sqrt`, that the file has not declared for itself. */
export function isCallOf(cx: Context, source: ast.Expression, name: string): boolean {
  const node = unwrap(source);
  if (node.type !== "Call" || calleeName(node) !== name || node.callee.type !== "Member") return false;
  return !nameOf(cx, node.callee.object as ast.Identifier);
}

/** The variable that an expression is, if it is one of this file. */
export function variableOf(cx: Context, node: ast.Expression): Variable | undefined {
  const name = node.type === "Identifier" ? nameOf(cx, node) : undefined;
  const binding = name && lookUp(cx.place.frame, name);
  return binding && isVariable(binding) ? binding : undefined;
}

export function closureOf(cx: Context, node: ast.FunctionNode, frame = cx.place.frame): Closure {
  const routine = frame.unit.names.routineOf.get(node) as Closure["routine"];
  const make = (): Closure => ({ ...cx.known("function", { routine, frame, instances: new Map() }), origin: node });
  return cx.remember("closure", make, frame, node);
}

export function createVariable(cx: Context, source: Name): Variable {
  const { frame, region, expansions } = cx.place;
  const base = cx.inLibrary ? "" : source.name;
  const make = (): Variable => ({
    source,
    name: cx.freshName(base),
    region,
    storage: t.NEVER,
    fact: undefined,
    createdIn: 0,
    declaredIn: 0,
    earlyUse: undefined,
    writes: 0,
    needsStart: source.isCaptured,
    isBoxed: false,
    isVolatile: false,
    isRetained: false,
    dependents: new Set(),
  });
  const variable = cx.remember("variable", make, frame, source);
  // Two expansions may share a frame, and the first one's result may still be waiting.
  if (expansions && !source.isCaptured) variable.name = cx.freshName(base);
  variable.createdIn = cx.instance.run;
  frame.bindings.set(source, variable);
  cx.flow.set(variable, undefined);
  return variable;
}

/** Brings the names of a block into being. Its functions and its `var`s have their values at once. */
export function declareNames(cx: Context, holder: ast.Node): void {
  const names = cx.place.frame.unit.names.namesOf(holder);
  const variables = names.map((name) => createVariable(cx, name));
  for (const variable of variables) if (variable.source.kind === "var") start(cx, variable);
  if (holder.type !== "Block" && holder.type !== "Program" && holder.type !== "Switch") return;
  const statements = holder.type === "Switch" ? holder.cases.flatMap(({ body }) => body) : holder.body;
  for (const statement of statements) {
    const node = (statement.type === "Export" && statement.declaration) || statement;
    if (node.type === "FunctionDeclaration")
      initialize(cx, variableOf(cx, node.name) as Variable, staticValue(cx, closureOf(cx, node)));
  }
}

/** A declaration without a value. Most are assigned before they are read, and then it costs nothing. */
export function start(cx: Context, variable: Variable): void {
  if (variable.needsStart) return initialize(cx, variable, nothing(cx));
  variable.declaredIn = cx.instance.run;
  cx.flow.set(variable, { type: t.ofKinds(t.UNDEFINED), isUnset: true });
}

function changed(variable: Variable, isLayout: boolean): void {
  for (const dependent of variable.dependents) dependent.invalidate();
  if (isLayout) variable.region.instance.invalidate();
}

function widen(variable: Variable, type: t.Type): void {
  const before = variable.storage;
  variable.storage = t.join(before, type);
  if (variable.storage !== before)
    changed(variable, !t.isNever(before) && encodingOf(before) !== encodingOf(variable.storage));
}

/** A function can read the page's variables. For anything more, the variable moves into a list at the top level. */
function placeOf(cx: Context, variable: Variable, isWrite: boolean): ir.Variable {
  const owner = variable.region.instance;
  if (owner !== cx.instance && !variable.isBoxed && (isWrite || owner.closure)) {
    variable.isBoxed = true;
    cx.boxedVariables.add(variable);
    changed(variable, true);
  }
  if (!variable.isBoxed) return named(cx.at, variable.name);
  cx.boxes.set(variable.name, list(cx.at, [text(cx.at, "")]));
  return named(cx.at, variable.name, integer(cx.at, 0));
}

function expectDeclared(cx: Context, variable: Variable): void {
  const { declaredIn, region, source } = variable;
  if (region.instance === cx.instance ? declaredIn === cx.instance.run : declaredIn > 0) return;
  if (region.instance !== cx.instance) variable.earlyUse = cx.at;
  // A type may list a function that only later code makes.
  else if (variable.createdIn !== cx.instance.run) cx.unreachable();
  cx.refuse(badDeclaration(cx.at, source.name, "early", source.declaration));
}

export function read(cx: Context, variable: Variable): Value {
  const fact = cx.factOf(variable);
  if (fact?.isUnset && !variable.needsStart) {
    variable.needsStart = true;
    widen(variable, fact.type);
    cx.instance.invalidate();
  }
  if (!fact) {
    variable.dependents.add(cx.instance);
    expectDeclared(cx, variable);
  }
  const { storage } = variable;
  const type = fact?.type ?? storage;
  if (t.isNever(type)) cx.unreachable();
  if (encodingOf(type) === "none") return { ...unit(cx, type), variable };
  const short =
    constantOf(type) && simplified(cx, { type, stored: storage, variable, code: named(cx.at, variable.name) });
  const lengthOf = fact?.below && { variable: fact.below, by: 1 };
  if (!cx.inLibrary && variable.region !== cx.place.region && holdsIterator(type))
    cx.refuse(notSupported(cx.at, "stored-iterator"));
  return short && short.code.type !== "Variable"
    ? { ...short, lengthOf }
    : { type, stored: storage, variable, lengthOf, least: fact?.least, code: placeOf(cx, variable, false) };
}

export const valueOfBinding = (cx: Context, binding: Variable | Value): Value =>
  isVariable(binding) ? read(cx, binding) : binding;

/** The variables that a type's functions use, and that are made afresh in each round or call. */
export function capturedBy({ things }: t.Type, found = new Set<Variable>(), seen = new Set<t.Thing>()): Set<Variable> {
  for (const thing of things) {
    if (thing.kind !== "function" || seen.has(thing)) continue;
    const { routine, frame } = thing as Closure;
    seen.add(thing);
    for (const name of routine.free) {
      const binding =
        name.owner.parent || frame.unit.names.topLevel.get(name.name) !== name ? lookUp(frame, name) : undefined;
      if (!binding) continue;
      const type = isVariable(binding) ? binding.storage : binding.type;
      const isFixed = name.assignments.length === 0 && !t.isNever(type) && encodingOf(type) === "none";
      if (isVariable(binding) && !isFixed && isRepeated(binding.region)) found.add(binding);
      capturedBy(type, found, seen);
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

const isFunctionName = (name: Name, { things: [thing] }: t.Type): boolean =>
  thing?.kind === "function" && (thing as Closure).routine.name === name;

function put(cx: Context, variable: Variable, value: Value): void {
  const { type, isFresh } = value;
  checkLifetime(cx, type, variable.region);
  cx.release(value);
  widen(variable, type);
  if (!isFunctionName(variable.source, type)) cx.explain(variable.source, type);
  const { storage } = variable;
  if (encodingOf(storage) !== "none") {
    const code = encode(cx, value, storage);
    const { name, key } = placeOf(cx, variable, true);
    cx.emit(assign(cx.at, name, code, key));
    if (variable.source.isCaptured) cx.counts.captures++;
  }
  for (const other of variable.multiples ?? [])
    if (other.fact?.multipleOf === variable) cx.flow.set(other, { ...other.fact, multipleOf: undefined });
  const { lengthOf } = value;
  const fact: Fact = {
    type,
    isSole: isFresh || type.things.length === 0,
    least: value.least,
    below: lengthOf?.by ? lengthOf.variable : undefined,
  };
  if (variable.region.instance === cx.instance) cx.flow.set(variable, fact);
}

export function initialize(cx: Context, variable: Variable, value: Value): void {
  const { earlyUse, source } = variable;
  if (earlyUse) cx.report(badDeclaration(earlyUse, source.name, "early", source.declaration));
  variable.declaredIn = cx.instance.run;
  put(cx, variable, value);
}

export function write(cx: Context, variable: Variable, value: Value): void {
  if (variable.region.instance !== cx.instance) {
    variable.dependents.add(cx.instance);
    if (!variable.isVolatile) changed(variable, true);
    variable.isVolatile = true;
    cx.noteEffects(CHANGES);
  }
  if (!cx.factOf(variable)) expectDeclared(cx, variable);
  put(cx, variable, value);
  variable.writes++;
  cx.counts.writes++;
  if (!cx.inLibrary) cx.counts.ownWrites++;
  // It is read through a key, as the items of lists are.
  if (variable.isBoxed) cx.counts.changes++;
}

/** Whether a list can be replaced by a longer one in its variable without anyone missing the change. */
export function isSole(cx: Context, { variable }: Value): boolean {
  return variable !== undefined && !variable.isRetained && !variable.isBoxed && cx.factOf(variable)?.isSole === true;
}
