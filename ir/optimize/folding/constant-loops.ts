/** Level 9: runs a loop at compile time, and keeps only what it prints and sets. */

import { isCollection } from "../../evaluate/values.js";
import { assign, print, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { symbolOf } from "../../tree/symbols.js";
import { someOwnExpression, someStatement } from "../../tree/walk.js";
import { bodySize } from "../size.js";
import { type Constants, isPlainCode, literalOf } from "./constants.js";

export function evaluateLoop(loop: ir.Foreach, constants: Constants): ir.Statement[] | undefined {
  const { facts } = constants;
  const { collection } = loop;
  if (
    (collection.type === "Variable" && constants.lookUp(symbolOf(collection)) === undefined) ||
    !isPlainCode([loop], true)
  )
    return undefined;
  const isOutOfReach = (node: ir.Statement): boolean =>
    (node.type === "Assign" && (facts.isVolatile(symbolOf(node)) || node.key !== null)) ||
    someOwnExpression(node, (inner) => inner.type === "Call" && !constants.isCallable(inner));
  if (someStatement([loop], isOutOfReach)) return undefined;
  const machine = constants.attempt((each) => each.run([loop]).next() && each);
  if (!machine) return undefined;

  const statements: ir.Statement[] = machine.output ? [print(loop, [text(loop, machine.output)])] : [];
  const collections = new Set<unknown>();
  for (const [name, value] of machine.page.variables) {
    const symbol = facts.symbols.variable(name);
    const usage = facts.variables.get(symbol);
    if (machine.page.doubtful.has(name)) {
      // What a loop leaves in its item is unknown, so nothing else may be able to see it.
      if (!usage || !facts.endsWithItsLoop(usage)) return undefined;
      continue;
    }
    const literal = literalOf(loop, value);
    if (!literal || (isCollection(value) && collections.has(value))) return undefined;
    collections.add(value);
    statements.push(assign(loop, symbol, literal));
  }
  return literalOf(loop, machine.output) && bodySize(statements) <= bodySize([loop]) ? statements : undefined;
}
