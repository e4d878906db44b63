/** Tells an answer from everything else that a request may bring back. */
import { FRAGMENT_HEAD, PAGE_END, PAGE_HEAD, PROBE_VERSION, UNPROCESSED } from "./pages.js";
import { FAILS, type Outcome } from "./question.js";

export interface Reply {
  body: string;
  /** Both are absent if only the body was saved. Names are lower case. */
  status?: number;
  headers?: Readonly<Record<string, string>>;
}

/** Undefined for a response that was not saved. An error says why none came. */
export type Received = Reply | Error | undefined;

export type Trouble = "unsaved" | "unreachable" | "missing" | "foreign" | "unprocessed" | "version" | "cached";
export type Reading = { outcome: Outcome; headers?: Reply["headers"] } | { trouble: Trouble; reason: string };

const EXCERPT_LENGTH = 80;

export const excerpt = (text: string): string =>
  JSON.stringify(text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text);

/** A body, after as many heads as `curl -i` saved: a proxy's and an interim one may come first. */
export function parseSaved(text: string): Reply {
  let reply: Reply = { body: text };
  for (;;) {
    const head = /^HTTP\/[\d.]+ (\d{3}).*((?:\r?\n.+)*)(?:\r?\n){0,2}/.exec(reply.body);
    if (!head) return reply;
    const headers = new Map<string, string>();
    for (const [, spelt, value] of head[2].matchAll(/^([^:\r\n]+):(.*)/gm)) {
      const name = spelt.toLowerCase();
      headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value.trim()}` : value.trim());
    }
    reply = { status: Number(head[1]), headers: Object.fromEntries(headers), body: reply.body.slice(head[0].length) };
  }
}

export const isSuccess = ({ status }: Reply): boolean => status !== undefined && status >= 200 && status < 300;

/** What an error page is called, without the reference numbers that differ each time. */
const titleOf = (body: string): string =>
  (/<title>([^<]*)/i.exec(body)?.[1] ?? body.trim().split("\n")[0]).replace(/#\S+|\d{4,}/g, "").trim();

const NOT_THE_ENGINE = /\b(40\d|429|50[234])\b|not found|forbidden|denied|unauthorized|unavailable|gateway|too many/i;

const isCutShort = (body: string): boolean => PAGE_HEAD.test(body) && !body.includes(PAGE_END);

/** Apart from status 500, only what resembles the response to the page that must fail is taken for the engine's doing. */
function isFailure({ status, body }: Reply, failure: Received): boolean {
  if (status === 500) return true;
  if (!failure || failure instanceof Error) return false;
  if (status !== undefined && status > 500) return status === failure.status;
  if (PAGE_HEAD.test(body)) return isCutShort(body) && isCutShort(failure.body);
  // Traffic Server gives up with status 200 and no body.
  if (body === "" && status === 200) return failure.body === "" && failure.status === 200;
  return status === undefined && titleOf(body) === titleOf(failure.body) && !NOT_THE_ENGINE.test(titleOf(body));
}

/** `token` is the one that the request had, and `failure` is the response to the page that must fail. */
export function readReply(page: string, reply: Received, token: string, failure?: Received): Reading {
  if (!reply) return { trouble: "unsaved", reason: "its response was not saved" };
  if (reply instanceof Error) return { trouble: "unreachable", reason: reply.message };
  const { status = 200, headers, body } = reply;
  const head = PAGE_HEAD.exec(body);
  if (head) {
    const [, version, name, marker, echoed] = head;
    const versions = [version, ...Array.from(body.matchAll(FRAGMENT_HEAD), (match) => match[1])];
    if (versions.some((each) => each !== PROBE_VERSION))
      return { trouble: "version", reason: "it or its fragment was written by another version of jslite" };
    if (marker === UNPROCESSED) return { trouble: "unprocessed", reason: "its ESI came back unprocessed" };
    if (name !== page) return { trouble: "cached", reason: `it gave the response of ${excerpt(name)}` };
    // An engine without variables leaves the reference, and a request without the query has no token.
    if (![token, ""].includes(echoed) && !echoed.includes("$("))
      return { trouble: "cached", reason: "it gave the response to an earlier request, as a cache does" };
  }
  if (isFailure(reply, failure)) return { outcome: FAILS };
  if (status === 404 || status === 410) return { trouble: "missing", reason: `it gave status ${status}` };
  if (status >= 300) {
    const onward = status < 400 && headers?.location;
    const what = onward ? `a redirect to ${excerpt(onward)}, which is not followed` : excerpt(titleOf(body));
    return { trouble: "foreign", reason: `it gave status ${status}, ${what}` };
  }
  if (!head) return { trouble: "foreign", reason: `it gave ${excerpt(titleOf(body))}, which is not a probe page` };
  if (isCutShort(body)) return { trouble: "foreign", reason: "its response is cut short" };
  // A tool may have added a line break to a fragment.
  const text = body.slice(head[0].length, body.lastIndexOf(PAGE_END)).replace(FRAGMENT_HEAD, "").replace(/\r?\n/g, "");
  return { outcome: text, headers };
}
