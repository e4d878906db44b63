/** Keeps JavaScript's order of evaluation when an operand needs statements of its own. */
import type * as ast from "../../grammar/ast.js";
import { assign, range } from "../build.js";
import type * as ir from "../nodes.js";
import { hasEffects, isEffect } from "../queries.js";
import { someOwnExpression, someStatement } from "../walk.js";
import type { Lowering } from "./context.js";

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

const settle = (cx: Lowering, value: ir.Expression): ir.Expression =>
  value.type === "Range" ? range(value, cx.settle(value.from), cx.settle(value.to)) : cx.settle(value);

/** Lowers operands from left to right. Earlier ones move into temporaries if a later one's statements would overtake them. */
export function inOrder<Item>(
  cx: Lowering,
  items: readonly Item[],
  lower: (item: Item) => ir.Expression,
): ir.Expression[] {
  const values = new Array<ir.Expression>(items.length);
  let settled = 0;
  let checked = 0;
  let sawEffect = false;
  for (let at = 0; at < items.length; at++) {
    const from = cx.out.length;
    values[at] = lower(items[at]);
    if (cx.out.length === from || at === settled) continue;
    const prelude = cx.out.splice(from);
    for (; checked < at; checked++) sawEffect ||= hasEffects(values[checked], cx.isPureCall);
    if (sawEffect || disturbs(cx, prelude)) {
      for (; settled < at; settled++) values[settled] = settle(cx, values[settled]);
      sawEffect = false;
    }
    cx.emitAll(prelude);
  }
  return values;
}

export const values = (cx: Lowering, nodes: readonly ast.Expression[]): ir.Expression[] => inOrder(cx, nodes, cx.value);

/** For operands that are not all plain syntax. */
export const sequence = (cx: Lowering, ...steps: (() => ir.Expression)[]): ir.Expression[] =>
  inOrder(cx, steps, (step) => step());

/** Evaluates an expression whose value nobody wants. */
export function evaluateForEffects(cx: Lowering, value: ir.Expression): void {
  if (hasEffects(value, cx.isPureCall)) cx.emit(assign(value, cx.temporary(), value));
}
