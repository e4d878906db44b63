import { basename, resolve } from "node:path";
import { ErrorCodes, type Location, ResponseError, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import type * as ast from "../../grammar/ast.js";
import { isBuiltinName } from "../../grammar/builtins.js";
import { quoteName } from "../../grammar/keywords.js";
import { isEsiName, isRequestVariable } from "../../grammar/variables.js";
import { findFiles } from "../io/glob.js";
import { readText } from "../io/read.js";
import { definitionOf, isFunction, type Named, namedBy, type Occurrence, occurrencesOf } from "./symbols.js";
import { type Analysis, pathOf, type Workspace } from "./workspace.js";

const MOST_FILES = 5000;

type Found = Occurrence & { location: Location };

/** The same for one definition in every program that holds it. */
function keyOf({ compilation }: Analysis, named: Named): string | undefined {
  const at = definitionOf(named);
  const location = at && compilation.sources.locate(at);
  return location && `${resolve(location.file)}:${location.start}`;
}

/** This program, and every other one in the workspace that mentions the name and imports something. */
async function programsUsing(workspace: Workspace, first: Analysis, name: string): Promise<Analysis[]> {
  const onDisk = workspace.folders.flatMap((cwd) =>
    findFiles(["**/*.{js,mjs}"], cwd).map((path) => resolve(cwd, path)),
  );
  const paths = new Set([...workspace.documents.all().map(({ uri }) => pathOf(uri)), ...onDisk.slice(0, MOST_FILES)]);
  const programs = [first];
  for (const path of paths) {
    const text = workspace.openDocument(path)?.getText() ?? readText(path).text;
    if (text?.includes(name) && /\b(import|require|from)\b/.test(text))
      programs.push(await workspace.analyze(path, text));
  }
  return programs;
}

export async function findReferences(
  workspace: Workspace,
  analysis: Analysis,
  identifier: ast.Identifier,
): Promise<{ found: Found[]; programs: Analysis[] }> {
  const named = namedBy(analysis, identifier);
  const key = named && keyOf(analysis, named);
  if (!key) return { found: [], programs: [] };
  // An alias and a function's local mean something only here.
  const isLocal = identifier.name !== named.name || named.scope.owner !== null;
  const programs = isLocal ? [analysis] : await programsUsing(workspace, analysis, named.name);
  const found = new Map<string, Found>();
  for (const program of programs) {
    for (const occurrence of occurrencesOf(
      program,
      (each) => each.name === named.name && keyOf(program, each) === key,
    )) {
      const location = workspace.locationOf(program.compilation.sources.locate(occurrence.identifier));
      found.set(JSON.stringify(location), { ...occurrence, location });
    }
  }
  return { found: [...found.values()], programs };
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
  const named = namedBy(analysis, identifier);
  if (!named || !definitionOf(named))
    return refuse(`\`${identifier.name}\` is not defined in this program, so it cannot be renamed.`);
  if (
    !isEsiName(newName) ||
    quoteName(newName) !== newName ||
    isRequestVariable(newName) ||
    (isFunction(named) && isBuiltinName(newName))
  )
    refuse(`\`${newName}\` cannot be used as a name.`);
  const { found, programs } = await findReferences(workspace, analysis, identifier);
  for (const { compilation, scopes } of programs) {
    // A statement that does not parse is missing from the tree, and would keep the old name.
    const broken = compilation.program.problems.find(({ severity }) => severity === "error");
    if (broken) refuse(`Fix the errors in ${basename(compilation.sources.fileAt(broken.span.start).name)} first.`);
    const isTaken = isFunction(named)
      ? scopes.namesOfFunctions.has(newName)
      : scopes.bindings.some(
          ({ name, scope }) =>
            name === newName && (!scope.owner || !named.scope.owner || scope.owner === named.scope.owner),
        );
    if (isTaken) refuse(`\`${newName}\` is already in use.`);
  }
  const changes: Record<string, TextEdit[]> = {};
  for (const {
    identifier: { name },
    isShorthand,
    location,
  } of found) {
    if (name !== identifier.name) continue;
    changes[location.uri] ??= [];
    changes[location.uri].push({ range: location.range, newText: isShorthand ? `${name}: ${newName}` : newName });
  }
  return { changes };
}
