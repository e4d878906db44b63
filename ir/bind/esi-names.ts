/** ESI has one flat scope for each call. This renames what would collide there, and nothing else. */

import { isEsiName, isRequestVariable, splitLoopVariable } from "../../grammar/esi/variables.js";
import { soleResult } from "../../grammar/js/ast-queries.js";
import { EDGE_LIMITS } from "../../grammar/limits.js";
import { type Binding, type FunctionInfo, flatScope, isWritten, lookUpVariable, type Scopes } from "./model.js";

const isUnspellable = (name: string): boolean => !isEsiName(name) || name.length > EDGE_LIMITS.nameLength;

/** Whether the top level sets it, as opposed to the edge or some function. */
const isSetAtTopLevel = (binding: Binding): boolean =>
  binding.writes[0]?.from === null || binding.keyedWrites[0]?.from === null;

/** A block variable whose outer namesake comes later, or is used from elsewhere, still must not overwrite it. */
function collidesWithOuter(binding: Binding): boolean {
  const { scope } = binding;
  const outer = lookUpVariable(scope.parent, binding.esiName);
  if (!outer || !isWritten(outer)) return false;
  if (outer.scope.owner === scope.owner) return scope.inLoop || outer.usedInFunction;
  const { owner } = scope;
  return owner?.free.has(outer) === true && (isSetAtTopLevel(outer) || outer.writes.some(({ from }) => from === owner));
}

/** The names that an expanded body must find at the top level, wherever it is expanded. */
function namesFreeInInlines({ functions }: Scopes): Set<string> {
  const names = new Set<string>();
  for (const info of functions) {
    if (!info.inline) continue;
    // A body with statements may use its caller's variables, unless the top level has one of that name.
    for (const binding of info.free)
      if (!binding.scope.owner && (soleResult(info.node) || isSetAtTopLevel(binding))) names.add(binding.esiName);
  }
  return names;
}

/** A loop over `row` sets `row_index`, so a variable of that name and the loop's item cannot both keep theirs. */
function loopCollisions({ bindings, names }: Scopes): Set<Binding> {
  if (!names.hasLoopLikeNames) return new Set();
  const items = new Set(bindings.filter((binding) => binding.isItem).map((binding) => binding.esiName));
  const claimed = new Set<string>();
  const collisions = new Set<Binding>();
  for (const binding of bindings) {
    const item = isWritten(binding) && splitLoopVariable(binding.esiName)?.item;
    if (!item || !items.has(item)) continue;
    if (binding.declaration) collisions.add(binding);
    else claimed.add(item);
  }
  if (claimed.size > 0)
    for (const binding of bindings)
      if (binding.isItem && binding.declaration && claimed.has(binding.esiName)) collisions.add(binding);
  return collisions;
}

export function chooseEsiNames(scopes: Scopes, shadowing: ReadonlySet<Binding>): void {
  const { names, functionNames } = scopes;
  const inlineFree = namesFreeInInlines(scopes);
  const collisions = new Set([...shadowing, ...loopCollisions(scopes)]);
  const callsInline = (owner: FunctionInfo | null): boolean =>
    owner !== null && [...owner.callees].some((callee) => callee.inline);
  const isContested = (count: number, exported: boolean): boolean => count > 1 || (scopes.hasEval && !exported);

  const needsOwnName = (binding: Binding): boolean => {
    const { esiName, scope } = binding;
    if (isUnspellable(esiName) || collisions.has(binding) || scope.kind === "callback") return true;
    if (binding.declaration && isRequestVariable(esiName)) return true;
    if (scope.kind === "module") return isContested(names.count(esiName), binding.exported);
    if (inlineFree.has(esiName) && callsInline(scope.owner)) return true;
    return scope.kind === "block" && (collidesWithOuter(binding) || isInsideModuleOrCallback(binding));
  };
  const isInsideModuleOrCallback = ({ scope, esiName }: Binding): boolean =>
    ["module", "callback"].includes(flatScope(scope).kind) && names.count(esiName) > 1;

  for (const word of scopes.rawWords)
    for (const table of [names, functionNames]) if (table.count(word) === 0) table.note(word);
  const renamed = scopes.bindings.filter((binding) => !binding.companion && needsOwnName(binding));
  for (const binding of renamed) binding.esiName = names.fresh(binding.esiName);
  for (const binding of scopes.bindings)
    if (binding.companion) binding.esiName = binding.companion.item.esiName + binding.companion.suffix;

  for (const info of scopes.functions) {
    const [first] = info.definitions;
    const isGlobal =
      scopes.global.functions?.get(info.esiName) === info.definitions && flatScope(info.scope).kind === "global";
    if (info !== first) info.esiName = first.esiName;
    else if (
      isUnspellable(info.esiName) ||
      (!isGlobal && isContested(functionNames.count(info.esiName), info.exported))
    )
      info.esiName = functionNames.fresh(info.esiName);
  }
}
