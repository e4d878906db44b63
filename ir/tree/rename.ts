/** Replacing variables and functions wherever they are named. */
import { assign, call, choose, foreach, variable, when } from "./build.js";
import type { FunctionDefinition, Statement, When } from "./nodes.js";
import { bottomUp, mapOwnExpressions, rewriteStatements } from "./rewrite.js";
import { type FunctionName, type FunctionSymbol, nameOf, type VariableName, type VariableSymbol } from "./symbols.js";

/** `Variable` and `Callee` are strings or symbols, whichever the IR holds. */
interface Renaming<Variable, Callee> {
  variable(name: Variable): VariableName;
  function(name: Callee): FunctionName;
  declared?(name: string): string;
}

function define(node: FunctionDefinition, name: FunctionName, locals: string[]): FunctionDefinition {
  const { type, start, end, body } = node;
  return typeof name === "string"
    ? { type, start, end, name, locals, body }
    : { type, start, end, name: name.name, locals, body, symbol: name };
}

export function mapNames<Variable extends VariableName = VariableSymbol, Callee extends FunctionName = FunctionSymbol>(
  body: Statement[],
  to: Renaming<Variable, Callee>,
): Statement[] {
  const deep = bottomUp((node) => {
    if (node.type === "Variable") {
      const name = to.variable(nameOf(node) as Variable);
      return name === nameOf(node) ? node : variable(node, name, node.key, node.fallback);
    }
    if (node.type !== "Call") return node;
    const name = to.function(nameOf(node) as Callee);
    return name === nameOf(node) ? node : call(node, name, node.args);
  });
  const mapCaptures = (node: When): When =>
    node.matchName ? when(node, node.test, node.body, to.variable((node.symbol ?? node.matchName) as Variable)) : node;
  return rewriteStatements(body, (original) => {
    const node = mapOwnExpressions(original, deep);
    switch (node.type) {
      case "Assign":
        return assign(node, to.variable(nameOf(node) as Variable), node.value, node.key);
      case "Foreach":
        return foreach(node, node.collection, to.variable((node.symbol ?? node.item) as Variable), node.body);
      case "Function":
        return define(
          node,
          to.function(nameOf(node) as Callee),
          to.declared ? node.locals.map(to.declared) : node.locals,
        );
      case "Choose":
        return choose(node, node.whens.map(mapCaptures), node.otherwise);
      default:
        return node;
    }
  });
}

/** For IR that has not been resolved. */
export const renameAll = (
  body: Statement[],
  variableName: (name: string) => string,
  functionName: (name: string) => string = (name) => name,
): Statement[] =>
  mapNames(body, { variable: variableName, function: functionName, declared: (name) => variableName(name) });
