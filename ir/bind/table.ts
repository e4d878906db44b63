import { redefinedFunction } from "../../grammar/diagnostics/compile.js";
import { Names } from "../../grammar/esi/names.js";
import type * as ast from "../../grammar/js/ast.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import { walk } from "../../grammar/js/walk.js";
import { NONE } from "../../grammar/lists.js";
import type { Binding, FunctionInfo, Scope, Scopes } from "./model.js";

export const createScope = (kind: Scope["kind"], parent: Scope | null, owner = parent?.owner ?? null): Scope => ({
  kind,
  parent,
  owner,
  variables: null,
  functions: null,
  inLoop: kind !== "function" && parent !== null && parent.inLoop,
});

export const createScopes = (): Scopes => ({
  global: createScope("global", null),
  bindings: [],
  functions: [],
  variableOf: new Map(),
  functionOf: new Map(),
  otherCalls: [],
  namesOfFunctions: new Set(),
  receiverOf: new Map(),
  stores: [],
  rawWords: new Set(),
  hasEval: false,
  hasPush: false,
  copiesRequest: false,
  hasLengthKey: false,
  readsCaptures: false,
  names: new Names(),
  functionNames: new Names(),
  problems: [],
});

export function addBinding(scopes: Scopes, scope: Scope, name: string): Binding {
  const esiName = unquoteName(name);
  const binding: Binding = {
    name,
    esiName,
    kind: "implicit",
    declaration: null,
    scope,
    reads: NONE,
    writes: NONE,
    keyedWrites: NONE,
    certain: false,
    usedInFunction: false,
    usedAtTopLevel: false,
    isItem: false,
    exported: false,
  };
  scope.variables ??= new Map();
  scope.variables.set(esiName, binding);
  scope.owner?.locals.push(binding);
  scopes.bindings.push(binding);
  scopes.names.note(esiName);
  return binding;
}

/** The same for two trees that differ only in their places. */
function shapeOf(tree: ast.Node): string {
  const shapes: string[] = [];
  const isChild = (key: string, value: unknown): boolean =>
    key !== "" && typeof value === "object" && value !== null && "type" in value;
  walk(tree, {
    enter: (node) =>
      shapes.push(
        JSON.stringify(node, (key, value) =>
          key === "start" || key === "end" ? undefined : isChild(key, value) || value,
        ),
      ),
  });
  return shapes.join();
}

/** `home` is the scope that holds the name, and `scope` the one whose variables the body sees. */
export function addFunction(
  scopes: Scopes,
  home: Scope,
  scope: Scope,
  identifier: ast.Identifier,
  node: ast.FunctionNode,
): FunctionInfo {
  const esiName = unquoteName(identifier.name);
  home.functions ??= new Map();
  const definitions = home.functions.get(esiName) ?? [];
  const info: FunctionInfo = {
    name: identifier.name,
    esiName,
    identifier,
    node,
    scope,
    definitions,
    inline: node.type === "FunctionDeclaration" && node.inline !== null,
    calls: NONE,
    callees: new Set(),
    locals: [],
    free: new Set(),
    results: [],
    writesOutside: false,
    mayPrint: false,
    prints: false,
    readsArguments: false,
    exported: false,
  };
  const [first] = definitions;
  // A forced import repeats a function as it is, and the branches of an `if` may each define their own.
  if (first?.scope === scope && shapeOf(first.node) !== shapeOf(node))
    scopes.problems.push(redefinedFunction(identifier, info.name, first.identifier));
  if (!first) scopes.functionNames.note(esiName);
  definitions.push(info);
  home.functions.set(esiName, definitions);
  scopes.functions.push(info);
  scopes.namesOfFunctions.add(info.name);
  scopes.functionOf.set(identifier, info);
  return info;
}
