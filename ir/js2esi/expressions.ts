/** Sends each kind of expression to the file that lowers it. */

import { misplaced } from "../../grammar/diagnostics/compile.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { isLogical } from "../../grammar/operators.js";
import { integer, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { lowerAssignment, lowerUpdate, runAssignment } from "./assignments.js";
import { emitIf, forEachOutcome, lowerConditional, negated, oneOrZero, plainTest, valueOfTest } from "./branches.js";
import { lowerCall, runCall } from "./calls.js";
import type { Lowering } from "./context.js";
import { isMadeTruth } from "./conversions.js";
import { lowerDictionary, lowerList, lowerTemplate } from "./literals.js";
import { lowerLogical } from "./logic.js";
import { lowerBinary, lowerInteger, lowerUnary } from "./operators.js";
import { evaluateForEffects } from "./order.js";
import { lowerIndex, lowerMember, readVariable } from "./variables.js";

export const lowerOperation = (cx: Lowering, node: ast.Binary | ast.Call): ir.Expression =>
  node.type === "Call" ? lowerCall(cx, node) : lowerBinary(cx, node);

export function lowerValue(cx: Lowering, node: ast.Expression): ir.Expression {
  switch (node.type) {
    case "Identifier":
      return readVariable(cx, node);
    case "StringLiteral":
      return text(node, node.value);
    case "IntegerLiteral":
      return lowerInteger(cx, node, node.value);
    case "BooleanLiteral":
      return integer(node, Number(node.value));
    case "Binary":
    case "Call": {
      const value = lowerOperation(cx, node);
      return isMadeTruth(cx, node) && cx.options.hasFunctions ? oneOrZero(cx, plainTest(value)) : value;
    }
    case "Index":
      return lowerIndex(cx, node);
    case "Member":
      return lowerMember(cx, node);
    case "Group":
      return cx.value(node.expression);
    case "Unary":
      return lowerUnary(cx, node);
    case "ListLiteral":
      return lowerList(cx, node);
    case "DictionaryLiteral":
      return lowerDictionary(cx, node);
    case "TemplateLiteral":
      return lowerTemplate(cx, node);
    case "Conditional":
      return lowerConditional(cx, node, cx.value);
    case "Capture":
      return valueOfTest(cx, cx.test(node));
    case "Assignment":
      return lowerAssignment(cx, node);
    case "Update":
      return lowerUpdate(cx, node);
    case "Sequence":
      for (const each of node.expressions.slice(0, -1)) runExpression(cx, each, true);
      return cx.value(node.expressions[node.expressions.length - 1]);
    case "FunctionExpression":
      return cx.fail(unsupported(node, "function-value"));
    case "RegexLiteral":
      return cx.fail(unsupported(node, "regex-value"));
    case "Spread":
      return cx.fail(unsupported(node, "spread"));
    case "Hole":
      return cx.fail(unsupported(node, "hole"));
    case "Range":
      return cx.fail(misplaced(node, "A range", "as an item of a list of values", "Write the values out."));
    case "NamedArgument":
      return cx.fail(
        misplaced(
          node,
          "A named argument",
          "with the built-in `include` and `eval`",
          "Pass the arguments by position.",
        ),
      );
    default:
      return cx.fail(misplaced(node, "This", "in the javascript dialect", "Start the file with `'use javascript';`."));
  }
}

export function runExpression(cx: Lowering, source: ast.Expression, dropsResult = false): void {
  const node = ungroup(source);
  if (node.type === "Assignment") runAssignment(cx, node);
  else if (node.type === "Call") runCall(cx, node, dropsResult);
  else if (node.type === "Update") lowerUpdate(cx, node, false);
  else if (node.type === "Unary" && node.operator === "void") runExpression(cx, node.operand, true);
  else if (node.type === "Sequence") for (const each of node.expressions) runExpression(cx, each, dropsResult);
  else if (node.type === "Conditional") forEachOutcome(cx, node, (outcome) => runExpression(cx, outcome, dropsResult));
  else if (node.type === "Binary" && isLogical(node.operator)) {
    const { operator, operands } = node;
    const test = lowerLogical(cx, node, operator, operands.slice(0, -1));
    emitIf(cx, operator === "&&" ? test : negated(test), () =>
      runExpression(cx, operands[operands.length - 1], dropsResult),
    );
  } else evaluateForEffects(cx, cx.value(node));
}
