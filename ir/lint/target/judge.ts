/** Judges ESI as it is written: whether the engine has all that it uses, and reads it as it is meant. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { AKAMAI } from "../../../grammar/esi/targets/akamai.js";
import { type Engine, isBasic } from "../../../grammar/esi/targets/engine.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type * as ir from "../../tree/nodes.js";
import { findBasicQuirks } from "./basic-quirks.js";
import { findFullQuirks } from "./full-quirks.js";
import { findLacking } from "./lacking.js";

export interface Judged {
  file: SourceFile;
  document: ir.Document;
}

export const judge = (page: Judged, engine: Engine): Problem[] =>
  engine === AKAMAI
    ? []
    : [
        ...findLacking(page.document, engine),
        ...(isBasic(engine) ? findBasicQuirks : findFullQuirks)(page.file, page.document, engine),
      ];
