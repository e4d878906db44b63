/** From a page, whether a file or an origin's response, to the response that the edge would give. */
import { join } from "node:path";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { UTF8 } from "../../grammar/source/decode.js";
import { withStrictestCaching } from "../../ir/evaluate/caching.js";
import { encodingOf, endToEnd, type Head, type HeaderRecord, processedHeaders } from "../../ir/evaluate/http.js";
import type { Whole } from "./http/held-response.js";
import type { PageFile } from "./pages/page-file.js";
import type { PageRequest, Site, Surroundings } from "./pages/site.js";

/** There is no response if the page failed. */
export interface Processed {
  response?: Whole;
  diagnostics: Diagnostic[];
}

const merged = (headers: HeaderRecord, fragments: HeaderRecord[] | undefined): HeaderRecord =>
  fragments ? withStrictestCaching(headers, fragments) : headers;

export async function processFile(
  site: Site,
  { runnable, type, diagnostics: ofFile }: Extract<PageFile, { kind: "page" }>,
  request: PageRequest,
  surroundings: Surroundings,
): Promise<Processed> {
  const { status, headers: added, bytes, charset = UTF8, ...result } = await site.run(runnable, request, surroundings);
  const diagnostics = [...ofFile, ...result.diagnostics];
  if (diagnostics.some(isError)) return { diagnostics };
  const headers = {
    "content-type": `${type}; charset=${charset}`,
    "cache-control": "no-cache",
    ...processedHeaders({}, added),
  };
  return { diagnostics, response: { status, headers: merged(headers, result.fragmentHeaders), body: bytes } };
}

/** `body` is decoded, and holds ESI. */
export async function processResponse(
  site: Site,
  head: Head,
  body: Uint8Array,
  request: PageRequest & { url: string },
  surroundings: Surroundings,
): Promise<Processed> {
  const name = (site.flags.origin?.origin ?? "") + request.url.split("?")[0];
  const anchor = join(site.root?.folder ?? ".", "index");
  const originHeaders = endToEnd(head.headers);
  const {
    status,
    headers: added,
    bytes,
    fragmentHeaders,
    diagnostics,
  } = await site.run(
    { name, anchor, source: body, encoding: encodingOf(head.headers, body), language: "esi" },
    { ...request, status: head.status, originHeaders },
    surroundings,
  );
  if (diagnostics.some(isError)) return { diagnostics };
  const headers = merged(processedHeaders(originHeaders, added), fragmentHeaders);
  return { diagnostics, response: { status, headers, body: bytes } };
}
