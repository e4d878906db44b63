/** Which files hold which language, in an editor. */
import { extname } from "node:path";
import type { CheckOptions } from "../../ir/pipeline/text.js";
import { EXTENSIONS as BY_LANGUAGE } from "../settings/language.js";

const EXTENSIONS = [...BY_LANGUAGE.js, ...BY_LANGUAGE.esi, "xml"];

/** Opens with a tag, or has an ESI tag before anything that could start a string or a comment. */
const MARKUP = /^\s*<|^[^'"`#/]*<esi:/;

export const WATCHED_GLOBS: readonly string[] = [
  `**/*.{${EXTENSIONS}}`,
  `**/*.{${EXTENSIONS.join().toUpperCase()}}`,
  "**/jslite.config.json",
];

export const hasKnownExtension = (path: string): boolean => EXTENSIONS.includes(extname(path).slice(1).toLowerCase());

/**
 * `checked` is the language in which `check` reads the file. That takes any unknown name for a page, whereas a user who
 * attaches this server to such a file means JS lite, unless it cannot be.
 */
export const languageInEditor = (path: string, text: string, checked: CheckOptions["language"]): "js" | "esi" =>
  checked === "esi" && (hasKnownExtension(path) || MARKUP.test(text)) ? "esi" : "js";
