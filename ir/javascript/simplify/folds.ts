/** Operations whose result is one of their operands, or a constant. To add such a simplification, add it here. */

import { typedLiteral } from "../core/build.js";
import type { Primitive } from "../core/constants.js";
import { integerOf, isNumeric } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import { ARITHMETIC, knownOrder } from "../core/operators.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";

/** Gives the operand to use in place of the result, or nothing. It must hold on every engine. */
type Fold<Name> = (
  operands: core.Operand[],
  operation: Extract<typed.Operation, { name: Name }>,
) => core.Operand | undefined;

const known = (value: Primitive): core.Operand | undefined => (value === undefined ? undefined : typedLiteral(value));

const FOLDS: { [Name in typed.Operation["name"]]?: Fold<Name> } = {
  arithmetic([a, b], { operator }) {
    const [x, y] = [integerOf(a), integerOf(b)];
    if (y === (operator === "/" ? 1 : 0) && /^[-+/]$/.test(operator)) return a;
    // Engines differ on a division below zero, and on a result that does not fit.
    if (x === undefined || y === undefined || (/^[/%]$/.test(operator) && (x < 0 || y <= 0))) return undefined;
    const result = Math.floor(ARITHMETIC[operator](x, y));
    return (result | 0) === result ? known(result) : undefined;
  },
  order: ([a, b], { operator }) =>
    isNumeric(a.type, t.UNDEFINED) && isNumeric(b.type, t.UNDEFINED)
      ? known(knownOrder(operator, a.type, b.type))
      : undefined,
  is([{ type }], { members }) {
    const found = t.filter(type, (member) => t.membersOf(members).some(t.isLike(member)));
    return known(found === type || (t.isNever(found) ? false : undefined));
  },
};

export const folded = ({ operation, operands }: typed.Compute): core.Operand | undefined =>
  (FOLDS[operation.name] as Fold<typeof operation.name> | undefined)?.(operands, operation);
