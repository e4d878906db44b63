/** Rewriting the IR. A node with nothing changed comes back as the same object, which is how passes detect change. */
import {
  assign,
  call,
  chain,
  choose,
  dictionary,
  foreach,
  list,
  print,
  range,
  returnValue,
  unary,
  variable,
  when,
} from "./build.js";
import type { Attribute, Choose, Dictionary, Expression, Fetch, Statement, When } from "./nodes.js";
import { nameOf } from "./symbols.js";

export type Rewrite = (node: Expression) => Expression;
export type RewriteBody = (body: Statement[]) => Statement[];

export function mapSame<Item>(items: Item[], map: (item: Item) => Item): Item[] {
  let changed: Item[] | undefined;
  for (let at = 0; at < items.length; at++) {
    const item = map(items[at]);
    if (item === items[at]) continue;
    changed ??= items.slice();
    changed[at] = item;
  }
  return changed ?? items;
}

/** Each statement may become any number of statements. */
export function flatMapSame(body: Statement[], map: (node: Statement) => Statement | Statement[]): Statement[] {
  let changed: Statement[] | undefined;
  for (let at = 0; at < body.length; at++) {
    const result = map(body[at]);
    if (result !== body[at]) changed ??= body.slice(0, at);
    if (!changed) continue;
    if (Array.isArray(result)) for (const node of result) changed.push(node);
    else changed.push(result);
  }
  return changed ?? body;
}

/** `original`, if `rebuilt` holds the same items. */
export const keepIfSame = <Item>(original: Item[], rebuilt: Item[]): Item[] =>
  original.length === rebuilt.length && original.every((item, at) => item === rebuilt[at]) ? original : rebuilt;

export function mapOperands(node: Expression, rewrite: Rewrite): Expression {
  switch (node.type) {
    case "Integer":
    case "Text":
      return node;
    case "Variable": {
      const key = node.key && rewrite(node.key);
      const fallback = node.fallback && rewrite(node.fallback);
      return key === node.key && fallback === node.fallback ? node : variable(node, nameOf(node), key, fallback);
    }
    case "Binary": {
      const operands = mapSame(node.operands, rewrite);
      return operands === node.operands ? node : chain(node, node.operator, operands);
    }
    case "Call": {
      const args = mapSame(node.args, rewrite);
      return args === node.args ? node : call(node, nameOf(node), args);
    }
    case "Unary": {
      const operand = rewrite(node.operand);
      return operand === node.operand ? node : unary(node, node.operator, operand);
    }
    case "List": {
      const items = mapSame(node.items, rewrite);
      return items === node.items ? node : list(node, items);
    }
    case "Range": {
      const from = rewrite(node.from);
      const to = rewrite(node.to);
      return from === node.from && to === node.to ? node : range(node, from, to);
    }
    case "Dictionary":
      return mapEntries(node, rewrite);
  }
}

// The cases that need a closure stand apart, so that the others do not pay for allocating its scope.

function mapEntries(node: Dictionary, rewrite: Rewrite): Expression {
  const entries = mapSame(node.entries, (entry) => {
    const key = rewrite(entry.key);
    const value = rewrite(entry.value);
    return key === entry.key && value === entry.value ? entry : { key, value };
  });
  return entries === node.entries ? node : dictionary(node, entries);
}

function mapTests(node: Choose, rewrite: Rewrite): Choose {
  const whens = mapSame(node.whens, (each) => withWhen(each, rewrite(each.test), each.body));
  return whens === node.whens ? node : choose(node, whens, node.otherwise);
}

function mapBranches(node: Choose, rewrite: RewriteBody): Choose {
  const whens = mapSame(node.whens, (each) => withWhen(each, each.test, rewrite(each.body)));
  const otherwise = node.otherwise && rewrite(node.otherwise);
  return whens === node.whens && otherwise === node.otherwise ? node : choose(node, whens, otherwise);
}

function mapAttributes(node: Fetch, rewrite: Rewrite): Fetch {
  const mapAttribute = (attribute: Attribute): Attribute => {
    const value = mapSame(attribute.value, rewrite);
    return value === attribute.value ? attribute : { name: attribute.name, value };
  };
  const attributes = mapSame(node.attributes, mapAttribute);
  const params = mapSame(node.params, mapAttribute);
  return attributes === node.attributes && params === node.params ? node : { ...node, attributes, params };
}

/** Makes a rewrite of one node into a rewrite of a whole expression, inner nodes first. */
export function bottomUp(rewrite: Rewrite): Rewrite {
  const deep: Rewrite = (node) => rewrite(mapOperands(node, deep));
  return deep;
}

export const withWhen = (node: When, test: Expression, body: Statement[]): When =>
  test === node.test && body === node.body ? node : when(node, test, body, node.symbol ?? node.matchName);

export function mapOwnExpressions(node: Statement, rewrite: Rewrite): Statement {
  switch (node.type) {
    case "Assign": {
      const key = node.key && rewrite(node.key);
      const value = rewrite(node.value);
      return key === node.key && value === node.value ? node : assign(node, nameOf(node), value, key);
    }
    case "Print": {
      const parts = mapSame(node.parts, rewrite);
      return parts === node.parts ? node : print(node, parts);
    }
    case "Choose":
      return mapTests(node, rewrite);
    case "Return": {
      const value = rewrite(node.value);
      return value === node.value ? node : returnValue(node, value);
    }
    case "Foreach": {
      const collection = rewrite(node.collection);
      return collection === node.collection ? node : foreach(node, collection, node.symbol ?? node.item, node.body);
    }
    case "Fetch":
      return mapAttributes(node, rewrite);
    default:
      return node;
  }
}

export function mapBodies(node: Statement, rewrite: RewriteBody): Statement {
  switch (node.type) {
    case "Choose":
      return mapBranches(node, rewrite);
    case "Try": {
      const attempts = mapSame(node.attempts, rewrite);
      const except = node.except && rewrite(node.except);
      return attempts === node.attempts && except === node.except ? node : { ...node, attempts, except };
    }
    case "Foreach":
    case "Function":
    case "Section": {
      const body = rewrite(node.body);
      return body === node.body ? node : { ...node, body };
    }
    default:
      return node;
  }
}

/** Whether to look at the statements inside this one. */
type Enters = (node: Statement) => boolean;

const always: Enters = () => true;

/** Rewrites every statement, inner ones first. */
export function rewriteStatements(
  body: Statement[],
  rewrite: (node: Statement) => Statement | Statement[],
  enters: Enters = always,
): Statement[] {
  const one = (node: Statement): Statement | Statement[] => rewrite(enters(node) ? mapBodies(node, deep) : node);
  const deep: RewriteBody = (statements) => flatMapSame(statements, one);
  return deep(body);
}

/** Rewrites every list of statements, inner ones first. */
export function rewriteBodies(body: Statement[], rewrite: RewriteBody, enters: Enters = always): Statement[] {
  const one = (node: Statement): Statement => (enters(node) ? mapBodies(node, deep) : node);
  const deep: RewriteBody = (statements) => rewrite(mapSame(statements, one));
  return deep(body);
}

/** Rewrites every expression node, inner ones first. */
export function rewriteExpressions(body: Statement[], rewrite: Rewrite): Statement[] {
  const deep = bottomUp(rewrite);
  return rewriteStatements(body, (node) => mapOwnExpressions(node, deep));
}
