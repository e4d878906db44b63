/** Function definitions, and their hoisting. */

import { STATEMENT_CALLS } from "../../grammar/esi/builtins.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, soleResult, statementsOf, ungroup } from "../../grammar/js/ast-queries.js";
import { INLINE_LEVEL } from "../../grammar/limits.js";
import { type FunctionInfo, reachableFunctions } from "../bind/model.js";
import type { Exit } from "../lowering/jumps.js";
import { emitExitable, jumpTo } from "../lowering/jumps.js";
import { returnValue, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { bindParameters } from "./assignments.js";
import { forEachOutcome } from "./branches.js";
import type { Lowering, ReturnHandler } from "./context.js";
import { asFunctionBody } from "./jumps.js";
import { keepingAcrossRecursion } from "./recursion.js";

/** Whether a function of its own would behave differently from its expansion. */
const mustExpand = (info: FunctionInfo): boolean =>
  [...reachableFunctions(info, (callee) => callee.inline)].some(
    (each) =>
      !soleResult(each.node) || each.writesOutside || each.scope.owner !== null || each.results.some(isStatementCall),
  );

export function isExpanded(cx: Lowering, info: FunctionInfo): boolean {
  if (!info.inline) return false;
  return (cx.options.level >= INLINE_LEVEL && !info.readsArguments) || mustExpand(info);
}

/** A call that only makes sense as a statement, though `() => print(x)` has it in the place of a value. */
export function isStatementCall(source: ast.Expression): boolean {
  const node = ungroup(source);
  if (node.type !== "Call") return false;
  return (
    STATEMENT_CALLS.has(calleeName(node) ?? "") || (node.callee.type === "Member" && node.callee.property === "forEach")
  );
}

export const returnsValue = (info: FunctionInfo): boolean => !info.results.every(isStatementCall);

/** Makes sure that the function, and all that it calls, is defined before the top level calls it. */
export function ensureDefined(cx: Lowering, called: FunctionInfo): void {
  if (cx.function || cx.ensured.has(called)) return;
  for (const info of reachableFunctions(called, (callee) => !cx.ensured.has(callee))) {
    cx.ensured.add(info);
    if (isExpanded(cx, info) || info.definitions.some((definition) => cx.available.has(definition))) continue;
    cx.available.add(info);
    cx.hoisted.push(defineFunction(cx, info));
  }
}

/** Lowers the statements of a function's body, or the one expression that is its body. */
export function lowerBody(cx: Lowering, node: ast.FunctionNode, onReturn: ReturnHandler): void {
  const { body } = node;
  asFunctionBody(cx, onReturn, () => {
    if (node.type === "FunctionExpression" && body.type !== "Block") onReturn(body as ast.Expression, body);
    else statementsOf(body as ast.Statement).forEach(cx.statement);
  });
}

function returnFrom(cx: Lowering, info: FunctionInfo, end: Exit): ReturnHandler {
  // A function's text is its result only if no `esi:return` runs, so one that prints leaves by a jump.
  const keepsText = !returnsValue(info) && (info.mayPrint || info.results.length > 0);
  return (value, at) => {
    if (value && !isStatementCall(value))
      return forEachOutcome(cx, value, (outcome) => cx.emit(returnValue(at, cx.value(outcome))));
    if (value) cx.run(value);
    cx.emit(keepsText ? jumpTo(cx, at, end) : returnValue(at, text(at, "")));
  };
}

function defineFunction(cx: Lowering, info: FunctionInfo): ir.FunctionDefinition {
  const { node } = info;
  const outer = [cx.function, cx.loopDepth, cx.generated, cx.expanding.splice(0)] as const;
  [cx.function, cx.loopDepth, cx.generated] = [info, 0, []];
  const plain = cx.collect(() => {
    bindParameters(cx, info);
    emitExitable(cx, node, (end) => lowerBody(cx, node, returnFrom(cx, info, end)));
  });
  const body = keepingAcrossRecursion(cx, info, plain);
  const locals = [...info.locals.map((binding) => binding.esiName), ...cx.generated];
  [cx.function, cx.loopDepth, cx.generated] = outer;
  cx.expanding.push(...outer[3]);
  return { type: "Function", start: node.start, end: node.end, name: info.esiName, locals, body };
}

export function lowerFunction(cx: Lowering, name: ast.Identifier): void {
  const info = cx.scopes.functionOf.get(name) as FunctionInfo;
  const isNamedElsewhere = info.exported || cx.scopes.rawWords.has(info.esiName);
  if (cx.available.has(info) || (isExpanded(cx, info) && !(isNamedElsewhere && !mustExpand(info)))) return;
  cx.available.add(info);
  const definition = defineFunction(cx, info);
  // ESI does not allow one function inside another.
  if (info.scope.owner || cx.function) cx.hoisted.push(definition);
  else cx.emit(definition);
}
