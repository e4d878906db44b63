/** Loops for an engine that sets no loop variables, or cannot leave a loop from inside `try`. */
import { splitLoopVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import {
  assign,
  binary,
  breakLoop,
  builtin,
  foreach,
  ifThen,
  integer,
  list,
  unary,
  variable,
} from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { mapBodies, rewriteExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { walkStatements } from "../../tree/walk.js";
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

/** Each `break` sets a flag, which skips the rest of the `try` and is tested after it. */
function breakingAfter(node: ir.Try, fitting: Fitting): ir.Statement | ir.Statement[] {
  // A key outlives `try` even where an assignment does not.
  const key = fitting.engine.answers["try-scope"] === "hidden" ? integer(node, 0) : null;
  let flag: string | undefined;
  const unlessBroken = (name: string, body: ir.Statement[]): ir.Statement[] =>
    body.length > 0 ? [ifThen(unary(node, "!", variable(node, name, key)), body)] : [];
  const flagged = (body: ir.Statement[]): ir.Statement[] => {
    for (const [at, statement] of body.entries()) {
      if (statement.type === "Break") {
        flag ??= fitting.temporary("break");
        return [...body.slice(0, at), assign(statement, flag, integer(statement, 1), key)];
      }
      const changed = statement.type === "Foreach" ? statement : mapBodies(statement, flagged);
      if (flag && changed !== statement)
        return [...body.slice(0, at), changed, ...unlessBroken(flag, flagged(body.slice(at + 1)))];
    }
    return body;
  };
  const attempts = node.attempts.map((attempt) => (flag ? unlessBroken(flag, flagged(attempt)) : flagged(attempt)));
  const except = node.except && flagged(node.except);
  if (!flag) return node;
  return [
    assign(node, flag, key ? list(node, [integer(node, 0)]) : integer(node, 0)),
    { ...node, attempts, except },
    ifThen(variable(node, flag, key), [breakLoop(node)]),
  ];
}

export const withBreaksOutsideTry = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteStatements(body, (node) => (node.type === "Try" ? breakingAfter(node, fitting) : node));

/** In the recording of this quirk, the attempts of both rounds saw the item of the last. */
export function warnOfTryInLoop(body: ir.Statement[], fitting: Fitting): void {
  walkStatements(body, (outer) => {
    if (outer.type !== "Foreach") return true;
    walkStatements(outer.body, (node) => {
      if (node.type === "Try")
        fitting.warn(
          node,
          "may put off a `try` inside a loop until the loop has ended",
          "Check this page on the engine. For a fragment that may fail, `onerror='continue'` needs no `try`.",
        );
    });
    return false;
  });
}
