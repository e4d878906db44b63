/** On some engines all calls share their variables, so an inner call of a function would overwrite an outer one's temporaries. */

import type { Span } from "../../grammar/source/span.js";
import { assign, integer, list, returnValue, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { alwaysLeaves, isLiteral } from "../tree/queries.js";
import { rewriteStatements } from "../tree/rewrite.js";
import { forEachBody, forEachOwnExpression, walkExpression } from "../tree/walk.js";

/** Those of `names` that are set before one of the calls and read after it. */
export function heldAcross(
  body: ir.Statement[],
  names: ReadonlySet<string>,
  reenters: (call: ir.Call) => boolean,
): string[] {
  const lives = new Map<string, { from: number; to: number }>();
  const calls: number[] = [];
  let time = 0;
  const use = (name: string): void => {
    const life = lives.get(name);
    if (life) life.to = ++time;
    else if (names.has(name)) lives.set(name, { from: ++time, to: time });
  };
  const evaluate = (expression: ir.Expression): void =>
    walkExpression(expression, (node) => {
      if (node.type === "Variable") use(node.name);
      else if (node.type === "Call" && reenters(node)) calls.push(++time);
    });
  const visit = (node: ir.Statement): void => {
    if (node.type === "Choose") {
      for (const { test, matchName, body } of node.whens) {
        evaluate(test);
        if (matchName) use(matchName);
        body.forEach(visit);
      }
      return node.otherwise?.forEach(visit);
    }
    forEachOwnExpression(node, evaluate);
    const start = time;
    if (node.type === "Assign" && (node.key || !lives.has(node.name))) use(node.name);
    if (node.type === "Foreach") use(node.item);
    forEachBody(node, (inner) => inner.forEach(visit));
    if (node.type !== "Foreach") return;
    // The next round reads again what was set before the loop.
    for (const life of lives.values()) if (life.from <= start && life.to > start) life.to = ++time;
  };
  body.forEach(visit);
  return [...lives].filter(([, { from, to }]) => calls.some((at) => from < at && at < to)).map(([name]) => name);
}

/** The body of a function that leaves these places as it found them. */
export function restoring(
  body: ir.Statement[],
  at: Span,
  places: ir.Variable[],
  temporary: () => string,
): ir.Statement[] {
  const [stack, result] = [temporary(), temporary()];
  const saved = [...places, variable(at, stack)];
  const restore = (): ir.Statement[] =>
    saved.map(({ name, key }, index) => assign(at, name, variable(at, stack, integer(at, index)), key));
  const rewritten = rewriteStatements(body, (node) => {
    if (node.type !== "Return") return node;
    if (isLiteral(node.value)) return [...restore(), node];
    // In a list, since an unset value might not replace the result of an inner call.
    const keep = assign(node, result, list(node, [node.value]));
    return [keep, ...restore(), returnValue(node, variable(node, result, integer(node, 0)))];
  });
  const found = saved.map(({ name, key }) => variable(at, name, key, text(at, "")));
  return [assign(at, stack, list(at, found)), ...rewritten, ...(alwaysLeaves(body, "Return") ? [] : restore())];
}
