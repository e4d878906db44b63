/** Arithmetic as an engine with one level of precedence reads it. */

import type { EsiOperator } from "../../grammar/operators.js";
import type * as ir from "../tree/nodes.js";

const isBareProduct = (node: ir.Expression): node is ir.Binary => node.type === "Binary" && node.bare === true;

export const restsOnPrecedence = ({ operator, operands }: ir.Binary): boolean =>
  (operator === "+" || operator === "-") && operands.some((operand, at) => at > 0 && isBareProduct(operand));

/** `a + b * c` becomes `(a + b) * c`. */
export function leftToRight(sum: ir.Binary): ir.Binary {
  const apply = (left: ir.Expression, operator: EsiOperator, right: ir.Expression): ir.Binary =>
    isBareProduct(right)
      ? right.operands
          .slice(1)
          .reduce<ir.Binary>(
            (result, operand) => apply(result, right.operator, operand),
            apply(left, operator, right.operands[0]),
          )
      : { type: "Binary", start: sum.start, end: sum.end, operator, operands: [left, right] };
  const [first, ...rest] = sum.operands;
  return rest.reduce((result, operand) => apply(result, sum.operator, operand), first) as ir.Binary;
}
