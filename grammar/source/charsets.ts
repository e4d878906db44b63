/** Character sets other than Unicode's. The tables are large, so the command line loads this only when it needs them. */
import { normalizeEncoding, TextDecoder } from "@exodus/bytes/encoding.js";
import { createMultibyteEncoder } from "@exodus/bytes/multi-byte.js";
import { createSinglebyteEncoder } from "@exodus/bytes/single-byte.js";
import sniff from "html-encoding-sniffer";
import { isUnicode, UTF8 } from "./decode.js";

const MULTIBYTE = /^(big5|euc-|gb|iso-2022-jp|shift_jis)/;
const XML_DECLARATION = /<\?xml\s[^<>]{0,100}?encoding\s*=\s*["']([\w.:-]+)["']/;
/** What may hide a `meta` tag, the tag itself, and the end of the part of a page in which one counts. */
const HEAD_PIECES = /<!--(?!esi)[\s\S]*?(?:-->|$)|<script[\s>][\s\S]*?(?:<\/script|$)|<meta[\s/][^<>]*>|<body[\s>]/gi;

/** The standard name for a label such as `Latin1` or `x-sjis`. */
export function charsetNamed(label: string): string | undefined {
  const name = normalizeEncoding(label);
  return name === null || name === "replacement" ? undefined : name;
}

/** Undefined if the bytes are not valid in it. */
export function decodeAs(charset: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Bytes that are not valid become replacement characters. */
export const decodeLeniently = (charset: string, bytes: Uint8Array): string => new TextDecoder(charset).decode(bytes);

/** Undefined if it lacks one of the characters. */
export function encodeAs(charset: string, text: string): Uint8Array | undefined {
  if (charset === UTF8) return new TextEncoder().encode(text);
  try {
    return (MULTIBYTE.test(charset) ? createMultibyteEncoder : createSinglebyteEncoder)(charset)(text);
  } catch {
    return undefined;
  }
}

/**
 * The character set that a page declares, if its declarations agree. A browser reads only the first 1024 bytes of the
 * response, but ESI tags may come before those, so the whole head is searched.
 */
export function declaredCharset(page: string): string | undefined {
  const xml = XML_DECLARATION.exec(page)?.[1];
  const declared = new Set(xml ? [charsetNamed(xml)] : []);
  for (const [piece] of xml ? [] : page.matchAll(HEAD_PIECES)) {
    if (/^<body/i.test(piece)) break;
    if (/^<meta.*charset/is.test(piece))
      declared.add(charsetNamed(sniff(new TextEncoder().encode(piece), { defaultEncoding: "" })));
  }
  declared.delete(undefined);
  const [charset] = declared;
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return charset === undefined || declared.size > 1 ? undefined : isUnicode(charset) ? UTF8 : charset;
}

/**
 * Makes an encoder that spells each character as these bytes do. Some character sets have two codes for one character,
 * and codes that can be read but that their encoders never write.
 */
export function encoderLike(charset: string, bytes: Uint8Array): (text: string) => Uint8Array | undefined {
  if (!MULTIBYTE.test(charset) || charset === "iso-2022-jp") return (text) => encodeAs(charset, text);
  const spellings = new Map<string, Uint8Array | undefined>();
  const decoder = new TextDecoder(charset);
  for (let from = 0, to = 1; to <= bytes.length; to++) {
    const text = bytes[from] < 0x80 ? "." : decoder.decode(bytes.subarray(to - 1, to), { stream: true });
    if (text === "") continue;
    if (bytes[from] >= 0x80 && !spellings.has(text)) spellings.set(text, bytes.subarray(from, to));
    from = to;
  }
  return (text) => {
    const encoded: number[] = [];
    for (const [character] of text.matchAll(/[Êê][\u0304\u030c]|./gsu)) {
      if (!spellings.has(character)) spellings.set(character, encodeAs(charset, character));
      const spelling = spellings.get(character);
      if (!spelling) return undefined;
      encoded.push(...spelling);
    }
    return Uint8Array.from(encoded);
  };
}

/** An `encoding` option by its standard name. One that is unknown stays as it is, for the error to quote. */
export const standardEncoding = (label: string | undefined): string | undefined =>
  label && (charsetNamed(label) ?? label);
