/** Declaring, reading and assigning variables. */

import { badDeclaration, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, unwrap } from "../../../grammar/js/ast-queries.js";
import type { Name } from "../../bind/lexical.js";
import { assign, integer, list, variable as named, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { isVariable, lookUp } from "../core/frames.js";
import { CHANGES, type Closure, type Fact, type Value, type Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constantOf, holdsIterator, nothing, staticValue, unit } from "./constants.js";
import { encode, encodingOf, simplified } from "./encoding.js";
import { checkLifetime, noteDeclared, noteLeak } from "./lifetimes.js";

export const nameOf = (cx: Context, node: ast.Identifier): Name | undefined =>
  cx.place.frame.unit.names.nameOf.get(node);

/** Whether it calls a function of a global object, such as `Math.sqrt`, that the file has not declared for itself. */
export function isCallOf(cx: Context, source: ast.Expression, name: string): boolean {
  const node = unwrap(source);
  if (node.type !== "Call" || calleeName(node) !== name) return false;
  return !nameOf(cx, (node.callee.type === "Member" ? node.callee.object : node.callee) as ast.Identifier);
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
    createdAt: 0,
    isPending: true,
    isLeaked: false,
    leaksInCall: false,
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
  variable.createdAt = cx.counts.nodes;
  variable.isPending = true;
  variable.isLeaked = false;
  if (variable.leaksInCall) cx.awaited.add(variable);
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
  noteDeclared(cx, variable);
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
  const { declaredIn, isPending, region, source } = variable;
  if (region.instance === cx.instance ? declaredIn === cx.instance.run && !isPending : declaredIn > 0) return;
  if (region.instance !== cx.instance) variable.earlyUse = cx.at;
  // A type may list a function that only later code makes.
  else if (variable.createdIn !== cx.instance.run) cx.unreachable();
  cx.refuse(badDeclaration(cx.at, source.name, "perhapsEarly", source.declaration));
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

const isFunctionName = (name: Name, { things: [thing] }: t.Type): boolean =>
  thing?.kind === "function" && (thing as Closure).routine.name === name;

function put(cx: Context, variable: Variable, value: Value): void {
  const { type, isFresh } = value;
  checkLifetime(cx, type, variable.region);
  noteLeak(cx, type, variable);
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
  if (earlyUse) cx.report(badDeclaration(earlyUse, source.name, "perhapsEarly", source.declaration));
  noteDeclared(cx, variable);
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
