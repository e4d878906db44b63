/** Runs all of a program that does not depend on the request, and leaves a program of what does. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { alwaysThrows, buildOnly } from "../../../grammar/diagnostics/javascript.js";
import { overLimit } from "../../../grammar/diagnostics/syntax.js";
import type * as source from "../core/source.js";
import { runToExit } from "./control/paths.js";
import { finishProgram } from "./finish/finish.js";
import { Fault } from "./natives/host.js";
import { dataUnder } from "./realm/costs.js";
import { isStackOverflow } from "./rules/conversions.js";
import { Budget } from "./state/budget.js";
import type { EvaluateOptions, Lessons, Machine } from "./state/machine.js";
import { GivenUp, Thrown, Unfit } from "./state/signals.js";
import { Evaluator } from "./statements.js";

/** Each run after the first starts with what those before it have shown. */
const MOST_RUNS = 8;

export interface Evaluated {
  /** Absent if it has given up, and then `problems` says why. */
  program?: source.Program;
  problems: Problem[];
  /** Whether it has left the edge more to do for the sake of size, so that a run without that would leave another program. */
  isCompacted: boolean;
}

function runPage(m: Machine): void {
  runToExit(m, () => {
    try {
      for (const node of m.program.page.body) {
        m.run([node]);
        m.heap.forget();
      }
      return undefined;
    } catch (signal) {
      if (signal instanceof Thrown) warnOfThrow(m, signal);
      throw signal;
    }
  });
}

/** A built-in that throws on known values, outside any branch, fails every request. */
function warnOfThrow(m: Machine, { value, at }: Thrown): void {
  const [name, message] = ["name", "message"].map((key) => dataUnder(value, key));
  const isOwn = m.thrownAt === at;
  if (!isOwn && typeof message === "string") m.warnings.push(alwaysThrows(at, `${name}: ${message}`));
}

export function evaluate(program: source.Program, options: EvaluateOptions): Evaluated {
  const lessons: Lessons = { unstable: new Set(), recursive: new Set(), uncopied: new Set() };
  const budget = new Budget(program.page.at);
  for (let run = 1; ; run++) {
    const m = new Evaluator(program, options, lessons, budget);
    let problem: Problem | undefined;
    try {
      runPage(m);
      if (!m.mustRestart && m.heap.unstable.size === 0) {
        const { program: left, hasShared } = finishProgram(m);
        return { program: left, problems: m.warnings, isCompacted: hasShared || m.counts.compactions > 0 };
      }
    } catch (signal) {
      if (signal instanceof Fault) throw signal.error;
      if (!(signal instanceof GivenUp || signal instanceof Unfit || isStackOverflow(signal))) throw signal;
      problem =
        signal instanceof GivenUp
          ? signal.problem
          : overLimit(
              m.at,
              signal instanceof Unfit
                ? "This cannot be run while building"
                : "Running this while building nests too deep",
              "Write it as a plain loop.",
            );
    }
    const { size } = lessons.unstable;
    for (const site of m.heap.unstable) lessons.unstable.add(site);
    if (run === MOST_RUNS || budget.isSpent || (!m.mustRestart && lessons.unstable.size === size))
      return {
        problems: [problem ?? buildOnly(m.at, "An object that changes after a function at the edge has read it")],
        isCompacted: m.counts.compactions > 0,
      };
  }
}
