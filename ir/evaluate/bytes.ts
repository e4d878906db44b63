/** Strings at run time hold UTF-8 bytes, one to a character. */
import { isAscii } from "./values.js";

const CHUNK = 8192;

export function fromByteArray(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK) text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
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
