/** Decides what kind of call a call is. */

import { lostText, methodArguments, noValue, unknownMethod } from "../../grammar/diagnostics/compile.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import { featureOfGlobal, unsupported } from "../../grammar/diagnostics/unsupported.js";
import { isBuiltinName, SILENT_BUILTINS } from "../../grammar/esi/builtins.js";
import { isEsiName } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, ungroup } from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import {
  METHODS,
  type Method,
  type MethodName,
  STANDARD_FUNCTIONS,
  type StandardFunctionName,
} from "../../grammar/js/methods.js";
import { type FunctionInfo, lookUpVariable } from "../bind/model.js";
import { call, print } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { Lowering } from "./context.js";
import { warnOfPrintedResult } from "./differences.js";
import { lowerFetch } from "./fetch.js";
import { ensureDefined, isExpanded, returnsValue } from "./functions.js";
import { expandAsStatement, expandAsValue } from "./inline.js";
import type { MethodLowering } from "./methods/call.js";
import { CALLBACK_LOWERINGS } from "./methods/callbacks.js";
import { lowerPush, SEQUENCE_METHODS } from "./methods/sequences.js";
import { STANDARD_LOWERINGS } from "./methods/standard.js";
import { STRING_METHODS } from "./methods/strings.js";
import { evaluateForEffects, values } from "./order.js";
import { OUTPUT_CALLS } from "./output.js";

const METHOD_LOWERINGS: Readonly<Record<MethodName, MethodLowering>> = {
  ...STRING_METHODS,
  ...SEQUENCE_METHODS,
  ...CALLBACK_LOWERINGS,
};
const MISSING_CONVERSIONS: ReadonlySet<string> = new Set(["Number", "Boolean", "Array", "parseFloat"]);

const functionCalled = (cx: Lowering, { callee }: ast.Call): FunctionInfo | undefined =>
  callee.type === "Identifier" ? cx.scopes.functionOf.get(callee) : undefined;

/** The name of a call that the compiler itself may know: anything but a method of a value. */
function fixedName(cx: Lowering, node: ast.Call): string | undefined {
  const { callee } = node;
  if (callee.type === "Member")
    return callee.object.type === "Identifier" && !cx.scopes.variableOf.has(callee.object)
      ? calleeName(node)
      : undefined;
  return callee.type === "Identifier" ? callee.name : undefined;
}

function withCheckedCount(
  cx: Lowering,
  node: ast.Call,
  name: string,
  { count }: Method,
  lower: () => ir.Expression,
): ir.Expression {
  const given = node.args.length;
  return given < count[0] || given > count[1] ? cx.fail(methodArguments(node, name, count, given)) : lower();
}

function lowerMethod(cx: Lowering, node: ast.Call, callee: ast.Member, fixed: string | undefined): ir.Expression {
  const { object, property, end } = callee;
  const at = { start: end - property.length, end };
  if (fixed && object.type === "Identifier") {
    const feature = featureOfGlobal(object.name, property);
    const known = [...STANDARD_FUNCTIONS.keys(), ...OUTPUT_CALLS.keys()].filter((name) =>
      name.startsWith(`${object.name}.`),
    );
    return cx.fail(feature ? unsupported(callee, feature) : unknownMethod(at, fixed, known, closest(fixed, known)));
  }
  const method = METHODS.get(property);
  if (!method) return cx.fail(unknownMethod(at, property, [...METHODS.keys()], closest(property, METHODS.keys())));
  return withCheckedCount(cx, node, property, method, () => METHOD_LOWERINGS[property as MethodName](cx, node, object));
}

export function lowerCall(cx: Lowering, node: ast.Call): ir.Expression {
  const { callee, args } = node;
  const info = functionCalled(cx, node);
  if (info) {
    if (isExpanded(cx, info)) return expandAsValue(cx, node, info);
    ensureDefined(cx, info);
    return call(node, info.esiName, values(cx, args));
  }
  const name = fixedName(cx, node);
  const standard = name && STANDARD_FUNCTIONS.get(name);
  if (standard)
    return withCheckedCount(cx, node, name, standard, () => STANDARD_LOWERINGS[name as StandardFunctionName](cx, node));
  if (name && (OUTPUT_CALLS.has(name) || name === "include" || name === "eval")) return cx.fail(noValue(node, name));
  if (callee.type === "Member") return lowerMethod(cx, node, callee, name);
  if (!name) return cx.fail(unsupported(callee, "function-value"));
  if (MISSING_CONVERSIONS.has(name) || !isEsiName(unquoteName(name)))
    return cx.fail(unknownMethod(callee, name, ["int", "str", "exists"], undefined));
  return call(node, unquoteName(name), values(cx, args));
}

/** A call of an ESI function is written as text, so its result is printed, unless `dropsResult` says otherwise. */
export function runCall(cx: Lowering, node: ast.Call, dropsResult: boolean): void {
  const { callee } = node;
  const info = functionCalled(cx, node);
  const name = (!info && fixedName(cx, node)) || "";
  const output = OUTPUT_CALLS.get(name);
  // The result of a function that returns nothing is the text that it prints, which is not to be dropped.
  const isText = info ? !returnsValue(info) : SILENT_BUILTINS.has(name);
  const isEsiCall = ungroup(callee).type === "Identifier" && !STANDARD_FUNCTIONS.has(name);
  if (info?.prints && isText && !info.inline && cx.function && returnsValue(cx.function))
    cx.problems.push(lostText(node));
  if (info && !isText && !dropsResult) warnOfPrintedResult(cx, node, info);
  if (output) output(cx, node);
  else if (name === "include" || name === "eval") lowerFetch(cx, node, name);
  else if (!name && callee.type === "Member" && callee.property === "push" && node.args.length > 0)
    lowerPush(cx, node, callee.object, false);
  else if (!isEsiCall || (dropsResult && !isText)) evaluateForEffects(cx, lowerCall(cx, node));
  else if (info && isExpanded(cx, info)) expandAsStatement(cx, node, info);
  else cx.emit(print(node, [lowerCall(cx, node)]));
}

/** A call of a parameter can only mean that it holds a function. */
export function refuseCalledParameters(cx: Lowering): void {
  for (const { call: node, name, scope } of cx.scopes.otherCalls) {
    if (!isBuiltinName(name) && lookUpVariable(scope, name)?.kind === "parameter")
      cx.fail(unsupported(node.callee, "function-value"));
  }
}
