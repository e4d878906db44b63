/** Turns the problems of one call into the diagnostics that it returns. */
import { LIMITS } from "../limits.js";
import type { SourceFile, Sources } from "../source/sources.js";
import type { Span } from "../source/span.js";
import { type Diagnostic, isError, type Problem } from "./diagnostic.js";
import { overLimit } from "./syntax.js";

/** By diagnostic code. Errors of the compiler itself cannot be changed. */
export type Severities = Readonly<Record<string, "off" | "warning" | "error">>;

export const withSeverities = (problems: Problem[], severities: Severities = {}): Problem[] =>
  problems.flatMap((problem) => {
    const severity = Object.hasOwn(severities, problem.code) ? severities[problem.code] : problem.severity;
    return severity === "off" ? [] : { ...problem, severity };
  });

/** In order of place, each once, and with no more errors than anyone would read. */
export function describeAll(
  problems: readonly Problem[],
  sources: Sources,
  importers?: ReadonlyMap<SourceFile, Span>,
): Diagnostic[] {
  const seen = new Set<string>();
  let errors = 0;
  return problems
    .filter((problem) => {
      const key = `${problem.span.start} ${problem.code} ${problem.message}`;
      return !seen.has(key) && seen.add(key) && !(isError(problem) && ++errors > LIMITS.reportedErrors);
    })
    .sort((a, b) => a.span.start - b.span.start)
    .map((problem) => sources.describe(problem, importers));
}

/** The stated limits keep the stack shallow. Should some mix of them still exhaust it, that too is reported and not thrown. */
export function stackProblem(error: unknown, start = 0): Problem {
  if (!(error instanceof RangeError || (error instanceof Error && error.name === "InternalError"))) throw error;
  return overLimit(
    { start, end: start },
    "This is nested too deeply, or grows too large, to be processed",
    "Move the inner parts into variables or functions.",
  );
}
