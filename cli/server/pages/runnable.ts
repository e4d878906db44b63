import { directiveOf } from "../../../grammar/js/dialects.js";
import { isUnicode } from "../../../grammar/source/decode.js";
import type { Saved } from "../../io/read.js";
import type { CompileFlags, RequestFlags } from "../../launch/options.js";
import type { Language } from "../../settings/language.js";

export type SiteFlags = CompileFlags & RequestFlags;

/** What to run: text, or bytes with their character set if that is known. */
export interface Runnable {
  /** The page's name in diagnostics. */
  name: string;
  /** The path that locates the config, if the name is no file's. */
  anchor?: string;
  source: string | Uint8Array;
  encoding?: string;
  language: Language;
}

/** A page keeps its bytes, unless they are in a form of Unicode. */
export const runnableOf = (name: string, { text, bytes, charset }: Saved, language: Language): Runnable =>
  language === "js" || isUnicode(charset)
    ? { name, language, source: text }
    : { name, language, source: bytes, encoding: charset };

/** Whether a source writes output or shapes the response. */
export const responds = (source: string): boolean =>
  /(?<![.\w$]|function\s+)(?:(?:printv|printraw|set_redirect|set_response_code|add_header)\s*\(|(?:print|include)\s*\(\s*[^\s)]|eval\s*\(\s*src\s*=[^=])/.test(
    source,
  ) && !/function\s+(?:print|include)\b/.test(source);

/** Whether a `.js` file is a JS-lite page, and not a script for the browser. */
export const isJsLitePage = (source: string): boolean => directiveOf(source) !== undefined || responds(source);
