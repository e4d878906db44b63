/** The character set in which compiled ESI is saved and run. */

import type { Problem } from "../grammar/diagnostics/diagnostic.js";
import { quoted } from "../grammar/diagnostics/diagnostic.js";
import { doubtfulEncoding, fileError } from "../grammar/diagnostics/files.js";
import { isAscii } from "../grammar/source/ascii.js";
import { charsetNamed, declaredCharset, encodeAs } from "../grammar/source/charsets.js";
import { isUnicode, mayDeclareCharset, UTF8 } from "../grammar/source/decode.js";
import { FILE_START } from "../grammar/source/span.js";

const DIRECTIVE = /^\/\/ *jslite-charset +(\S+)/m;

/** The comment with which a decompiled page keeps a character set that its declaration would not give it. */
export function charsetDirective(page: string, charset: string): string {
  const saved = isUnicode(charset) ? UTF8 : charset;
  const declared = declaredCharset(page) ?? UTF8;
  return saved === declared || (saved === UTF8 && isAscii(page)) ? "" : `// jslite-charset ${saved}\n`;
}

export interface Encoded {
  charset: string;
  bytes: Uint8Array;
  problem?: Problem;
}

/** Encodes `code` as a comment in its `source` asks, or else as it declares. */
export function encodeOutput(code: string, source: string): Encoded {
  const directive = DIRECTIVE.exec(source);
  const charset = directive ? charsetNamed(directive[1]) : (mayDeclareCharset(code) && declaredCharset(code)) || UTF8;
  const bytes = charset && encodeAs(charset, code);
  if (bytes) return { charset, bytes };

  const asUtf8 = { charset: UTF8, bytes: new TextEncoder().encode(code) };
  const comment = directive ? { start: directive.index, end: directive.index + directive[0].length } : FILE_START;
  if (!charset || isUnicode(charset)) {
    const message = `ESI cannot be written in ${quoted(directive?.[1] ?? "")}`;
    return { ...asUtf8, problem: fileError(comment, message, "Name a character set such as utf-8 or shift_jis.") };
  }
  const lacking = [...new Set(code)].find((character) => !encodeAs(charset, character)) ?? "";
  const start = source.indexOf(lacking);
  const at = start < 0 ? comment : { start, end: start + lacking.length };
  const hint = `In HTML, write it as \`&#${lacking.codePointAt(0)};\`. Or make the page UTF-8.`;
  const problem = directive
    ? fileError(at, `${quoted(lacking)} cannot be written in ${charset}`, hint)
    : doubtfulEncoding(
        at,
        `The page declares ${charset}, in which ${quoted(lacking)} cannot be written, so it is written as UTF-8`,
        hint,
      );
  return { ...asUtf8, problem };
}
