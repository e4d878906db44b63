import { unusedVariable } from "../../../grammar/diagnostics/lint.js";
import type { BuiltinRule } from "../rule.js";

/** `unused-variable` for the javascript dialect. */
export const unusedNameRule: BuiltinRule = ({ entryNames, facts }, report) => {
  for (const { name, kind, reads, declaration, isExported, isItem } of new Set(entryNames?.nameOf.values())) {
    const isVariable = kind === "let" || kind === "const" || kind === "var";
    if (
      isVariable &&
      reads === 0 &&
      !isExported &&
      !isItem &&
      !name.startsWith("_") &&
      !facts.boundary.pinned.has(name)
    )
      report(unusedVariable(declaration, name));
  }
  return undefined;
};
