import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type * as ir from "../../tree/nodes.js";

export const findLacking = (_document: ir.Document, _engine: Engine): Problem[] => [];
