/** The ways in which running stops short. None is an `Error`, so none is taken for a built-in's. */

import type { Problem } from "../../../../grammar/diagnostics/diagnostic.js";
import type { Span } from "../../../../grammar/source/span.js";

/** The program throws. `isImplicit` says that JavaScript does, for an operation that does not fit its operands. */
export class Thrown {
  /** The operation that has thrown it has had its say. */
  isExplained = false;

  constructor(
    readonly value: unknown,
    readonly at: Span,
    readonly isImplicit = false,
  ) {}
}

/** Every way that comes here has been written as a jump. */
export const ENDED: symbol = /* @__PURE__ */ Symbol("ended");

/** What was being tried meets something that it cannot handle. `trial` says which, if it is not the innermost. */
export class Unfit {
  constructor(readonly trial?: object) {}
}

/** The whole program is left to the edge. The problem counts if the edge cannot have it either. */
export class GivenUp {
  constructor(readonly problem: Problem) {}
}

/** `label` is that of a block or a loop, or the routine that returns. */
export class Jump {
  constructor(
    readonly label: object,
    readonly value?: unknown,
  ) {}
}
