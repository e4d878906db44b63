/** Bounds the time that one run spends on regexes. */

import { plural } from "../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import type { Edge } from "./edge.js";
import { matchBytes, type RegexGuard } from "./regex.js";
import type { Value } from "./values.js";

/** Runs a match, and calls `onTimeout` if it takes longer than this. */
export type Interrupter = <Result>(match: () => Result, milliseconds: number, onTimeout: () => never) => Result;

/** Even a match in linear time takes long once its subject and its pattern multiply to this. */
const LONG_MATCH = 1_000_000;

export class RegexBudget {
  private spent = 0;

  /** Without `interrupt`, the limit holds only between matches. */
  constructor(
    private readonly interrupt: Interrupter = (match) => match(),
    private readonly afterMatch?: () => void,
  ) {}

  readonly match: Edge["match"] = (subject, pattern, ignoresCase, observer, byCharacters) => {
    const { backtrackingMilliseconds, regexMilliseconds } = RUN_LIMITS;
    const overTotal = (): never =>
      observer.overLimit("the time for all regexes", plural(regexMilliseconds / 1000, "second"));
    const guard: RegexGuard = (match, onTimeout) => this.interrupt(match, backtrackingMilliseconds, onTimeout);
    const match = (): Value[] | undefined => matchBytes(subject, pattern, ignoresCase, guard, observer, byCharacters);
    const start = performance.now();
    const captures =
      subject.length * pattern.length < LONG_MATCH
        ? match()
        : this.interrupt(match, Math.ceil(regexMilliseconds - this.spent), overTotal);
    this.spent += performance.now() - start;
    this.afterMatch?.();
    return this.spent < regexMilliseconds ? captures : overTotal();
  };
}
