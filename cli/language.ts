import { isJsFile } from "../grammar/sources.js";
import { STDIN_NAME } from "./io/read.js";

/** By the file's name. Stdin has none, so there it is ESI if it has an ESI tag outside quotes or starts like markup. */
export function languageOf(filename: string, source: string): "js" | "esi" {
  if (filename === STDIN_NAME) return /^\s*<|^[^'"`]*<esi:/.test(source) ? "esi" : "js";
  return isJsFile(filename) ? "js" : "esi";
}
