/** Requests to the origin, and to hosts that the user has allowed. Redirects are never followed. */
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import type { Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { plural } from "../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../grammar/limits.js";

const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect)$/;
/** ESI needs the whole body, uncompressed, whatever the browser has cached. */
const NOT_FORWARDED = /^(host|content-length|accept-encoding|range|if-.*)$/;

export const withoutHopByHop = <Value>(headers: Record<string, Value>): Record<string, Value> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.test(name)));

export interface UpstreamRequest {
  method: string;
  headers: IncomingHttpHeaders;
  body?: string | Buffer;
  signal: AbortSignal;
}

/** `path` is only ever a path on `server`, whatever it looks like. */
export function requestUpstream(
  server: URL,
  path: string,
  { method, headers, body, signal }: UpstreamRequest,
): Promise<IncomingMessage> {
  const forwarded = Object.fromEntries(
    Object.entries(withoutHopByHop(headers)).filter(([name]) => !NOT_FORWARDED.test(name)),
  );
  if (body?.length) forwarded["content-length"] = String(Buffer.byteLength(body));
  return new Promise((resolve, reject) => {
    const send = server.protocol === "https:" ? httpsRequest : httpRequest;
    send(server, { path: server.pathname.replace(/\/$/, "") + path, method, headers: forwarded, signal }, resolve)
      .on("error", reject)
      .end(body);
  });
}

/** The whole of a message's body, decompressed. */
export async function readBody(message: IncomingMessage, decompress = true): Promise<Buffer> {
  const coding = (decompress && message.headers["content-encoding"]) || "";
  const decoder = coding === "br" ? createBrotliDecompress() : /gzip|deflate/.test(coding) ? createUnzip() : undefined;
  const stream: Readable = decoder ? message.on("error", (error) => decoder.destroy(error)).pipe(decoder) : message;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > RUN_LIMITS.bytes) {
      message.destroy();
      throw new Error(`its body is past the size limit of ${plural(RUN_LIMITS.bytes, "byte")}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export const flatHeaders = (headers: IncomingHttpHeaders): Record<string, string> =>
  Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, Array.isArray(value) ? value.join(", ") : (value ?? "")]),
  );

/** Node takes and gives header values a byte to a character. */
export const toWire = (value: string): string => Buffer.from(value).toString("latin1");
export const fromWire = (value: string): string => Buffer.from(value, "latin1").toString();
