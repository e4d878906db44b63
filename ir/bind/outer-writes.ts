import type * as ast from "../../grammar/js/ast.js";
import type { FunctionInfo, Scopes } from "./model.js";

/** The assignments that JavaScript would make to a top-level variable, and that stay inside a call at the edge. */
export function lostWrites(scopes: Scopes): ast.Identifier[] {
  // An inline function sets the real variable, unless it is expanded inside an ordinary one.
  const runsInCall = new Set<FunctionInfo | null>(scopes.functions.filter(({ inline }) => !inline));
  for (const info of runsInCall) for (const callee of info?.callees ?? []) runsInCall.add(callee);
  return scopes.bindings
    .filter(({ scope, usedAtTopLevel, declaration }) => !scope.owner && (usedAtTopLevel || declaration))
    .flatMap(({ writes }) => writes.filter(({ from, by }) => runsInCall.has(from) && by.type !== "Call"))
    .map(({ target }) => target);
}
