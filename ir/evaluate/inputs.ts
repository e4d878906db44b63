/** The forms in which callers may describe a request and its fragments, and how each becomes the interpreter's. */

import { RUN_LIMITS } from "../../grammar/limits.js";
import { charsetNamed } from "../../grammar/source/charsets.js";
import { encode } from "./bytes.js";
import type { Dictionary, Value } from "./values.js";

/** A plain object, Node's `request.headers`, a `Headers` or `Map`, or a list of pairs. */
export type HeadersInput =
  | Readonly<Record<string, string | number | readonly string[] | undefined>>
  | Iterable<readonly [string, string]>
  | { forEach(visit: (value: string, name: string) => void): void };

/** Lists and objects become ESI's lists and dictionaries. */
export type VariableInput =
  string | number | boolean | null | undefined | readonly VariableInput[] | { readonly [key: string]: VariableInput };

/** The part of a `Response` that is needed. */
export interface ResponseLike {
  status: number;
  headers: HeadersInput;
  arrayBuffer(): Promise<ArrayBuffer>;
  body?: unknown;
}

export type Bytes = Uint8Array | ArrayBuffer;

export const asUint8Array = (bytes: Bytes): Uint8Array => (ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));

/** Stops reading once the body is past the size that a run can use. */
export async function readResponse(response: ResponseLike): Promise<Uint8Array> {
  if (!(response.body instanceof ReadableStream)) return new Uint8Array(await response.arrayBuffer());
  const reader = response.body.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= RUN_LIMITS.bytes; ) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    size += value.length;
  }
  // Of a stream that was cloned, this would settle only once the other has been read.
  reader.cancel().catch(() => {});
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

export const isResponse = (value: unknown): value is ResponseLike =>
  typeof value === "object" && value !== null && "arrayBuffer" in value;

function pairsOf(headers: HeadersInput): (readonly [string, unknown])[] {
  if (Symbol.iterator in headers) return [...headers];
  if (typeof headers.forEach !== "function") return Object.entries(headers);
  const pairs: [string, string][] = [];
  headers.forEach((value, name) => void pairs.push([name, value]));
  return pairs;
}

/** Joins a header's value to an earlier one of the same name. */
export const joinHeader = (name: string, old: string | undefined, value: string): string =>
  old ? old + (name === "cookie" ? "; " : ", ") + value : value;

/** By lower-case name. */
export function headerMapOf(headers: HeadersInput = {}): Map<string, string> {
  const map = new Map<string, string>();
  for (const [spelt, values] of pairsOf(headers)) {
    const name = spelt.toLowerCase();
    for (const value of [values].flat())
      if (value !== undefined) map.set(name, joinHeader(name, map.get(name), String(value)));
  }
  return map;
}

export const charsetOfContentType = (headers: HeadersInput | undefined): string | undefined =>
  charsetNamed(/;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(headerMapOf(headers).get("content-type") ?? "")?.[1] ?? "");

export function toValue(input: VariableInput, made = new Map<object, Value>()): Value {
  if (typeof input === "string") return encode(input);
  if (typeof input !== "object") return typeof input === "boolean" ? Number(input) : input;
  if (input === null || made.has(input)) return input ? made.get(input) : undefined;
  const value: Value[] | Dictionary = Array.isArray(input) ? [] : new Map();
  made.set(input, value);
  for (const [key, item] of Object.entries(input)) {
    if (Array.isArray(value)) value.push(toValue(item, made));
    else value.set(encode(key), [encode(key), toValue(item, made)]);
  }
  return value;
}
