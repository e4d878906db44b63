import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { lookupRoot } from "../../grammar/js/ast-queries.js";
import { DICTIONARY, isOnly, LIST, STRING, UNDEFINED } from "../../grammar/types.js";
import type { Scopes } from "./model.js";
import type { TypeInference } from "./types.js";

const isNotNumeric = (types: TypeInference, node: ast.Expression): boolean =>
  isOnly(types.certain(node) & ~UNDEFINED, STRING | LIST | DICTIONARY);

/** For `??`, `||` as a value, and `|`: how many operands, from the left, are looked up with the rest as their default. */
export function countDefaulted(scopes: Scopes, types: TypeInference, node: ast.Binary): number {
  const { operator, operands } = node;
  const last = operands.length - 1;
  if (operator === "??") return last;
  const lookups = types.countLookups(node);
  if (operator === "||") return lookups;
  if (lookups === 0 || (lookups === last && isNotNumeric(types, operands[last]))) return lookups;
  const isRequest = (operand: ast.Expression): boolean =>
    isRequestVariable(scopes.variableOf.get(lookupRoot(operand) as ast.Identifier)?.esiName ?? "");
  return operands.slice(0, lookups).findLastIndex(isRequest) + 1;
}
