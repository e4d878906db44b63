/** Replaces the calls of a function that is one `return` by its expression, where that is smaller. */

import type { Facts } from "../../analyze/facts.js";
import type { FunctionUsage } from "../../analyze/usage.js";
import { variable } from "../../tree/build.js";
import { Forwarding, substitute } from "../../tree/forward.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex } from "../../tree/queries.js";
import { bottomUp, type Rewrite, rewriteExpressions } from "../../tree/rewrite.js";
import { type FunctionSymbol, placeholder, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { countNodes } from "../../tree/walk.js";
import { hasMatch } from "../heads.js";
import type { Pass } from "../pass.js";
import { bodySize, expressionSize } from "../size.js";

/** An argument of more nodes than this is not worked out twice. */
const MOST_REPEATED_NODES = 2;
const MOST_NODES = 200;

/** Rewrites each `$(ARGS{n})` to read the variable that `variableAt(n)` gives. */
export const readingVariables =
  (variableAt: (index: number) => VariableSymbol): Rewrite =>
  (node) => {
    const index = argumentIndex(node);
    return index !== undefined && node.type === "Variable"
      ? variable(node, variableAt(index), null, node.fallback)
      : node;
  };

/** Whether the function's code means the same in any caller. */
export const isMovable = (usage: FunctionUsage, facts: Facts): boolean =>
  facts.isClosed(usage) && !usage.usesArgumentList && usage.variables.every((symbol) => !facts.isVolatile(symbol));

function expandCall({ args }: ir.Call, value: ir.Expression, facts: Facts): ir.Expression | undefined {
  if (args.some(hasMatch)) return undefined;
  const parameters = args.map(() => placeholder("argument"));
  const readParameter = readingVariables((index) => parameters[index]);
  let lacksArgument = false;
  const result = bottomUp((node) => {
    const index = argumentIndex(node);
    if (index === undefined || index < args.length || node.type !== "Variable") return readParameter(node);
    lacksArgument ||= !node.fallback;
    return node.fallback ?? node;
  })(value);
  if (lacksArgument) return undefined;
  const forwarding = new Forwarding([result], facts);
  for (let index = args.length - 1; index >= 0; index--) {
    const reads = forwarding.count(parameters[index], args[index]);
    if (reads === undefined || (reads > 1 && countNodes(args[index]) > MOST_REPEATED_NODES)) return undefined;
    forwarding.move(parameters[index], args[index]);
  }
  return substitute(forwarding.moved)(result);
}

export const inlineExpressions: Pass = {
  name: "inline-expressions",
  level: 9,
  run(body, context) {
    const facts = context.exactFacts();
    const chosen = new Map<FunctionSymbol, ir.Expression>();
    for (const usage of facts.calleesFirst()) {
      const [only, more] = usage.definitions[0].body;
      if (
        only?.type !== "Return" ||
        more ||
        !isMovable(usage, facts) ||
        hasMatch(only.value) ||
        countNodes(only.value) > MOST_NODES
      )
        continue;
      // Its expression is about to change, so its turn comes in the next round.
      if (usage.callees.some(({ symbol }) => chosen.has(symbol))) continue;
      let saving = bodySize(usage.definitions);
      for (const call of usage.calls) {
        const expanded = saving > 0 && expandCall(call, only.value, facts);
        saving = expanded ? saving + expressionSize(call) - expressionSize(expanded) - 2 : Number.NEGATIVE_INFINITY;
      }
      if (saving > 0) chosen.set(usage.symbol, only.value);
    }
    if (chosen.size === 0) return body;
    return rewriteExpressions(body, (node) => {
      const value = node.type === "Call" && chosen.get(symbolOf(node));
      return (value && expandCall(node, value, facts)) || node;
    });
  },
};
