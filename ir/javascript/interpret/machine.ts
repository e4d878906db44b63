/** Runs the statements that both cores share. What the operations mean is left to a subclass. */

import { RUN_LIMITS } from "../../../grammar/limits.js";
import type * as core from "../core/nodes.js";
import { isTruthy } from "./markup.js";

/** How some statements have ended, if not by coming to their end. */
export type Completion = { label: core.Label } | { result: unknown } | undefined;

/** Carries a jump out of the statements in a test. */
class Leaving {
  constructor(readonly completion: Completion) {}
}

/** The program has run for too long, or has come to a point that the compiler took to be out of reach. */
export class Stopped {
  constructor(readonly reason: string) {}
}

export abstract class Machine<Operation> {
  private steps = 0;

  protected abstract read(operand: core.Operand): unknown;
  protected abstract assign(binding: core.Binding, value: unknown): void;
  protected abstract compute(node: core.Compute<Operation>): void;
  protected abstract itemsOf(node: core.Each<Operation>): Iterable<unknown>;
  /** For the statements that only one core has. */
  protected abstract special(node: core.Statement<Operation>): Completion;

  /** Between the body of a loop and its step. */
  protected nextRound(_node: core.Loop<Operation>): void {}

  private holds(test: core.Test<Operation>): boolean {
    if (test.kind === "truthy") return isTruthy(this.read(test.value));
    if (test.kind === "not") return !this.holds(test.test);
    if (test.kind !== "after") return test.tests[test.kind === "all" ? "every" : "some"]((each) => this.holds(each));
    const completion = this.run(test.body);
    if (completion) throw new Leaving(completion);
    return this.holds(test.test);
  }

  private loop(node: core.Loop<Operation>): Completion {
    while (this.holds(node.test)) {
      const completion = this.run(node.body) ?? this.nextRound(node) ?? this.run(node.step);
      if (completion) return completion;
    }
    return undefined;
  }

  protected over(items: Iterable<unknown>, { item, body }: core.Each<Operation> | core.Count<Operation>): Completion {
    for (const value of items) {
      this.assign(item, value);
      const completion = this.run(body);
      if (completion) return completion;
    }
    return undefined;
  }

  private statement(node: core.Statement<Operation>): Completion {
    switch (node.kind) {
      case "compute":
        return void this.compute(node);
      case "decide":
        return void this.assign(node.target, this.holds(node.test));
      case "if":
        return this.run(node.arms.find(({ test }) => this.holds(test))?.body ?? node.otherwise);
      case "block":
        return this.run(node.body);
      case "break":
        return { label: node.label };
      case "loop":
        return this.loop(node);
      case "each":
        return this.over(this.itemsOf(node), node);
      case "return":
        return { result: node.value && this.read(node.value) };
      default:
        return this.special(node);
    }
  }

  run(statements: readonly core.Statement<Operation>[]): Completion {
    if (++this.steps > RUN_LIMITS.steps) throw new Stopped("it runs for too long");
    for (const node of statements) {
      let completion: Completion;
      try {
        completion = this.statement(node);
      } catch (error) {
        if (!(error instanceof Leaving)) throw error;
        completion = error.completion;
      }
      const isOwn =
        completion &&
        "label" in completion &&
        node.kind !== "break" &&
        "label" in node &&
        completion.label === node.label;
      if (completion && !isOwn) return completion;
    }
    return undefined;
  }
}
