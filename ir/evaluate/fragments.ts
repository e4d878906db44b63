/** Turns an include's attributes into a request, and gets the answer from the caller's `fetch`. */
import { quoted } from "../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { decode } from "./bytes.js";
import { queryOf, type Request } from "./request.js";
import { checkHeader } from "./response.js";

export interface FragmentRequest {
  /** Absolute. */
  url: string;
  /** Whether it is on the host of the page itself, as every relative `src` of that page is. */
  sameHost: boolean;
  method: string;
  /** The page's own request headers, as the include has changed them. Names are lower case. Another host gets no credentials. */
  headers: Record<string, string>;
  body?: string;
  /** Aborts when the time for the fragment is up. */
  signal: AbortSignal;
}

export interface Fragment {
  body: string | Uint8Array;
  /** 200 if left out. Anything but 2xx is a failure. */
  status?: number;
  headers?: Record<string, string>;
  /** What diagnostics call it. The URL's path if left out. */
  filename?: string;
}

/** Undefined means that there is no such fragment. To give another reason, throw an error. */
export type FetchFragment = (
  request: FragmentRequest,
) => Fragment | string | undefined | Promise<Fragment | string | undefined>;

export type Attributes = [name: string, value: string][];

export const attributeOf = (attributes: Attributes, wanted: string): string | undefined =>
  attributes.find(([name]) => name === wanted)?.[1];

const refuse = (message: string): never => {
  throw new Error(message);
};

/** Throws an `Error` that says what is wrong with the attributes. */
export function fragmentRequest(parent: Request, source: string, attributes: Attributes, params: Attributes): Request {
  const extra = params.map((pair) => pair.map((part) => encodeURIComponent(decode(part))).join("=")).join("&");
  const target = decode(source).trim() + (extra && (source.includes("?") ? "&" : "?") + extra);
  if (target === "" || !URL.canParse(target, parent.url.href)) refuse("it is not a URL");
  const url = new URL(target, parent.url);
  const headers = new Map(parent.headers);
  if (url.host !== parent.url.host) {
    headers.set("host", url.host);
    for (const name of ["cookie", "authorization"]) headers.delete(name);
  }
  for (const [attribute, text] of attributes) {
    if (!attribute.endsWith("header")) continue;
    const [, spelt = text, value = ""] = /^([^:]*):\s*([\s\S]*)$/.exec(text) ?? [];
    const name = spelt.trim().toLowerCase();
    checkHeader(name, value, { fail: refuse });
    const old = attribute === "appendheader" && headers.get(name);
    if (attribute === "removeheader") headers.delete(name);
    else headers.set(name, old ? old + (name === "cookie" ? "; " : ", ") + value : value);
  }
  const method = (attributeOf(attributes, "method") ?? "GET").toUpperCase();
  if (!/^[A-Z]+$/.test(method)) refuse(`${quoted(method)} is not a method`);
  return { ...parent, url, query: queryOf(target), method, headers };
}

/** Throws an `Error` that says why there is no fragment. */
export async function fetchFragment(
  fetch: FetchFragment | undefined,
  request: Request,
  attributes: Attributes,
): Promise<Fragment> {
  if (!fetch) return refuse("no `fetch` option was given");
  const maxWait = Number(attributeOf(attributes, "maxwait"));
  const wait = maxWait > 0 ? Math.min(maxWait, RUN_LIMITS.fetchMilliseconds) : RUN_LIMITS.fetchMilliseconds;
  const entity = attributeOf(attributes, "entity");
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(
        new Error(`no answer within ${wait === maxWait ? "its `maxwait`" : "the limit on fetch time"} of ${wait} ms`),
      );
      controller.abort();
    }, wait);
  });
  try {
    const { url, method, headers } = request;
    const reply = await Promise.race([
      fetch({
        url: url.href,
        sameHost: url.host === request.pageHost,
        method,
        headers: Object.fromEntries(headers),
        body: entity && decode(entity),
        signal: controller.signal,
      }),
      timeout,
    ]);
    const fragment = typeof reply === "string" ? { body: reply } : (reply ?? refuse("not found"));
    const { status = 200 } = fragment;
    return status >= 200 && status < 300 ? fragment : refuse(`status ${status}`);
  } finally {
    clearTimeout(timer);
  }
}
