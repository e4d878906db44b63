/** ESI for servers whose applications take a `Request` and give a `Response`. */
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { withStrictestCaching } from "../evaluate/caching.js";
import { FetchError, type FetchFragment } from "../evaluate/fragments.js";
import {
  codingsOf,
  encodingOf,
  endToEnd,
  forOrigin,
  forWholePage,
  fromWire,
  type Head,
  type HeaderRecord,
  hasNoBody,
  holdsEsi,
  mayBePage,
  mayHidePage,
  processedHeaders,
  toWire,
} from "../evaluate/http.js";
import { readResponse } from "../evaluate/inputs.js";
import { type RunOptions, run } from "./run.js";

export interface HandlerOptions
  extends Pick<
    RunOptions,
    | "target"
    | "geo"
    | "variables"
    | "now"
    | "seed"
    | "dca"
    | "legacyOperators"
    | "alias"
    | "timeout"
    | "verbose"
    | "rules"
  > {
  /** Provides the fragments of other hosts than the page's own. Without it they fail. */
  fetch?: FetchFragment;
  /** Hears of each request's errors and warnings. By default they go to the console. */
  onDiagnostics?: (diagnostics: Diagnostic[], request: Request) => void;
}

/** Those that every runtime's `DecompressionStream` knows. */
const CODINGS = ["gzip", "deflate"];

function recordOf(headers: Headers): HeaderRecord {
  const cookies = headers.getSetCookie();
  return { ...Object.fromEntries(headers), ...(cookies.length > 0 && { "set-cookie": cookies }) };
}

const headersOf = (record: HeaderRecord): Headers =>
  new Headers(
    Object.entries(record).flatMap(([name, values]) =>
      [values ?? []].flat().map((value): [string, string] => [name, value]),
    ),
  );

const headOf = ({ status, headers }: Response): Head => ({ status, headers: recordOf(headers) });

/**
 * Undefined if a coding hides it, and a rejection if it is cut short. What comes from `fetch` has been decoded already,
 * though its header is still there.
 */
async function bodyOf(response: Response): Promise<Uint8Array | undefined> {
  const codings = response.url ? [] : codingsOf(recordOf(response.headers));
  const coded = await readResponse(response);
  if (codings.length === 0) return coded;
  if (!codings.every((coding) => CODINGS.includes(coding))) return undefined;
  const decoded = codings.reduce(
    (stream, coding) => stream.pipeThrough(new DecompressionStream(coding as CompressionFormat)),
    new Blob([coded as Uint8Array<ArrayBuffer>]).stream(),
  );
  return readResponse(new Response(decoded)).catch(() => undefined);
}

/** Cancelling a stream that has failed rejects, and a rejection that nothing handles ends some servers. */
const discard = ({ body }: Response): void => void body?.cancel().catch(() => {});

const failure = (status: number, text: string): Response =>
  new Response(`${text}\n`, { status, headers: { "cache-control": "no-store" } });

function log(diagnostics: Diagnostic[]): void {
  for (const { file, line, column, severity, code, message } of diagnostics)
    console.error(`${file}:${line}:${column}: ${severity}[${code}]: ${message}`);
}

/** Wraps an application, so that the ESI in its responses runs. Its fragments come from the application too. */
export function handler<Rest extends unknown[]>(
  app: (request: Request, ...rest: Rest) => Response | Promise<Response>,
  { fetch: otherHosts, onDiagnostics = log, ...options }: HandlerOptions = {},
): (request: Request, ...rest: Rest) => Promise<Response> {
  return async (request, ...rest) => {
    const { url, method, signal } = request;
    const page = new URL(url);
    const given = recordOf(request.headers);
    const ask = async (target: string | Request, headers: HeaderRecord, init: RequestInit): Promise<Response> => {
      const changed = headersOf(forOrigin(init.method ?? method, headers, CODINGS));
      return app(new Request(target, { ...init, headers: changed, redirect: "manual" }), ...rest);
    };
    const fetch: FetchFragment = async (fragment) => {
      if (!fragment.sameHost && otherHosts) return otherHosts(fragment);
      const { pathname, search, host } = new URL(fragment.url);
      if (!fragment.sameHost)
        throw new FetchError(
          `the host ${host} is not allowed`,
          "Name it in `alias`, or give the option `fetch`.",
          true,
        );
      const headers = Object.fromEntries(
        Object.entries(fragment.headers).map(([name, value]) => [name, toWire(value)]),
      );
      const body = /^(?:GET|HEAD)$/.test(fragment.method) ? undefined : fragment.body;
      const reply = await ask(page.origin + pathname + search, headers, {
        method: fragment.method,
        body,
        signal: fragment.signal,
      });
      const bytes = await bodyOf(reply);
      if (!bytes) throw new Error("its body cannot be read or decoded");
      return { status: reply.status, headers: reply.headers, body: bytes };
    };

    const first = await ask(request, given, {});
    const isPartial = mayHidePage(method, page.pathname, headOf(first));
    const whole = isPartial ? await ask(url, forWholePage(given), { method: "GET", signal }).catch(() => {}) : first;
    if (!whole) return first;
    const head = headOf(whole);
    const mayHoldEsi = whole.body && head.status !== 206 && mayBePage(head.headers);
    let body: Uint8Array | undefined;
    try {
      body = mayHoldEsi ? await bodyOf(isPartial ? whole : whole.clone()) : undefined;
    } catch {
      return isPartial ? first : failure(502, "The application's response was cut short");
    }
    if (isPartial && !mayHoldEsi) discard(whole);
    if (!body || body.length > RUN_LIMITS.bytes || !holdsEsi(body)) return first;
    discard(first);

    const headers = Object.entries(endToEnd(given)).map(([name, value]): [string, string] => [
      name,
      fromWire(String(value)),
    ]);
    const originHeaders = endToEnd(head.headers);
    const result = await run(body, {
      ...options,
      ...{ url, method, headers, fetch, signal, status: head.status, originHeaders, mergesCaching: true },
      ...{ filename: page.pathname, language: "esi", encoding: encodingOf(head.headers, body) },
    });
    if (result.diagnostics.length > 0) onDiagnostics(result.diagnostics, request);
    if (result.diagnostics.some(isError)) return failure(500, "This page failed");
    const bytes = method === "HEAD" || hasNoBody(result.status) ? null : (result.bytes as Uint8Array<ArrayBuffer>);
    const merged = withStrictestCaching(processedHeaders(originHeaders, result.headers), result.fragmentHeaders ?? []);
    try {
      return new Response(bytes, { status: result.status, headers: headersOf(merged) });
    } catch {
      // `fetch` takes statuses and headers that a new `Response` does not.
      return failure(502, "The application's response has a malformed status or header");
    }
  };
}
