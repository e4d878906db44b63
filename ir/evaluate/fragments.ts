/** Turns an include's attributes into a request, and gets the answer from the caller's `fetch`. */
import { type Diagnostic, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { decode } from "./bytes.js";
import type { CountingBuild } from "./coverage.js";
import {
  asUint8Array,
  type Bytes,
  type HeadersInput,
  headerMapOf,
  isResponse,
  joinHeader,
  type ResponseLike,
  readResponse,
} from "./inputs.js";
import { isOwnHost, queryOf, type Request } from "./request.js";
import { checkHeader } from "./response.js";

export interface FragmentRequest {
  /** Absolute. */
  url: string;
  /** Whether it is on the host of the page itself, as every relative `src` of that page is, or on an alias of that. */
  sameHost: boolean;
  method: string;
  /** The page's own request headers, as the include has changed them. Names are lower case. Another host gets no credentials. */
  headers: Record<string, string>;
  body?: string;
  /** Aborts when the time for the fragment is up, or the page has no more use for it. */
  signal: AbortSignal;
}

export interface Fragment {
  body: string | Uint8Array;
  /** 200 if left out. Anything but 2xx is a failure. */
  status?: number;
  headers?: Record<string, string>;
  /** What diagnostics call it. The URL's path if left out. */
  filename?: string;
  /** @internal For the run that counts, if the body was compiled: the build that does, and the files that it is from. */
  counting?: CountingBuild;
  /** @internal Why its source does not compile. No edge could be given it, so the page cannot handle that. */
  errors?: Diagnostic[];
}

type Reply =
  | Fragment
  | (Omit<Fragment, "body" | "headers"> & { body: string | Bytes; headers?: HeadersInput })
  | ResponseLike
  | string
  | Bytes
  | undefined;

/** Undefined means that there is no such fragment. To give another reason, throw an error. */
export type FetchFragment = (request: FragmentRequest) => Reply | Promise<Reply>;

/** A reason for a fragment's failure that has a way out of its own. */
export class FetchError extends Error {
  constructor(
    message: string,
    readonly hint: string | undefined,
    /** Whether the caller declined to fetch what an edge would have fetched. */
    readonly isRefusedHost = false,
  ) {
    super(message);
  }
}

export type Attributes = [name: string, value: string][];

export const attributeOf = (attributes: Attributes, wanted: string): string | undefined =>
  attributes.find(([name]) => name === wanted)?.[1];

const refuse = (message: string): never => {
  throw new Error(message);
};

const escapeHighBytes = (bytes: string): string =>
  bytes.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

const escapeComponent = (bytes: string): string => escapeHighBytes(bytes.replace(/\p{ASCII}+/gu, encodeURIComponent));

/** They describe the body of the page's request, or the client's copy of the page. */
const OF_THE_PAGE_ALONE = /^(?:content-.*|transfer-encoding|expect|range|if-.*)$/;

/** Throws an `Error` that says what is wrong with the attributes. */
export function fragmentRequest(parent: Request, source: string, attributes: Attributes, params: Attributes): Request {
  const extra = params.map((pair) => pair.map(escapeComponent).join("=")).join("&");
  const target =
    source.replace(/^[\t-\r ]+|(?<![\t-\r ])[\t-\r ]+$/g, "") + (extra && (source.includes("?") ? "&" : "?") + extra);
  if (target === "" || !URL.canParse(escapeHighBytes(target), parent.url.href)) refuse("it is not a URL");
  const url = new URL(escapeHighBytes(target), parent.url);
  const headers = new Map([...parent.headers].filter(([name]) => !OF_THE_PAGE_ALONE.test(name)));
  if (url.host !== parent.url.host && !(isOwnHost(parent, url) && isOwnHost(parent, parent.url))) {
    headers.set("host", url.host);
    for (const name of ["cookie", "authorization"]) headers.delete(name);
  }
  for (const [attribute, text] of attributes) {
    if (!attribute.endsWith("header")) continue;
    const [, spelt = text, value = ""] = /^([^:]*):\s*([\s\S]*)$/.exec(text) ?? [];
    const name = spelt.trim().toLowerCase();
    checkHeader(name, value, { fail: refuse });
    const old = attribute === "appendheader" ? headers.get(name) : undefined;
    if (attribute === "removeheader") headers.delete(name);
    else headers.set(name, joinHeader(name, old, value));
  }
  const method = (attributeOf(attributes, "method") ?? "GET").toUpperCase();
  if (!/^[A-Z]+$/.test(method)) refuse(`${quoted(method)} is not a method`);
  return { ...parent, url, query: queryOf(target), method, headers };
}

export interface FetchSettings {
  fetch: FetchFragment | undefined;
  /** The longest wait for one fragment, in milliseconds. */
  timeout: number;
  /** Whether the body of a failed fragment may be wanted. */
  readsFailures: boolean;
}

const hasFailed = ({ status = 200 }: { status?: number }): boolean => status < 200 || status >= 300;

/** Throws an `Error` that says why the fragment counts as failed, if it does. */
export function checkStatus(fragment: Fragment, takesAnyStatus: () => boolean): void {
  if (!hasFailed(fragment) || takesAnyStatus()) return;
  const { status = 200, headers } = fragment;
  if (status >= 300 && status < 400 && headers?.location)
    throw new FetchError(
      `status ${status}, a redirect to ${quoted(headers.location)}`,
      "A fragment's redirect is not followed. Put the URL that it leads to in `src`.",
    );
  refuse(`status ${status}`);
}

async function fragmentOf(pending: Reply | Promise<Reply>, readsFailures: boolean): Promise<Fragment> {
  const reply = (await pending) ?? refuse("not found");
  if (typeof reply === "string" || "byteLength" in reply) return fragmentOf({ body: reply }, readsFailures);
  const { status } = reply;
  const headers = Object.fromEntries(headerMapOf(reply.headers));
  if (hasFailed(reply) && !readsFailures) return { status, headers, body: "" };
  if (isResponse(reply)) return { status, headers, body: await readResponse(reply) };
  return { ...reply, headers, body: typeof reply.body === "string" ? reply.body : asUint8Array(reply.body) };
}

/** Throws an `Error` that says why there is no answer. */
export async function fetchFragment(
  { fetch, timeout, readsFailures }: FetchSettings,
  request: Request,
  attributes: Attributes,
  controller: AbortController,
): Promise<Fragment> {
  if (!fetch) return refuse("no `fetch` option was given");
  const maxWait = Number(attributeOf(attributes, "maxwait"));
  const wait = maxWait > 0 ? Math.min(maxWait, timeout) : timeout;
  const entity = attributeOf(attributes, "entity");
  const { signal } = controller;
  const giveUp = (): void =>
    controller.abort(
      wait === maxWait
        ? new Error(`no answer within its \`maxwait\` of ${wait} ms`)
        : new FetchError(`no answer within the limit on fetch time of ${wait} ms`, "`--timeout` allows more time."),
    );
  const timer = wait < 2 ** 31 ? setTimeout(giveUp, wait) : undefined;
  const aborted = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  // If `fetch` throws at once, no race awaits this.
  aborted.catch(() => {});
  try {
    const { url, method, headers } = request;
    const reply = fetch({
      url: url.href,
      sameHost: isOwnHost(request, url),
      method,
      headers: Object.fromEntries([...headers].map(([name, value]) => [name, decode(value)])),
      body: entity && decode(entity),
      signal,
    });
    return await Promise.race([aborted, fragmentOf(reply, readsFailures)]);
  } finally {
    clearTimeout(timer);
  }
}
