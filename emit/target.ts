import { type Engine, isBasic } from "../grammar/esi/targets/engine.js";
import type * as ir from "../ir/tree/nodes.js";
import { printEsi } from "./esi.js";
import { printBasicEsi } from "./esi-basic.js";
import type { Mark } from "./esi-writer.js";

export const printForEngine = (body: ir.Statement[], engine: Engine, marks?: Mark[]): string =>
  isBasic(engine) ? printBasicEsi(body, engine, marks) : printEsi(body, marks, engine.quirks.includes("opaque-html"));
