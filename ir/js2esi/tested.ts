/** A variable that only decides branches may hold a truth value as the edge spells it, which is shorter than making 1 or 0. */

import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { forEachPart } from "../../grammar/js/walk.js";
import { isLogical } from "../../grammar/operators.js";
import type { Binding } from "../bind/model.js";
import type { Lowering } from "./context.js";

function findTested({ program }: Lowering): Set<ast.Node> {
  const tested = new Set<ast.Node>();
  const note = (source: ast.Expression): void => {
    const node = ungroup(source);
    if (node.type === "Identifier") tested.add(node);
    else if (node.type === "Binary" && isLogical(node.operator)) node.operands.forEach(note);
  };
  const visit = (node: ast.Node): void => {
    if (node.type === "If") for (const { test } of node.branches) note(test);
    else if (node.type === "Unary" && node.operator === "!") note(node.operand);
    else if ((node.type === "Conditional" || node.type === "While" || node.type === "For") && node.test)
      note(node.test);
    forEachPart(node, visit);
  };
  for (const file of new Set([program.entry, ...program.targets.values()])) file.program.body.forEach(visit);
  return tested;
}

export function isOnlyTested(cx: Lowering, { reads, exported, esiName, scope }: Binding): boolean {
  const { hasEval, rawWords } = cx.scopes;
  if (reads.length === 0 || exported || rawWords.has(esiName) || (hasEval && !scope.owner)) return false;
  cx.tested ??= findTested(cx);
  return reads.every((read) => cx.tested?.has(read));
}
