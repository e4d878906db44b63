/** Level 3: folds `+ - * / %` on literals of one type, as js2esi does. */

import { exactArithmetic } from "../../grammar/esi/arithmetic.js";
import { isArithmetic } from "../../grammar/operators.js";
import { chain, integer, text } from "./build.js";
import type * as ir from "./nodes.js";
import { isLiteral } from "./queries.js";
import { bottomUp, type Rewrite } from "./rewrite.js";
import { someExpression } from "./walk.js";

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

const foldAll = bottomUp(foldOnce);

/** Any fold starts at two literals, and looking for those is cheaper than rewriting. */
const startsFold = (node: ir.Expression): boolean =>
  node.type === "Binary" && isLiteral(node.operands[0]) && isLiteral(node.operands[1]);

export const foldLiterals: Rewrite = (node) => (someExpression(node, startsFold) ? foldAll(node) : node);
