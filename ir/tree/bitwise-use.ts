/** Tells where `&` and `|` seem to be meant for bits, on an engine that has only the logical ones. */
import { BOOLEAN, INTEGER } from "../../grammar/types.js";
import type * as ir from "./nodes.js";
import { isPlainVariable, typeOf } from "./queries.js";
import { walkStatements } from "./walk.js";

export const isAndOr = (node: ir.Expression): node is ir.Binary & { operator: "&" | "|" } =>
  node.type === "Binary" && (node.operator === "&" || node.operator === "|");

/** Makes a test for an operation that has an integer on one side, and no truth value on the other. */
export function bitwiseUseIn(body: readonly ir.Statement[]): (node: ir.Binary) => boolean {
  const isTruth = (node: ir.Expression): boolean => isAndOr(node) || typeOf(node) === BOOLEAN;
  const isNumber = (node: ir.Expression): boolean => !isAndOr(node) && typeOf(node) === INTEGER;
  const holdsIntegers = new Map<string, boolean>();
  walkStatements(body, (node) => {
    if (node.type === "Assign" && !node.key)
      holdsIntegers.set(node.name, holdsIntegers.get(node.name) !== false && isNumber(node.value));
  });
  const isInteger = (node: ir.Expression): boolean =>
    isPlainVariable(node) ? holdsIntegers.get(node.name) === true : isNumber(node);
  return ({ operands: [left, right] }) => !isTruth(left) && !isTruth(right) && (isInteger(left) || isInteger(right));
}
