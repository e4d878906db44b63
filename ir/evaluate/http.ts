/** What ESI processing changes in an exchange with an origin. Every server is built on these rules. */
import { decodeAs } from "../../grammar/source/charsets.js";
import { UTF8 } from "../../grammar/source/decode.js";
import { decode, encode } from "./bytes.js";
import { charsetOfContentType } from "./inputs.js";

/** By lower-case name. */
export type HeaderRecord = Record<string, string | string[] | undefined>;

export interface Head {
  status: number;
  headers: HeaderRecord;
}

const HOP_BY_HOP =
  /^(?:connection|keep-alive|proxy-(?:connection|authenticate|authorization)|te|trailer|transfer-encoding|upgrade|:.*)$/;
const ASKS_FOR_LESS = /^(?:range|if-range|if-none-match|if-modified-since)$/;
/** They describe the origin's bytes, which processing changes, or are meant for the edge. */
const STALE =
  /^(?:content-(?:length|encoding|md5|digest)|(?:repr-)?digest|etag|last-modified|accept-ranges|(?:edge|surrogate)-control)$/;
/** A response cannot have two of these. */
const SINGLE = /^(?:content-(?:type|location|disposition)|location|etag|last-modified|expires|date|age|retry-after)$/;
const PAGE_TYPE = /^\s*(?:text\/(?:html|xml)|application\/(?:xhtml\+)?xml)\s*(?:;|$)/i;
const ASSET_PATH =
  /\.(?:[cm]?js|css|map|json|wasm|txt|pdf|zip|gz|ico|svg|png|jpe?g|gif|webp|avif|woff2?|[ot]tf|mp[34]|m4[avs]|webm|og[agv]|wav|mov|tsx?|jsx)$/i;

export const textOf = (headers: HeaderRecord, name: string): string => [headers[name] ?? []].flat().join(", ");

export const tokensOf = (headers: HeaderRecord, name: string): string[] =>
  textOf(headers, name)
    .toLowerCase()
    .split(/\s*,\s*/)
    .map((token) => token.trim())
    .filter(Boolean);

const without = <Value>(headers: Record<string, Value>, isDropped: (name: string) => boolean): Record<string, Value> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !isDropped(name)));

/** Without the headers that are meant for one connection, those that `Connection` names among them. */
export function endToEnd<Value extends HeaderRecord[string]>(headers: Record<string, Value>): Record<string, Value> {
  const named = tokensOf(headers, "connection");
  return without(headers, (name) => HOP_BY_HOP.test(name) || (name !== "host" && named.includes(name)));
}

/** The processor that `Edge-Control` asks for, such as `esi` or `noop`. */
export const processorOf = (headers: HeaderRecord): string | undefined =>
  /\bdca\s*=\s*["']?([\w-]+)/i.exec(textOf(headers, "edge-control"))?.[1].toLowerCase();

/** The request's headers as the origin gets them. `codings` are those that can be undone here. */
export function forOrigin<Value extends HeaderRecord[string]>(
  method: string,
  headers: Record<string, Value>,
  codings: readonly string[],
): Record<string, Value | string> {
  const isNavigation = (method === "GET" || method === "HEAD") && /text\/html/i.test(textOf(headers, "accept"));
  const changed: Record<string, Value | string> = without(headers, (name) => isNavigation && ASKS_FOR_LESS.test(name));
  const capability = textOf(headers, "surrogate-capability");
  if (!/\bjslite=/.test(capability))
    changed["surrogate-capability"] = `${capability && `${capability}, `}jslite="Surrogate/1.0 ESI/1.0"`;
  const accepted = tokensOf(headers, "accept-encoding");
  const usable = accepted.filter((token) => ["identity", ...codings].includes(token.split(/\s*;/)[0]));
  if (usable.length < accepted.length) changed["accept-encoding"] = usable.join(", ") || "identity";
  return changed;
}

/** The headers of a request for the whole of the same page. */
export const forWholePage = <Value>(headers: Record<string, Value>): Record<string, Value> =>
  without(headers, (name) => ASKS_FOR_LESS.test(name) || name === "content-length");

/** Whether a response's body is to be searched for ESI. */
export function mayBePage(headers: HeaderRecord): boolean {
  const [processor, type] = [processorOf(headers), textOf(headers, "content-type")];
  if (processor === "noop" || /^\s*text\/event-stream/i.test(type)) return false;
  return processor === "esi" || /ESI\/1/i.test(textOf(headers, "surrogate-control")) || !type || PAGE_TYPE.test(type);
}

export const hasNoBody = (status: number): boolean =>
  status < 200 || status === 204 || status === 205 || status === 304;

/** Whether a response holds less than a whole body, and the whole may be a page with ESI in it. */
export function mayHidePage(method: string, url: string, { status, headers }: Head): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  const isPartial = status === 206 || status === 304 || status === 416;
  if (!isPartial && (method === "GET" || hasNoBody(status))) return false;
  const type = textOf(headers, "content-type");
  if (status !== 416 && type && !/^multipart\/byteranges/i.test(type)) return mayBePage(headers);
  const processor = processorOf(headers);
  return processor ? processor === "esi" : !ASSET_PATH.test(url.split("?")[0]);
}

/** The codings of a body, the outermost first. */
export const codingsOf = (headers: HeaderRecord): string[] =>
  tokensOf(headers, "content-encoding")
    .filter((coding) => coding !== "identity")
    .map((coding) => coding.replace(/^x-gzip$/, "gzip"))
    .reverse();

export const holdsEsi = (body: Uint8Array): boolean => /<esi:|<!--esi/.test(new TextDecoder().decode(body));

/** Servers often say UTF-8 or Latin-1 of every page, so a label counts only if the bytes do not contradict it. */
export function encodingOf(headers: HeaderRecord, body: Uint8Array): string | undefined {
  const label = charsetOfContentType(headers);
  if (!label || label === UTF8) return undefined;
  const [labelled, asUtf8] = [decodeAs(label, body), decodeAs(UTF8, body)];
  return labelled !== undefined && (asUtf8 === undefined || asUtf8 === labelled) ? label : undefined;
}

/** A header's value as servers take and give it, a byte to a character. */
export const toWire = encode;
export const fromWire = decode;

/** The origin's headers that still hold after processing, with those that the page has added. */
export function processedHeaders(origin: HeaderRecord, added: HeaderRecord): HeaderRecord {
  // A map, since `constructor` is a header's name like any other.
  const merged = new Map(Object.entries(without(origin, (name) => STALE.test(name))));
  for (const [name, given] of Object.entries(endToEnd(added))) {
    if (name === "content-length") continue;
    const values = [given ?? []].flat().map(toWire);
    merged.set(name, SINGLE.test(name) ? values.at(-1) : [merged.get(name) ?? [], values].flat());
  }
  return Object.fromEntries(merged);
}
