/** Which variables, and which parts of them, an expression may give the very value of. */
import type * as ast from "../../grammar/js/ast.js";
import { keyOfLookup, lookupObject, outcomesOf, ungroup } from "../../grammar/js/ast-queries.js";
import { mayGiveDefault } from "../../grammar/operators.js";
import type { Binding, Scopes } from "./model.js";
import type { Path } from "./sharing.js";

export interface Origin {
  binding: Binding;
  path: Path;
}

/** The expressions, one of which is the value of `node`. Undefined if it makes a value of its own. */
export function choicesOf(node: ast.Expression): ast.Expression[] | undefined {
  if (node.type === "Conditional") return outcomesOf(node);
  if (node.type === "Sequence") return node.expressions.slice(-1);
  return node.type === "Binary" && mayGiveDefault(node.operator) ? node.operands : undefined;
}

/** `below` is the path from the value of `source` down to the part that is asked about. */
export function originsOf(scopes: Scopes, source: ast.Expression, below: Path = []): Origin[] {
  const node = ungroup(source);
  if (node.type === "Identifier") {
    const binding = scopes.variableOf.get(node);
    return binding ? [{ binding, path: below }] : [];
  }
  if (node.type === "Assignment") return originsOf(scopes, node.target, below);
  const object = lookupObject(node);
  if (object) return originsOf(scopes, object, [keyOfLookup(node), ...below]);
  return choicesOf(node)?.flatMap((choice) => originsOf(scopes, choice, below)) ?? [];
}
