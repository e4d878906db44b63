/** Loops for an engine that sets no loop variables. */
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import { assign, binary, builtin, foreach, integer, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { box, type Fitting, unbox } from "./fitting.js";

function loopValue(at: Span, suffix: string, index: ir.Expression, size: () => ir.Expression): ir.Expression {
  const number = binary(index, "+", integer(at, 1));
  if (suffix === "_index") return index;
  if (suffix === "_number") return number;
  if (suffix === "_sequence_size") return size();
  if (suffix === "_start") return binary(index, "==", integer(at, 0));
  if (suffix === "_end") return binary(number, "==", size());
  return binary(binary(index, "%", integer(at, 2)), "==", integer(at, suffix === "_odd" ? 0 : 1));
}

function counted(loop: ir.Foreach, fitting: Fitting): ir.Statement | ir.Statement[] {
  let counter: string | undefined;
  let size: string | undefined;
  const body = rewriteExpressions(loop.body, (node) => {
    const parts = node.type === "Variable" && !node.key && splitLoopVariable(node.name);
    if (!parts || parts.item !== loop.item) return node;
    counter ??= fitting.temporary("round");
    return loopValue(node, parts.suffix, variable(node, counter), () => {
      size ??= fitting.temporary("size");
      return variable(node, size);
    });
  });
  if (!counter) return loop;
  const before = [assign(loop, counter, integer(loop, -1))];
  let { collection } = loop;
  if (size) {
    const items = fitting.temporary("items");
    before.push(box(loop, items, collection), assign(loop, size, builtin(loop, "len", unbox(loop, items))));
    collection = unbox(loop, items);
  }
  const count = assign(loop, counter, binary(variable(loop, counter), "+", integer(loop, 1)));
  return [...before, foreach(loop, collection, loop.item, [count, ...body])];
}

export const withCounters = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteStatements(body, (node) => (node.type === "Foreach" ? counted(node, fitting) : node));
