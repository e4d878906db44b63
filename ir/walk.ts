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

/** Visits an expression and all its operands, inner ones first. */
export function walkExpression(node: Expression, visit: (node: Expression) => void): void {
  const deep = (inner: Expression): void => {
    forEachOperand(inner, deep);
    visit(inner);
  };
  deep(node);
}

export function walkExpressions(body: readonly Statement[], visit: (node: Expression) => void): void {
  const deep = (expression: Expression): void => walkExpression(expression, visit);
  walkStatements(body, (node) => forEachOwnExpression(node, deep));
}

export function someExpression(node: Expression, test: (node: Expression) => boolean): boolean {
  let found = false;
  const deep = (inner: Expression): void => {
    found ||= test(inner);
    if (!found) forEachOperand(inner, deep);
  };
  deep(node);
  return found;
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
