/** `if (c) r = a; else r = b; return r;` is `if (c) return a; else return b;`. */
import type { Facts } from "../../analyze/facts.js";
import { returnValue } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isNeverUndefined, isPlainVariable } from "../../tree/queries.js";
import { mapBodies, rewriteBodies } from "../../tree/rewrite.js";
import { isLocal, symbolOf, type VariableSymbol } from "../../tree/symbols.js";
import type { Pass } from "../pass.js";

/** Rewrites the assignments to `result` with which the branches of a choice end. */
function mapTails(node: ir.Statement, result: VariableSymbol, map: (tail: ir.Assign) => ir.Statement): ir.Statement {
  if (node.type === "Assign") return symbolOf(node) === result && !node.key ? map(node) : node;
  if (node.type !== "Choose") return node;
  return mapBodies(node, (body) => {
    const last = body.at(-1);
    const mapped = last && mapTails(last, result, map);
    return !mapped || mapped === last ? body : body.with(-1, mapped);
  });
}

function sink(choice: ir.Statement, result: VariableSymbol, facts: Facts): ir.Statement {
  let tails = 0;
  mapTails(choice, result, (tail) => {
    tails++;
    return tail;
  });
  // Assigning undefined may keep an earlier value, if there can be one.
  const usage = facts.variables.get(result);
  const hasNoOther = usage?.assigns.length === tails && usage.loops.length === 0 && !usage.isCapture;
  return mapTails(choice, result, (tail) =>
    hasNoOther || isNeverUndefined(tail.value, facts.types) ? returnValue(tail, tail.value) : tail,
  );
}

export const sinkReturns: Pass = {
  name: "sink-returns",
  level: 9,
  run: (program, context) =>
    rewriteBodies(
      program,
      (body) => {
        const [choice, last] = [body[body.length - 2], body[body.length - 1]];
        if (choice?.type !== "Choose" || last.type !== "Return" || !isPlainVariable(last.value)) return body;
        const result = symbolOf(last.value);
        const sunk = isLocal(result) ? sink(choice, result, context.exactFacts()) : choice;
        return sunk === choice ? body : body.with(-2, sunk);
      },
      // A `return` in an attempt is left as it is written.
      (node) => node.type !== "Try" && context.hasChanged(node),
    ),
};
