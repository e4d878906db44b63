/** Removes branches that cannot run, and constructs with nothing left in them. */

import type { Facts } from "../../analyze/facts.js";
import { choose, section } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import { tidyChoose } from "../../tree/tail-jumps.js";
import type { Pass } from "../pass.js";

/** The statements of a branch that always runs. They stay in a block, since raw text means something else outside one. */
export const unwrapped = (at: ir.Statement, body: ir.Statement[]): ir.Statement => section(at, "vars", body);

function pruneChoose(node: ir.Choose, facts: Facts): ir.Statement | ir.Statement[] {
  const certain = node.whens.findIndex(({ test }) => test.type === "Integer" && test.value !== 0);
  const otherwise = certain < 0 ? node.otherwise : node.whens[certain].body;
  const whens = node.whens.slice(0, certain < 0 ? undefined : certain).filter(({ test }) => test.type !== "Integer");
  while (!otherwise?.length && whens.at(-1)?.body.length === 0 && facts.isPure(whens[whens.length - 1].test))
    whens.pop();
  if (whens.length === 0) return otherwise?.length ? unwrapped(node, otherwise) : [];
  return tidyChoose(whens.length === node.whens.length ? node : choose(node, whens, otherwise));
}

function isPointless(node: ir.Statement, facts: Facts): boolean {
  if (node.type === "Try") return node.attempts.every((attempt) => attempt.length === 0);
  if (node.type !== "Foreach") return false;
  if (node.collection.type === "List" && node.collection.items.length === 0) return true;
  const doesNothing = node.body.length === 0 || node.body[0].type === "Break";
  const item = facts.variables.get(symbolOf(node));
  const isUnused = item?.reads.length === 0 && item.keyedAssigns.length === 0 && !facts.isKept(symbolOf(node));
  return doesNothing && isUnused && facts.isPure(node.collection);
}

export const deadBranches: Pass = {
  name: "dead-branches",
  level: 8,
  keepsFacts: true,
  run(body, context) {
    const facts = context.facts();
    return rewriteStatements(body, (node) =>
      node.type === "Choose" ? pruneChoose(node, facts) : isPointless(node, facts) ? [] : node,
    );
  },
};
