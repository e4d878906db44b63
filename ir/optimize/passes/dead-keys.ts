/** Drops the keys that nothing reads from a dictionary used only through literal keys. With one key left, it becomes a plain variable. */

import type { Facts } from "../../analyze/facts.js";
import type { VariableUsage } from "../../analyze/summary.js";
import { assign, dictionary, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined } from "../../tree/queries.js";
import { rewriteExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import type { Pass } from "../pass.js";

const keyOf = ({ key }: { key: ir.Expression | null }): string | undefined =>
  key?.type === "Text" ? key.value : undefined;

interface Plan {
  live: Set<string | undefined>;
  isScalar: boolean;
}

function planFor({ symbol, reads, keyedAssigns, users, atTop }: VariableUsage, facts: Facts): Plan | undefined {
  const initial = facts.soleAssign(symbol)?.value;
  if (initial?.type !== "Dictionary" || facts.isKept(symbol)) return undefined;
  const stores = [...initial.entries, ...keyedAssigns];
  if ([...stores, ...reads].some((use) => keyOf(use) === undefined)) return undefined;
  const live = new Set([...reads, ...stores.filter(({ value }) => !facts.isPure(value))].map(keyOf));
  const entries = initial.entries.filter((entry) => live.has(keyOf(entry)));
  // A function can set a key of a global, but not the global itself.
  const isScalar =
    live.size === 1 &&
    entries.length === 1 &&
    users.length + Number(atTop) === 1 &&
    stores.every((store) => !live.has(keyOf(store)) || isNeverUndefined(store.value, facts.types));
  return isScalar || stores.some((store) => !live.has(keyOf(store))) ? { live, isScalar } : undefined;
}

function rewriteStore(node: ir.Assign, { live, isScalar }: Plan): ir.Statement | ir.Statement[] {
  if (node.key) return !live.has(keyOf(node)) ? [] : isScalar ? assign(node, symbolOf(node), node.value) : node;
  const entries = (node.value as ir.Dictionary).entries.filter((entry) => live.has(keyOf(entry)));
  return assign(node, symbolOf(node), isScalar ? entries[0].value : dictionary(node.value, entries));
}

export const deadKeys: Pass = {
  name: "dead-keys",
  level: 9,
  run(body, context) {
    const facts = context.facts();
    const plans = new Map<VariableSymbol, Plan>();
    for (const usage of facts.variables.values()) {
      const plan = usage.assigns[0]?.value.type === "Dictionary" && planFor(usage, facts);
      if (plan) plans.set(usage.symbol, plan);
    }
    if (plans.size === 0) return body;
    const stored = rewriteStatements(body, (node) =>
      node.type === "Assign" && plans.has(symbolOf(node))
        ? rewriteStore(node, plans.get(symbolOf(node)) as Plan)
        : node,
    );
    return rewriteExpressions(stored, (node) =>
      node.type === "Variable" && plans.get(symbolOf(node))?.isScalar
        ? variable(node, symbolOf(node), null, node.fallback)
        : node,
    );
  },
};
