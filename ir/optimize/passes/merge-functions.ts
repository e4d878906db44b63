/** Sends the calls of functions with the same code to the first of them. */
import { call } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { type FunctionSymbol, isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import { walkExpressions } from "../../tree/walk.js";
import type { Pass } from "../pass.js";

/** The same for two functions that differ only in their places and in the names of their locals. */
function shapeOf(definition: ir.FunctionDefinition): string {
  const locals = new Map<VariableSymbol, number>();
  return JSON.stringify(definition.body, function (this: Partial<ir.Variable> | ir.Call, key, value: unknown) {
    if (key === "start" || key === "end") return undefined;
    if (!this.symbol) return value;
    // The symbol speaks for the name.
    if (key === "name" || key === "item" || key === "matchName") return undefined;
    if (key !== "symbol") return value;
    if (this.type === "Call") return this.symbol === definition.symbol ? null : this.name;
    const { symbol } = this;
    if (isLocal(symbol) && !locals.has(symbol)) locals.set(symbol, locals.size);
    return locals.get(symbol) ?? symbol.name;
  });
}

function fingerprintOf({ body }: ir.FunctionDefinition): number {
  let hash = 0;
  walkExpressions(body, (node) => {
    hash =
      (Math.imul(hash, 31) + (node.type === "Integer" ? node.value : node.type === "Text" ? node.value.length : 1)) &
      0x3fffffff;
  });
  return hash;
}

export const mergeFunctions: Pass = {
  name: "merge-functions",
  level: 9,
  run(body, context) {
    const facts = context.facts();
    const definitions = body
      .filter((node) => node.type === "Function")
      .filter((node) => facts.definitionOf(symbolOf(node)));
    // Comparing fingerprints first spares most functions the costly comparison.
    const fingerprints = definitions.map((definition) => fingerprintOf(definition));
    const counts = new Map<number, number>();
    for (const fingerprint of fingerprints) counts.set(fingerprint, (counts.get(fingerprint) ?? 0) + 1);
    const firstOfShape = new Map<string, FunctionSymbol>();
    const twins = new Map<FunctionSymbol, FunctionSymbol>();
    for (const definition of definitions.filter((_, at) => counts.get(fingerprints[at]) !== 1)) {
      const shape = shapeOf(definition);
      const first = firstOfShape.get(shape);
      if (!first) firstOfShape.set(shape, symbolOf(definition));
      else if (!facts.isFunctionKept(symbolOf(definition))) twins.set(symbolOf(definition), first);
    }
    if (twins.size === 0) return body;
    return rewriteExpressions(body, (node) =>
      node.type === "Call" && twins.has(symbolOf(node))
        ? call(node, twins.get(symbolOf(node)) as FunctionSymbol, node.args)
        : node,
    );
  },
};
