/** Rewrites of operations whose operands are not all known. Each holds only for the types that it checks. */

import { exactArithmetic } from "../../../grammar/esi/arithmetic.js";
import { isLogical } from "../../../grammar/operators.js";
import { INTEGER, isDefined, STRING } from "../../../grammar/types.js";
import type { Facts } from "../../analyze/facts.js";
import { chain, integer, text, unary, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, typeOf } from "../../tree/queries.js";
import { keepIfSame, mapSame } from "../../tree/rewrite.js";
import { symbolOf } from "../../tree/symbols.js";

const IDENTITIES: Readonly<Record<string, number>> = { "+": 0, "-": 0, "*": 1, "/": 1, "<<": 0, ">>": 0, "^": 0 };
const OPPOSITES: Readonly<Record<string, ir.Binary["operator"]>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

const mayShorten = (operands: ir.Expression[]): boolean =>
  operands.some((operand, at) =>
    isLiteral(operand)
      ? operand.value === "" || (at > 0 && isLiteral(operands[at - 1]))
      : operand.type === "Binary" && operand.operator === "+",
  );

/** Literals join only once the sum is a string: `n + 1 + 2` is not `n + '12'`, and `s + 1 + 2` is not `s + 3`. */
function simplifySum(node: ir.Binary, { types }: Facts): ir.Expression {
  const operands: ir.Expression[] = [];
  let isString = false;
  const add = (operand: ir.Expression): void => {
    const last = operands.at(-1);
    const startsWithString =
      operand.type === "Binary" && operand.operator === "+" && typeOf(operand.operands[0], types) === STRING;
    if (isString && startsWithString) return operand.operands.forEach(add);
    const sum =
      operands.length === 1 && last?.type === "Integer" && operand.type === "Integer"
        ? exactArithmetic("+", last.value, operand.value)
        : undefined;
    const joins =
      last && isLiteral(last) && isLiteral(operand) && (isString || (operands.length === 1 && operand.type === "Text"));
    if (sum !== undefined) operands[0] = integer(node, sum);
    else if (joins) operands[operands.length - 1] = text(last, `${last.value}${operand.value}`);
    else if (operands.length === 1 && last?.type === "Text" && last.value === "" && typeOf(operand, types) === STRING)
      operands[0] = operand;
    else if (!(isString && operand.type === "Text" && operand.value === "")) operands.push(operand);
    isString ||= typeOf(operand, types) === STRING;
  };
  node.operands.forEach(add);
  return keepIfSame(node.operands, operands) === node.operands ? node : chain(node, "+", operands);
}

const isZeroOrOne = (node: ir.Expression): boolean => node.type === "Integer" && (node.value === 0 || node.value === 1);

/** `x + 0` is `x` for integers only: `'3' + 0` is `'30'`. */
function dropIdentities(node: ir.Binary, { types }: Facts): ir.Expression {
  const { operator, operands } = node;
  const isIdentity = (operand: ir.Expression, at: number): boolean =>
    operand.type === "Integer" &&
    operand.value === IDENTITIES[operator] &&
    (at > 0 || operator === "+" || operator === "*");
  if (!operands.some(isIdentity) || !operands.every((operand) => typeOf(operand, types) === INTEGER)) return node;
  const rest = operands.filter((operand, at) => !isIdentity(operand, at));
  return rest.length > 0 ? chain(node, operator, rest) : operands[0];
}

export function simplify(node: ir.Expression, facts: Facts): ir.Expression {
  if (node.type === "Binary") {
    const summed = node.operator === "+" && mayShorten(node.operands) ? simplifySum(node, facts) : node;
    return summed === node && node.operands.some(isZeroOrOne) && node.operator in IDENTITIES
      ? dropIdentities(node, facts)
      : summed;
  }
  if (
    node.type === "Call" &&
    node.args.length === 1 &&
    (node.name === "int" || node.name === "str") &&
    facts.isBuiltin(symbolOf(node))
  ) {
    return typeOf(node.args[0], facts.types) === (node.name === "int" ? INTEGER : STRING) ? node.args[0] : node;
  }
  // A default never fires on an integer, not even on 0.
  if (node.type !== "Variable" || !node.fallback) return node;
  const type = facts.types.variable(node);
  const changesNothing = node.fallback.type === "Text" && node.fallback.value === "" && isDefined(type);
  return type === INTEGER || changesNothing ? variable(node, symbolOf(node), node.key) : node;
}

const isIntegerComparison = (node: ir.Expression, { types }: Facts): node is ir.Binary =>
  node.type === "Binary" &&
  node.operator in OPPOSITES &&
  node.operands.length === 2 &&
  node.operands.every((operand) => typeOf(operand, types) === INTEGER);

export type Truth = (node: ir.Expression) => boolean | undefined;

function simplifyLogical(node: ir.Binary, facts: Facts, truthOf: Truth): ir.Expression {
  const decider = node.operator === "||";
  const tests = mapSame(node.operands, (operand) => simplifyTest(operand, facts, truthOf));
  const open = tests.filter((test) => !isLiteral(test) || Boolean(test.value) === decider);
  // Whether the edge skips the other operands is unknown, so they go only if they have no effects.
  if (open.some(isLiteral) && open.every((test) => facts.isPure(test))) return integer(node, Number(decider));
  if (open.length === 0) return integer(node, Number(!decider));
  return keepIfSame(node.operands, open) === node.operands ? node : chain(node, node.operator, open);
}

/** For a place where only truth matters. A comparison can be folded only here, since its value is unknown. */
export function simplifyTest(node: ir.Expression, facts: Facts, truthOf: Truth): ir.Expression {
  if (node.type === "Integer") return node;
  if (node.type === "Binary" && isLogical(node.operator)) return simplifyLogical(node, facts, truthOf);
  if (node.type === "Unary" && node.operator === "!") {
    const operand = simplifyTest(node.operand, facts, truthOf);
    if (operand.type === "Integer") return integer(node, Number(!operand.value));
    if (operand.type === "Unary" && operand.operator === "!") return operand.operand;
    // With an empty operand, a comparison and its opposite may both be false.
    if (isIntegerComparison(operand, facts)) return chain(node, OPPOSITES[operand.operator], operand.operands);
    return operand === node.operand ? node : unary(node, "!", operand);
  }
  const truth = truthOf(node);
  if (truth !== undefined) return integer(node, Number(truth));
  if (!isIntegerComparison(node, facts) || node.operator !== "!=") return node;
  const [left, right] = node.operands;
  return right.type === "Integer" && right.value === 0 ? left : node;
}
