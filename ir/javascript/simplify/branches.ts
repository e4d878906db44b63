/** Tidies tests, branches and blocks. */

import type { Timeline } from "../analysis/timeline.js";
import { after, combined, ifElse, negation, truthy, typedLiteral } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { alwaysLeaves } from "../core/walk.js";

type If = core.If<typed.Operation>;

const outcomeOf = (test: typed.Test): boolean | undefined =>
  test.kind === "truthy" && !test.value.binding ? t.isNever(t.falsyPart(test.value.type)) : undefined;

/** The test of a decision that is made just before its one use, in place of that use. */
function spliced(body: typed.Statement[], test: typed.Test, timeline: Timeline): typed.Test | undefined {
  const last = body.at(-1);
  if (last?.kind !== "decide" || timeline.usesOf(last.target).length !== 1) return undefined;
  const into = (each: typed.Test): typed.Test | undefined => {
    if (each.kind === "truthy") return each.value.binding === last.target ? last.test : undefined;
    const inner = each.kind === "after" ? undefined : into(each.kind === "not" ? each.test : each.tests[0]);
    return (
      inner &&
      (each.kind === "all" || each.kind === "any"
        ? { ...each, tests: [inner, ...each.tests.slice(1)] }
        : negation(inner))
    );
  };
  const result = into(test);
  if (result) body.pop();
  return result;
}

/** With the statements that always run at its start, and without constants or needless levels. */
function tidied(test: typed.Test, timeline: Timeline): typed.Test {
  if (test.kind === "truthy") return test;
  if (test.kind === "after") {
    const inner = tidied(test.test, timeline);
    const whole = spliced(test.body, inner, timeline);
    return whole ? tidied(after(test.body, whole), timeline) : after(test.body, inner);
  }
  if (test.kind === "not") {
    const inner = tidied(test.test, timeline);
    const outcome = outcomeOf(inner);
    if (outcome !== undefined) return truthy(typedLiteral(!outcome));
    return inner.kind === "after" ? after(inner.body, negation(inner.test)) : negation(inner);
  }
  const { kind } = test;
  const parts = test.tests.map((each) => tidied(each, timeline)).filter((each) => outcomeOf(each) !== (kind === "all"));
  const [first, ...rest] = parts.slice(0, parts.findIndex((each) => outcomeOf(each) !== undefined) + 1 || parts.length);
  if (!first) return truthy(typedLiteral(kind === "all"));
  const tests = [first.kind === "after" ? first.test : first, ...rest].flatMap((each) =>
    each.kind === kind ? each.tests : each,
  );
  return after(first.kind === "after" ? first.body : [], combined(kind, tests));
}

/** A test that runs next, with its first statements moved to `done`. */
export function hoisted(test: typed.Test, done: typed.Statement[], timeline: Timeline): typed.Test {
  let rest = tidied(test, timeline);
  if (rest.kind === "after") {
    for (const node of rest.body) done.push(node);
    rest = rest.test;
  }
  const whole = spliced(done, rest, timeline);
  return whole ? hoisted(whole, done, timeline) : rest;
}

/** Leaves out the arms whose tests are known. `done` holds the statements before it. */
export function tidyIf(node: If, done: typed.Statement[], timeline: Timeline): typed.Statement[] | undefined {
  const [inner] = node.otherwise;
  if (node.otherwise.length === 1 && inner.kind === "if")
    Object.assign(node, { arms: [...node.arms, ...inner.arms], otherwise: inner.otherwise });
  const arms: If["arms"] = [];
  for (const arm of node.arms) {
    arm.test = arms.length === 0 ? hoisted(arm.test, done, timeline) : tidied(arm.test, timeline);
    const outcome = outcomeOf(arm.test);
    if (outcome === undefined) arms.push(arm);
    if (!outcome) continue;
    node.otherwise = arm.body;
    break;
  }
  node.arms = arms;
  return arms.length === 0 ? node.otherwise : undefined;
}

/** Takes out the jumps to the end of a block that would get there anyway. Gives how many. */
function dropLastBreaks(body: typed.Statement[], label: core.Label): number {
  const last = body.at(-1);
  if (last?.kind === "break") return last.label === label && body.pop() ? 1 : 0;
  const bodies =
    last?.kind === "if"
      ? [...last.arms.map((arm) => arm.body), last.otherwise]
      : last?.kind === "block"
        ? [last.body]
        : [];
  return bodies.reduce((count, inner) => count + dropLastBreaks(inner, label), 0);
}

export const tidyBlock = (
  { body, label, isHidden }: core.Block<typed.Operation>,
  timeline: Timeline,
): typed.Statement[] | undefined =>
  !isHidden && dropLastBreaks(body, label) >= timeline.breaksTo(label) ? body : undefined;

/** A loop that never gets to a second round is none. */
export function tidyLoop(node: core.Loop<typed.Operation>, timeline: Timeline): typed.Statement[] | undefined {
  const { at, label, body } = node;
  node.test = tidied(node.test, timeline);
  return alwaysLeaves(body) ? [{ kind: "block", at, label, body: [ifElse(at, node.test, body)] }] : undefined;
}
