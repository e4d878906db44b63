// The global functions.
import { decimalOf, readDigits } from "./conversions.js";
import {
  base64_decode,
  base64_encode,
  captured,
  captures,
  complain,
  expectAscii,
  isInteger,
  lower,
  lstrip,
  meetLimit,
  modulo,
  replace,
  surely,
  times,
  url_decode,
} from "./edge.js";
import { encode, isWellEncoded } from "./percent.js";

function parseDecimal(text) {
  return captures(/^[-+]?\d+/, lstrip(text)) ? decimalOf(captured(0)) : Number.NaN;
}

function parseInRadix(given, radix) {
  const text = lower(lstrip(given));
  const start = /^[-+]/.test(text) ? 1 : 0;
  const isHex = (radix === 0 || radix === 16) && /^[-+]?0x/.test(text);
  if (radix !== 0 && (radix < 2 || radix > 36)) return Number.NaN;
  const number = isHex ? readDigits(text, start + 2, 16) : readDigits(text, start, radix || 10);
  return isInteger(number) && text[0] === "-" ? -number : number;
}

function parseInteger(value, radix) {
  "inline";
  if (surely(isInteger(value) && (radix === undefined || radix === 10))) return value;
  // In these radixes neither word for a missing value starts with a digit.
  const text = expectAscii(surely(radix === undefined || radix <= 16) ? `${value ?? ""}` : `${value}`, "ends");
  return surely(radix === 10) ? parseDecimal(text) : parseInRadix(text, radix | 0);
}

function parseWhole(given) {
  const text = lstrip(given);
  if (/^[-+]?(?:\d*\.\d*[1-9]|\.\d|\d[\d.]*[eE][-+]?\d|Infinity)/.test(text)) meetLimit("integer");
  return parseDecimal(text);
}

function parseFraction(value) {
  "inline";
  return typeof value === "number" ? value : parseWhole(expectAscii(`${value}`, "ends"));
}

function isNoNumber(value) {
  "inline";
  return Number.isNaN(+value);
}

function isBounded(value) {
  "inline";
  return Number.isFinite(+value);
}

function toBoolean(value) {
  "inline";
  return !!value;
}

function encodeComponent(value) {
  "inline";
  return encode(`${value}`, "-_.!~*'()");
}

function encodeWhole(value) {
  "inline";
  return encode(`${value}`, "-_.!~*'()#$&+,/:;=?@");
}

/** Whether `url_decode` turns a plus into a space is unknown, so it never sees one. */
function decodeComponent(value) {
  "inline";
  const text = `${value}`;
  if (!isWellEncoded(text)) complain("URIError", "URI malformed");
  return url_decode(replace(text, "+", "%2B"));
}

function decodeWhole(value) {
  "inline";
  return decodeComponent(`${value}`.replace(/%(2[346bcf]|3[abdf]|40)/gi, "%25$1"));
}

function toBase64(value) {
  "inline";
  return base64_encode(expectAscii(`${value}`));
}

function decodeBase64(given) {
  const text = replace(replace(replace(replace(given, " ", ""), "\n", ""), "\r", ""), "\t", "");
  if (!/^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}(?:==)?|[A-Za-z\d+/]{3}=?)?$/.test(text))
    complain("InvalidCharacterError");
  return expectAscii(base64_decode(text + times("=", modulo(4 - modulo(text.length, 4), 4))));
}

function fromBase64(value) {
  "inline";
  return decodeBase64(`${value}`);
}

export {
  decodeComponent as decodeURIComponent,
  decodeWhole as decodeURI,
  encodeComponent as encodeURIComponent,
  encodeWhole as encodeURI,
  fromBase64 as atob,
  isBounded as isFinite,
  isNoNumber as isNaN,
  parseFraction as parseFloat,
  parseInteger as parseInt,
  toBase64 as btoa,
  toBoolean as Boolean,
};
