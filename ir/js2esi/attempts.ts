/**
 * `try`. On some engines a `break` ends only the attempt, and assignments are undone after it. A change to a list is not,
 * so jumps and temporaries leave in one.
 */

import type * as ast from "../../grammar/js/ast.js";
import { calleeName, statementsOf } from "../../grammar/js/ast-queries.js";
import { spanOf } from "../../grammar/source/span.js";
import type { Exit } from "../lowering/jumps.js";
import { emitExitable, jumpTo } from "../lowering/jumps.js";
import { assign, binary, choose, ifThen, integer, list, negate, text, variable, when } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { rewriteStatements } from "../tree/rewrite.js";
import { walkStatements } from "../tree/walk.js";
import type { Lowering } from "./context.js";
import { blockArgument } from "./output.js";

const attemptCall = (node: ast.Statement): ast.Call | undefined =>
  node.type === "ExpressionStatement" &&
  node.expression.type === "Call" &&
  calleeName(node.expression) === "esi.attempt"
    ? node.expression
    : undefined;

/** Item 0 of the list is the number of the exit that was taken, and the rest are the `carried` variables. */
function emitCarrying(cx: Lowering, node: ir.Try, exits: Exit[], carried: string[]): void {
  const before = carried.map((name) => variable(node, name, null, text(node, "")));
  const box = cx.store(list(node, [integer(node, 0), ...before])).name;
  const item = (index: number): ir.Variable => variable(node, box, integer(node, index));
  const put = (index: number, value: ir.Expression): ir.Statement => assign(node, box, value, integer(node, index));
  const rewrite = (body: ir.Statement[], mayFollowJump: boolean): ir.Statement[] => {
    const rewritten = cx.collect(() =>
      emitExitable(cx, node, (end) =>
        cx.emitAll(
          rewriteStatements(body, (inner) => {
            if (inner.type === "Assign" && !inner.key && carried.includes(inner.name))
              return [inner, put(carried.indexOf(inner.name) + 1, variable(inner, inner.name))];
            const exit = cx.exitOf.get(inner);
            if (!exit) return inner;
            cx.exitOf.delete(inner);
            return [put(0, integer(inner, exits.indexOf(exit) + 1)), jumpTo(cx, inner, end)];
          }),
        ),
      ),
    );
    return mayFollowJump && exits.length > 0 ? [ifThen(negate(item(0)), rewritten)] : rewritten;
  };
  const attempts = node.attempts.map((attempt, at) => rewrite(attempt, at > 0));
  cx.emit({ ...node, attempts, except: node.except && rewrite(node.except, attempts.length > 1) });
  for (const [at, name] of carried.entries()) {
    cx.cleared.add(name);
    cx.emit(assign(node, name, item(at + 1)));
  }
  const jumps = exits.map((exit, at) =>
    when(node, exits.length > 1 ? binary(item(0), "==", integer(node, at + 1)) : item(0), [jumpTo(cx, node, exit)]),
  );
  if (jumps.length > 0) cx.emit(choose(node, jumps));
}

export function lowerTry(cx: Lowering, node: ast.Try): void {
  const { body, handler } = node;
  const calls = statementsOf(body).map(attemptCall);
  const outerTemporaries = cx.temporaries.size;
  const attempts: ir.Statement[][] =
    calls.length > 0 && calls.every((call) => call !== undefined)
      ? calls.map((call) => blockArgument(cx, call, "esi.attempt"))
      : [cx.collect(() => cx.statement(body))];
  const except = handler && cx.collect(() => cx.statement(handler));
  const lowered: ir.Try = { type: "Try", ...spanOf(node), attempts, except };

  const exits = new Set<Exit>();
  const carried = new Set<string>();
  walkStatements([lowered], (inner) => {
    const exit = cx.exitOf.get(inner);
    if (exit) exits.add(exit);
    if (
      inner.type === "Assign" &&
      !inner.key &&
      (cx.temporaries.get(inner.name) ?? outerTemporaries) < outerTemporaries
    )
      carried.add(inner.name);
  });
  if (exits.size + carried.size === 0) cx.emit(lowered);
  else emitCarrying(cx, lowered, [...exits], [...carried]);
}
