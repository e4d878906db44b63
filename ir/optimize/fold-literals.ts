/** Level 3: folds `+ - * / %` on literals of one type, as js2esi does. */
import { isArithmetic } from "../../grammar/operators.js";
import { chain, integer, text } from "../build.js";
import { exactArithmetic } from "../evaluate/arithmetic.js";
import type * as ir from "../nodes.js";
import { bottomUp, mapOwnExpressions, type Rewrite, rewriteStatements } from "../rewrite.js";

function foldOnce(node: ir.Expression): ir.Expression {
  if (node.type !== "Binary" || !isArithmetic(node.operator)) return node;
  const { operator, operands } = node;
  const [first] = operands;
  if (first.type === "Text") {
    const joins = operator === "+" && operands.every((operand) => operand.type === "Text");
    return joins ? text(node, operands.map((operand) => operand.value).join("")) : node;
  }
  if (first.type !== "Integer") return node;
  let { value } = first;
  let folded = 1;
  for (; folded < operands.length; folded++) {
    const operand = operands[folded];
    const result = operand.type === "Integer" ? exactArithmetic(operator, value, operand.value) : undefined;
    if (result === undefined) break;
    value = result;
  }
  // js2esi folds a sum only as a whole.
  if (folded === 1 || (operator === "+" && folded < operands.length)) return node;
  return chain(node, operator, [integer(node, value), ...operands.slice(folded)]);
}

export const foldLiterals: Rewrite = bottomUp(foldOnce);

export const foldLiteralsPass = (body: ir.Statement[]): ir.Statement[] =>
  rewriteStatements(body, (node) => mapOwnExpressions(node, foldLiterals));
