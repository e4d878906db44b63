/** Parses a file in whichever dialect it is. */
import { type Dialect, dialectOf, isJsonFile } from "../../grammar/js/dialects.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { reportForeignForms } from "./javascript/foreign-forms.js";
import { parseJsonModule } from "./javascript/json.js";
import { JavaScriptParser } from "./javascript/parser.js";
import { beginFile, parseJs2esi, readStatements } from "./read.js";

let parser: JavaScriptParser | undefined;

/** Always gives a tree: statements that do not parse are reported and left out. */
export function parseJs(file: SourceFile, chunkSize?: number, preferred?: Dialect): ParsedFile {
  const dialect = dialectOf(file.name, file.text, preferred);
  if (dialect === "js2esi") return parseJs2esi(file, chunkSize);
  const begun = beginFile(file);
  begun.program.dialect = dialect;
  if (begun.problems.length > 0) return begun;
  parser ??= new JavaScriptParser(false);
  if (isJsonFile(file.name)) return parseJsonModule(begun, parser);
  const parsed = readStatements(begun, parser, chunkSize);
  reportForeignForms(parsed);
  return parsed;
}
