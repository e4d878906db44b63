/** Reading the IR. Expressions are always visited in the order in which they are evaluated. */
import type { Expression, Statement } from "./nodes.js";

export function forEachOperand(node: Expression, visit: (operand: Expression) => void): void {
  switch (node.type) {
    case "Variable":
      if (node.key) visit(node.key);
      if (node.fallback) visit(node.fallback);
      break;
    case "Binary":
      for (const operand of node.operands) visit(operand);
      break;
    case "Call":
      for (const argument of node.args) visit(argument);
      break;
    case "Unary":
      visit(node.operand);
      break;
    case "List":
      for (const item of node.items) visit(item);
      break;
    case "Range":
      visit(node.from);
      visit(node.to);
      break;
    case "Dictionary":
      for (const { key, value } of node.entries) {
        visit(key);
        visit(value);
      }
  }
}

/** The expressions of the statement itself, not of the statements inside it. */
export function forEachOwnExpression(node: Statement, visit: (expression: Expression) => void): void {
  switch (node.type) {
    case "Assign":
      if (node.key) visit(node.key);
      visit(node.value);
      break;
    case "Print":
      for (const part of node.parts) visit(part);
      break;
    case "Choose":
      for (const { test } of node.whens) visit(test);
      break;
    case "Return":
      visit(node.value);
      break;
    case "Foreach":
      visit(node.collection);
      break;
    case "Fetch":
      for (const { value } of [...node.attributes, ...node.params]) for (const part of value) visit(part);
  }
}

export function forEachBody(node: Statement, visit: (body: Statement[]) => void): void {
  switch (node.type) {
    case "Choose":
      for (const { body } of node.whens) visit(body);
      if (node.otherwise) visit(node.otherwise);
      break;
    case "Try":
      for (const attempt of node.attempts) visit(attempt);
      if (node.except) visit(node.except);
      break;
    case "Foreach":
    case "Function":
    case "Section":
      visit(node.body);
  }
}

/** Visits every statement, outer ones first. Returning `false` skips the statements inside. */
export function walkStatements(body: readonly Statement[], visit: (node: Statement) => unknown): void {
  const visitBody = (statements: readonly Statement[]): void => {
    for (const node of statements) if (visit(node) !== false) forEachBody(node, visitBody);
  };
  visitBody(body);
}

/** Makes a function that visits an expression and all its operands, inner ones first. */
export function deeply(visit: (node: Expression) => void): (node: Expression) => void {
  const deep = (node: Expression): void => {
    forEachOperand(node, deep);
    visit(node);
  };
  return deep;
}

export const walkExpression = (node: Expression, visit: (node: Expression) => void): void => deeply(visit)(node);

export function walkExpressions(body: readonly Statement[], visit: (node: Expression) => void): void {
  const deep = deeply(visit);
  walkStatements(body, (node) => forEachOwnExpression(node, deep));
}

function someOf(nodes: readonly Expression[], test: (node: Expression) => boolean): boolean {
  for (const node of nodes) if (someExpression(node, test)) return true;
  return false;
}

export function someExpression(node: Expression, test: (node: Expression) => boolean): boolean {
  if (test(node)) return true;
  switch (node.type) {
    case "Integer":
    case "Text":
      return false;
    case "Variable":
      return (
        (node.key !== null && someExpression(node.key, test)) ||
        (node.fallback !== null && someExpression(node.fallback, test))
      );
    case "Binary":
      return someOf(node.operands, test);
    case "Call":
      return someOf(node.args, test);
    default:
      return someOf(operandsOf(node), test);
  }
}

export function operandsOf(node: Expression): Expression[] {
  const operands: Expression[] = [];
  forEachOperand(node, (operand) => operands.push(operand));
  return operands;
}

export function someStatement(body: readonly Statement[], test: (node: Statement) => boolean): boolean {
  let found = false;
  walkStatements(body, (node) => {
    found ||= test(node);
    return !found;
  });
  return found;
}

export function someOwnExpression(node: Statement, test: (node: Expression) => boolean): boolean {
  let found = false;
  forEachOwnExpression(node, (expression) => {
    found ||= someExpression(expression, test);
  });
  return found;
}

export function countNodes(node: Expression): number {
  let count = 0;
  walkExpression(node, () => count++);
  return count;
}
