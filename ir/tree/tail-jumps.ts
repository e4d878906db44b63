import { choose, negate } from "./build.js";
import type { Choose, Statement } from "./nodes.js";
import { alwaysLeaves } from "./queries.js";
import { withWhen } from "./rewrite.js";
import { someStatement } from "./walk.js";

/** Picks out the jumps of interest, which are `Break` or `Return` statements. */
export type JumpTest = (node: Statement) => boolean;

/** Each guard nests the rest one level deeper. */
const MOST_GUARDS = 8;

/** `if (c) {} else { x }` is `if (!c) { x }`. */
export function tidyChoose(node: Choose): Choose {
  const last = node.whens[node.whens.length - 1];
  if (node.otherwise?.length === 0) return choose(node, node.whens);
  if (!node.otherwise || last.body.length > 0) return node;
  return choose(node, [...node.whens.slice(0, -1), withWhen(last, negate(last.test), node.otherwise)]);
}

/**
 * Does away with jumps to the end of `body` by moving what follows each one into the branch that does not take it.
 * Gives up where that would repeat code, or where a jump leaves a loop or a `try`.
 */
export function removeJumps(
  body: Statement[],
  isJump: JumpTest,
  replace: (jump: Statement) => Statement[],
  guards = 0,
): Statement[] | undefined {
  const at = body.findIndex((node) => someStatement([node], isJump));
  if (at < 0) return body;
  const node = body[at];
  const before = body.slice(0, at);
  if (isJump(node)) return [...before, ...replace(node)];
  if (node.type !== "Choose" || guards >= MOST_GUARDS) return undefined;

  const rest = body.slice(at + 1);
  const branches = [...node.whens.map((each) => each.body), node.otherwise ?? []];
  const open = branches.map((branch) => !alwaysLeaves(branch));
  if (rest.length > 0 && open.filter(Boolean).length > 1) return undefined;
  const rewritten: Statement[][] = [];
  for (const [index, branch] of branches.entries()) {
    const result = removeJumps(open[index] ? [...branch, ...rest] : branch, isJump, replace, guards + 1);
    if (!result) return undefined;
    rewritten.push(result);
  }
  const whens = node.whens.map((each, index) => withWhen(each, each.test, rewritten[index]));
  return [...before, tidyChoose(choose(node, whens, rewritten[whens.length]))];
}
