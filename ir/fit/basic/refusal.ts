import { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { unsupportedOnTarget } from "../../../grammar/diagnostics/lint.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type { Span } from "../../../grammar/source/span.js";

/** `what` follows the engine's name. */
export function refusal(engine: Engine, at: Span, what: string, hint?: string): Refusal {
  return new Refusal(unsupportedOnTarget(at, engine.name, what, hint));
}

/** Where flattening gives up. */
export const MOST = {
  steps: 3_000_000,
  /** The values that one expression may have, over all requests. */
  cases: 2048,
  /** Operations on guards, and different tests. */
  guardSteps: 1_000_000,
  tests: 1000,
  /** Statements that are placed in a branch, counting each level and each copy. */
  placements: 300_000,
  /** Branches, on top of a few for each piece of output. */
  branches: 2000,
  branchesPerPiece: 4,
} as const;
