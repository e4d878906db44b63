import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type * as ir from "../../tree/nodes.js";

export const findFullQuirks = (_file: SourceFile, _document: ir.Document, _engine: Engine): Problem[] => [];
