/** Lets the caller stop a run: when its client has gone, or when it has kept the thread for too long. */
import { runLimit } from "../../grammar/diagnostics/esi.js";
import { FILE_START } from "../../grammar/source/span.js";
import { type Edge, RunFailure } from "./edge.js";
import type { Interrupter } from "./regex-budget.js";

const STEPS_BETWEEN_CHECKS = 5000;

/** What a run rejects with once its `patience` has run out. */
export const OUT_OF_PATIENCE = "out of patience";

/** No `try` catches it, and the run rejects with `reason`. */
export class Interruption extends RunFailure {
  constructor(readonly reason: unknown) {
    super(runLimit(FILE_START, "time", "the caller's"), true);
  }
}

export class Pace {
  private spent = 0;
  private since = performance.now();

  /** `patience` is in milliseconds, and does not count the time spent waiting. */
  constructor(
    readonly signal: AbortSignal | undefined,
    private readonly patience = Number.POSITIVE_INFINITY,
  ) {}

  private checkSignal(): void {
    if (this.signal?.aborted) throw new Interruption(this.signal.reason);
  }

  check(): void {
    this.checkSignal();
    if (this.spent + performance.now() - this.since > this.patience) throw new Interruption(OUT_OF_PATIENCE);
  }

  async wait<Result>(pending: Promise<Result>): Promise<Result> {
    this.spent += performance.now() - this.since;
    try {
      return await pending;
    } finally {
      this.since = performance.now();
      this.checkSignal();
    }
  }

  /** A budget of `most` steps, which it hands out a few at a time. */
  budget(most: number): Edge["budget"] {
    const budget = {
      steps: 0,
      limit: STEPS_BETWEEN_CHECKS,
      extend: (): boolean => {
        this.check();
        budget.limit = Math.min(budget.steps + STEPS_BETWEEN_CHECKS, most);
        return budget.steps <= most;
      },
    };
    return budget;
  }

  /** A match takes one step however long it runs, so it has a check of its own. */
  guarding(interrupt: Interrupter): Interrupter {
    return (match, milliseconds, onTimeout) =>
      milliseconds <= this.patience
        ? interrupt(match, milliseconds, onTimeout)
        : interrupt(match, this.patience, () => {
            throw new Interruption(OUT_OF_PATIENCE);
          });
  }
}
