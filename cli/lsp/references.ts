/** Every use of a name, in all the programs that share a file in which it is written. */
import type { Location } from "vscode-languageserver";
import { isBuiltinName } from "../../grammar/esi/builtins.js";
import { splitLoopVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { contains } from "../../grammar/source/span.js";
import { type Group, groupsOf, itemNameOf, type Occurrence } from "./groups.js";
import { findMentions, type Mentions } from "./search.js";
import { definitionOf, isFunction, type Named } from "./symbols.js";
import { type Analysis, rangeOf, type Workspace } from "./workspace.js";

export interface Use extends Occurrence {
  location: Location;
  isDeclaration: boolean;
  /** Whether it is written as the name that was asked for, or as a loop variable of that, and not as an alias. */
  hasName: boolean;
}

export interface References {
  /** None of them is a declaration if the name comes from the edge. */
  uses: Use[];
  groups: Group[];
  mentions: Mentions;
}

const declarationsOf = (named: Named): (ast.Identifier | null)[] =>
  isFunction(named) ? named.definitions.map(({ identifier }) => identifier) : [named.declaration];

/** Whether no other program can see more of it than this one does. */
const isLocal = ({ analysis, members, occurrences }: Group): boolean =>
  members.every(({ scope }) => scope.owner || scope.kind === "callback") &&
  occurrences.every(({ identifier }) => contains(analysis.compilation.program.entry.program, identifier));

export async function findReferences(
  workspace: Workspace,
  analysis: Analysis,
  start: ast.Identifier,
): Promise<References> {
  const name = unquoteName(start.name);
  const uris = new Map<SourceFile, string>();
  const locate = ({ compilation: { sources } }: Analysis, identifier: ast.Identifier): Location => {
    const file = sources.fileAt(identifier.start);
    const uri = uris.get(file) ?? workspace.uriOf(file.name);
    uris.set(file, uri);
    return { uri, range: rangeOf(sources.locate(identifier)) };
  };
  const keyOf = ({ uri, range: { start } }: Location): string => `${start.line}:${start.character}:${uri}`;
  const hasName = ({ identifier, named }: Occurrence): boolean =>
    unquoteName(identifier.name) === name ||
    (!isFunction(named) && itemNameOf(named) !== undefined && splitLoopVariable(identifier.name)?.item === name);

  const own = groupsOf(analysis, name).find(({ occurrences }) => occurrences.some((each) => each.identifier === start));
  const staysHere = own ? isLocal(own) : isBuiltinName(start.name);
  const mentions = staysHere ? { programs: [analysis], pages: [] } : await findMentions(workspace, analysis, name);

  // A place in a shared file is in a group of each program, and so ties those groups together.
  const groupsAt = new Map<string, Group[]>();
  const keysOf = new Map<Group, string[]>();
  for (const group of mentions.programs.flatMap((program) => groupsOf(program, name))) {
    const keys = group.occurrences.filter(hasName).map(({ identifier }) => keyOf(locate(group.analysis, identifier)));
    keysOf.set(group, keys);
    for (const key of keys) groupsAt.get(key)?.push(group) ?? groupsAt.set(key, [group]);
  }
  const places = new Set([keyOf(locate(analysis, start))]);
  const groups = new Set<Group>();
  for (const place of places) {
    for (const group of groupsAt.get(place) ?? []) {
      if (!groups.has(group)) for (const key of keysOf.get(group) ?? []) places.add(key);
      groups.add(group);
    }
  }

  // The first assignment stands for a declaration only if no file has a real one.
  const members = [...groups].flatMap((group) => group.members);
  const declared = members.flatMap(declarationsOf).filter(Boolean);
  const declarations = new Set(declared.length > 0 ? declared : members.map(definitionOf));
  const uses = new Map<string, Use>();
  for (const group of groups) {
    for (const occurrence of group.occurrences) {
      const location = locate(group.analysis, occurrence.identifier);
      const isDeclaration = declarations.has(occurrence.identifier) || uses.get(keyOf(location))?.isDeclaration;
      uses.set(keyOf(location), {
        ...occurrence,
        location,
        isDeclaration: !!isDeclaration,
        hasName: hasName(occurrence),
      });
    }
  }
  return { uses: [...uses.values()], groups: [...groups], mentions };
}
