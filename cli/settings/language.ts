import { extname } from "node:path";
import { STDIN_NAME } from "../io/read.js";

export type Language = "js" | "esi";

export const EXTENSIONS: Readonly<Record<Language, readonly string[]>> = {
  js: ["js", "mjs", "ts", "mts", "jsx", "tsx"],
  esi: ["esi", "html", "htm", "shtml"],
};

export function languageByExtension(path: string): Language | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return EXTENSIONS.js.includes(extension) ? "js" : EXTENSIONS.esi.includes(extension) ? "esi" : undefined;
}

/** By the file's name. Stdin has none, so there it is ESI if it has an ESI tag outside quotes or starts like markup. */
export function languageOf(filename: string, source: string): Language {
  if (filename === STDIN_NAME) return /^\s*<|^[^'"`]*<esi:/.test(source) ? "esi" : "js";
  return languageByExtension(filename) ?? "esi";
}
