/** The passes that decide what a program tells the interpreter. A watched program is the built one plus probes. */

import type { Watched } from "../../../grammar/esi/watch.js";
import { compute, createBinding, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { rewriteBodies, rewriteStatements } from "../core/walk.js";
import { dropUnused } from "../simplify/unused.js";
import { withMessage } from "./inspect.js";

const routinesOf = ({ page, functions }: typed.Program): typed.Routine[] => [page, ...functions];

/** Keeps only the counters for coverage. Gives whether a watched run would have had anything to look at. */
export function dropProbes(program: typed.Program): boolean {
  let hasWatches = false;
  const isKept = (node: typed.Statement): boolean => {
    if (node.kind !== "compute") {
      hasWatches ||= node.kind === "loop";
      return true;
    }
    const { operation } = node;
    const isProbe = operation.name === "probe" && operation.what !== "count";
    hasWatches ||= isProbe || operation.name === "assume" || (operation.name === "arithmetic" && operation.mayOverflow);
    return !isProbe;
  };
  for (const { body } of routinesOf(program)) rewriteBodies(body, (statements) => statements.filter(isKept));
  return hasWatches;
}

/** The statement with a check of what it takes for granted. */
function checked(node: typed.Statement): typed.Statement | typed.Statement[] {
  if (node.kind !== "compute" || !node.target) return node;
  const { at, operation, operands, target } = node;
  const probe = (what: Watched, value: core.Operand): typed.Statement =>
    compute<typed.Operation>(at, undefined, { name: "probe", what }, [{ ...value }]);
  if (operation.name === "arithmetic") return operation.mayOverflow ? [node, probe("integer", use(target))] : node;
  if (operation.name !== "assume") return node;
  const [value] = operands;
  if (operation.what === "divisor") return [probe("number", value), node];
  const isInteger = createBinding(target.owner, at, "", t.ofKinds(t.BOOLEAN));
  return [
    compute<typed.Operation>(at, isInteger, { name: "is", members: t.ofKinds(t.INTEGER) }, [{ ...value }]),
    probe("number", use(isInteger)),
    node,
  ];
}

const isReliedOn = (node: typed.Statement): boolean =>
  node.kind === "compute" && "isReliedOn" in node.operation && node.operation.isReliedOn === true;

export function addWatches(program: typed.Program): void {
  program.isWatched = true;
  for (const routine of routinesOf(program))
    rewriteStatements(routine.body, (node) =>
      node.kind === "compute" && node.operation.name === "probe" && /^(?:log|uncaught)$/.test(node.operation.what)
        ? withMessage(node, routine, node.operation.what === "log" ? " " : "")
        : isReliedOn(node)
          ? checked(node)
          : node,
    );
  // Other arithmetic, such as a sum that is worked out again to wrap, meets a limit only if its result is used.
  dropUnused(program);
  for (const { body } of routinesOf(program))
    rewriteStatements(body, (node) => (isReliedOn(node) ? node : checked(node)));
}
