import type { Problem } from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../source/sources.js";
import type { Export, Import, Program } from "./ast.js";

export interface ParsedFile {
  file: SourceFile;
  program: Program;
  /** Every statement that may name another file, in source order. */
  imports: (Import | Export)[];
  problems: Problem[];
}
