/** The limits that both the interpreter and a target may have. The lower one holds. */
import { countLimit } from "../../grammar/diagnostics/esi.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import { EDGE_LIMITS, RUN_LIMITS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import { type Edge, RunFailure } from "./edge.js";

const OF_INTERPRETER = {
  callDepth: RUN_LIMITS.callDepth,
  includeDepth: RUN_LIMITS.includeDepth,
  includes: RUN_LIMITS.fetches,
} as const;

/** Fails the page if there is no room for one more than `used`. No `try` gives back a fragment that was fetched. */
export function claim(limit: keyof typeof OF_INTERPRETER, used: number, engine: Engine | undefined, at: Span): void {
  const own = engine?.limits[limit];
  const most = Math.min(own ?? OF_INTERPRETER[limit], OF_INTERPRETER[limit]);
  if (used >= most)
    throw new RunFailure(countLimit(at, limit, most, most === own ? engine?.name : undefined), limit === "includes");
}

/** A known limit settles `call-depth`. */
export function claimCall(depth: number, edge: Edge, at: Span): void {
  const { engine } = edge;
  claim("callDepth", depth, engine, at);
  const isInQuestion = depth === EDGE_LIMITS.callDepth && engine?.limits.callDepth === undefined;
  if (isInQuestion && edge.unknown("call-depth", at) === "shallow")
    throw new RunFailure(countLimit(at, "callDepth", depth, engine?.name));
}
