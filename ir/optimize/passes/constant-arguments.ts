/** Moves an argument that every call gives the same literal into the function, and drops arguments that it never reads. */

import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { call, integer, variable } from "../../tree/build.js";
import { readThrough } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex, isLiteral } from "../../tree/queries.js";
import { rewriteExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { type FunctionSymbol, symbolOf } from "../../tree/symbols.js";
import type { Pass } from "../pass.js";
import { expressionSize } from "../size.js";

/** For each argument that goes, what its reads become: a literal, or null for their own defaults. */
type Plan = Map<number, ir.Expression | null>;

function planFor({ calls, argumentReads }: FunctionUsage, facts: Facts): Plan {
  const plan: Plan = new Map();
  const readsOf = new Map<number, ir.Variable[]>();
  for (const read of argumentReads) {
    const index = argumentIndex(read) as number;
    if (!readsOf.get(index)?.push(read)) readsOf.set(index, [read]);
  }
  const widest = calls.reduce((most, { args }) => Math.max(most, args.length), 0);
  for (const index of new Set([...Array(widest).keys(), ...readsOf.keys()])) {
    const reads = readsOf.get(index) ?? [];
    const passed = calls.map(({ args }): ir.Expression | undefined => args[index]);
    const [first] = passed;
    if (
      reads.length === 0
        ? passed.every((value) => !value || facts.isPure(value))
        : index >= widest && reads.every((read) => read.fallback)
    )
      plan.set(index, null);
    else if (
      first &&
      isLiteral(first) &&
      passed.every((value) => value?.type === first.type && value.value === first.value)
    ) {
      const isShorter =
        (reads.length - calls.length) * expressionSize(first) <= reads.length * expressionSize(reads[0]);
      if (isShorter && reads.every((read) => readThrough({ ...read, key: null }, first))) plan.set(index, first);
    }
  }
  return plan;
}

function rewriteRead(node: ir.Expression, plan: Plan): ir.Expression {
  const index = argumentIndex(node);
  if (index === undefined || node.type !== "Variable") return node;
  if (plan.has(index)) return plan.get(index) ?? (node.fallback as ir.Expression);
  const shifted = index - [...plan.keys()].filter((dropped) => dropped < index).length;
  return shifted === index ? node : variable(node, symbolOf(node), integer(node, shifted), node.fallback);
}

export const constantArguments: Pass = {
  name: "constant-arguments",
  level: 9,
  run(body, context) {
    const facts = context.exactFacts();
    const plans = new Map<FunctionSymbol, Plan>();
    for (const usage of facts.functions.values()) {
      const plan = facts.isClosed(usage) && !usage.usesArgumentList && usage.calls.length > 0 && planFor(usage, facts);
      if (plan && plan.size > 0) plans.set(usage.symbol, plan);
    }
    if (plans.size === 0) return body;
    const withBodies = rewriteStatements(body, (node) => {
      const plan = node.type === "Function" && plans.get(symbolOf(node));
      return plan ? rewriteExpressions([node], (inner) => rewriteRead(inner, plan)) : node;
    });
    return rewriteExpressions(withBodies, (node) => {
      const plan = node.type === "Call" && plans.get(symbolOf(node));
      return plan
        ? call(
            node,
            symbolOf(node),
            node.args.filter((_, index) => !plan.has(index)),
          )
        : node;
    });
  },
};
