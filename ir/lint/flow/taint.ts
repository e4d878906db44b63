/** Which values carry request data, and what makes them safe. */

import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";

/** Where a value is not safe to put. */
export const IN_MARKUP = 1;
export const IN_SINGLE_QUOTES = 2;
export const IN_URL = 4;
/** The whole query string is harmless after a `?`, which is where it came from. */
export const BEFORE_QUERY = 8;
/** Encoded, and so harmless until it is decoded. */
const ONCE_DECODED = 16;
export const ANYWHERE: number = IN_MARKUP | IN_SINGLE_QUOTES | IN_URL;

/** What a dictionary holds under each literal key, and under any other. */
interface Parts {
  at: ReadonlyMap<string, Taint>;
  other: Taint;
  /** How many keys it records, those of the dictionaries inside it included. */
  size: number;
}

/** Undefined if the client has no say in the value. Even with no `unsafe` place, it may have chosen a key. */
export type Taint = { unsafe: number; source: Span; parts?: Parts } | undefined;

/** A larger dictionary is taken as a whole, which keeps each step cheap. */
const MOST_PARTS = 200;

export const whole = (taint: Taint): Taint => (taint?.parts ? { unsafe: taint.unsafe, source: taint.source } : taint);

/** For a value that is made of both. */
export const mix = (a: Taint, b: Taint): Taint =>
  a && b ? { unsafe: a.unsafe | b.unsafe, source: (a.unsafe ? a : b).source } : whole(a ?? b);

export const without = (taint: Taint, places: number): Taint =>
  taint && { unsafe: taint.unsafe & ~places, source: taint.source };

/** The mark that the client has had a say in a collection, without any data of its own to print. */
export const influence = (taint: Taint): Taint => taint && { unsafe: 0, source: taint.source };

function withParts(all: Taint, at: ReadonlyMap<string, Taint>, other: Taint): Taint {
  let size = at.size;
  for (const part of at.values()) size += part?.parts?.size ?? 0;
  return all && size <= MOST_PARTS ? { ...all, parts: { at, other: whole(other), size } } : whole(all);
}

/** `key` is undefined if it may be any. */
export function partOf(taint: Taint, key: string | undefined): Taint {
  if (!taint?.parts) return taint;
  const { at, other } = taint.parts;
  if (key === undefined) return [...at.values()].reduce(join, other);
  return at.has(key) ? at.get(key) : other;
}

/** For a value that is one or the other. */
export function join(a: Taint, b: Taint): Taint {
  if (!a || !b || a === b) return a ?? b;
  if (!a.parts || !b.parts) return mix(a, b);
  const keys = [...a.parts.at.keys(), ...b.parts.at.keys()];
  const at = new Map(keys.map((key) => [key, join(partOf(a, key), partOf(b, key))]));
  return withParts(mix(a, b), at, mix(a.parts.other, b.parts.other));
}

/** The collection once `part` has been put under `key`. */
export function withPart(taint: Taint, key: string | undefined, part: Taint): Taint {
  if (!part && (key === undefined || !partOf(taint, key))) return taint;
  const other = taint?.parts ? taint.parts.other : taint;
  const at = new Map(taint?.parts?.at);
  if (key !== undefined) at.set(key, part);
  else for (const [name, old] of at) at.set(name, join(old, part));
  return withParts(mix(taint, part), at, key === undefined ? mix(other, part) : other);
}

/** The collection once the client has chosen one of its keys. Its values are as they were. */
export function withKey(taint: Taint, key: Taint): Taint {
  if (!key || (taint && !taint.parts)) return mix(taint, key);
  return withParts(mix(taint, key), taint?.parts?.at ?? new Map(), taint?.parts?.other);
}

/** Equal for taints that behave alike. */
export function signatureOf(taint: Taint): string {
  if (!taint?.parts) return String(taint?.unsafe ?? "-");
  const { at, other } = taint.parts;
  const parts = [...at].map(([key, part]) => JSON.stringify(key) + signatureOf(part));
  return `${taint.unsafe}{${parts},${signatureOf(other)}}`;
}

export function taintOfRequest(node: ir.Variable): Taint {
  const { name, key } = node;
  // The edge itself chooses or checks these.
  if (!isRequestVariable(name) || ["GEO", "REMOTE_ADDR", "REQUEST_METHOD", "HTTP_HOST"].includes(name))
    return undefined;
  if (key && (name === "HTTP_USER_AGENT" || name === "HTTP_ACCEPT_LANGUAGE")) return undefined;
  const inUrl = name === "REQUEST_PATH" ? 0 : name === "QUERY_STRING" && !key ? BEFORE_QUERY : IN_URL;
  return { unsafe: IN_MARKUP | IN_SINGLE_QUOTES | inUrl, source: node };
}

/** `kept` is where the encoded value is as unsafe as before. */
export const encoded = (taint: Taint, kept = 0): Taint =>
  taint?.unsafe ? { unsafe: (taint.unsafe & kept) | ONCE_DECODED, source: taint.source } : taint;

function removesQuotes([, old, replacement, most]: ir.Expression[]): boolean {
  const isQuote = old?.type === "Text" ? old.value === "'" : old?.type === "Call" && old.name === "squote";
  return isQuote && replacement?.type === "Text" && !replacement.value.includes("'") && !most;
}

export function afterBuiltin({ name, args }: ir.Call, taint: Taint): Taint {
  if (/^(url_encode|base64_encode|digest_md5_hex|http_time)$/.test(name)) return encoded(taint);
  if (name === "html_encode") return encoded(taint, ~IN_MARKUP);
  // That is how JSON goes into a script.
  if (name === "replace" && args[2]?.type === "Text" && args[2].value === "\\u003c") return encoded(taint, ~IN_MARKUP);
  if (name === "replace" && removesQuotes(args)) return without(taint, IN_SINGLE_QUOTES);
  return taint?.unsafe && name.endsWith("_decode") ? { unsafe: ANYWHERE, source: taint.source } : taint;
}
