import type { FunctionUsage } from "../../analyze/usage.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";
import type { Pass } from "../pass.js";

/** Removes functions that neither the top level nor anything outside can reach. */
export const unusedFunctions: Pass = {
  name: "unused-functions",
  level: 8,
  keepsFacts: true,
  run(body, context) {
    const { functions, reachable } = context.facts();
    if (reachable.size === functions.size) return body;
    return rewriteStatements(body, (node) =>
      node.type === "Function" && !reachable.has(functions.get(symbolOf(node)) as FunctionUsage) ? [] : node,
    );
  },
};
