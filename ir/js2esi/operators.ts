import { divisionByZero, integerRange } from "../../grammar/diagnostics/compile.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { integerValue, ungroup } from "../../grammar/js/ast-queries.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../grammar/limits.js";
import {
  type BinaryOperator,
  type EsiOperator,
  isBitwise,
  isComparison,
  isMatch,
  mayGiveDefault,
} from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import { DICTIONARY, INTEGER, LIST } from "../../grammar/types.js";
import { binary, builtin, chain, ifThen, integer, text, unary, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../tree/queries.js";
import { comparedValue, valueOfTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { asInteger } from "./conversions.js";
import { lowerDefaults } from "./defaults.js";
import { warnAboutNothing, warnIfChoosing, warnOfOverflow, warnOfText } from "./differences.js";
import { comparesTruths, equal, equalTruths, noteSearch } from "./equality.js";
import { failLoudly } from "./failure.js";
import { foldLeft, inOrder, LONGEST_FOLD, sequence, summands, values } from "./order.js";
import { matchSteadily } from "./regexes.js";
import { regexOf } from "./variables.js";

/** Up to this many items, membership of a literal list is a row of comparisons. */
const MOST_COMPARISONS = 8;

export const lowerInteger = (cx: Lowering, at: Span, value: number): ir.Expression =>
  value >= INTEGER_MIN && value <= INTEGER_MAX
    ? integer(at, value)
    : cx.fail(integerRange(at, cx.options.sources.text(at)));

/** A bitwise operator takes 32 bits of its operand, as in JavaScript, so a mask such as `0xffffffff` fits. */
export function lowerOperand(cx: Lowering, operator: string, node: ast.Expression): ir.Expression {
  const isMask =
    node.type === "IntegerLiteral" && node.value > INTEGER_MAX && node.value <= 0xffffffff && isBitwise(operator);
  return isMask ? integer(node, node.value | 0) : cx.value(node);
}

function shiftUnsigned(cx: Lowering, at: Span, left: ir.Expression, right: ir.Expression): ir.Expression {
  if (right.type === "Integer") {
    const count = right.value & 31;
    if (count === 0) return cx.fail(unsupported(at, "unsigned-zero"));
    return binary(binary(left, ">>", integer(at, count)), "&", integer(at, -1 >>> count));
  }
  const result = cx.store(cx.helper(at, "shiftUnsigned", left, right));
  cx.emit(
    ifThen(
      binary(result, "<", integer(at, 0)),
      failLoudly(cx, at, "`>>>`", "gave a result that does not fit in a signed integer"),
    ),
  );
  return result;
}

/** Applies an operator that evaluates all its operands. */
export function applyOperator(
  cx: Lowering,
  at: Span,
  operator: BinaryOperator,
  operands: ir.Expression[],
): ir.Expression {
  if (operator === "/" || operator === "%") {
    for (const divisor of operands.slice(1))
      if (divisor.type === "Integer" && divisor.value === 0 && integerIsWritten(cx, divisor))
        cx.fail(divisionByZero(divisor));
  }
  if (operator === ">>>") return foldLeft(cx, operands, (left, right) => shiftUnsigned(cx, at, left, right));
  return chain(
    at,
    (operator === "===" || operator === "!==" ? operator.slice(0, 2) : operator) as EsiOperator,
    operands,
  );
}

/** A zero that only arrives as an argument or a constant may well be guarded by a test. */
const integerIsWritten = (cx: Lowering, node: ir.Integer): boolean =>
  /^[-\d]|^false$/.test(cx.options.sources.text(node));

function lowerMembership(
  cx: Lowering,
  at: Span,
  sought: ast.Expression,
  item: () => ir.Expression,
  source: ast.Expression,
): ir.Expression {
  const [needle, collection] = sequence(cx, item, () => cx.value(source));
  const written = ungroup(source);
  if (
    collection.type === "List" &&
    collection.items.length > 0 &&
    collection.items.length <= MOST_COMPARISONS &&
    collection.items.every(isLiteral)
  ) {
    const meetsEmpty = collection.items.some(({ value }) => value === "");
    const subject = collection.items.length === 1 ? needle : meetsEmpty ? cx.comparable(needle) : cx.reusable(needle);
    return chain(
      at,
      "||",
      collection.items.map((candidate, index) =>
        equal(
          cx,
          { node: sought, value: subject },
          { node: written.type === "ListLiteral" ? written.items[index] : source, value: candidate },
        ),
      ),
    );
  }
  if (isPlainVariable(collection) && isRequestVariable(collection.name))
    return builtin(at, "exists", variable(at, collection.name, needle));
  const type = cx.types.likely(source);
  if (type !== DICTIONARY) noteSearch(cx, source, { node: sought, value: needle });
  return cx.helper(at, type === LIST ? "isItem" : type === DICTIONARY ? "isKey" : "isMember", needle, collection);
}

export function lowerBinary(cx: Lowering, node: ast.Binary): ir.Expression {
  const { operator, operands } = node;
  warnOfOverflow(cx, node);
  if (operator === "*") for (const operand of operands) warnOfText(cx, operator, operand, true);
  if (operator === "+") return chain(node, "+", summands(cx, operands));
  if (mayGiveDefault(operator)) return lowerDefaults(cx, node, (operand) => lowerOperand(cx, operator, operand));
  if (operator === "&&") {
    warnIfChoosing(cx, node, operands);
    return valueOfTest(cx, cx.test(node));
  }
  if (operator === "in")
    return operands
      .slice(1)
      .reduce(
        (item, source, at) =>
          lowerMembership(
            cx,
            node,
            at === 0 ? operands[0] : node,
            () => ((at + 1) % LONGEST_FOLD ? item : cx.settle(item)),
            source,
          ),
        comparedValue(cx, operands[0]),
      );
  const regex = isMatch(operator) && operands.length === 2 && regexOf(cx, operands[1]);
  if (regex) {
    const isCaptured = cx.scopes.readsCaptures || cx.scopes.hasEval;
    return matchSteadily(cx, operands[0], regex, { isCaptured, ignoresCase: operator === "matches_i" });
  }
  if (isComparison(operator)) warnAboutNothing(cx, operands);
  if (/^[=!]=/.test(operator) && operands.length === 2 && comparesTruths(cx, operands[0], operands[1])) {
    const [left, right] = values(cx, operands).map((value, at) => ({ node: operands[at], value }));
    const isEqual = equalTruths(cx, left, right);
    return operator.startsWith("!") ? unary(node, "!", isEqual) : isEqual;
  }
  return applyOperator(
    cx,
    node,
    operator,
    inOrder(cx, operands, (operand) => lowerOperand(cx, operator, operand)),
  );
}

export function lowerUnary(cx: Lowering, node: ast.Unary): ir.Expression {
  const literal = integerValue(node);
  if (literal !== undefined) return lowerInteger(cx, node, literal);
  switch (node.operator) {
    case "!":
      return valueOfTest(cx, cx.test(node));
    case "~":
      return unary(node, "~", lowerOperand(cx, "~", node.operand));
    case "+":
      return asInteger(cx, node.operand);
    case "-":
      return chain(node, "-", [
        integer(node, 0),
        cx.types.likely(ungroup(node.operand)) === INTEGER ? cx.value(node.operand) : asInteger(cx, node.operand),
      ]);
    default:
      cx.run(node);
      return text(node, "");
  }
}
