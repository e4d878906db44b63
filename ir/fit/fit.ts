/** Turns IR that is right for Akamai into IR that gives the same response on another engine. */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { type Engine, isBasic } from "../../grammar/esi/targets/engine.js";
import type * as ir from "../tree/nodes.js";
import { flatten } from "./basic/flatten.js";
import { avoidQuirks } from "./full/avoid-quirks.js";

export interface Fitted {
  body: ir.Statement[];
  /** An error says where and why the program cannot be fitted. */
  problems: Problem[];
}

/** `kept` names what other ESI uses, and so cannot be renamed. */
export const fit = (body: ir.Statement[], engine: Engine, kept: readonly string[]): Fitted =>
  isBasic(engine) ? flatten(body, engine) : avoidQuirks(body, engine, kept);
