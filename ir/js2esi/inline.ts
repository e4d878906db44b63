/** Expands inline functions where they are called. Each argument is evaluated once, in order, and no name is captured. */

import { recursiveInline } from "../../grammar/diagnostics/compile.js";
import { Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../grammar/diagnostics/syntax.js";
import { DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { alwaysJumps, soleResult, statementsOf } from "../../grammar/js/ast-queries.js";
import { someNode } from "../../grammar/js/walk.js";
import { FOLD_LEVEL, LIMITS } from "../../grammar/limits.js";
import type { Binding, FunctionInfo } from "../bind/model.js";
import { emitExitable, jumpTo } from "../lowering/jumps.js";
import { list, print, text, variable } from "../tree/build.js";
import { foldLiterals } from "../tree/fold-literals.js";
import { Forwarding, substitute } from "../tree/forward.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../tree/queries.js";
import { normalizeTemplate } from "../tree/template.js";
import { countNodes } from "../tree/walk.js";
import { destructure } from "./assignments.js";
import { forEachOutcome } from "./branches.js";
import type { Lowering } from "./context.js";
import { withDefault } from "./defaults.js";
import { mayWriteOutside } from "./footprint.js";
import { isStatementCall, lowerBody, returnsValue } from "./functions.js";
import { asFunctionBody } from "./jumps.js";
import { evaluateForEffects, values } from "./order.js";
import { bindingOf } from "./variables.js";

/** A pure argument of up to this many nodes is repeated where it is used, as js2esi does, instead of being stored. */
const MOST_REPEATED_NODES = 8;

/** Receives what a body returns, or null where it returns nothing. */
export type Consumer = (result: ast.Expression | null) => void;

/** Lowers a body in place. Each `return` hands its value to `consume` and jumps to the end. */
export function expandBody(cx: Lowering, node: ast.FunctionNode, consume: Consumer): void {
  const deliver = (value: ast.Expression | null): void => {
    if (value && !isStatementCall(value)) return forEachOutcome(cx, value, consume);
    if (value) cx.run(value);
    consume(null);
  };
  const sole = soleResult(node);
  if (sole) return asFunctionBody(cx, null, () => deliver(sole));
  emitExitable(cx, node, (end) => {
    lowerBody(cx, node, (value, at) => {
      deliver(value);
      cx.emit(jumpTo(cx, at, end));
    });
    if (!alwaysJumps(node.body)) consume(null);
  });
}

function canStandFor(cx: Lowering, info: FunctionInfo, binding: Binding, value: ir.Expression): boolean {
  if (binding.writes.length > 1) return false;
  if (isLiteral(value)) return binding.keyedWrites.length === 0;
  if (!isPlainVariable(value) || isRequestVariable(value.name) || value.name === DEFAULT_CAPTURES) return false;
  return (
    cx.isTemporary(value.name) ||
    !(mayWriteOutside(info) || (!soleResult(info.node) && (cx.scopes.hasEval || cx.scopes.rawWords.has(value.name))))
  );
}

function bindArguments(cx: Lowering, call: ast.Call, info: FunctionInfo, args: ir.Expression[]): void {
  const { parameters } = info.node;
  const bind = (target: ast.Expression, value: ir.Expression): void => {
    const binding = target.type === "Identifier" && bindingOf(cx, target);
    if (binding && canStandFor(cx, info, binding, value)) cx.substitutions.set(binding, value);
    else destructure(cx, target, value);
  };
  // Defaults and patterns may have effects, which come after those of all the arguments.
  const isSimple = parameters.every(
    (each) =>
      each.type === "Identifier" ||
      (each.type === "Assignment" &&
        each.target.type === "Identifier" &&
        /^(Integer|String|Boolean)Literal$/.test(each.value.type)),
  );
  const ready = isSimple ? args : args.map((value) => cx.settle(value));
  for (const [at, parameter] of parameters.entries()) {
    const value: ir.Expression | undefined = ready[at];
    if (parameter.type === "Spread") bind(parameter.operand, list(call, ready.slice(at)));
    else if (parameter.type !== "Assignment") bind(parameter, value ?? variable(call, cx.temporary()));
    else
      bind(
        parameter.target,
        value
          ? withDefault(cx, call, value, () => cx.value(parameter.value), cx.types.mayBeBlank(call.args[at]))
          : cx.value(parameter.value),
      );
  }
  for (const extra of ready.slice(parameters.length)) evaluateForEffects(cx, extra);
}

/** Puts stored arguments back where they are used, the last one first, for as long as nobody could tell. */
function forwardArguments(cx: Lowering, from: number, expanded: ir.Expression): ir.Expression {
  let result = expanded;
  // A value may read the one before it, which then takes another round.
  for (let before = -1; cx.out.length > from && cx.out.length !== before; ) {
    before = cx.out.length;
    const forwarding = new Forwarding([result], { isPureCall: cx.isPureCall });
    while (cx.out.length > from) {
      const last = cx.out[cx.out.length - 1];
      if (last.type !== "Assign" || last.key) break;
      const reads = forwarding.count(last.name, last.value);
      if (reads === undefined || (reads > 1 && countNodes(last.value) > MOST_REPEATED_NODES)) break;
      forwarding.move(last.name, last.value);
      cx.out.pop();
    }
    result = substitute(forwarding.moved)(result);
  }
  return result;
}

function checkLimits(cx: Lowering, call: ast.Call): void {
  const tooDeep = cx.expanding.length >= LIMITS.inlineDepth;
  if (!tooDeep && cx.expandedNodes <= LIMITS.inlineNodes + cx.program.entry.file.text.length) return;
  const what = tooDeep
    ? `Inline functions nest past the limit of ${LIMITS.inlineDepth} levels`
    : "Inline functions expand past the limit on their total size";
  throw new Refusal(
    overLimit(call, what, "Remove `inline` from the functions that call other inline functions many times."),
  );
}

/** Binds the parameters, then calls `work`. An expression that it returns is the result, with the arguments still stored. */
function expand(
  cx: Lowering,
  call: ast.Call,
  info: FunctionInfo,
  work: () => ir.Expression | undefined,
): ir.Expression | undefined {
  const lowered = values(cx, call.args);
  if (cx.expanding.includes(info)) return cx.fail(recursiveInline(call, info.name));
  checkLimits(cx, call);
  cx.expanding.push(info);
  for (const binding of info.locals) cx.substitutions.set(binding, variable(call, cx.freshVariable(binding.esiName)));
  const from = cx.out.length;
  bindArguments(cx, call, info, cx.options.level >= FOLD_LEVEL ? lowered.map(foldLiterals) : lowered);
  const bound = cx.out.length;
  const result = work();
  for (const binding of info.locals) cx.substitutions.delete(binding);
  cx.expanding.pop();
  return result && cx.out.length === bound ? forwardArguments(cx, from, result) : result;
}

/** The statements and the result of a body whose only `return` is its last statement. */
function straightResult({ node, results }: FunctionInfo): [ast.Statement[], ast.Expression, ast.Return] | undefined {
  const statements = statementsOf(node.body as ast.Statement).filter(({ type }) => type !== "Empty");
  const last = statements.pop();
  const isSole = last?.type === "Return" && last.value === results[0] && !isStatementCall(results[0]);
  return isSole && !statements.some((each) => someNode(each, ({ type }) => type === "Return"))
    ? [statements, results[0], last]
    : undefined;
}

export function expandAsValue(cx: Lowering, call: ast.Call, info: FunctionInfo): ir.Expression {
  const straight = straightResult(info);
  return expand(cx, call, info, () => {
    if (straight) {
      return asFunctionBody(cx, null, () => {
        straight[0].forEach(cx.statement);
        cx.count(straight[2]);
        return cx.value(straight[1]);
      });
    }
    const result = returnsValue(info) && cx.temporary();
    expandBody(cx, info.node, (value) => {
      if (result) cx.initialize(call, result, value ? cx.value(value) : text(call, ""));
    });
    return result ? variable(call, result) : text(call, "");
  }) as ir.Expression;
}

/** As with any call that stands as a statement, the result is printed. */
export function expandAsStatement(cx: Lowering, call: ast.Call, info: FunctionInfo): void {
  const printResult = (value: ir.Expression): void => cx.emit(print(call, normalizeTemplate([value])));
  if (straightResult(info)) return printResult(expandAsValue(cx, call, info));
  expand(cx, call, info, () => {
    expandBody(cx, info.node, (value) => value && printResult(cx.value(value)));
    return undefined;
  });
}
