/** Reads a parameter straight from `ARGS` where that is shorter than assigning it. `dead-stores` then drops the assignment. */
import { readThrough } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex, isLiteral } from "../../tree/queries.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import type { Pass } from "../pass.js";
import { expressionSize, READ_SIZE, TAG_SIZE } from "../size.js";

export const directArguments: Pass = {
  name: "direct-arguments",
  level: 9,
  keepsFacts: true,
  run(body, context) {
    const facts = context.facts();
    const direct = new Map<VariableSymbol, ir.Variable>();
    for (const { variables, usesArgumentList } of facts.functions.values()) {
      for (const symbol of usesArgumentList ? [] : variables) {
        const { reads, keyedAssigns } = facts.usageOf(symbol);
        const value = isLocal(symbol) && keyedAssigns.length === 0 ? facts.soleAssign(symbol)?.value : undefined;
        if (
          value?.type !== "Variable" ||
          argumentIndex(value) === undefined ||
          (value.fallback && !isLiteral(value.fallback))
        )
          continue;
        const size = expressionSize(value);
        if (
          reads.length * (size - READ_SIZE + 1) < TAG_SIZE.Assign + size &&
          reads.every((read) => readThrough(read, value))
        )
          direct.set(symbol, value);
      }
    }
    if (direct.size === 0) return body;
    return rewriteExpressions(body, (node) => {
      const value = node.type === "Variable" && direct.get(symbolOf(node));
      return (value && readThrough(node, { ...value })) || node;
    });
  },
};
