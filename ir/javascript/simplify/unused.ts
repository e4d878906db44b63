/** Drops what makes no difference: statements, functions, parameters, results, and the keys of objects. */

import { shapesIn } from "../analysis/access.js";
import { Liveness } from "../analysis/liveness.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { forEachPart } from "../core/walk.js";

function trimStep(node: typed.Compute, live: Liveness): void {
  const { operation, operands, target } = node;
  const shape = target && shapesIn(target.type)[0];
  if (target && !live.has(target)) node.target = undefined;
  if (operation.name === "invoke")
    node.operands = operands.filter((_, at) => live.has(operation.routine.parameters[at]));
  else if (operation.name === "record" && shape) {
    node.operands = operands.filter((_, at) => live.readsKey(shape, operation.keys[at]));
    node.operation = { ...operation, keys: operation.keys.filter((key) => live.readsKey(shape, key)) };
  } else if (operation.name === "list" && operation.details > 0 && shape && !live.readsDetails(shape)) {
    node.operands = operands.slice(0, -operation.details);
    node.operation = { ...operation, details: 0 };
  }
}

export function dropUnused(program: typed.Program): void {
  const live = new Liveness(program);
  const reached = new Set([program.page, ...program.functions.filter(({ isExported }) => isExported)]);
  for (const routine of reached) {
    const givesNothing = !live.usesResult(routine) && !t.isNever(routine.result);
    const sweep = (body: typed.Statement[]): void => {
      let kept = 0;
      for (const node of body) {
        if (!live.has(node)) continue;
        body[kept++] = node;
        if (node.kind === "compute") {
          trimStep(node, live);
          if (node.operation.name === "invoke") reached.add(node.operation.routine);
          continue;
        }
        if (node.kind === "if") node.arms = node.arms.filter((arm) => live.has(arm));
        if (node.kind === "return" && givesNothing) node.value = undefined;
        forEachPart(node, { body: sweep });
      }
      body.length = kept;
    };
    sweep(routine.body);
    if (givesNothing) routine.result = t.ofKinds(t.UNDEFINED);
  }
  program.functions = program.functions.filter((routine) => reached.has(routine));
  for (const routine of program.functions) routine.parameters = routine.parameters.filter((each) => live.has(each));
}
