import type { Node } from "./ast.js";
import { chainOf } from "./ast-queries.js";

type Visit = (child: Node) => void;

function each(children: readonly (Node | null | undefined)[], visit: Visit): void {
  for (const child of children) if (child) visit(child);
}

function both(first: Node | null, second: Node | null, visit: Visit): void {
  if (first) visit(first);
  if (second) visit(second);
}

/** Visits the children of a node in source order. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.type) {
    case "Program":
    case "Block":
      return each(node.body, visit);
    case "ExpressionStatement":
    case "Group":
    case "Cast":
      return visit(node.expression);
    case "Binary":
      return each(node.operands, visit);
    case "Call":
    case "New":
      visit(node.callee);
      return each(node.args, visit);
    case "Assignment":
    case "Declarator":
      return both(node.target, node.value, visit);
    case "Declaration":
      return each(node.declarators, visit);
    case "Member":
      return visit(node.object);
    case "Index":
      return both(node.object, node.index, visit);
    case "If":
      each(node.branches, visit);
      return both(node.otherwise, null, visit);
    case "Branch":
      return both(node.test, node.body, visit);
    case "Return":
    case "Throw":
    case "JsxAttribute":
    case "NamedArgument":
      return both(node.value, null, visit);
    case "TemplateLiteral":
      both(node.tag ?? null, null, visit);
      return each(node.substitutions, visit);
    case "ListLiteral":
      return each(node.items, visit);
    case "Range":
      return both(node.from, node.to, visit);
    case "DictionaryLiteral":
      return each(node.entries, visit);
    case "Entry":
    case "ClassMember":
      return both(node.key, node.value, visit);
    case "Spread":
    case "Unary":
      return visit(node.operand);
    case "Update":
    case "Typed":
      return visit(node.target);
    case "Capture":
      return both(node.match, node.name, visit);
    case "Conditional":
      return each([node.test, node.consequent, node.alternate], visit);
    case "Sequence":
      return each(node.expressions, visit);
    case "FunctionExpression":
      return each([node.name, ...node.parameters, node.body], visit);
    case "FunctionDeclaration":
      return each([node.name, ...node.parameters, node.body], visit);
    case "ClassDeclaration":
    case "ClassExpression":
      return each([node.name, node.heritage, ...node.members], visit);
    case "Enum":
      return each([node.name, ...node.members], visit);
    case "EnumMember":
      return both(node.name, node.value, visit);
    case "Yield":
      return both(node.operand, null, visit);
    case "For":
      return each([node.init, node.test, node.step, node.body], visit);
    case "ForEach":
      return each([node.target, node.collection, node.body], visit);
    case "While":
      return each(node.testFirst ? [node.test, node.body] : [node.body, node.test], visit);
    case "Switch":
      return each([node.subject, ...node.cases], visit);
    case "Case":
      return each([node.test, ...node.body], visit);
    case "Labeled":
      return visit(node.body);
    case "Try":
      return each([node.body, node.binding, node.handler, node.finalizer], visit);
    case "Import":
      return each([node.defaultName, node.namespace, ...(node.specifiers ?? []), node.source], visit);
    case "Export":
      return each([node.declaration, node.star, ...node.specifiers, node.source], visit);
    case "JsxElement":
      return each([node.component, ...node.attributes, ...(node.children ?? []), node.closing], visit);
    case "JsxValue":
      return both(node.expression, null, visit);
    case "Specifier":
      return both(node.name, node.alias, visit);
  }
}

/** The same, but a chain of `?:` counts as one node, so that a visitor can recurse however long the chain is. */
export function forEachPart(node: Node, visit: Visit): void {
  if (node.type !== "Conditional") return forEachChild(node, visit);
  const { links, otherwise } = chainOf(node);
  for (const { test, consequent } of links) both(test, consequent, visit);
  visit(otherwise);
}

/** Returning `false` skips the node's children. */
type Visitor<Visited, Any> = (node: Visited, parent: Any | undefined) => unknown;

/** A visitor for each node type of interest. `enter` and `leave` see every node. */
export type Visitors<Any extends { type: string } = Node> = {
  [Type in Any["type"]]?: Visitor<Extract<Any, { type: Type }>, Any>;
} & { enter?: Visitor<Any, Any>; leave?: Visitor<Any, Any> };

/** Visits a tree of either language depth first, in source order. It does not recurse, so any depth will do. */
export function walkTree<Any extends { type: string }>(
  tree: Any,
  visitors: Visitors<Any>,
  children: (node: Any, visit: (child: Any) => void) => void,
): void {
  const ancestors: Any[] = [];
  /** The next node comes last. Null stands for leaving the last of `ancestors`. */
  const pending: (Any | null)[] = [tree];
  const found: Any[] = [];
  const collect = (child: Any): unknown => found.push(child);
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === null) {
      const left = ancestors.pop() as Any;
      visitors.leave?.(left, ancestors.at(-1));
      continue;
    }
    const parent = ancestors.at(-1);
    const visitor = visitors[node.type as Any["type"]] as Visitor<Any, Any> | undefined;
    if (visitors.enter?.(node, parent) !== false && visitor?.(node, parent) !== false) children(node, collect);
    ancestors.push(node);
    pending.push(null);
    while (found.length > 0) pending.push(found.pop() as Any);
  }
}

export const walk = (tree: Node, visitors: Visitors): void => walkTree(tree, visitors, forEachChild);

/** Whether `test` holds for the node or for one of the parts below it. */
export function someNode(node: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  const visit = (child: Node): void => {
    if (found) return;
    found = test(child);
    forEachPart(child, visit);
  };
  visit(node);
  return found;
}
