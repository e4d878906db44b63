/** Gives the locals of each function names of their own, so that every later pass can go by name alone. */
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../../grammar/esi/variables.js";
import type { Boundary } from "../analyze/boundary.js";
import { collectUsage, itemOf, type VariableUsage } from "../analyze/usage.js";
import type * as ir from "../tree/nodes.js";
import { renameAll, rewriteStatements } from "../tree/rewrite.js";

/** No ESI name holds this, and renaming removes it again. */
export const LOCAL_MARK = "#";

export const isLocal = (name: string): boolean => name.includes(LOCAL_MARK);

/**
 * Whether a function's assignments leak, and whether it sees its caller's, is unknown. So a name counts as local only if
 * no function reads it before setting it, and it is either declared there or unknown to the top level.
 */
export function localize(body: ir.Statement[], boundary: Boundary): ir.Statement[] {
  const { functions, variables } = collectUsage(body);
  let count = 0;
  return rewriteStatements(body, (node) => {
    if (node.type !== "Function") return node;
    const declared = new Set(node.locals);
    const suffix = LOCAL_MARK + count++;
    const isOwn = ({ name, exposedInFunction, hasCompanions, setInFunction, atTop }: VariableUsage): boolean =>
      setInFunction &&
      !exposedInFunction &&
      !hasCompanions &&
      !itemOf(name, variables) &&
      !boundary.raw.has(name) &&
      !boundary.kept.has(name) &&
      (declared.has(name) || !(atTop || boundary.writesAll)) &&
      name !== ARGUMENTS &&
      name !== DEFAULT_CAPTURES &&
      !isRequestVariable(name);
    const own = new Map(
      functions
        .get(node.name)
        ?.variables.filter(isOwn)
        .map(({ name }) => [name, name + suffix]),
    );
    return renameAll([node], (name) => own.get(name) ?? name);
  });
}
