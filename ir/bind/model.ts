/** What the names of a program refer to. Lowering, lint and the language server all read this. */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import type { Names } from "../../grammar/esi/names.js";
import type * as ast from "../../grammar/js/ast.js";

export type Constant = string | number | boolean;

export interface Write {
  target: ast.Identifier;
  /** The assignment, declarator, loop, function or call that does it. */
  by: ast.Node;
  /** The function in whose body it stands. */
  from: FunctionInfo | null;
}

export interface Binding {
  name: string;
  esiName: string;
  /** `implicit` is never declared: it is only assigned to, or comes from the edge. */
  kind: ast.DeclarationKind | "parameter" | "implicit";
  declaration: ast.Identifier | null;
  scope: Scope;
  reads: ast.Identifier[];
  writes: Write[];
  /** Assignments to a key of it, as in `d[k] = v`. */
  keyedWrites: Write[];
  /** Whether every read is sure to see one of `writes`. */
  certain: boolean;
  usedInFunction: boolean;
  usedAtTopLevel: boolean;
  /** Whether it is, or may become, the item of an ESI loop. */
  isItem: boolean;
  exported: boolean;
  /** For `row_index` inside a loop over `row`. */
  companion?: { item: Binding; suffix: string };
  /** Set by `--define`. */
  constant?: Constant;
}

export interface FunctionInfo {
  name: string;
  esiName: string;
  identifier: ast.Identifier;
  node: ast.FunctionNode;
  /** The scope in which it is defined. */
  scope: Scope;
  /** Every definition of this name, in order, this one among them. */
  definitions: FunctionInfo[];
  inline: boolean;
  calls: ast.Call[];
  callees: Set<FunctionInfo>;
  locals: Binding[];
  /** The variables from outside that it uses. */
  free: Set<Binding>;
  results: ast.Expression[];
  writesOutside: boolean;
  /** Whether it has a call as a statement, which may write text. */
  mayPrint: boolean;
  /** Whether it calls `print` or its kin itself. */
  prints: boolean;
  readsArguments: boolean;
  exported: boolean;
}

export interface Scope {
  kind: "global" | "module" | "function" | "callback" | "block";
  parent: Scope | null;
  /** The function in whose body it is. A callback is expanded in place, so it is no function. */
  owner: FunctionInfo | null;
  variables: Map<string, Binding> | null;
  functions: Map<string, FunctionInfo[]> | null;
  inLoop: boolean;
}

export interface Scopes {
  global: Scope;
  bindings: Binding[];
  functions: FunctionInfo[];
  /** Every identifier that names a variable. */
  variableOf: Map<ast.Identifier, Binding>;
  /** Every identifier that names a function of the program. */
  functionOf: Map<ast.Identifier, FunctionInfo>;
  /** Calls of names that the program does not define. */
  otherCalls: { call: ast.Call; name: string; scope: Scope; from: FunctionInfo | null }[];
  /** The names by which the source knows its functions. */
  namesOfFunctions: Set<string>;
  /** The list on which each callback is called. */
  receiverOf: Map<ast.Node, ast.Expression>;
  /** Every dictionary literal, and every assignment to a key. A pattern or a loop assigns no one expression. */
  stores: (ast.DictionaryLiteral | { target: ast.Member | ast.Index; value: ast.Expression | null })[];
  /** The words of all `printraw` text. */
  rawWords: Set<string>;
  /** Whether a fragment may set this program's variables or call its functions. */
  hasEval: boolean;
  hasPush: boolean;
  /** Whether a request variable that has keys is used as a whole, and whether a dictionary has the key `length`. */
  copiesRequest: boolean;
  hasLengthKey: boolean;
  /** Whether a match could overwrite captures that the program reads. */
  readsCaptures: boolean;
  names: Names;
  functionNames: Names;
  problems: Problem[];
}

export function lookUpVariable(from: Scope | null, name: string): Binding | undefined {
  for (let scope = from; scope; scope = scope.parent) {
    const binding = scope.variables?.get(name);
    if (binding) return binding;
  }
  return undefined;
}

export function lookUpFunctions(from: Scope | null, name: string): FunctionInfo[] | undefined {
  for (let scope = from; scope; scope = scope.parent) {
    const definitions = scope.functions?.get(name);
    if (definitions) return definitions;
  }
  return undefined;
}

/** The function, callback or top level that a `var` belongs to. */
export function flatScope(from: Scope): Scope {
  let scope = from;
  while (scope.kind === "block" && scope.parent) scope = scope.parent;
  return scope;
}

export const isWritten = (binding: Binding): boolean => binding.writes.length > 0 || binding.keyedWrites.length > 0;

/** The value of a variable that is declared once and never changed. */
export function soleValue(binding: Binding | undefined): ast.Expression | undefined {
  const by = binding?.writes.length === 1 ? binding.writes[0].by : undefined;
  return by?.type === "Declarator" && by.target.type === "Identifier" ? (by.value ?? undefined) : undefined;
}

/** The functions that a call of `start` may run, itself included. */
export function reachableFunctions(start: FunctionInfo, follow: (callee: FunctionInfo) => boolean): Set<FunctionInfo> {
  const reached = new Set([start]);
  for (const info of reached) for (const callee of info.callees) if (follow(callee)) reached.add(callee);
  return reached;
}
