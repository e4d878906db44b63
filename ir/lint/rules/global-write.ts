import { globalWrite } from "../../../grammar/diagnostics/lint.js";
import type { FunctionInfo } from "../../bind/model.js";
import type { BuiltinRule } from "../rule.js";

export const globalWriteRule: BuiltinRule = ({ scopes }, report) => {
  // An inline function sets the real variable, unless it is expanded inside an ordinary one.
  const runsInCall = new Set<FunctionInfo | null>(scopes.functions.filter(({ inline }) => !inline));
  for (const info of runsInCall) for (const callee of info?.callees ?? []) runsInCall.add(callee);
  for (const { name, scope, writes, usedAtTopLevel, declaration } of scopes.bindings) {
    if (scope.owner || !(usedAtTopLevel || declaration)) continue;
    for (const { target, from, by } of writes)
      if (runsInCall.has(from) && by.type !== "Call") report(globalWrite(target, name));
  }
  return undefined;
};
