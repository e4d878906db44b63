/** Keeps JavaScript's order of evaluation. A value's code runs where it is used, so later statements may overtake it. */
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import type * as ast from "../../../grammar/js/ast.js";
import type * as ir from "../../tree/nodes.js";
import { someExpression, walkStatements } from "../../tree/walk.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import { BOXED } from "../types/shape.js";
import { mayBeList } from "./constants.js";
import { settled } from "./encoding.js";

/** Past this many waiting operands, all are stored, so that none is looked at again. */
const MOST_WAITING = 16;

export class Operands {
  readonly values: Value[] = [];
  private readonly writes: (number | undefined)[] = [];
  private firstWaiting = 0;

  constructor(private readonly cx: Context) {}

  /** Adds what `step` gives: one operand, several, or none. */
  add(step: () => Value | Value[]): void {
    const { cx } = this;
    const { writes, changes, growths } = cx.counts;
    const from = cx.out.length;
    const result = step();
    const changesHeap = changes !== cx.counts.changes;
    if (this.firstWaiting < this.values.length && (changesHeap || writes !== cx.counts.writes))
      this.protect(cx.out.splice(from), changesHeap, growths !== cx.counts.growths);
    for (const value of Array.isArray(result) ? result : [result]) {
      this.values.push(value);
      this.writes.push(value.variable?.writes);
    }
  }

  private protect(statements: ir.Statement[], changesHeap: boolean, grows: boolean): void {
    const { cx, values } = this;
    const assigned = new Set<string>();
    walkStatements(statements, (node) => void (node.type === "Assign" && !node.key && assigned.add(node.name)));
    const isAffected = (node: ir.Expression): boolean =>
      node.type === "Variable"
        ? assigned.has(node.name) || (changesHeap && node.key !== null)
        : node.type === "Call" && (!BUILTINS.has(node.name) || (changesHeap && /^(?:len|join)$/.test(node.name)));
    const storesAll = values.length - this.firstWaiting > MOST_WAITING;
    for (let at = this.firstWaiting; at < values.length; at++) {
      const value = values[at];
      const isReplaced = value.variable?.writes !== this.writes[at];
      // A sum of lists copies their items only when it runs.
      const copies =
        changesHeap && value.type.things.length > 0 && someExpression(value.code, ({ type }) => type === "Binary");
      if (!storesAll && !isReplaced && !copies && !someExpression(value.code, isAffected)) continue;
      // The stored list would miss what has been added to its variable.
      if (grows && isReplaced && mayBeList(value.type)) cx.shapeOf(listPart(value)).raise(BOXED);
      values[at] = settled(cx, value);
      this.writes[at] = undefined;
    }
    if (storesAll) this.firstWaiting = values.length;
    cx.emitAll(statements);
  }
}

const listPart = ({ type }: Value): Value["type"] => ({
  ...type,
  kinds: 0,
  things: type.things.filter(({ kind }) => kind === "list"),
});

export function inOrder(cx: Context, steps: readonly (() => Value | Value[])[]): Value[] {
  const operands = new Operands(cx);
  for (const step of steps) operands.add(step);
  return operands.values;
}

export const valuesOf = (cx: Context, nodes: readonly ast.Expression[]): Value[] =>
  inOrder(
    cx,
    nodes.map((node) => () => cx.value(node)),
  );
