/** Bounds the work of one build. It counts steps and not time, so that every machine stops at the same place. */

import { overLimit } from "../../../../grammar/diagnostics/syntax.js";
import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import type { Span } from "../../../../grammar/source/span.js";
import { GivenUp } from "./signals.js";

export class Budget {
  private left: number = BUILD_LIMITS.steps;
  /** The two long texts that were last looked into, which the engine has already laid out. */
  private recent = ["", ""];

  constructor(public at: Span) {}

  get isSpent(): boolean {
    return this.left < 0;
  }

  exceed(what = "takes too long"): never {
    const hint = "If it is meant to end, do that work in a script of your own, and import the result as JSON.";
    throw new GivenUp(overLimit(this.at, `Running this while building ${what}`, hint));
  }

  /** A step is about one operation, or 16 bytes of memory. */
  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) this.exceed(steps > BUILD_LIMITS.steps / 1000 ? "takes too much time or memory" : undefined);
  }

  expectLength(length: number): void {
    if (length > BUILD_LIMITS.characters) this.exceed("makes too long a text");
  }

  inspect(text: string): void {
    if (text.length < 256 || this.recent.includes(text)) return;
    this.recent = [text, this.recent[0]];
    this.spend(text.length / 16);
  }
}
