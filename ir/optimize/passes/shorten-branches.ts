/** Says the same choices with fewer tags. */

import type { Facts } from "../../analyze/facts.js";
import { binary, choose, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { alwaysLeaves, isLiteral, isNeverUndefined, mentions } from "../../tree/queries.js";
import { keepIfSame, rewriteBodies } from "../../tree/rewrite.js";
import { isLocal, symbolOf } from "../../tree/symbols.js";
import { someExpression } from "../../tree/walk.js";
import type { Pass } from "../pass.js";
import { unwrapped } from "./dead-branches.js";

const soleChoose = (body: ir.Statement[] | null): ir.Choose | undefined =>
  body?.length === 1 && body[0].type === "Choose" ? body[0] : undefined;

const everyBranchLeaves = ({ whens }: ir.Choose): boolean => whens.every(({ body }) => alwaysLeaves(body));

/** On some engines `substr` fails on an unset value, which the outer test may be there to rule out. */
const mayFail = (test: ir.Expression, facts: Facts): boolean =>
  someExpression(
    test,
    (node) =>
      node.type === "Call" &&
      (!facts.isBuiltin(symbolOf(node)) || (node.name === "substr" && !isNeverUndefined(node.args[0], facts.types))),
  );

/** `if (a) { if (b) x }` is `if (a && b) x`. Since `&&` may not short-circuit, `b` must be pure. */
function joinTests(node: ir.Choose, facts: Facts): ir.Choose {
  const last = node.whens[node.whens.length - 1];
  const inner = soleChoose(last.body);
  if (
    node.otherwise ||
    !inner ||
    inner.otherwise ||
    inner.whens.length > 1 ||
    last.matchName ||
    !facts.isPure(last.test) ||
    !facts.isPure(inner.whens[0].test) ||
    mayFail(inner.whens[0].test, facts)
  )
    return node;
  return choose(node, [
    ...node.whens.slice(0, -1),
    when(last, binary(last.test, "&&", inner.whens[0].test), inner.whens[0].body),
  ]);
}

const isWrittenOut = (value: ir.Expression): boolean =>
  isLiteral(value) ||
  (value.type === "List" &&
    value.items.length <= 8 &&
    value.items.every((item) => item.type === "Text" || item.type === "Integer"));

/** `if (c) x = a; else x = 1;` is `x = 1; if (c) x = a;`, as long as nothing in between can see `x`. */
function hoistDefault(node: ir.Choose, facts: Facts): ir.Statement[] | undefined {
  const [fallback, more] = node.otherwise ?? [];
  if (fallback?.type !== "Assign" || more || fallback.key || !isWrittenOut(fallback.value)) return undefined;
  const symbol = symbolOf(fallback);
  if (facts.isKept(symbol) || (!isLocal(symbol) && facts.variables.get(symbol)?.users.length)) return undefined;
  const overwrites = ({ test, body: [first], symbol: captures }: ir.When): boolean =>
    first?.type === "Assign" &&
    symbolOf(first) === symbol &&
    !first.key &&
    captures !== symbol &&
    isNeverUndefined(first.value, facts.types) &&
    [test, first.value].every((value) => !mentions(value, symbol) && facts.isPure(value));
  return node.whens.every(overwrites) ? [fallback, choose(node, node.whens)] : undefined;
}

function shorten(original: ir.Choose, facts: Facts): ir.Statement[] {
  const nested = soleChoose(original.otherwise);
  const node = joinTests(
    nested ? choose(original, [...original.whens, ...nested.whens], nested.otherwise) : original,
    facts,
  );
  if (node.otherwise && everyBranchLeaves(node)) return [choose(node, node.whens), unwrapped(node, node.otherwise)];
  return hoistDefault(node, facts) ?? [node];
}

export const shortenBranches: Pass = {
  name: "shorten-branches",
  level: 9,
  keepsFacts: true,
  run: (program, context) =>
    rewriteBodies(program, (body) => {
      if (!body.some(({ type }) => type === "Choose")) return body;
      const result: ir.Statement[] = [];
      /** The branches of the last statement, if it can only be passed by taking none of them. */
      let guards: ir.When[] | undefined;
      for (const node of body.flatMap((each) => (each.type === "Choose" ? shorten(each, context.facts()) : each))) {
        const isGuard = node.type === "Choose" && !node.otherwise && everyBranchLeaves(node);
        if (guards && node.type === "Choose") {
          for (const each of node.whens) guards.push(each);
          result[result.length - 1] = choose(result[result.length - 1], guards, node.otherwise);
        } else {
          result.push(node);
          guards = isGuard ? [...node.whens] : undefined;
        }
        if (!isGuard) guards = undefined;
      }
      return keepIfSame(body, result);
    }),
};
