/** Writes out a loop of one small statement over a few literals. The copies then merge into one statement. */

import type { Facts } from "../../analyze/facts.js";
import { substitute } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, mentions } from "../../tree/queries.js";
import { bottomUp, mapOwnExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import { someOwnExpression } from "../../tree/walk.js";
import type { Pass } from "../pass.js";
import { bodySize, TAG_SIZE } from "../size.js";

/** The analysis tells calls and reads apart by their nodes, so no two places may share one. */
const copyOf = bottomUp((node) => ({ ...node }));

function unroll(loop: ir.Foreach, facts: Facts): ir.Statement[] | undefined {
  const { collection, body } = loop;
  const item = symbolOf(loop);
  const usage = facts.variables.get(item);
  if (collection.type !== "List" || !collection.items.every(isLiteral) || body.length !== 1 || !usage) return undefined;
  if (
    facts.hasCompanions(item) ||
    usage.users.length > 1 ||
    (usage.atTop && usage.users.length > 0) ||
    !facts.endsWithItsLoop(usage)
  )
    return undefined;
  const [only] = body;
  const merges = only.type === "Print" || (only.type === "Assign" && !only.key && mentions(only.value, symbolOf(only)));
  const growth = (collection.items.length - 1) * (bodySize(body) - (only.type === "Assign" ? TAG_SIZE.Assign + 8 : 0));
  if (!merges || growth > TAG_SIZE.Foreach) return undefined;
  const copies = collection.items.map((value) =>
    mapOwnExpressions(mapOwnExpressions(only, copyOf), substitute(new Map([[item, value]]))),
  );
  return copies.some((copy) => someOwnExpression(copy, (node) => node.type === "Variable" && symbolOf(node) === item))
    ? undefined
    : copies;
}

export const unrollLoops: Pass = {
  name: "unroll-loops",
  level: 9,
  keepsFacts: true,
  run: (body, context) =>
    rewriteStatements(body, (node) => (node.type === "Foreach" && unroll(node, context.facts())) || node),
};
