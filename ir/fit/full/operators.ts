/** Operators for an engine whose `&` and `|` are logical, and which has no bitwise ones. */
import { INTEGER_MAX } from "../../../grammar/limits.js";
import { isBitwise, isLogical } from "../../../grammar/operators.js";
import { BOOLEAN, INTEGER, OPAQUE, type ValueType } from "../../../grammar/types.js";
import { bitwiseUseIn, isAndOr } from "../../tree/bitwise-use.js";
import { binary, builtin, chain, integer, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { rewriteExpressions } from "../../tree/rewrite.js";
import { someExpression, someOwnExpression, someStatement } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";
import { type Storing, withStored } from "./storing.js";
import { type TypeOf, withTypes } from "./typed.js";

/** The most bits for which twice their power of two still fits in an integer. */
const MOST_BITS = 30;

const usesBits = (node: ir.Expression): node is ir.Binary | ir.Unary =>
  (node.type === "Binary" || node.type === "Unary") && isBitwise(node.operator);

/** Never negative, whichever way the engine divides. */
function modulo(value: ir.Expression, by: number): ir.Expression {
  const divisor = integer(value, by);
  return binary(binary(binary(value, "%", divisor), "+", divisor), "%", divisor);
}

/** Rounds down, and so reads `value` twice. */
function shiftRight(value: ir.Expression, count: number): ir.Expression {
  if (count <= MOST_BITS) return binary(binary(value, "-", modulo(value, 2 ** count)), "/", integer(value, 2 ** count));
  // The top two bits give -2 to 1, and every engine divides 0 to 3 alike.
  const two = integer(value, 2);
  return binary(binary(binary(shiftRight(value, MOST_BITS), "+", two), "/", two), "-", integer(value, 1));
}

/** 2 to the 31 is no integer, so the highest bit that stays is added by itself. */
function withoutSign(value: ir.Expression): ir.Expression {
  const highest = binary(modulo(shiftRight(value, MOST_BITS), 2), "*", integer(value, 2 ** MOST_BITS));
  return binary(modulo(value, 2 ** MOST_BITS), "+", highest);
}

/** What would read `value` more than once stays as it is, for `withoutRepeating`. */
function asArithmetic(value: ir.Expression, operator: string, constant: number): ir.Expression | undefined {
  if (constant < 0) return undefined;
  if (operator === "&") {
    if (constant === INTEGER_MAX) return binary(value, "&", integer(value, constant));
    return (constant & (constant + 1)) === 0 ? modulo(value, constant + 1) : undefined;
  }
  if (constant === 0) return value;
  if (constant > MOST_BITS + 1) return undefined;
  if (operator === ">>") return binary(value, ">>", integer(value, constant));
  if (operator !== "<<") return undefined;
  return constant <= MOST_BITS
    ? binary(value, "*", integer(value, 2 ** constant))
    : chain(value, "*", [modulo(value, 2), integer(value, -(2 ** MOST_BITS)), integer(value, 2)]);
}

/** An effect must happen once, and copies inside copies would multiply. */
const isUnrepeatable = (node: ir.Expression): boolean => hasEffects(node) || someExpression(node, usesBits);

const REPEATED_OPERANDS: Storing = {
  what: "bitwise operand",
  key: () => false,
  within: (node) =>
    node.type === "Binary" && usesBits(node) && (node.operands.length > 2 || node.operands.some(isUnrepeatable)),
  operand: (node, operand) => usesBits(node) && isUnrepeatable(operand),
};

/** Replaces the `>>` and `&` that `asArithmetic` has left. */
const withoutRepeating = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteExpressions(withStored(body, fitting, REPEATED_OPERANDS), (node) => {
    if (node.type !== "Binary" || !usesBits(node)) return node;
    const [value, constant] = node.operands;
    return node.operator === ">>" && constant.type === "Integer"
      ? shiftRight(value, constant.value)
      : withoutSign(value);
  });

/** On Akamai, `&` and `|` work on bits only between two numbers. */
const isLogicalPair = (left: ValueType, right: ValueType): boolean =>
  (left === BOOLEAN && right === BOOLEAN) || [left, right].some((type) => !(type & (INTEGER | BOOLEAN | OPAQUE)));

function withArithmetic(body: ir.Statement[], typeOf: TypeOf, fitting: Fitting): ir.Statement[] {
  const asInteger = (node: ir.Expression): ir.Expression =>
    typeOf(node) === INTEGER ? node : builtin(node, "int", node);
  const apply = (node: ir.Binary, left: ir.Expression, right: ir.Expression): ir.Expression => {
    const { operator } = node;
    const [leftType, rightType] = [typeOf(left), typeOf(right)];
    if (isAndOr(node) && isLogicalPair(leftType, rightType)) {
      if (hasEffects(right))
        fitting.refuse(
          node,
          `may skip the right side of \`${operator}\``,
          `Write \`${operator}${operator}\`, or work out that side first.`,
        );
      return chain(node, operator === "&" ? "&&" : "||", [left, right]);
    }
    const [value, constant] = left.type === "Integer" && isAndOr(node) ? [right, left] : [left, right];
    const isSimple = constant.type === "Integer" && !(typeOf(value) & BOOLEAN);
    const result = isSimple && asArithmetic(asInteger(value), operator, constant.value);
    if (!result)
      fitting.refuse(
        node,
        `has no bitwise \`${operator}\`, which this needs`,
        "Only `~`, a shift by a constant and a mask such as `& 7` become arithmetic. Work with `*`, `/` and `%`, or write `&&` or `||` between conditions.",
      );
    return result || left;
  };
  return rewriteExpressions(body, (node) => {
    if (!usesBits(node)) return node;
    if (node.type === "Unary") return chain(node, "-", [integer(node, -1), node.operand]);
    return node.operands.reduce((left, right) => apply(node, left, right));
  });
}

export function withoutBitwise(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  if (!someStatement(body, (node) => someOwnExpression(node, usesBits))) return body;
  const rewritten = withTypes(body, fitting, (resolved, typeOf) => withArithmetic(resolved, typeOf, fitting));
  return withoutRepeating(rewritten, fitting);
}

export function withSingleLogical(body: ir.Statement[]): ir.Statement[] {
  const looksBitwise = bitwiseUseIn(body);
  return rewriteExpressions(body, (node) => {
    if (node.type !== "Binary" || !isLogical(node.operator)) return node;
    const [first, ...rest] = node.operands;
    const truth = looksBitwise(node) ? unary(first, "!", unary(first, "!", first)) : first;
    return chain(node, node.operator === "&&" ? "&" : "|", [truth, ...rest]);
  });
}
