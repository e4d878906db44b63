/** Keeps JavaScript's order of evaluation when an operand needs statements of its own. */

import type * as ast from "../../grammar/js/ast.js";
import { assign, chain, range, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects, isEffect, mayMutate } from "../tree/queries.js";
import { forEachOwnExpression, someOwnExpression, someStatement } from "../tree/walk.js";
import type { Lowering } from "./context.js";

/** Keeps a long chain well inside the depth that an ESI expression may have. */
export const LONGEST_FOLD = 32;

/** Whether the statements could change what an expression gives. */
const disturbs = (cx: Lowering, prelude: ir.Statement[]): boolean =>
  someStatement(prelude, (node) => {
    if (
      node.type === "Assign" ? node.key || !cx.isTemporary(node.name) : node.type !== "Choose" && node.type !== "Break"
    )
      return true;
    if (node.type === "Choose" && node.whens.some(({ matchName }) => matchName)) return true;
    return someOwnExpression(node, (inner) => isEffect(inner, cx.isPureCall));
  });

/** Whether the statements could change a list or a dictionary. */
const mutates = (cx: Lowering, prelude: ir.Statement[]): boolean =>
  someStatement(prelude, (node) => {
    let found = node.type === "Fetch" || (node.type === "Assign" && node.key !== null);
    forEachOwnExpression(node, (expression) => {
      found ||= mayMutate(expression, cx.isPureCall);
    });
    return found;
  });

/** Replaces the operands from `from` up to `to` by what is made of them, which a change to a list no longer reaches. */
export type Consume = (values: ir.Expression[], from: number, to: number) => void;

const settle = (cx: Lowering, value: ir.Expression): ir.Expression =>
  value.type === "Range" ? range(value, cx.settle(value.from), cx.settle(value.to)) : cx.settle(value);

/** Lowers operands from left to right. Earlier ones move into temporaries if a later one's statements would overtake them. */
export function inOrder<Item>(
  cx: Lowering,
  items: readonly Item[],
  lower: (item: Item) => ir.Expression,
  consume?: Consume,
): ir.Expression[] {
  const values = new Array<ir.Expression>(items.length);
  let settled = 0;
  let checked = 0;
  let consumed = 0;
  let sawEffect = false;
  for (let at = 0; at < items.length; at++) {
    const from = cx.out.length;
    values[at] = lower(items[at]);
    if (cx.out.length === from || at === settled) continue;
    const prelude = cx.out.splice(from);
    for (; checked < at; checked++) sawEffect ||= hasEffects(values[checked], cx.isPureCall);
    if (consume && mutates(cx, prelude)) {
      consume(values, consumed, at);
      [settled, consumed] = [consumed, at];
    }
    if (sawEffect || disturbs(cx, prelude)) {
      for (; settled < at; settled++) values[settled] = settle(cx, values[settled]);
      sawEffect = false;
    }
    cx.emitAll(prelude);
  }
  return values;
}

export const values = (cx: Lowering, nodes: readonly ast.Expression[]): ir.Expression[] => inOrder(cx, nodes, cx.value);

/** The operands of a sum. Those before a change to a list have been added by then. */
export function summands(cx: Lowering, nodes: readonly ast.Expression[]): ir.Expression[] {
  let first = 0;
  const lowered = inOrder(cx, nodes, cx.value, (earlier, _, to) => {
    earlier[to - 1] = chain(earlier[first], "+", earlier.slice(first, to));
    earlier.fill(text(earlier[first], ""), first, to - 1);
    first = to - 1;
  });
  return first === 0 ? lowered : lowered.slice(first);
}

/** Combines operands from the left. Each result becomes an operand of the next, so now and then one is stored. */
export const foldLeft = (
  cx: Lowering,
  operands: ir.Expression[],
  combine: (left: ir.Expression, right: ir.Expression) => ir.Expression,
): ir.Expression => operands.reduce((left, right, at) => combine(at % LONGEST_FOLD ? left : cx.settle(left), right));

/** For operands that are not all plain syntax. */
export const sequence = (cx: Lowering, ...steps: (() => ir.Expression)[]): ir.Expression[] =>
  inOrder(cx, steps, (step) => step());

/** Evaluates an expression whose value nobody wants. */
export function evaluateForEffects(cx: Lowering, value: ir.Expression): void {
  if (hasEffects(value, cx.isPureCall)) cx.emit(assign(value, cx.temporary(), value));
}
