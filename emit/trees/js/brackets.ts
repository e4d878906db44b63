/** Adds the brackets without which an expression would be read back as another. */
import type * as ast from "../../../grammar/js/ast.js";
import { walk } from "../../../grammar/js/walk.js";
import { isLogical, PRECEDENCE } from "../../../grammar/operators.js";

type Expression = ast.Expression;

const { sequence: SEQUENCE, assignment: ASSIGNMENT, unary: UNARY, postfix: POSTFIX, matches: AS } = PRECEDENCE;

function precedenceOf(node: Expression): number {
  switch (node.type) {
    case "Sequence":
      return SEQUENCE;
    case "Assignment":
    case "Conditional":
    case "Yield":
      return ASSIGNMENT;
    case "FunctionExpression":
      return node.arrow ? ASSIGNMENT : UNARY;
    case "Binary":
      return PRECEDENCE[node.operator];
    case "Capture":
      return AS;
    case "Cast":
      return node.operator === "!" ? POSTFIX : AS;
    case "Unary":
    case "Update":
      return UNARY;
    default:
      return POSTFIX;
  }
}

const grouped = (expression: Expression): ast.Group => ({
  type: "Group",
  start: expression.start,
  end: expression.end,
  expression,
});

const atLeast = (least: number, node: Expression): Expression => (precedenceOf(node) < least ? grouped(node) : node);

/** For a place where a comma would end the expression. */
const single = (node: Expression): Expression => atLeast(ASSIGNMENT, node);

/** The operand that an expression starts with, or with `side` -1 ends with. */
function outerOperand(node: Expression, side: 0 | -1): Expression | undefined {
  switch (node.type) {
    case "Binary":
      return node.operands.at(side);
    case "Sequence":
      return node.expressions.at(side);
    case "Conditional":
      return side ? node.alternate : node.test;
    case "Assignment":
      return side ? node.value : node.target;
  }
  if (side) return undefined;
  if (node.type === "Member" || node.type === "Index") return node.object;
  if (node.type === "Call") return node.callee;
  if (node.type === "TemplateLiteral") return node.tag;
  if (node.type === "Cast") return node.expression;
  if (node.type === "Capture") return node.match;
  return node.type === "Update" && !node.prefix ? node.target : undefined;
}

function outermost(node: Expression, side: 0 | -1): Expression {
  let found = node;
  for (let next: Expression | undefined = node; next; next = outerOperand(next, side)) found = next;
  return found;
}

const startsWithBrace = (node: Expression): boolean => outermost(node, 0).type === "DictionaryLiteral";

function startsWithFunction(node: Expression): boolean {
  const first = outermost(node, 0);
  return first.type === "ClassExpression" || (first.type === "FunctionExpression" && !first.arrow);
}

/** In the head of a `for`, a bare `in` would make it a loop over keys. */
function withoutBareIn(node: Expression): Expression {
  let found = false;
  walk(node, {
    Group: () => false,
    Binary({ operator }) {
      found ||= operator === "in";
    },
  });
  return found ? grouped(node) : node;
}

function bracketOperands(node: ast.Binary, isJavaScript: boolean): void {
  const { operator } = node;
  const own = PRECEDENCE[operator];
  if (operator === "**") {
    // A run is grouped from the left, but this operator is read from the right.
    const [first, ...rest] = node.operands.map((each, at) => atLeast(at === 0 ? POSTFIX : own, each));
    const right = rest.splice(-1);
    const left = rest.reduce((base, power) => grouped({ ...node, operands: [base, power] }), first);
    node.operands = [left, ...right];
    return;
  }
  const [first] = node.operands;
  if (first.type === "Binary" && first.operator === operator)
    node.operands = first.operands.concat(node.operands.slice(1));
  const joinsType = own >= AS || operator === "|" || operator === "&";
  node.operands = node.operands.map((operand, at) => {
    const mixes = isJavaScript && operator === "??" && operand.type === "Binary" && isLogical(operand.operator);
    const last = outermost(operand, -1);
    const endsInType = last.type === "Cast" && last.operator !== "!" && at < node.operands.length - 1;
    return mixes || (endsInType && joinsType) ? grouped(operand) : atLeast(at === 0 ? own : own + 1, operand);
  });
}

/** The node's children must have had their turn. */
export function addBrackets(node: ast.Node, isJavaScript: boolean, isDefaultExport: boolean): void {
  switch (node.type) {
    case "Binary":
      bracketOperands(node, isJavaScript);
      break;
    case "Index":
      node.index = single(node.index);
      node.object = atLeast(POSTFIX, node.object);
      break;
    case "Member":
      node.object = atLeast(POSTFIX, node.object);
      break;
    case "Call":
    case "New": {
      const { callee } = node;
      const takesNames = callee.type === "Identifier" && (callee.name === "include" || callee.name === "eval");
      node.callee = atLeast(POSTFIX, callee);
      node.args = node.args.map((each) => (takesNames && each.type === "Assignment" ? grouped(each) : single(each)));
      break;
    }
    case "Unary":
      node.operand = atLeast(UNARY, node.operand);
      break;
    case "Update":
      node.target = atLeast(POSTFIX, node.target);
      break;
    case "Cast":
      node.expression = atLeast(node.operator === "<>" ? POSTFIX : precedenceOf(node), node.expression);
      break;
    case "Capture":
      node.match = atLeast(AS, node.match);
      break;
    case "Conditional":
      node.test = atLeast(ASSIGNMENT + 1, node.test);
      node.consequent = single(node.consequent);
      node.alternate = single(node.alternate);
      break;
    case "Assignment":
      node.target = atLeast(POSTFIX, node.target);
      node.value = single(node.value);
      break;
    case "Entry":
      node.key = single(node.key);
      node.value = single(node.value);
      break;
    case "ClassMember":
      node.key = single(node.key);
      if (node.value?.type !== "Block") node.value &&= single(node.value);
      break;
    case "ClassDeclaration":
    case "ClassExpression":
      node.heritage &&= atLeast(POSTFIX, node.heritage);
      break;
    case "TemplateLiteral":
      node.tag &&= atLeast(POSTFIX, node.tag);
      break;
    case "Yield":
      node.operand &&= single(node.operand);
      break;
    case "NamedArgument":
    case "EnumMember":
    case "Declarator":
      node.value &&= single(node.value);
      break;
    case "Spread":
      node.operand = single(node.operand);
      break;
    case "Range":
      node.from = single(node.from);
      node.to = single(node.to);
      break;
    case "ListLiteral":
      node.items = node.items.map(single);
      break;
    case "Sequence":
      node.expressions = node.expressions.map(single);
      break;
    case "FunctionExpression":
      if (node.body.type !== "Block") node.body = startsWithBrace(node.body) ? grouped(node.body) : single(node.body);
      break;
    case "ExpressionStatement": {
      const { expression } = node;
      if (isDefaultExport) node.expression = single(expression);
      else if (startsWithBrace(expression) || startsWithFunction(expression)) node.expression = grouped(expression);
      break;
    }
    case "For":
      if (node.init?.type !== "Declaration") node.init &&= withoutBareIn(node.init);
      else for (const each of node.init.declarators) each.value &&= withoutBareIn(each.value);
      break;
    case "ForEach":
      node.collection = node.target ? single(node.collection) : withoutBareIn(node.collection);
      break;
    case "Case":
      node.test &&= single(node.test);
  }
}
