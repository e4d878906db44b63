import type { Engine } from "../grammar/esi/targets/engine.js";
import type * as ir from "../ir/tree/nodes.js";
import { type Mark, printEsi } from "./esi.js";

export const printBasicEsi = (body: ir.Statement[], _engine: Engine, marks?: Mark[]): string => printEsi(body, marks);
