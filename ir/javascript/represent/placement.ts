/** Which values get a variable. Any other is worked out where it is used, so that small steps join into expressions. */

import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type { Resource } from "../analysis/access.js";
import { changesAnything } from "../analysis/access.js";
import type { Point, Timeline, Use } from "../analysis/timeline.js";
import { integerOf } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { rewriteBodies } from "../core/walk.js";

/** Keeps an expression well inside the depth that ESI may have. */
const MOST_DEPTH = 32;

/** A lookup that may find nothing is cheaper to repeat this often than to store. */
const MOST_REPEATS = 3;

export type Step = typed.Compute | core.Decide<typed.Operation>;

/** Where a step's code ends up. */
interface Home {
  time: number;
  depth: number;
}

const isLookup = (operation: typed.Operation): boolean =>
  operation.name === "request"
    ? !operation.isSearched && isRequestVariable(operation.variable)
    : operation.name === "item" || operation.name === "field";

/** Whether the use is the first thing that happens after the step, in a statement that is written where it stands. */
function isNext(
  { node }: Point,
  { node: user, operand }: Use,
  next: ReadonlyMap<typed.Statement, typed.Statement>,
): boolean {
  if (next.get(node) !== user) return false;
  if (user.kind === "compute") return /^(?:copy|print)$/.test(user.operation.name) && user.operands.length === 1;
  let test = user.kind === "if" ? user.arms[0].test : undefined;
  while (test?.kind === "not") test = test.test;
  return user.kind === "return" || (test?.kind === "truthy" && test.value === operand);
}

/** The steps that have no variable, by their targets. */
export function forwardedSteps(routines: typed.Routine[], timeline: Timeline): Map<core.Binding, Step> {
  const forwarded = new Map<core.Binding, Step>();
  const homes = new Map<typed.Statement, Home>();
  /** The steps whose code is written more than once. */
  const repeated = new Set<typed.Statement>();
  const next = new Map<typed.Statement, typed.Statement>();
  const noteOrder = (body: typed.Statement[]): typed.Statement[] => {
    for (let at = 1; at < body.length; at++) next.set(body[at - 1], body[at]);
    return body;
  };
  for (const { body } of routines) rewriteBodies(body, noteOrder);
  const homeOf = ({ node, time }: Use): Home => homes.get(node) ?? { time, depth: 0 };
  /** Skips the steps that only add a constant to an integer from one of ESI's functions, or compare it with one. */
  const throughIntegers = (first: Point, given: Use): [Point, Use] => {
    let [point, use] = [first, given];
    const isCall = first.node.kind === "compute" && first.node.operation.name === "builtin";
    for (let user = use.node; isCall && user.kind === "compute" && homes.has(user); user = use.node) {
      const isPlain =
        /^(?:arithmetic|order)$/.test(user.operation.name) &&
        user.operands.every((each) => each === use.operand || integerOf(each) !== undefined);
      if (!isPlain || next.get(point.node) !== user) break;
      [point, use] = [use, timeline.usesOf(user.target as core.Binding)[0]];
    }
    return [point, use];
  };
  for (const point of timeline.steps.toReversed()) {
    const node = point.node as Step;
    const { target } = node;
    if (target?.name !== "" || target.isCaptured || timeline.definitionsOf(target).length > 1) continue;
    const uses = timeline.usesOf(target);
    const isChanged = ({ node: user, operand }: Use): boolean =>
      user.kind === "compute" && user.operation.name === "append" && user.operands[0] === operand;
    if (uses.length === 0 || uses.some((each) => each.loop !== point.loop || isChanged(each))) continue;
    const access = node.kind === "compute" ? timeline.effects.access(node) : undefined;
    if (node.kind === "decide" || !access || changesAnything(access)) {
      const last = uses.length === 1 ? throughIntegers(point, uses[0]) : undefined;
      if (last && isNext(last[0], last[1], next) && !homes.has(last[1].node)) forwarded.set(target, node);
      continue;
    }
    const isRepeated = uses.length > 1 || repeated.has(uses[0].node);
    const mayRepeat =
      isLookup(node.operation) && (node.operation.name === "request" || target.type.kinds & t.UNDEFINED);
    if (isRepeated && (!mayRepeat || uses.length > MOST_REPEATS)) continue;
    const places = uses.map(homeOf);
    const home = {
      time: Math.max(...places.map(({ time }) => time)),
      depth: Math.max(...places.map(({ depth }) => depth)) + 1,
    };
    const isWritten = (resource: Resource | undefined): boolean =>
      resource !== undefined && timeline.countWrites(resource, { start: point.time + 1, end: home.time - 1 }) > 0;
    if (
      home.depth > MOST_DEPTH ||
      node.operands.some(({ binding }) => isWritten(binding)) ||
      [...access.reads].some(isWritten)
    )
      continue;
    forwarded.set(target, node);
    homes.set(node, home);
    if (isRepeated) repeated.add(node);
  }
  return forwarded;
}
