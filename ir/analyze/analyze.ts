import type * as ir from "../tree/nodes.js";
import { mapNames } from "../tree/rename.js";
import { SymbolTable } from "../tree/symbols.js";
import type { Boundary } from "./boundary.js";
import { Facts } from "./facts.js";

/** Resolves each name of a parsed or lowered program to a symbol, and analyses the result, which is `body` in the facts. */
export function analyze(body: ir.Statement[], boundary: Boundary): Facts {
  const symbols = new SymbolTable(boundary);
  const resolved = mapNames(body, {
    variable: (name: string) => symbols.variable(name),
    function: (name: string) => symbols.function(name),
  });
  return new Facts(resolved, symbols, boundary);
}
