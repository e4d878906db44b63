/** Calls that are replaced by the function's body. */
import { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { LIMITS } from "../../../grammar/limits.js";
import { isLiteral } from "../../tree/queries.js";
import { walkStatements } from "../../tree/walk.js";
import type { Context } from "../core/context.js";
import { createFrame } from "../core/frames.js";
import type { Arguments, Closure, Value, Variable } from "../core/model.js";
import { forwardAll } from "../output/forward.js";
import * as t from "../types/lattice.js";
import { constant, isShape, nothing, staticValue } from "../values/constants.js";
import { encodingOf, settled } from "../values/encoding.js";
import { createList, itemsOf, listOf, readItem } from "../values/lists.js";
import { declareNames, initialize, nameOf, variableOf } from "../values/variables.js";
import { finishing } from "./branches.js";

/** A function with several callers is expanded only while that takes fewer statements than this. */
const MOST_REPEATED_STATEMENTS = 16;

/** The same for types that need the same code. With `byShape`, lists and objects count only if they are the same ones. */
export const signatureOf = ({ kinds, things }: t.Type, byShape: boolean): string =>
  (kinds | (kinds & t.BOOLEAN ? t.BOOLEAN : 0) | (kinds & t.STRING ? t.STRING : 0)) +
  things
    .map((thing) => (byShape && isShape(thing) ? `@${thing.current.id}` : thing.family))
    .sort()
    .join("");

export const signatureOfCall = ({ values, rest }: Arguments, byShape: boolean): string =>
  [...values, ...(rest ? [rest] : [])].map(({ type }) => signatureOf(type, byShape)).join();

/** A pack is new each time that the code is made. If it got a new frame too, the types in that would never settle. */
const lastingSignature = ({ values, rest }: Arguments): string =>
  [...values, ...(rest ? [rest] : [])]
    .map(({ type }) => {
      const others = t.part(type, -1, ({ kind }) => kind !== "pack");
      return signatureOf(others, false) + (others.things.length < type.things.length ? "pack" : "");
    })
    .join();

export const isCallable = ({ type }: Value): boolean =>
  type.things.some(({ kind }) => kind === "function" || kind === "native");

const isRest = (parameter: ast.Expression): boolean => unwrap(parameter).type === "Spread";

/** One value for each parameter. An expanded function of the library gets its rest as a pack, which needs no list. */
export function valuesFor(
  cx: Context,
  { parameters }: ast.FunctionNode,
  { values, rest }: Arguments,
  packs = false,
): Value[] {
  const others = rest && settled(cx, rest);
  return parameters.map((parameter, at) => {
    if (!isRest(parameter))
      return values[at] ?? (others ? readItem(cx, others, constant(cx, at - values.length)) : nothing(cx));
    const own = values.slice(at);
    if (others)
      return at > values.length
        ? cx.helper("array.slice", others, constant(cx, at - values.length))
        : listOf(cx, [own, itemsOf(cx, others)], "rest");
    return packs
      ? staticValue(cx, cx.known("pack", { values: own.map((value) => settled(cx, value)) }))
      : createList(cx, own, "rest");
  });
}

/** Whether a parameter can simply be another name for the argument. */
function standIn(
  cx: Context,
  parameter: ast.Identifier,
  value: Value,
  callsBack: boolean,
): Variable | Value | undefined {
  const name = nameOf(cx, parameter);
  const { variable, type, code, stored } = value;
  if (!name || name.assignments.length > 0 || (name.isCaptured && !cx.inLibrary)) return undefined;
  if (encodingOf(type) === "none" || (isLiteral(code) && String(code.value).length < 20)) return { type, code, stored };
  if (!variable || (variable.source.assignments.length > 0 && (callsBack || !cx.inLibrary))) return undefined;
  const known =
    cx.factOf(variable)?.type ?? (t.membersOf(variable.storage).length === 1 ? variable.storage : undefined);
  return known && signatureOf(known, false) === signatureOf(type, false) ? variable : undefined;
}

/** What a function returns, unless it is wanted only in print. */
export function resultOf(cx: Context, node: ast.Expression): Value {
  if (!cx.place.expansions?.renders) return cx.value(node);
  cx.walkers.render(cx, node);
  return nothing(cx);
}

/** Runs a function's body in the current frame. */
export function enter(cx: Context, closure: Closure, values: Value[], mayStandIn: boolean): never {
  const { node } = closure.routine;
  const callsBack = values.some(isCallable);
  declareNames(cx, node);
  if (node.type === "FunctionExpression" && node.name)
    initialize(cx, variableOf(cx, node.name) as Variable, staticValue(cx, closure));
  const hasEffects = node.parameters.some((parameter) => !/^(?:Identifier|Spread)$/.test(unwrap(parameter).type));
  // A default may assign to what a later argument reads.
  const ready =
    hasEffects && mayStandIn && !cx.inLibrary
      ? values.map((value) => (value.fields ? value : settled(cx, value)))
      : values;
  for (const [at, parameter] of node.parameters.entries()) {
    let [target, value] = [unwrap(parameter), ready[at]];
    if (target.type === "Spread") target = target.operand;
    if (target.type === "Assignment" && (t.isOnly(value.type, t.UNDEFINED) || !(value.type.kinds & t.UNDEFINED)))
      [target, value] = [unwrap(target.target), value.type.kinds & t.UNDEFINED ? cx.value(target.value) : value];
    const binding = mayStandIn && target.type === "Identifier" && standIn(cx, target, value, callsBack);
    const name = binding && nameOf(cx, target as ast.Identifier);
    if (name) cx.explain(name, value.type);
    if (name) cx.place.frame.bindings.set(name, binding);
    else cx.walkers.bind(cx, target, value, true);
  }
  if (node.body.type === "Block") cx.statement(node.body);
  const result = node.body.type === "Block" ? nothing(cx) : resultOf(cx, node.body as ast.Expression);
  return (cx.place.onReturn as (value: Value) => never)(result);
}

/** A function's result. If that is a list in one of its own variables, the variable is gone and the list is new. */
export function leaving(cx: Context, value: Value, frame = cx.place.frame): Value {
  const { variable } = value;
  if (!variable || frame.bindings.get(variable.source) !== variable) return value;
  const isFresh = cx.factOf(variable)?.isSole === true && !variable.source.isCaptured && !cx.place.finalizer;
  if (!isFresh) cx.release(value);
  return { ...value, variable: undefined, lengthOf: undefined, isFresh };
}

export function expand(cx: Context, closure: Closure, args: Arguments): Value {
  const { routine } = closure;
  const { unit } = closure.frame;
  const outer = cx.place.expansions;
  const expansions = {
    outer,
    routine,
    signature: signatureOfCall(args, true),
    depth: (outer?.depth ?? 0) + 1,
    renders: !!args.renders && !unit.isLibrary,
  };
  if (expansions.depth > LIMITS.inlineDepth || cx.counts.nodes > cx.mostNodes)
    throw new Refusal(
      overLimit(
        cx.at,
        "Expanding these functions goes past the limit on depth or size",
        "Functions that print, include or take a callback are copied into each caller. Call them from fewer places.",
      ),
    );
  const fields = signatureOfCall({ values: [...(args.values[0]?.fields?.values() ?? [])] }, false);
  const frame = cx.remember(`${closure.family} ${lastingSignature(args)} ${fields}`, () =>
    createFrame(closure.frame, unit),
  );
  const [from, firstName, { changes, writes, captures }] = [cx.out.length, cx.id(), { ...cx.counts }];
  const values = valuesFor(cx, routine.node, args, unit.isLibrary);
  const result = finishing(cx, (finish) =>
    cx.within(
      { frame, expansions, breakables: undefined, onReturn: (value) => finish(leaving(cx, value, frame)) },
      () => enter(cx, closure, values, true),
    ),
  );
  if (!unit.isLibrary && (routine.name?.reads ?? 0) !== 1 && !cx.manners.has(routine)) {
    let size = 0;
    walkStatements(cx.out.slice(from), () => ++size);
    if (size > MOST_REPEATED_STATEMENTS && routine.name) cx.manners.set(routine, "call");
  }
  // A function in the result, or in a list or object there, still needs the variables of this call.
  const outlives = isCallable(result) || (captures !== cx.counts.captures && result.type.things.length > 0);
  const isPure = changes === cx.counts.changes && writes === cx.counts.writes && !outlives && !result.variable;
  const code = isPure && cx.out.length > from && forwardAll(cx.out.slice(from), result.code, firstName);
  if (!code) return result;
  cx.out.length = from;
  return { ...result, code, shortcuts: undefined };
}
