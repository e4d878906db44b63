/**
 * Runs statements as an engine with the quirk `late-try` does. An include or a `try` joins a queue, and so does all text
 * after it. A page works off the front of that queue after each of its own tags, but never past an include. All else waits
 * for the end of the page, or of the attempt that it is in.
 */
import { RUN_LIMITS } from "../../../grammar/limits.js";
import { isStage, withoutBlocks } from "../../tree/deferral.js";
import type * as ir from "../../tree/nodes.js";
import { RunFailure } from "../edge.js";
import type { Run } from "../machine.js";
import { type Fetching, QuirkyFetches } from "./fetches.js";

/** The fragment is fetched at once, but what became of it counts only when its turn comes. */
type Include = { type: "Include"; outcome: string | RunFailure };
type Entry = string | Include | ir.Try;

/** A `try` whose attempts have run, with what each has given. */
type Started = { type: "Started"; node: ir.Try; attempts: (string | Include)[][] };

const isInclude = (entry: Entry): entry is Include => typeof entry !== "string" && entry.type === "Include";

const isCatchable = (error: unknown): error is RunFailure => error instanceof RunFailure && !error.fatal;

function textOf(entry: string | Include): string {
  const outcome = typeof entry === "string" ? entry : entry.outcome;
  if (typeof outcome !== "string") throw outcome;
  return outcome;
}

export class QueueingMachine extends QuirkyFetches {
  private queue: Entry[] = [];
  private queuedBytes = 0;
  private hasStarted = false;

  override *run(body: readonly ir.Statement[]): Run {
    if (this.hasStarted) return yield* super.run(body);
    this.hasStarted = true;
    for (const node of withoutBlocks(body)) {
      yield* super.run([node]);
      while (!this.isFragment && this.queue.length > 0 && !isInclude(this.queue[0])) {
        const entry = this.queue.shift() as string | ir.Try;
        super.write(typeof entry === "string" ? entry : yield* this.runWhole(entry));
      }
    }
    super.write(yield* this.drain());
    return undefined;
  }

  private enqueue(entry: Entry, text = ""): void {
    this.queue.push(entry);
    this.queuedBytes += text.length;
    if (this.queuedBytes > RUN_LIMITS.bytes) this.spend(this.queuedBytes, "bytes");
  }

  protected override write(text: string): void {
    if (this.callDepth > 0 || this.queue.length === 0) super.write(text);
    else this.enqueue(text, text);
  }

  protected override *fetch(node: ir.Fetch): Run {
    if (node.tag === "eval") return yield* super.fetch(node);
    const pause = this.pauseFor(node);
    let outcome: Include["outcome"];
    try {
      outcome = yield* this.included(pause);
    } catch (error) {
      if (!isCatchable(error)) throw error;
      outcome = error;
    }
    if (this.has("late-try")) this.enqueue({ type: "Include", outcome }, typeof outcome === "string" ? outcome : "");
    else this.write(textOf({ type: "Include", outcome }));
    return undefined;
  }

  protected override *attempt(node: ir.Try): Run {
    if (this.callDepth > 0) return this.has("no-function-try") ? undefined : yield* super.attempt(node);
    if (!this.has("late-try")) return yield* super.attempt(node);
    this.enqueue(node);
    return undefined;
  }

  /** Runs statements with a queue of their own. If one of them fails, the engine forgets to put the outer queue back. */
  private *isolated<Result>(body: ir.Statement[], finish: (text: string) => Fetching<Result>): Fetching<Result> {
    const { queue, output } = this;
    const heldBefore = this.held.push(output) - 1;
    this.queue = [];
    this.output = "";
    try {
      for (const node of withoutBlocks(body)) yield* super.run([node]);
      try {
        return yield* finish(this.output);
      } finally {
        this.queue = queue;
      }
    } finally {
      this.output = output;
      this.held.length = heldBefore;
    }
  }

  private runToEnd(body: ir.Statement[]): Fetching<string> {
    return this.isolated(body, (text) => this.drain(text));
  }

  /** Joins the attempts that worked, and then the `except` if any did not. */
  private *settle(node: ir.Try, outcomes: (string | RunFailure)[]): Fetching<string> {
    const text = outcomes.filter((each) => typeof each === "string").join("");
    const failure = outcomes.find(isCatchable);
    if (!failure) return text;
    // It would fail in its turn, and hide the cause.
    if (isStage(node)) throw failure;
    this.edge.trace?.("branch", `caught: ${failure.problem.message}`, failure.problem.span);
    return text + (yield* this.runToEnd(node.except ?? []));
  }

  /** A `try` that the engine waits for, and that catches every failure. */
  private *runWhole(node: ir.Try): Fetching<string> {
    const outcomes: (string | RunFailure)[] = [];
    for (const attempt of node.attempts) {
      try {
        outcomes.push(yield* this.runToEnd(attempt));
      } catch (error) {
        if (!isCatchable(error)) throw error;
        outcomes.push(error);
      }
    }
    return yield* this.settle(node, outcomes);
  }

  /** Empties the queue, running each `try` in it to its end. */
  private *collect(text: string): Fetching<(string | Include)[]> {
    const entries: (string | Include)[] = [text];
    for (let entry = this.queue.shift(); entry !== undefined; entry = this.queue.shift())
      entries.push(typeof entry === "string" || isInclude(entry) ? entry : yield* this.runWhole(entry));
    return entries;
  }

  private finish({ node, attempts }: Started): Fetching<string> {
    const outcomeOf = (entries: (string | Include)[]): string | RunFailure =>
      entries
        .filter(isInclude)
        .map(({ outcome }) => outcome)
        .find(isCatchable) ?? entries.map(textOf).join("");
    return this.settle(node, attempts.map(outcomeOf));
  }

  /** Here a `try` catches only its own includes, and hears of those once all that is in the queue has started. */
  private *drain(text = ""): Fetching<string> {
    const slots: (string | Include | Started)[] = [text];
    for (const entry of this.queue.splice(0)) {
      if (typeof entry === "string" || isInclude(entry)) {
        slots.push(entry);
        continue;
      }
      const started: Started = { type: "Started", node: entry, attempts: [] };
      for (const attempt of entry.attempts)
        started.attempts.push(yield* this.isolated(attempt, (first) => this.collect(first)));
      slots.push(started.attempts.flat().some(isInclude) ? started : yield* this.finish(started));
    }
    let all = "";
    for (const slot of slots) {
      all += typeof slot !== "string" && slot.type === "Started" ? yield* this.finish(slot) : textOf(slot);
      if (all.length > RUN_LIMITS.bytes) this.spend(all.length, "bytes");
    }
    return all;
  }
}
