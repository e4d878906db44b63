import { constReassigned } from "../../../grammar/diagnostics/lint.js";
import type { BuiltinRule } from "../rule.js";

export const constReassignedRule: BuiltinRule = ({ scopes }, report) => {
  for (const { kind, name, declaration, writes } of scopes.bindings) {
    if (kind !== "const" || !declaration) continue;
    // `push` is recorded as a write, but in JavaScript it leaves the constant as it is.
    for (const { target, by } of writes)
      if (target !== declaration && by.type !== "Call") report(constReassigned(target, name, declaration));
  }
  return undefined;
};
