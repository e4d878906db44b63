/** Takes a refused operation out of a program, with all that depends on it, so that the next refusal can be found. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { contains } from "../../../grammar/source/span.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { forEachPart, someStatement } from "../core/walk.js";
import { rewriteWithFunctions, routineIn, walkWithFunctions } from "./finish/walking.js";

/** Gives whether it has found the operation. */
export function dropRefused({ page }: source.Program, problem: Problem): boolean {
  const [lost, dropped] = [new Set<core.Binding>(), new Set<source.Statement>()];
  const isRefused = (node: source.Statement): boolean =>
    node.kind === "compute" &&
    node.operation.name !== "declare" &&
    (node.operation.name === "refuse" ? node.operation.problem === problem : contains(problem.span, node.at));
  const drop = (statement: source.Statement): void =>
    walkWithFunctions([statement], (node) => {
      dropped.add(node);
      forEachPart(node, { target: (binding) => lost.add(binding) });
      const changed = node.kind === "compute" && node.operation.name === "set" && node.operands[0].binding;
      if (changed) lost.add(changed);
    });
  const depends = (node: source.Statement): boolean => {
    let does = someStatement(routineIn(node)?.body ?? [], (inner) => dropped.has(inner));
    forEachPart(node, {
      operand({ binding }) {
        does ||= binding !== undefined && lost.has(binding);
      },
    });
    return does;
  };
  for (let size = -1; size < dropped.size; ) {
    size = dropped.size;
    walkWithFunctions(page.body, (node) => !dropped.has(node) && (isRefused(node) || depends(node)) && drop(node));
  }
  rewriteWithFunctions(page.body, (statements) => statements.filter((node) => !dropped.has(node)));
  return dropped.size > 0;
}
