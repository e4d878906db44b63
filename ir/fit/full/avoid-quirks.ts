import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type * as ir from "../../tree/nodes.js";

export const avoidQuirks = (body: ir.Statement[], _engine: Engine): { body: ir.Statement[]; problems: Problem[] } => ({
  body,
  problems: [],
});
