/** Sends each kind of expression to the file that handles it. */

import { misplaced } from "../../../grammar/diagnostics/compile.js";
import { notJavaScript, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { chainOf, unwrap } from "../../../grammar/js/ast-queries.js";
import { isComparison, isLogical } from "../../../grammar/operators.js";
import type { Context } from "../core/context.js";
import { lookUp } from "../core/frames.js";
import type { Value } from "../core/model.js";
import { withAnnotation } from "../host/foreign.js";
import { createRegex } from "../host/regexes.js";
import { valueOfElement } from "../jsx/values.js";
import * as t from "../types/lattice.js";
import { arithmetic, complement, numberOf, toNumeric } from "../values/arithmetic.js";
import { constant, nothing, staticOf, staticValue } from "../values/constants.js";
import { sidesOf } from "../values/fractions.js";
import { bitsOperand, valueOfRun } from "../values/operators.js";
import { Operands } from "../values/order.js";
import { closureOf, nameOf, valueOfBinding } from "../values/variables.js";
import { assignment, update } from "./assignments.js";
import { branch, dispatch, ifElse, merged, negated, valueOfCondition } from "./branches.js";
import { argumentsOf } from "./calls.js";
import { deleteKey, valueOfChain } from "./chains.js";
import { typeName, typeofOperand, valueOfLogical } from "./conditions.js";
import { listLiteral, objectLiteral } from "./literals.js";
import { templateLiteral } from "./templates.js";

function identifier(cx: Context, node: ast.Identifier): Value {
  const name = nameOf(cx, node);
  const binding = name && lookUp(cx.place.frame, name);
  return binding ? valueOfBinding(cx, binding) : cx.walkers.outerName(cx, node);
}

function negative(cx: Context, value: Value): Value {
  const flip = (member: Value): Value => {
    const known = numberOf(member);
    return known === undefined ? arithmetic(cx, "-", constant(cx, 0), member) : constant(cx, -known);
  };
  return value.type.things.length > 0 ? dispatch(cx, value, flip) : flip(value);
}

function unary(cx: Context, node: ast.Unary): Value {
  const { operator, operand } = node;
  switch (operator) {
    case "!":
      return valueOfCondition(cx, cx.condition(node));
    case "~":
      return complement(cx, bitsOperand(cx, operand, false));
    case "-":
      return negative(cx, toNumeric(cx, cx.value(operand)));
    case "+": {
      const number = toNumeric(cx, cx.value(operand));
      return number.type.kinds & t.UNDEFINED ? cx.helper("conversions.toNumber", number) : number;
    }
    case "typeof":
      return dispatch(cx, typeofOperand(cx, operand), ({ type }) => constant(cx, typeName(type)));
    case "void":
      run(cx, operand);
      return nothing(cx);
    case "delete": {
      const target = unwrap(operand);
      if (target.type === "Member" || target.type === "Index") return deleteKey(cx, target);
      return cx.refuse(misplaced(node, "`delete`", "on a key of an object", "Assign `undefined` to the variable."));
    }
  }
}

function choose(cx: Context, node: ast.Conditional, use: (outcome: ast.Expression) => void): void {
  const { links, otherwise } = chainOf(node);
  const arms = links.map(({ test, consequent }) => ({
    condition: () => cx.condition(test),
    body: () => use(consequent),
  }));
  branch(cx, arms, () => use(otherwise));
}

function construction(cx: Context, { callee, args }: ast.New): Value {
  const native = staticOf(cx.value(callee).type);
  if (native?.kind !== "native" || !native.construct) return cx.refuse(notSupported(cx.at, "new"));
  return native.construct(argumentsOf(cx, args, new Operands(cx)));
}

export function valueOfExpression(cx: Context, node: ast.Expression): Value {
  switch (node.type) {
    case "Identifier":
      return identifier(cx, node);
    case "StringLiteral":
    case "IntegerLiteral":
    case "DecimalLiteral":
    case "BooleanLiteral":
      return constant(cx, node.value);
    case "Member":
    case "Index":
    case "Call":
      return valueOfChain(cx, node);
    case "Binary":
      if (isLogical(node.operator) || node.operator === "??") return valueOfLogical(cx, node);
      return isComparison(node.operator) ? valueOfCondition(cx, cx.condition(node)) : valueOfRun(cx, node);
    case "Group":
      return cx.value(node.expression);
    case "Cast":
      return withAnnotation(cx, cx.value(node.expression), node.annotation);
    case "Unary":
      return unary(cx, node);
    case "ListLiteral":
      return listLiteral(cx, node);
    case "DictionaryLiteral":
      return objectLiteral(cx, node);
    case "TemplateLiteral":
      return templateLiteral(cx, node);
    case "JsxElement":
      return valueOfElement(cx, node);
    case "RegexLiteral":
      return createRegex(cx, node);
    case "FunctionExpression":
      return staticValue(cx, closureOf(cx, node));
    case "Conditional":
      return merged(cx, (deliver) => choose(cx, node, (outcome) => deliver(cx.value(outcome))));
    case "Assignment":
      return assignment(cx, node, true);
    case "Update":
      return update(cx, node, true);
    case "New":
      return construction(cx, node);
    case "Sequence":
      for (const each of node.expressions.slice(0, -1)) run(cx, each);
      return cx.value(node.expressions[node.expressions.length - 1]);
    default:
      return cx.refuse(notJavaScript(node, "This"));
  }
}

/** Evaluates an expression whose value nobody wants. */
export function run(cx: Context, source: ast.Expression): void {
  const node = unwrap(source);
  cx.on(node, () => {
    if (node.type === "Assignment") assignment(cx, node, false);
    else if (node.type === "Update") update(cx, node, false);
    else if (node.type === "Sequence") for (const each of node.expressions) run(cx, each);
    else if (node.type === "Conditional") choose(cx, node, (outcome) => run(cx, outcome));
    else if (node.type === "Binary" && isLogical(node.operator)) {
      const [before, last] = sidesOf(node);
      const condition = cx.condition(before);
      ifElse(cx, node.operator === "&&" ? condition : negated(condition), () => run(cx, last));
    } else cx.value(node);
  });
}
