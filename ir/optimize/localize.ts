/** Gives the locals of each function symbols of their own, so that no later pass has to think of scopes. */
import type { Facts } from "../analyze/facts.js";
import type * as ir from "../tree/nodes.js";
import { mapNames } from "../tree/rename.js";
import { rewriteStatements } from "../tree/rewrite.js";
import { symbolOf, type VariableSymbol } from "../tree/symbols.js";

/**
 * Whether a function's assignments leak, and whether it sees its caller's, is unknown. So a name counts as local only if
 * no function reads it before setting it, and it is either declared there or unknown to the top level.
 */
function isOwn(symbol: VariableSymbol, declared: ReadonlySet<string>, facts: Facts): boolean {
  const { setInFunction, exposedInFunction, atTop } = facts.usageOf(symbol);
  return (
    symbol.kind === "global" &&
    !symbol.isInRawText &&
    !symbol.isPinned &&
    setInFunction &&
    !exposedInFunction &&
    !facts.hasCompanions(symbol) &&
    !facts.itemOf(symbol) &&
    (declared.has(symbol.name) || !(atTop || facts.boundary.writesAll))
  );
}

export const localize = (facts: Facts): ir.Statement[] =>
  rewriteStatements(facts.body, (node) => {
    if (node.type !== "Function") return node;
    const declared = new Set(node.locals);
    const own = new Map<VariableSymbol, VariableSymbol>();
    for (const symbol of facts.functions.get(symbolOf(node))?.variables ?? [])
      if (isOwn(symbol, declared, facts)) own.set(symbol, facts.symbols.local(symbol.name));
    return mapNames([node], { variable: (symbol) => own.get(symbol) ?? symbol, function: (symbol) => symbol });
  });
