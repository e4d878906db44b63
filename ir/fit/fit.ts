/** Turns IR that is right for Akamai into IR that gives the same response on another engine. */

import { type Engine, isBasic } from "../../grammar/esi/targets/engine.js";
import type * as ir from "../tree/nodes.js";
import { flatten } from "./basic/flatten.js";
import type { Fitted } from "./fitted.js";
import { avoidQuirks } from "./full/avoid-quirks.js";

/** `kept` names what other ESI uses, and so cannot be renamed. */
export const fit = (body: ir.Statement[], engine: Engine, kept: readonly string[]): Fitted =>
  isBasic(engine) ? flatten(body, engine) : avoidQuirks(body, engine, kept);
