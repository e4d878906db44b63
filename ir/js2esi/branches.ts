/** `if`, `?:` and the other forms that become `esi:choose`. */

import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import type { Span } from "../../grammar/source/span.js";
import { isDefined } from "../../grammar/types.js";
import type { Segment } from "../lowering/segments.js";
import { emitSegments } from "../lowering/segments.js";
import { assign, choose, integer, list, negate, variable, when } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import type { Lowering, Test } from "./context.js";

export interface Arm {
  at: Span;
  test(): Test;
  body(): void;
}

export const plainTest = (expression: ir.Expression): Test => ({ expression, matchName: null });

export const negated = ({ expression, matchName }: Test): Test => ({ expression: negate(expression), matchName });

export const whenTest = ({ expression, matchName }: Test, body: ir.Statement[]): ir.When =>
  when(expression, expression, body, matchName);

export function emitIf(cx: Lowering, test: Test, body: () => void): void {
  cx.emit(choose(test.expression, [whenTest(test, cx.collect(body))]));
}

/** A test is evaluated only once those before it have failed, statements and all. */
export function emitArms(cx: Lowering, at: Span, arms: Arm[], otherwise?: () => void): void {
  const segments: Segment[] = [];
  for (const arm of arms) {
    const [{ expression, matchName }, prelude] = cx.withPrelude(arm.test);
    const lowered = when(arm.at, expression, cx.collect(arm.body), matchName);
    if (segments.length === 0 || prelude.length > 0) segments.push({ prelude, whens: [lowered] });
    else segments[segments.length - 1].whens.push(lowered);
  }
  emitSegments(cx, at, segments, otherwise ? cx.collect(otherwise) : null);
}

export function lowerIf(cx: Lowering, node: ast.If): void {
  const { branches, otherwise } = node;
  const arms = branches.map((branch) => ({
    at: branch,
    test: () => cx.test(branch.test),
    body: () => cx.statement(branch.body),
  }));
  emitArms(cx, node, arms, otherwise ? () => cx.statement(otherwise) : undefined);
}

/** Calls `consume` on each expression that `node` may come down to, inside the branch that leads there. */
export function forEachOutcome(cx: Lowering, node: ast.Expression, consume: (outcome: ast.Expression) => void): void {
  if (ungroup(node).type === "Conditional") emitOutcomes(cx, node, consume);
  else consume(node);
}

function emitOutcomes(cx: Lowering, node: ast.Expression, consume: (outcome: ast.Expression) => void): void {
  const arms: Arm[] = [];
  const outcome = (each: ast.Expression): void => {
    cx.count(each);
    forEachOutcome(cx, each, consume);
  };
  let rest = node;
  // For coverage, a choice in brackets is an arm of its own.
  const next = (): ast.Expression => (cx.options.counters ? rest : ungroup(rest));
  for (let inner = ungroup(rest); inner.type === "Conditional"; inner = next()) {
    const { test, consequent, alternate } = inner;
    arms.push({ at: inner, test: () => cx.test(test), body: () => outcome(consequent) });
    rest = alternate;
  }
  emitArms(cx, node, arms, () => outcome(rest));
}

export function lowerConditional(
  cx: Lowering,
  node: ast.Conditional,
  lower: (outcome: ast.Expression) => ir.Expression,
): ir.Variable {
  const result = cx.temporary();
  forEachOutcome(cx, node, (outcome) => cx.initialize(outcome, result, lower(outcome)));
  return variable(node, result);
}

/** A value that is to be compared with `''`. A list holds the outcome of `?:`, since a variable might not become unset. */
export function comparedValue(cx: Lowering, source: ast.Expression): ir.Expression {
  const node = ungroup(source);
  if (node.type !== "Conditional" || isDefined(cx.types.certain(node))) return cx.value(node);
  const { name } = lowerConditional(cx, node, (outcome) => list(outcome, [cx.value(outcome)]));
  return variable(node, name, integer(node, 0));
}

export function oneOrZero(cx: Lowering, test: Test): ir.Expression {
  const at = test.expression;
  const result = cx.store(integer(at, 0));
  emitIf(cx, test, () => cx.emit(assign(at, result.name, integer(at, 1))));
  return result;
}

/** A test as a value. Captures can be named only on an `esi:when`, so one that names them needs a `choose`. */
export const valueOfTest = (cx: Lowering, test: Test): ir.Expression =>
  test.matchName ? oneOrZero(cx, test) : test.expression;
