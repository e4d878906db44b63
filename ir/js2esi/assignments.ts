/** Assignments, declarations and destructuring. */

import { invalidTarget } from "../../grammar/diagnostics/compile.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import { ARGUMENTS, isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { isPattern } from "../../grammar/js/ast-queries.js";
import { isLogical, operatorOfCompound } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import { OPAQUE, STRING } from "../../grammar/types.js";
import type { FunctionInfo } from "../bind/model.js";
import { flatScope } from "../bind/model.js";
import { assign, chain, integer, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../tree/queries.js";
import { emitIf, forEachOutcome, negated, plainTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { isMadeTruth } from "./conversions.js";
import { withDefault } from "./defaults.js";
import { warnOfText } from "./differences.js";
import { applyOperator, lowerOperand } from "./operators.js";
import { sequence } from "./order.js";
import { lastingHolder, placeOf, readable, readableAfter, valueFor } from "./places.js";
import { isOnlyTested } from "./tested.js";
import { bindingOf, nameToWrite, regexOf } from "./variables.js";

/** Sets `target` to a value worked out from its old one, evaluating the target's own parts once. If `isUsed`, the result is that value. */
function modify(
  cx: Lowering,
  at: Span,
  target: ast.Expression,
  isUsed: boolean,
  compute: (old: ir.Variable) => ir.Expression,
): ir.Variable {
  const old = readable(cx, placeOf(cx, target));
  const [written, value] = valueFor(cx, old, () => compute(old));
  const place = isUsed ? readableAfter(cx, written, value) : written;
  cx.emit(assign(at, place.name, value, place.key));
  return place;
}

function assignPlain(cx: Lowering, at: Span, target: ast.Expression, lower: () => ir.Expression): void {
  const [{ name, key }, value] = valueFor(cx, placeOf(cx, target), lower);
  cx.emit(assign(at, name, value, key));
}

/** An unset value may not replace the old one, so that is cleared, once the value has no more need of it. */
function assignOverOld(cx: Lowering, at: Span, name: string, value: ir.Expression): void {
  const ready =
    value.type === "Variable" && !value.fallback && (!value.key || isLiteral(value.key)) ? value : cx.store(value);
  cx.emitAll([assign(at, name, text(at, "")), assign(at, name, ready)]);
}

/** Gives a value to a name or takes it apart by a pattern. `value` is evaluated once, and has no text in it unless `mayHaveText`. */
export function destructure(cx: Lowering, target: ast.Expression, value: ir.Expression, mayHaveText = true): void {
  if (target.type === "Assignment" && target.operator === "=") {
    destructure(
      cx,
      target.target,
      withDefault(cx, target, value, () => cx.value(target.value), mayHaveText),
    );
  } else if (target.type === "Identifier") {
    const name = nameToWrite(cx, target);
    if (value.type === "Variable" && value.name === name) cx.emit(assign(target, name, value));
    else if (bindingOf(cx, target).writes[0]?.target !== target && !cx.isSet(value))
      assignOverOld(cx, target, name, value);
    else cx.initialize(target, name, value);
  } else if (!isPattern(target)) {
    const settled = cx.settle(value);
    assignPlain(cx, target, target, () => settled);
  } else {
    // A copy, since the pattern may assign to the very variable that it takes apart.
    const holder =
      isPlainVariable(value) && (cx.isTemporary(value.name) || isRequestVariable(value.name))
        ? value.name
        : cx.store(value).name;
    if (target.type === "DictionaryLiteral")
      for (const entry of target.entries)
        destructure(cx, entry.value, variable(entry, holder, cx.value(entry.key)), mayHaveText);
    else if (target.type === "ListLiteral")
      for (const at of target.items.keys()) destructureItem(cx, target.items, at, holder, mayHaveText);
  }
}

function destructureItem(
  cx: Lowering,
  items: ast.Expression[],
  at: number,
  holder: string,
  mayHaveText: boolean,
): void {
  const item = items[at];
  if (item.type === "Spread" && at < items.length - 1) cx.fail(unsupported(item, "spread"));
  else if (item.type === "Spread")
    destructure(cx, item.operand, cx.helper(item, "sliceList", variable(item, holder), integer(item, at)));
  else if (item.type !== "Hole") destructure(cx, item, variable(item, holder, integer(item, at)), mayHaveText);
}

/** A plain parameter is one assignment from `ARGS`, as in js2esi. */
export function bindParameters(cx: Lowering, { node: { parameters }, calls }: FunctionInfo): void {
  for (const [at, parameter] of parameters.entries()) {
    const target = parameter.type === "Assignment" ? parameter.target : parameter;
    if (target.type !== "Identifier") {
      destructureItem(cx, parameters, at, ARGUMENTS, true);
      continue;
    }
    let value: ir.Expression = variable(parameter, ARGUMENTS, integer(parameter, at));
    if (parameter.type === "Assignment") {
      const mayBeBlank = calls.some(({ args }) => args[at] && cx.types.mayBeBlank(args[at]));
      value = withDefault(cx, parameter, value, () => cx.value(parameter.value), mayBeBlank);
    }
    cx.emit(assign(target, nameToWrite(cx, target), value));
  }
}

function assignValue(cx: Lowering, at: Span, target: ast.Expression, value: ast.Expression): void {
  if (target.type === "Identifier") {
    const name = nameToWrite(cx, target);
    const lower = (outcome: ast.Expression): ir.Expression =>
      isMadeTruth(cx, outcome) && isOnlyTested(cx, bindingOf(cx, target))
        ? cx.test(outcome).expression
        : cx.value(outcome);
    forEachOutcome(cx, value, (outcome) => cx.emit(assign(at, name, lower(outcome))));
  } else if (isPattern(target)) destructure(cx, target, cx.value(value), cx.types.mayHoldText(value));
  else assignPlain(cx, at, target, () => cx.value(value));
}

function assignCompound(cx: Lowering, node: ast.Assignment, isUsed: boolean): ir.Expression {
  const operator = operatorOfCompound(node.operator);
  if (operator === "??")
    return modify(cx, node, node.target, isUsed, (old) =>
      withDefault(
        cx,
        node,
        old,
        () => cx.value(node.value),
        (cx.types.likely(node.target) & (STRING | OPAQUE)) !== 0 || cx.types.mayBeBlank(node.target),
      ),
    );
  if (!isLogical(operator)) {
    return modify(cx, node, node.target, isUsed, (old) =>
      applyOperator(
        cx,
        node,
        operator,
        sequence(
          cx,
          () => old,
          () => lowerOperand(cx, operator, node.value),
        ),
      ),
    );
  }
  const { name, key } = placeOf(cx, node.target);
  const place = variable(node.target, name, key && cx.settle(key));
  const [value, prelude] = cx.withPrelude(() => cx.value(node.value));
  const old = key ? variable(place, lastingHolder(cx, place, prelude), place.key) : place;
  emitIf(cx, operator === "&&" ? plainTest(old) : negated(plainTest(old)), () =>
    cx.emitAll([...prelude, assign(node, old.name, value, old.key)]),
  );
  return old;
}

export function runAssignment(cx: Lowering, node: ast.Assignment): void {
  if (node.operator === "*=") warnOfText(cx, "*", node.target, false);
  if (node.operator === "=") assignValue(cx, node, node.target, node.value);
  else assignCompound(cx, node, false);
}

export function lowerAssignment(cx: Lowering, node: ast.Assignment): ir.Expression {
  const { operator, target, value } = node;
  if (operator !== "=") return assignCompound(cx, node, true);
  if (!isPattern(target)) return modify(cx, node, target, true, () => cx.value(value));
  const result = cx.settle(cx.value(value));
  destructure(cx, target, result);
  return result;
}

export function lowerUpdate(cx: Lowering, node: ast.Update, isUsed = true): ir.Expression {
  if (node.operator === "++") warnOfText(cx, "+", node.target, false);
  const wantsOldValue = isUsed && !node.prefix;
  let before: ir.Expression | undefined;
  const after = modify(cx, node, node.target, isUsed && node.prefix, (old) => {
    before = wantsOldValue ? cx.store(old) : old;
    return chain(node, node.operator === "++" ? "+" : "-", [before, integer(node, 1)]);
  });
  return wantsOldValue && before ? before : after;
}

/** Before its `var`, a function's variable goes by the top-level binding of that name. */
function isSetEarlier(cx: Lowering, target: ast.Identifier): boolean {
  const { writes, scope, esiName } = bindingOf(cx, target);
  if (writes[0].target !== target) return true;
  const outer = cx.scopes.global.variables?.get(esiName);
  return (
    outer !== undefined &&
    scope.owner?.free.has(outer) === true &&
    outer.writes.some(({ from }) => from === scope.owner)
  );
}

export function lowerDeclarator(cx: Lowering, node: ast.Declarator, kind: ast.DeclarationKind): void {
  const { target, value } = node;
  if (value) {
    if (value.type === "RegexLiteral" && regexOf(cx, target)) return;
    // In a callback, the loop that would show the last round's value is the compiler's own.
    const startsAfresh =
      kind !== "var" && target.type === "Identifier" && flatScope(bindingOf(cx, target).scope).kind === "callback";
    if (startsAfresh) destructure(cx, target, cx.value(value));
    else assignValue(cx, node, target, value);
  } else if (target.type !== "Identifier") cx.fail(invalidTarget(target, "it needs a value"));
  // `let x;` starts afresh each time, but `var x;` leaves a value that is already there.
  else if (kind !== "var" || (cx.loopDepth === 0 && !isSetEarlier(cx, target)))
    cx.emit(assign(node, nameToWrite(cx, target), text(node, "")));
}
