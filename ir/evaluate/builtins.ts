/** The built-ins that depend on nothing but their arguments. */
import { md5 } from "@noble/hashes/legacy";
import type { BuiltinName } from "../../grammar/esi/builtins.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { isAscii } from "../../grammar/source/ascii.js";
import { encode, fromByteArray, percentDecoded, toByteArray } from "./bytes.js";
import { lowerAscii } from "./operators.js";
import {
  expectBytes,
  expectIndex,
  expectText,
  isCollection,
  isNumeric,
  type Observer,
  parseInteger,
  sizeOf,
  toInteger,
  toText,
  type Value,
} from "./values.js";

export type Implementation = (observer: Observer, ...args: Value[]) => Value;

const hex = (byte: number): string => byte.toString(16).padStart(2, "0");

const onText =
  (change: (text: string, observer: Observer) => string): Implementation =>
  (observer, value) => {
    const result = change(expectBytes(value, observer), observer);
    observer.spend(result.length, "bytes");
    if (!isAscii(result)) observer.unknown("non-ascii");
    return result;
  };

const isSpace = (character: string): boolean => " \t\n\r\f\v".includes(character);

function strip(text: string, left: boolean, right: boolean): string {
  let from = 0;
  let to = text.length;
  while (left && from < to && isSpace(text[from])) from++;
  while (right && from < to && isSpace(text[to - 1])) to--;
  return text.slice(from, to);
}

const search =
  (last: boolean): Implementation =>
  (observer, subject, needle) => {
    const text = expectBytes(subject, observer);
    const sought = expectBytes(needle, observer);
    if (sought.length !== 1) observer.unknown("long-needle");
    return last ? text.lastIndexOf(sought) : text.indexOf(sought);
  };

/** Splits at `separator`, at most `max` times if that is given. */
function split(observer: Observer, subject: Value, separator: Value, max: Value): string[] {
  const text = expectText(subject, observer);
  const by = expectText(separator, observer);
  const most = max === undefined ? -1 : toInteger(max, observer);
  if (by === "" || (max !== undefined && most <= 0)) observer.unknown("bad-input");
  observer.spend(text.length, "bytes");
  const pieces = text.split(by, most >= 0 ? undefined : RUN_LIMITS.items + 1);
  observer.spend(pieces.length, "items");
  return most >= 0 && pieces.length > most ? [...pieces.slice(0, most), pieces.slice(most).join(by)] : pieces;
}

function join(observer: Observer, pieces: string[], separator: string): string {
  observer.spend(
    pieces.reduce((size, piece) => size + piece.length + separator.length, 0),
    "bytes",
  );
  return pieces.join(separator);
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function decodeHtml(text: string, observer: Observer): string {
  return text.replace(/&(?:#(\d{1,6})|#x([\da-f]{1,5})|\w+);/gi, (entity, decimal?: string, hexadecimal?: string) => {
    const character = Object.keys(ENTITIES).find((key) => ENTITIES[key] === entity);
    if (character) return character;
    observer.unknown("bad-input");
    if (decimal || hexadecimal)
      return encode(String.fromCodePoint(decimal ? Number(decimal) : Number.parseInt(hexadecimal ?? "", 16)));
    return entity === "&apos;" ? "'" : entity;
  });
}

function decodeBase64(text: string, observer: Observer): string {
  const digits = text.replace(/[^A-Za-z\d+/]/g, "");
  const decoded = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  if (btoa(decoded) !== text) observer.unknown("bad-input");
  return decoded;
}

function encodeUrl(text: string, observer: Observer): string {
  const answer = /[^A-Za-z\d ]/.test(text) ? observer.unknown("url-coding") : "lower";
  return text.replace(answer === "strict" ? /[^A-Za-z\d]/g : /[^\w.~-]/g, (character) => {
    const code = `%${hex(character.charCodeAt(0))}`;
    return answer === "lower" ? code : code.toUpperCase();
  });
}

function decodeUrl(text: string, observer: Observer): string {
  const hasSpaces = text.includes("+") && observer.unknown("url-plus") === "space";
  if (/%(?![\da-f]{2})/i.test(text)) observer.unknown("bad-input");
  return percentDecoded(hasSpaces ? text.replaceAll("+", " ") : text);
}

const digest = (observer: Observer, value: Value): Uint8Array => md5(toByteArray(expectBytes(value, observer)));

const unconverted: Implementation = (observer, value) => {
  observer.unknown("unicode-conversion");
  return value;
};

const table = {
  len: (observer, value) => sizeOf(value, observer),
  index: search(false),
  rindex: search(true),
  lower: onText(lowerAscii),
  upper: onText((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
  strip: onText((text) => strip(text, true, true)),
  lstrip: onText((text) => strip(text, true, false)),
  rstrip: onText((text) => strip(text, false, true)),
  str: (observer, value) =>
    value === undefined && observer.unknown("undefined-text") === "none" ? "None" : toText(value, observer),
  dollar: () => "$",
  dquote: () => '"',
  squote: () => "'",
  url_encode: onText(encodeUrl),
  url_decode: onText(decodeUrl),
  html_encode: onText((text) => text.replace(/[&<>"]/g, (character) => ENTITIES[character])),
  html_decode: onText(decodeHtml),
  base64_encode: onText((text) => btoa(text)),
  base64_decode: onText(decodeBase64),
  digest_md5_hex: (observer, value) => Array.from(digest(observer, value), hex).join(""),
  convert_to_unicode: unconverted,
  convert_from_unicode: unconverted,
  http_time: (observer, seconds) => new Date(toInteger(seconds, observer) * 1000).toUTCString(),
  string_split: (observer, text, separator = " ", max = undefined) => split(observer, text, separator, max),
  replace: (observer, text, old, by, max) => join(observer, split(observer, text, old, max), expectText(by, observer)),

  substr(observer, subject, first, count) {
    if (subject === undefined && observer.unknown("undefined-argument") === "substr-fails")
      observer.fail("`substr` got an unset value", "Give it a default, as in `$(name|'')`.");
    const text = expectBytes(subject, observer);
    const start = toInteger(first, observer);
    const from = start < 0 ? Math.max(text.length + start, 0) : start;
    const length = count === undefined ? undefined : toInteger(count, observer);
    const to =
      length === undefined
        ? text.length
        : length < 0
          ? text.length + length
          : (from > 0 && observer.unknown("substr-end") === "index" ? 0 : from) + length;
    if (Math.abs(start) > text.length || to < from) observer.unknown("out-of-range");
    return text.slice(from, Math.max(to, 0));
  },

  join(observer, list, separator = " ") {
    if (!Array.isArray(list)) observer.unknown("mixed-operands");
    const items = Array.isArray(list) ? list : [list];
    observer.spend(items.length, "items");
    // Each item may be a list whose text is long, so the limit is checked as the pieces are made.
    let size = 0;
    const pieces = items.map((item) => {
      const piece = expectText(item, observer);
      size += piece.length;
      if (size > RUN_LIMITS.bytes) observer.spend(size, "bytes");
      return piece;
    });
    return join(observer, pieces, expectText(separator, observer));
  },

  int(observer, value) {
    if (typeof value !== "string") return value === undefined ? 0 : toInteger(value, observer);
    const digits = strip(value, true, true).replace(/^\+(?=\d)/, "");
    const prefix = isNumeric(digits) ? undefined : /^-?\d+/.exec(digits)?.[0];
    if (prefix) return observer.unknown("int-prefix") === "prefix" ? parseInteger(prefix) : 0;
    const result = isNumeric(digits) ? parseInteger(digits) : 0;
    if (/\d/.test(value) && !(isNumeric(value) && Number(value) === result)) observer.unknown("bad-input");
    return result;
  },

  exists(observer, value) {
    if (value === 0 || value === false) return observer.unknown("zero-exists") === "exists";
    if (isCollection(value)) observer.unknown("mixed-operands");
    return value !== undefined && value !== "";
  },

  is_empty(observer, value) {
    if (value === undefined) return observer.unknown("unset-is-empty") === "empty";
    if (typeof value !== "string" && !isCollection(value)) observer.unknown("mixed-operands");
    return value === "" || (isCollection(value) && sizeOf(value, observer) === 0);
  },

  list_delitem(observer, list, index) {
    if (!Array.isArray(list))
      return observer.fail(
        "`list_delitem` needs a list",
        `It got ${list === undefined ? "nothing" : `\`${toText(list, observer).slice(0, 40)}\``}.`,
      );
    observer.spend(list.length, "items");
    const at = expectIndex(list, index, observer);
    return observer.unknown("list-delete") === "copy" ? list.toSpliced(at, 1) : list.splice(at, 1)[0];
  },

  digest_md5(observer, value) {
    const view = new DataView(digest(observer, value).slice().buffer);
    return [0, 4, 8, 12].map((offset) => view.getInt32(offset, true));
  },

  bin_int(observer, value) {
    const integer = toInteger(value, observer);
    const bytes = fromByteArray(Uint8Array.of(integer, integer >> 8, integer >> 16, integer >> 24));
    return expectBytes(bytes, observer);
  },
} satisfies Partial<Record<BuiltinName, Implementation>>;

/** The rest need the request, the response or a library that a build should not have to load. */
export type EdgeBuiltin = Exclude<BuiltinName, keyof typeof table>;

export const IMPLEMENTATIONS: ReadonlyMap<string, Implementation> = new Map(Object.entries(table));

/** For calls on which all engines agree, so that the usual answers are right. */
export const UNOBSERVED = { unknown: () => "", spend() {}, allocate() {} } as unknown as Observer;
