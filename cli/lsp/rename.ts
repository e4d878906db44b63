import { basename } from "node:path";
import { ErrorCodes, ResponseError, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import { isError } from "../../grammar/diagnostics/diagnostic.js";
import { isBuiltinName } from "../../grammar/esi/builtins.js";
import {
  ARGUMENTS,
  DEFAULT_CAPTURES,
  isEsiName,
  isRequestVariable,
  splitLoopVariable,
} from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { quoteName, unquoteName } from "../../grammar/js/keywords.js";
import { someNode } from "../../grammar/js/walk.js";
import { contains } from "../../grammar/source/span.js";
import type { Group } from "./groups.js";
import { findHiddenUse } from "./hidden-uses.js";
import { findReferences, type References } from "./references.js";
import { filesOf } from "./search.js";
import { isFunction, type Named } from "./symbols.js";
import type { Analysis, Workspace } from "./workspace.js";

const isSetByEdge = (name: string): boolean =>
  isRequestVariable(name) || name === ARGUMENTS || name === DEFAULT_CAPTURES;

/** Whether the source defines it under this name. A loop defines `row_index`, and `for (list)` defines `item`. */
export function isRenamable({ uses, groups }: References, { name }: ast.Identifier): boolean {
  const isImplied = (named: Named): boolean =>
    !isFunction(named) &&
    (named.writes.some(({ target }) => target.start === target.end) || (!named.declaration && isSetByEdge(named.name)));
  const isLoopVariable = uses.some(({ identifier }) => identifier.name === splitLoopVariable(name)?.item);
  return (
    uses.some(({ isDeclaration }) => isDeclaration) &&
    !isLoopVariable &&
    !groups.some(({ members }) => members.some(isImplied))
  );
}

/** A statement that does not parse is missing from the tree, and would keep the old name. It may even be the import. */
function findBrokenFile({ groups, mentions, uses }: References): string | undefined {
  const involved = new Set(groups.map(({ analysis }) => analysis));
  const names = [...new Set(uses.map(({ location }) => location.uri))].map((uri) => decodeURIComponent(basename(uri)));
  for (const analysis of mentions.programs) {
    const { program, sources } = analysis.compilation;
    const problem = program.problems.find(isError);
    const isTied = (): boolean =>
      filesOf(analysis.compilation).some(({ text }) => names.some((name) => text.includes(name)));
    if (problem && (involved.has(analysis) || isTied())) return sources.fileAt(problem.span.start).name;
  }
  return undefined;
}

/** The javascript dialect has one namespace, in which any use of the name may be hidden by the new one, or hide it. */
function isInDialectFile({ analysis: { compilation }, occurrences }: Group, newName: string): boolean {
  const hasName = (node: ast.Node): boolean => node.type === "Identifier" && node.name === newName;
  return compilation.trees.some(
    (tree) =>
      tree.dialect && occurrences.some(({ identifier }) => contains(tree, identifier)) && someNode(tree, hasName),
  );
}

/** `module.name` is a key, which a rename does not follow. */
function findNamespaceUse({ groups }: References, name: string): string | undefined {
  for (const { analysis, members } of groups) {
    const { trees, sources } = analysis.compilation;
    const isNamespace = (node: ast.Node): boolean =>
      (node.type === "Import" && !!node.namespace) || (node.type === "Export" && !!node.star);
    if (members.every(({ scope }) => scope.owner) || !trees.some(({ body }) => body.some(isNamespace))) continue;
    const isKey = (node: ast.Node): boolean =>
      (node.type === "Member" && node.property === name) || (node.type === "StringLiteral" && node.value === name);
    const user = trees.find((tree) => tree.dialect && someNode(tree, isKey));
    if (user) return `${basename(sources.fileAt(user.start).name)} may read it as a key of a whole module`;
  }
  return undefined;
}

function isTaken(group: Group, newName: string): boolean {
  const { members, analysis } = group;
  const { scopes } = analysis;
  if (isInDialectFile(group, newName)) return true;
  const item = splitLoopVariable(newName)?.item;
  return members.some((named) => {
    if (isFunction(named))
      return scopes.namesOfFunctions.has(newName) || scopes.otherCalls.some(({ name }) => name === newName);
    return [...scopes.variableOf].some(
      ([{ name }, { scope, isItem }]) =>
        (!scope.owner || !named.scope.owner || scope.owner === named.scope.owner) &&
        (name === newName || (isItem && name === item) || (named.isItem && splitLoopVariable(name)?.item === newName)),
    );
  });
}

export async function rename(
  workspace: Workspace,
  analysis: Analysis,
  identifier: ast.Identifier,
  newName: string,
): Promise<WorkspaceEdit> {
  const refuse = (message: string): never => {
    throw new ResponseError(ErrorCodes.InvalidParams, message);
  };
  const references = await findReferences(workspace, analysis, identifier);
  const { uses, groups } = references;
  const name = unquoteName(identifier.name);
  if (!isRenamable(references, identifier))
    refuse(`\`${identifier.name}\` is not defined in this program, so it cannot be renamed.`);
  if (
    !isEsiName(newName) ||
    quoteName(newName) !== newName ||
    isSetByEdge(newName) ||
    (isFunction(uses[0].named) && isBuiltinName(newName))
  )
    refuse(`\`${newName}\` cannot be used as a name.`);
  const broken = findBrokenFile(references);
  if (broken) refuse(`Fix the errors in ${basename(broken)} first.`);
  if (groups.some((group) => isTaken(group, newName))) refuse(`\`${newName}\` is already in use.`);
  const hiddenUse = findHiddenUse(references, name, newName) ?? findNamespaceUse(references, name);
  if (hiddenUse) refuse(`\`${identifier.name}\` cannot be renamed safely: ${hiddenUse}.`);

  const changes: Record<string, TextEdit[]> = {};
  for (const use of uses.filter(({ hasName }) => hasName)) {
    const { uri, range } = use.location;
    const written = use.identifier.name;
    const text = newName + unquoteName(written).slice(name.length);
    changes[uri] ??= [];
    changes[uri].push({ range, newText: use.isShorthand ? `${written}: ${text}` : text });
  }
  return { changes };
}
