/** From what a run has written to a program of the source core. */

import { createRoutine } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { someStatement } from "../../core/walk.js";
import { GROUP } from "../control/tests.js";
import type { Machine } from "../state/machine.js";
import { FloatingCode, unfolding } from "./floating.js";
import { schedule } from "./schedule.js";
import { settleScopes } from "./scopes.js";
import { shareCalls } from "./share.js";
import { Structure } from "./structure.js";
import { rewriteWithFunctions, walkWithFunctions } from "./walking.js";

/** Puts what each call has left in a block of its own, if its function has been called more than once. */
function markUnfoldings(m: Machine): void {
  const counts = new Map<source.Routine, number>();
  walkWithFunctions(m.out, (node) => {
    for (const { routine } of m.unfoldings.get(node) ?? []) counts.set(routine, (counts.get(routine) ?? 0) + 1);
  });
  rewriteWithFunctions(m.out, (statements) => {
    const [done, firsts] = [[] as source.Statement[], [] as source.Statement[]];
    for (const node of statements) {
      done.push(node);
      firsts.push(node);
      for (const { first, routine } of m.unfoldings.get(node) ?? []) {
        const from = (counts.get(routine) as number) > 1 ? firsts.lastIndexOf(first) : -1;
        const body = from < 0 ? [] : done.slice(from);
        // A jump out of the call is best left where it is.
        if (from < 0 || jumpsOutOf(body)) continue;
        done.splice(from, body.length, unfolding(first.at, routine, body));
        firsts.length = from + 1;
      }
    }
    return done;
  });
}

function jumpsOutOf(statements: readonly source.Statement[]): boolean {
  const labels = new Set<core.Label>();
  return someStatement(statements, (node) => {
    if ("label" in node && node.kind !== "break") labels.add(node.label);
    return node.kind === "break" && !labels.has(node.label);
  });
}

const withoutGroups = (statements: source.Statement[]): source.Statement[] =>
  statements.flatMap((node) => (node.kind === "block" && node.label === GROUP ? node.body : node));

export function finishProgram(m: Machine): { program: source.Program; hasShared: boolean } {
  const { out: body, program } = m;
  m.known.undo(0);
  markUnfoldings(m);
  const code = new FloatingCode(m).run(body);
  rewriteWithFunctions(body, withoutGroups);
  schedule(body, code);
  rewriteWithFunctions(body, new Structure(m.tested).rewrite);
  const hasShared = shareCalls(m, body);
  const page = { ...createRoutine("", program.page.at, undefined, false), body };
  return { program: { ...program, page, ...settleScopes(page) }, hasShared };
}
