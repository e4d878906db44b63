import type * as ast from "../../../grammar/js/ast.js";
import { SourceFile } from "../../../grammar/source/sources.js";
import { parseJs } from "../../../parser/js/parse.js";
import { LIBRARY_SOURCES } from "./sources.js";

/** The syntax tree of a file of the library. Its places are in no program's sources, and are never shown. */
export const parsedLibraryFile = (file: string): ast.Program =>
  parseJs(new SourceFile(`${file}.js`, LIBRARY_SOURCES[file], 0), undefined, "javascript").program;
