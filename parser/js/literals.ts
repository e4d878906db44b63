/** The values of literal tokens. */
import { ESI_COMMENT_MARKER } from "../../grammar/js/keywords.js";
import { LINE_BREAK } from "../../grammar/source/sources.js";

const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{([\da-fA-F]+)\}|([\s\S]))/g;
const STRING_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
/** Strings keep js2esi's escapes, in which `\b` is `b`. Templates are newer, and have all of JavaScript's. */
const TEMPLATE_ESCAPES: Readonly<Record<string, string>> = {
  ...STRING_ESCAPES,
  b: "\b",
  f: "\f",
  v: "\v",
  0: "\0",
  "\n": "",
};
const JAVASCRIPT_ESCAPES: Readonly<Record<string, string>> = { ...TEMPLATE_ESCAPES, "\u2028": "", "\u2029": "" };
const LONE_SURROGATE = "\ud800";

export const normalizeLineBreaks = (text: string): string =>
  text.includes("\r") ? text.replace(LINE_BREAK, "\n") : text;

function cook(raw: string, escapes: Readonly<Record<string, string>>): string {
  if (!raw.includes("\\")) return raw;
  return raw.replace(ESCAPE, (_, byte?: string, unit?: string, point?: string, other?: string) => {
    if (other !== undefined) return escapes[other] ?? other;
    const code = Number.parseInt(byte ?? unit ?? point ?? "", 16);
    return code > 0x10ffff ? LONE_SURROGATE : String.fromCodePoint(code);
  });
}

export const stringValueOf = (quotedText: string): string => cook(quotedText.slice(1, -1), STRING_ESCAPES);

export const templateValueOf = (raw: string): string => cook(raw, TEMPLATE_ESCAPES);

/** For the strings and the templates of the javascript dialect. */
export const javascriptValueOf = (raw: string): string => cook(raw, JAVASCRIPT_ESCAPES);

export const hasLoneSurrogate = (text: string): boolean => /\p{Cs}/u.test(text);

export const numberValueOf = (raw: string): number => Number(raw.includes("_") ? raw.replaceAll("_", "") : raw);

export const isEsiComment = (image: string): boolean =>
  image.startsWith(ESI_COMMENT_MARKER) && !/\S/.test(image.charAt(ESI_COMMENT_MARKER.length));
