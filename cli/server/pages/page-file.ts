/** Decides whether a requested file is a page to run, or something to send as it is. */

import { extname } from "node:path";
import { lookup } from "mrmime";
import type { Diagnostic } from "../../../grammar/diagnostics/diagnostic.js";
import { hasDialectExtension } from "../../../grammar/js/dialects.js";
import { hasMarkup } from "../../io/read.js";
import { FileRules } from "../../settings/file-rules.js";
import { languageByExtension } from "../../settings/language.js";
import { isJsLitePage, type Runnable, runnableOf, type SiteFlags } from "./runnable.js";

export type PageFile =
  | { kind: "static" }
  | { kind: "page"; type: string; runnable: Runnable; diagnostics: Diagnostic[] }
  | { kind: "unreadable"; diagnostics: Diagnostic[] };

const PAGE_TYPE = "text/html";

const STATIC: PageFile = { kind: "static" };

export function typeOfStatic(file: string): string {
  const type = lookup(file) ?? "application/octet-stream";
  return /^text\/|json$/.test(type) ? `${type}; charset=utf-8` : type;
}

/** `path` is the URL's path, which may lack the file's extension. */
export async function pageFileOf(
  file: string,
  path: string,
  isScriptRequest: boolean,
  flags: SiteFlags,
): Promise<PageFile> {
  const extension = extname(file).toLowerCase();
  // The flag cannot mean every image too.
  const isFlagged = flags.language === "esi" ? hasMarkup(file) : extension === ".js";
  const rules = new FileRules({ ...flags, language: isFlagged ? flags.language : undefined });
  const chosen = await rules.chosenLanguage(file);
  const isUsualPage =
    extension === ".js" || hasDialectExtension(file)
      ? !isScriptRequest && (await rules.languageByName(file)) !== undefined
      : ["", ".xml"].includes(extension) || languageByExtension(file) === "esi";
  if (!chosen && !isUsualPage) return STATIC;

  const { saved, language, diagnostics } = await rules.read(file);
  // With no extension to go by, only what reads as text beyond doubt, or holds ESI, is a page.
  const isBinary = !saved || saved.text.includes("\0") || (saved.problem && !saved.text.trimStart().startsWith("<"));
  if (!chosen && extension === "" && isBinary && !(saved && hasMarkup(file))) return STATIC;
  if (!saved) return { kind: "unreadable", diagnostics };
  if (!chosen && languageByExtension(path) === "js" && !isJsLitePage(saved.text)) return STATIC;

  const ownType = language === "esi" ? lookup(file) : undefined;
  const type = extension === ".xml" ? "application/xml" : ownType && !/php|x-httpd/.test(ownType) ? ownType : PAGE_TYPE;
  return { kind: "page", type, runnable: runnableOf(file, saved, language), diagnostics };
}
