/** Runs one page in the current thread. */
import { createContext, Script } from "node:vm";
import type { Interrupter } from "../../../ir/evaluate/regex-budget.js";
import type { RequestOptions, RunResult, TraceEvent } from "../../../ir/evaluate/session.js";
import { runPrepared } from "../../../ir/pipeline/run.js";
import { writeError } from "../../io/streams.js";
import { placeOf, printable } from "../../report/render.js";
import { ready } from "./cache.js";
import type { Runnable, SiteFlags } from "./runnable.js";

/** Plain data, so that another thread can be given it. */
export interface Job {
  runnable: Runnable;
  flags: Omit<SiteFlags, "origin">;
  request: RequestOptions;
}

let guard: { script: Script; context: { match?: () => unknown } } | undefined;

/** Only a script's timeout can interrupt a regex that is backtracking. */
const interrupt: Interrupter = (match, timeout, onTimeout) => {
  guard ??= { script: new Script("match()"), context: createContext({}) };
  guard.context.match = match;
  try {
    return guard.script.runInContext(guard.context, { timeout });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return onTimeout();
  }
};

const printTrace = (event: TraceEvent): void => {
  const subject =
    event.kind === "branch" ? `${event.lineText.slice(event.column - 1, event.column + 59).trim()} → ` : "";
  writeError(`${placeOf(event)}: ${event.kind} ${printable(subject + event.message)}\n`);
};

export async function execute({ runnable, flags, request }: Job, more: RequestOptions): Promise<RunResult> {
  const { options, ...prepared } = await ready(runnable, flags);
  const { now, seed, dca, legacyOperators, allAnswers, alias, timeout } = flags;
  return runPrepared(prepared, {
    ...options,
    ...{ now, seed, dca, legacyOperators, allAnswers, alias, timeout, interrupt },
    geo: Object.fromEntries(flags.geo ?? []),
    variables: Object.fromEntries(flags.var ?? []),
    trace: flags.trace ? printTrace : undefined,
    ...request,
    ...more,
  });
}
