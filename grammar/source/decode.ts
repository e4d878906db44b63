/** The one place where the bytes of a file become text. */
import type { Problem } from "../diagnostics/diagnostic.js";
import { doubtfulEncoding, fileError } from "../diagnostics/files.js";
import { binaryInput } from "../diagnostics/syntax.js";
import type { Span } from "./span.js";
import { FILE_START } from "./span.js";

export const UTF8 = "utf-8";
/** It gives every byte a character of its own, so even a wrong guess loses nothing. */
const GUESS = "windows-1252";
const SAVE_AS_UTF8 = "Save it as UTF-8, or name its real encoding with `--encoding`.";

export const isUnicode = (charset: string): boolean => charset.startsWith("utf-");

/** False for most pages, which then need no tables of character sets. */
export const mayDeclareCharset = (text: string): boolean => /(?:charset|encoding)\s*=(?![\s"']*utf-?8)/i.test(text);

/** What `charsets.ts` offers. */
export interface Charsets {
  decodeAs(charset: string, bytes: Uint8Array): string | undefined;
  declaredCharset(page: string): string | undefined;
}

export interface DecodeOptions {
  /** Wins over all but a byte-order mark and UTF-16. */
  encoding?: string;
  /** Needed for `encoding`, and for a page that may declare its character set. */
  charsets?: Charsets;
  isPage?: boolean;
  /** For a fragment that declares none: the character set of its page. */
  inherited?: string;
}

export interface Decoded {
  text: string;
  charset: string;
  hasMark: boolean;
  /** An error means that there is no text, and a warning that it may be garbled. */
  problem?: Problem;
}

/** Streaming avoids a shortcut in some versions of Node that reads Windows-1252 as Latin-1. */
function decodeBuiltIn(charset: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(charset, { fatal: true });
    return charset === GUESS ? decoder.decode(bytes, { stream: true }) + decoder.decode() : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function markedCharset([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return UTF8;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  return a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

/** Known by the zero byte that every ASCII character has in it. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const pairs = Math.min(bytes.length >> 1, 256);
  const zeros = [0, 0];
  for (let at = 0; at < 2 * pairs; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (pairs < 2 || bytes.length % 2 === 1 || Math.min(...zeros) > pairs / 20 || Math.max(...zeros) <= pairs / 2)
    return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

const spanAt = (start: number): Span => ({ start, end: start + 1 });
const firstForeign = (text: string): number => text.search(/\P{ASCII}/u);

const refused = (problem: Problem): Decoded => ({ text: "", charset: UTF8, hasMark: false, problem });

const doubted = (text: string, charset: string, at: number, message: string, hint: string): Decoded => ({
  text,
  charset,
  hasMark: false,
  problem: doubtfulEncoding(spanAt(at), message, hint),
});

function decodeKnown(bytes: Uint8Array, charset: string, hasMark: boolean, charsets: Charsets | undefined): Decoded {
  const text = charsets && !isUnicode(charset) ? charsets.decodeAs(charset, bytes) : decodeBuiltIn(charset, bytes);
  const isUtf8 = !isUnicode(charset) && firstForeign(decodeBuiltIn(UTF8, bytes) ?? "") >= 0;
  const contradiction = `This file is valid UTF-8, which contradicts the encoding ${charset}`;
  const dropFlag = "Leave out `--encoding`, or give the file a byte-order mark.";
  if (text !== undefined)
    return isUtf8 ? doubted(text, charset, firstForeign(text), contradiction, dropFlag) : { text, charset, hasMark };
  if (isUtf8) return refused(fileError(FILE_START, contradiction, dropFlag));
  if (charset.startsWith("utf-32")) return refused(fileError(FILE_START, "This file is UTF-32", "Save it as UTF-8."));
  return refused(fileError(FILE_START, `This file is not valid ${charset}`, SAVE_AS_UTF8));
}

function guess(bytes: Uint8Array, text: string, declared: string | undefined): Decoded {
  if (text.includes("\0") && !/<esi:|<!--esi/.test(text)) return refused(binaryInput(FILE_START));
  const asUtf8 = new TextDecoder().decode(bytes);
  const valid = asUtf8.slice(0, asUtf8.indexOf("\ufffd"));
  const message =
    declared && declared !== UTF8
      ? `This page declares ${declared} but is not valid in it, so it is read as Windows-1252`
      : "This is not UTF-8, so the file is read as Windows-1252";
  return doubted(text, GUESS, new TextEncoder().encode(valid).length, message, SAVE_AS_UTF8);
}

export function decodeFile(bytes: Uint8Array, { encoding, charsets, isPage, inherited }: DecodeOptions = {}): Decoded {
  const marked = markedCharset(bytes);
  const known = marked ?? unmarkedUtf16(bytes) ?? encoding;
  if (known) {
    const decoded = decodeKnown(bytes, known, marked !== undefined, charsets);
    const overruled = marked === UTF8 && isPage && charsets?.declaredCharset(decoded.text);
    // Where only the mark keeps a browser from believing the declaration, it is part of the page.
    return overruled && overruled !== UTF8 ? { ...decoded, text: `\ufeff${decoded.text}`, hasMark: false } : decoded;
  }

  const utf8 = decodeBuiltIn(UTF8, bytes);
  const rough = utf8 ?? (decodeBuiltIn(GUESS, bytes) as string);
  const declared = isPage && mayDeclareCharset(rough) ? charsets?.declaredCharset(rough) : undefined;
  const expected = declared ?? inherited ?? UTF8;
  // Text in another character set is hardly ever valid UTF-8 by chance, so the bytes win over the declaration.
  const foreign = utf8 === undefined || expected === UTF8 ? -1 : firstForeign(utf8);
  if (foreign >= 0) {
    const message = `This is UTF-8, but the page declares ${expected}`;
    return doubted(rough, UTF8, foreign, message, "Declare UTF-8, or a browser will show it garbled.");
  }
  const text = expected === UTF8 ? utf8 : charsets?.decodeAs(expected, bytes);
  if (text === undefined) return guess(bytes, rough, declared);
  const shift = text.indexOf("\x1b$");
  return shift < 0
    ? { text, charset: expected, hasMark: false }
    : doubted(text, expected, shift, "This looks like ISO-2022, but is read as UTF-8", SAVE_AS_UTF8);
}
