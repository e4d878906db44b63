/** Going through a program together with the functions that it makes. */

import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { forEachPart, rewriteBodies, walk } from "../../core/walk.js";

export const routineIn = (node: source.Statement): source.Routine | undefined =>
  node.kind === "compute" && node.operation.name === "closure" ? node.operation.routine : undefined;

export function walkWithFunctions(
  statements: readonly source.Statement[],
  visit: (node: source.Statement) => void,
): void {
  walk(statements, (node) => {
    visit(node);
    const routine = routineIn(node);
    if (routine) walkWithFunctions(routine.body, visit);
  });
}

export function rewriteWithFunctions(
  statements: source.Statement[],
  rewrite: (list: source.Statement[]) => source.Statement[],
): void {
  rewriteBodies(statements, (list) => {
    for (const node of list) {
      const routine = routineIn(node);
      if (routine) rewriteWithFunctions(routine.body, rewrite);
    }
    return rewrite(list);
  });
}

/** Visits every binding that the statements read. */
export function forEachRead(statements: readonly source.Statement[], visit: (binding: core.Binding) => void): void {
  const operand = ({ binding }: core.Operand): unknown => binding && visit(binding);
  walkWithFunctions(statements, (node) => forEachPart(node, { operand }));
}
