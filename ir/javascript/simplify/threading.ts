/** A branch that only chooses between an object and nothing, and a test right after it of which it was, become one. */

import type { Timeline } from "../analysis/timeline.js";
import { after } from "../core/build.js";
import type * as core from "../core/nodes.js";
import { isShape } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { forEachPart, walk } from "../core/walk.js";

type If = core.If<typed.Operation>;
type Arm = If["arms"][number];

/** `before` stands just before the arm's own test. */
function threaded(before: typed.Statement | undefined, { test, body }: Arm, timeline: Timeline): Arm | undefined {
  const target = test.kind === "truthy" ? test.value.binding : undefined;
  if (!target || target.isCaptured || before?.kind !== "if" || before.arms.length > 1 || before.otherwise.length !== 1)
    return undefined;
  const [found, none] = [before.arms[0].body.at(-1), before.otherwise[0]].map((node) =>
    node?.kind === "compute" && node.operation.name === "copy" && node.target === target ? node.operands[0] : undefined,
  );
  if (
    !found?.binding ||
    !none ||
    !t.isOnly(none.type, t.NULLISH) ||
    !isShape(found.type.things[0]) ||
    found.type.kinds !== 0
  )
    return undefined;
  const uses: core.Operand[] = [];
  walk(body, (node) => forEachPart(node, { operand: (operand) => operand.binding === target && uses.push(operand) }));
  const isAlone = timeline.definitionsOf(target).length === 2 && timeline.definitionsOf(found.binding).length === 1;
  if (!isAlone || uses.length !== timeline.usesOf(target).length - 1) return undefined;
  for (const operand of uses) Object.assign(operand, found);
  return { test: before.arms[0].test, body: [...before.arms[0].body.slice(0, -1), ...body] };
}

/** `done` holds the statements before the `if`. Gives whether it has changed. */
export function threadBranches({ arms }: If, done: typed.Statement[], timeline: Timeline): boolean {
  let hasChanged = false;
  for (const [at, { test, body }] of arms.entries()) {
    const [prelude, own] = test.kind === "after" ? [test.body, test.test] : [at === 0 ? done : [], test];
    const arm = threaded(prelude.at(-1), { test: own, body }, timeline);
    if (!arm) continue;
    prelude.pop();
    arms[at] = prelude === done ? arm : { ...arm, test: after(prelude, arm.test) };
    hasChanged = true;
  }
  return hasChanged;
}
