/** Sorts the names of one program into groups, each of which is one thing at the edge. */

import { splitLoopVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import { walk } from "../../grammar/js/walk.js";
import { type Binding, isWritten, type Scopes } from "../../ir/bind/model.js";
import type { Named } from "./symbols.js";
import type { Analysis } from "./workspace.js";

export interface Occurrence {
  identifier: ast.Identifier;
  named: Named;
  /** In `{ name }`, the name is also the key. */
  isShorthand: boolean;
}

export interface Group {
  analysis: Analysis;
  members: Named[];
  occurrences: Occurrence[];
}

/** For `row_index`, `row`, unless the program sets `row_index` itself. */
export const itemNameOf = (binding: Binding): string | undefined =>
  binding.companion || !isWritten(binding) ? splitLoopVariable(unquoteName(binding.name))?.item : undefined;

/** The pairs of variables that scope analysis keeps apart, although neither can be renamed without the other. */
function* tiedVariables({ bindings }: Scopes, name: string): Generator<[Binding, Binding]> {
  const namesakes = bindings.filter(({ esiName }) => esiName === name);
  for (const binding of bindings) {
    if (binding.companion) yield [binding, binding.companion.item];
    else if (itemNameOf(binding) === name) {
      for (const item of namesakes) if (item.isItem) yield [binding, item];
    } else if (binding.esiName === name && !binding.certain && binding.scope.kind !== "block") {
      // Scope is flat, so a name that may not have been set reads the variable of a block that has ended.
      for (const inner of namesakes) {
        const { kind, owner } = inner.scope;
        if (kind === "block" && (owner === binding.scope.owner || owner?.free.has(binding))) yield [binding, inner];
      }
    }
  }
}

/** The groups in which something is written as `name`. They include its aliases, and `row_index` for `row`. */
export function groupsOf(analysis: Analysis, name: string): Group[] {
  const { compilation, scopes } = analysis;
  const groups = new Map<Named, Group>();
  const groupOf = (named: Named): Group => {
    const group = groups.get(named) ?? { analysis, members: [named], occurrences: [] };
    groups.set(named, group);
    return group;
  };
  for (const pair of tiedVariables(scopes, name)) {
    const [kept, merged] = pair.map(groupOf);
    for (const member of kept === merged ? [] : merged.members) {
      kept.members.push(member);
      groups.set(member, kept);
    }
  }
  const shorthands = new Set<number>();
  for (const tree of compilation.trees) {
    walk(tree, {
      Entry: ({ style, start }) => style !== "shorthand" || shorthands.add(start),
      Identifier(identifier) {
        const named = scopes.functionOf.get(identifier)?.definitions[0] ?? scopes.variableOf.get(identifier);
        if (named)
          groupOf(named).occurrences.push({ identifier, named, isShorthand: shorthands.has(identifier.start) });
      },
    });
  }
  return [...new Set(groups.values())].filter(({ occurrences }) =>
    occurrences.some(({ identifier }) => unquoteName(identifier.name) === name),
  );
}
