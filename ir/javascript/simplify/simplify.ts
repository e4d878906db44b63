/** From the typed core to less of it. What it does never depends on `-O`. */

import { Timeline } from "../analysis/timeline.js";
import type * as typed from "../core/typed.js";
import { alwaysLeaves, rewriteBodies, someStatement } from "../core/walk.js";
import { hoisted, tidyBlock, tidyIf, tidyLoop } from "./branches.js";
import { collapseChoices, sinkInto } from "./choices.js";
import { propagateCopies } from "./copies.js";
import { countLoop } from "./loops.js";
import { splitObject } from "./objects.js";
import { threadBranches } from "./threading.js";
import { dropUnused } from "./unused.js";

/** Each round works on what the one before it has left. Every round leaves a correct program. */
const MOST_ROUNDS = 4;

/** What takes the place of a statement, if anything. `done` holds those before it. */
function rewritten(node: typed.Statement, done: typed.Statement[], timeline: Timeline): typed.Statement[] | undefined {
  switch (node.kind) {
    case "if":
      return (
        tidyIf(node, done, timeline) ??
        (threadBranches(node, done, timeline) ? [node] : collapseChoices(node, timeline))
      );
    case "block":
      return tidyBlock(node, timeline);
    case "loop":
      return tidyLoop(node, timeline);
    case "decide":
      node.test = hoisted(node.test, done, timeline);
      return undefined;
    default:
      return splitObject(node, timeline) ?? (sinkInto(done.at(-1), node, timeline) ? [] : undefined);
  }
}

/** Gives whether any statement has been replaced. */
function restructure(program: typed.Program): boolean {
  const timeline = new Timeline(program);
  let hasChanged = false;
  const rewrite = (body: typed.Statement[]): typed.Statement[] => {
    const done: typed.Statement[] = [];
    for (const node of body) {
      const result = rewritten(node, done, timeline);
      hasChanged ||= result !== undefined;
      if (result) for (const each of result) done.push(each);
      else done.push(node);
      if (alwaysLeaves(done)) break;
    }
    return done;
  };
  for (const { body } of [program.page, ...program.functions]) rewriteBodies(body, rewrite);
  return hasChanged;
}

function tidy(program: typed.Program): void {
  for (let round = 0; ; round++) {
    propagateCopies(program, new Timeline(program));
    dropUnused(program);
    if (round === MOST_ROUNDS || !restructure(program)) return;
  }
}

/** Gives whether there was one to count. */
function countLoops(program: typed.Program): boolean {
  const routines = [program.page, ...program.functions].filter(({ body }) =>
    someStatement(body, ({ kind }) => kind === "loop"),
  );
  const timeline = routines.length > 0 ? new Timeline(program) : undefined;
  for (const routine of timeline ? routines : [])
    rewriteBodies(routine.body, (body) =>
      body.flatMap((node) => (node.kind === "loop" && countLoop(node, body, routine, timeline as Timeline)) || node),
    );
  return routines.length > 0;
}

export function simplify(program: typed.Program): void {
  tidy(program);
  if (countLoops(program)) tidy(program);
  dropUnused(program);
}
