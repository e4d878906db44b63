/** What the text of a script or a page says of other files. It need not be JS lite, so it is searched and not parsed. */
import { isError } from "../../../grammar/diagnostics/diagnostic.js";
import { directiveOf } from "../../../grammar/js/dialects.js";
import { parse } from "../../../ir/pipeline/text.js";
import { attemptedDirective } from "./directive.js";
import { responds } from "./runnable.js";

export interface References {
  /** It has the directive, or an attempt at it. */
  isMarked: boolean;
  responds: boolean;
  mentionsBrowser: boolean;
  /** What it imports as a module, and what it pastes. */
  imports: string[];
  pastes: string[];
  /** What a browser loads on its account, wherever the file itself runs. */
  loads: string[];
}

const IMPORT = /\b(?:from|import)\s*["']([^"'\n]+)["']/g;
const PASTE = /\brequire\s*\(\s*(?:\w+\s*=\s*)?["']([^"'\n]+)["']/g;
const LOADING_TAG = /<(?:script|link)\b[^<>]*?\b(?:src|href)\s*=[\s{\\"'`]*([^\s\\"'`<>]+)/gi;
const LOADING_CALL =
  /\b(?:import|importScripts|fetch|register|addModule|(?:Shared)?Worker|URL)\s*\([\s\\]*["'`]([^\\"'`\n]+)/g;
const INLINE_SCRIPT = /<script\b[^<>]*(?<!\/)>([^<]*(?:<(?!\/?script)[^<]*)*)<\/script/gi;
/** In an inline script, an import map among them, any string may name a file. */
const FILE_NAME = /["'`]([^\s\\"'`]+\.\w+)(?=[?#\\"'`])/g;

/** A script of this length that speaks of the browser is not worth parsing. */
const BUNDLE_CHARACTERS = 100_000;

const found = (text: string, pattern: RegExp): string[] => Array.from(text.matchAll(pattern), ([, name]) => name);

export function referencesIn(text: string, filename: string, isScript: boolean): References {
  const inline = found(text, INLINE_SCRIPT).flatMap((script) => found(script, FILE_NAME));
  const code = isScript ? text.replace(INLINE_SCRIPT, "") : "";
  const isMarked = directiveOf(code) !== undefined || attemptedDirective(code) !== undefined;
  const mentionsBrowser = /\b(?:document|window|self|navigator)\./.test(code);
  // A script for the browser may call a `print` that it has from elsewhere.
  const mayBeJsLite = (): boolean =>
    isMarked ||
    !mentionsBrowser ||
    (text.length < BUNDLE_CHARACTERS && !parse(text, { filename }).diagnostics.some(isError));
  return {
    isMarked,
    mentionsBrowser,
    responds: responds(code) && mayBeJsLite(),
    imports: found(code, IMPORT),
    pastes: found(code, PASTE),
    loads: [...found(text, LOADING_TAG), ...found(code, LOADING_CALL), ...inline].map((url) => url.split(/[?#]/)[0]),
  };
}
