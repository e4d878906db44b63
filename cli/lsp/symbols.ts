/** What the name under the cursor stands for, and the names that a file defines. */
import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type * as ast from "../../grammar/js/ast.js";
import { walk } from "../../grammar/js/walk.js";
import { contains, type Span } from "../../grammar/source/span.js";
import type { Binding, FunctionInfo } from "../../ir/bind/model.js";
import { type Analysis, rangeOf } from "./workspace.js";

export type Named = Binding | FunctionInfo;

export const isFunction = (named: Named): named is FunctionInfo => "calls" in named;

export function namedBy({ scopes }: Analysis, identifier: ast.Identifier): Named | undefined {
  const info = scopes.functionOf.get(identifier);
  if (info) return info.definitions[0];
  const binding = scopes.variableOf.get(identifier);
  // Scope is flat, so a name that nothing sets may be the variable of a block that has ended.
  const isFlatRead = binding?.writes.length === 0 && !binding.companion;
  return (
    (isFlatRead &&
      scopes.bindings.find(
        ({ esiName, scope }) => esiName === binding.esiName && scope.kind === "block" && !scope.owner,
      )) ||
    binding
  );
}

export const definitionOf = (named: Named): ast.Identifier | undefined =>
  isFunction(named) ? named.identifier : (named.declaration ?? named.writes[0]?.target ?? named.keyedWrites[0]?.target);

/** The innermost node of the given type at an offset of the entry file. */
export function nodeAt<Type extends ast.Node["type"]>(
  { compilation }: Analysis,
  offset: number,
  type: Type,
): Extract<ast.Node, { type: Type }> | undefined {
  let found: ast.Node | undefined;
  walk(compilation.program.entry.program, {
    enter(node) {
      if (node.start > offset || node.end < offset) return false;
      if (node.type === type) found = node;
      return true;
    },
  });
  return found as Extract<ast.Node, { type: Type }> | undefined;
}

export function documentSymbols({ compilation, scopes }: Analysis): DocumentSymbol[] {
  const range = (span: Span): DocumentSymbol["range"] => rangeOf(compilation.sources.locate(span));
  const isHere = (span: Span): boolean => contains(compilation.program.entry.program, span);
  const variables = (bindings: Binding[]): DocumentSymbol[] =>
    bindings.flatMap((binding) => {
      const at = definitionOf(binding);
      if (!at || !isHere(at) || at.start === at.end) return [];
      return {
        name: binding.name,
        kind: binding.kind === "const" ? SymbolKind.Constant : SymbolKind.Variable,
        range: range(at),
        selectionRange: range(at),
      };
    });
  const functions = scopes.functions
    .filter(({ node }) => isHere(node))
    .map(({ name, node, identifier, locals }) => ({
      name,
      kind: SymbolKind.Function,
      range: range({ start: Math.min(identifier.start, node.start), end: node.end }),
      selectionRange: range(identifier),
      children: variables(locals),
    }));
  return [...functions, ...variables([...(scopes.global.variables?.values() ?? [])])].sort(
    (a, b) => a.range.start.line - b.range.start.line,
  );
}
