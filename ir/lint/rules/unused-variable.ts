import { unusedVariable } from "../../../grammar/diagnostics/lint.js";
import { contains } from "../../../grammar/source/span.js";
import type { BuiltinRule } from "../rule.js";

export const unusedVariableRule: BuiltinRule = ({ scopes, facts, trees }, report) => {
  const { readsAll, pinned, raw } = facts.boundary;
  const flatReads = new Set(
    scopes.bindings
      .filter(({ reads, writes }) => reads.length > 0 && writes.length === 0)
      .map(({ esiName }) => esiName),
  );
  for (const binding of scopes.bindings) {
    const { name, esiName, kind, reads, writes, scope, exported, isItem } = binding;
    if (reads.length > 0 || writes.length === 0 || kind === "parameter" || isItem || exported || name.startsWith("_"))
      continue;
    const isSeenOutside =
      pinned.has(esiName) || raw.has(esiName) || flatReads.has(esiName) || (readsAll && !scope.owner);
    // A library may well hold more than this program needs.
    if (!isSeenOutside && contains(trees[0], writes[0].target)) report(unusedVariable(writes[0].target, name));
  }
  return undefined;
};
