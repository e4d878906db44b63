/** Strings at run time hold bytes, one to a character. They are UTF-8 unless the page is in another character set. */
import { isAscii } from "../../grammar/source/ascii.js";

const CHUNK = 8192;

export function fromByteArray(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK));
  return text;
}

export function toByteArray(bytes: string): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  return array;
}

export const encode = (text: string): string => (isAscii(text) ? text : fromByteArray(new TextEncoder().encode(text)));

export const decode = (bytes: string): string =>
  isAscii(bytes) ? bytes : new TextDecoder("utf-8", { ignoreBOM: true }).decode(toByteArray(bytes));

export const percentDecoded = (bytes: string): string =>
  bytes.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
