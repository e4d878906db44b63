/** Going through the core in the order in which it runs. */
import type * as core from "./nodes.js";

export interface Parts<Operation> {
  /** It may change the list in place. */
  body?(statements: core.Statement<Operation>[]): void;
  operand?(operand: core.Operand): void;
  /** A binding that gets a value. */
  target?(binding: core.Binding): void;
}

export function forEachInTest<Operation>(test: core.Test<Operation>, parts: Parts<Operation>): void {
  if (test.kind === "truthy") parts.operand?.(test.value);
  else if (test.kind === "not") forEachInTest(test.test, parts);
  else if (test.kind !== "after") for (const each of test.tests) forEachInTest(each, parts);
  else {
    parts.body?.(test.body);
    forEachInTest(test.test, parts);
  }
}

/** The parts of one statement, without going into its bodies. */
export function forEachPart<Operation>(node: core.Statement<Operation>, parts: Parts<Operation>): void {
  const { body, operand, target } = parts;
  switch (node.kind) {
    case "compute":
      if (operand) for (const each of node.operands) operand(each);
      return node.target && target?.(node.target);
    case "decide":
      forEachInTest(node.test, parts);
      return target?.(node.target);
    case "if":
      for (const arm of node.arms) {
        forEachInTest(arm.test, parts);
        body?.(arm.body);
      }
      return body?.(node.otherwise);
    case "block":
      return body?.(node.body);
    case "loop":
      if (node.expected) operand?.(node.expected);
      forEachInTest(node.test, parts);
      body?.(node.body);
      return body?.(node.step);
    case "each":
    case "count":
    case "unpack":
      for (const each of node.kind === "count" ? [node.from, node.to] : [node.collection]) operand?.(each);
      target?.(node.kind === "unpack" ? node.iterator : node.item);
      return body?.(node.body);
    case "return":
    case "throw":
      return node.value && operand?.(node.value);
    case "try":
      body?.(node.body);
      target?.(node.error);
      return body?.(node.handler);
    case "compose":
      body?.(node.body);
      if (operand) for (const each of node.pieces) operand(each);
      return target?.(node.target);
    case "component":
      operand?.(node.callee);
      operand?.(node.props);
      for (const child of node.children) {
        body?.(child.body);
        operand?.(child.value);
      }
      return target?.(node.target);
  }
}

/** Visits every statement, each before those inside it. */
export function walk<Operation>(
  statements: readonly core.Statement<Operation>[],
  visit: (node: core.Statement<Operation>) => void,
): void {
  const parts: Parts<Operation> = { body: (inner) => visitAll(inner) };
  function visitAll(list: readonly core.Statement<Operation>[]): void {
    for (const node of list) {
      visit(node);
      if (node.kind !== "compute") forEachPart(node, parts);
    }
  }
  visitAll(statements);
}

export function someStatement<Operation>(
  statements: readonly core.Statement<Operation>[],
  holds: (node: core.Statement<Operation>) => boolean,
): boolean {
  let isFound = false;
  walk(statements, (node) => {
    isFound ||= holds(node);
  });
  return isFound;
}

/** Replaces each list of statements in place, the inner ones first. `rewrite` may give the same list back. */
export function rewriteBodies<Operation>(
  statements: core.Statement<Operation>[],
  rewrite: (list: core.Statement<Operation>[]) => core.Statement<Operation>[],
): void {
  const parts: Parts<Operation> = { body: (inner) => rewriteBodies(inner, rewrite) };
  for (const node of statements) if (node.kind !== "compute") forEachPart(node, parts);
  const result = rewrite(statements);
  if (result === statements) return;
  statements.length = 0;
  for (const node of result) statements.push(node);
}

/** Replaces each statement in place by none, one or several, the inner ones first. */
export const rewriteStatements = <Operation>(
  statements: core.Statement<Operation>[],
  rewrite: (node: core.Statement<Operation>) => core.Statement<Operation> | core.Statement<Operation>[],
): void => rewriteBodies(statements, (list) => list.flatMap(rewrite));

/** Whether control never comes out at the end. It errs toward false. */
export function alwaysLeaves<Operation>(statements: readonly core.Statement<Operation>[]): boolean {
  const last = statements.at(-1);
  if (last?.kind === "if") return alwaysLeaves(last.otherwise) && last.arms.every(({ body }) => alwaysLeaves(body));
  return last !== undefined && /^(?:break|return|throw|halt)$/.test(last.kind);
}
