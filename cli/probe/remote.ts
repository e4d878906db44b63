/** Requests the probe's pages from under one URL, and from nowhere else. Redirects are never followed. */
import {
  Agent as HttpAgent,
  request as httpRequest,
  type IncomingMessage,
  validateHeaderName,
  validateHeaderValue,
} from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import { toWire } from "../../ir/evaluate/http.js";
import { headerMapOf } from "../../ir/evaluate/inputs.js";
import { reasonOf, UsageError } from "../failure.js";
import { readBody } from "../server/http/bodies.js";
import { queryFor } from "./pages/pages.js";
import { REQUEST } from "./pages/question.js";
import type { Reply } from "./pages/replies.js";
import type { ReadPage } from "./pages/survey.js";

const CONCURRENCY = 2;
/** After this many requests in a row without a response, the server is left in peace. */
const MOST_UNANSWERED = 5;

/** The user's replace the probe's own, but cookies are joined. */
function headersWith(given: [string, string][]): Record<string, string> {
  const headers = new Map<string, string>(
    Object.entries(REQUEST.headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  for (const [spelt, text] of given) {
    const [name, value] = [spelt.toLowerCase(), toWire(text.trim())];
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw new UsageError(`the header ${JSON.stringify(spelt)} has a character that HTTP does not allow`);
    }
    headers.set(name, name === "cookie" ? `${headers.get(name)}; ${value}` : value);
  }
  return Object.fromEntries(headers);
}

/** Runs at most `CONCURRENCY` tasks at a time. */
function createQueue(): <Result>(task: () => Promise<Result>) => Promise<Result> {
  const lanes: Promise<unknown>[] = Array.from({ length: CONCURRENCY }, () => Promise.resolve());
  let turn = 0;
  return (task) => {
    const lane = turn++ % CONCURRENCY;
    const result = lanes[lane].then(task);
    lanes[lane] = result;
    return result;
  };
}

export function remotePages(folder: URL, given: [string, string][], token: string, seconds: number): ReadPage {
  const headers = headersWith(given);
  const [send, Agent] = folder.protocol === "https:" ? [httpsRequest, HttpsAgent] : [httpRequest, HttpAgent];
  const agent = new Agent({ keepAlive: true });
  const query = [folder.search.slice(1), queryFor(token)].filter(Boolean).join("&");
  const enqueue = createQueue();
  let unanswered = 0;

  async function get(page: string): Promise<Reply | Error> {
    if (unanswered >= MOST_UNANSWERED) return new Error("it was not requested, since the server had stopped answering");
    const path = `${folder.pathname.replace(/\/$/, "")}/${page}?${query}`;
    const signal = AbortSignal.timeout(seconds * 1000);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        send(folder, { path, headers, agent, signal }, resolve).on("error", reject).end();
      });
      unanswered = 0;
      const body = new TextDecoder().decode(await readBody(response));
      return { status: response.statusCode, headers: Object.fromEntries(headerMapOf(response.headers)), body };
    } catch (error) {
      unanswered++;
      return new Error(signal.aborted ? `no response came within ${seconds} s` : reasonOf(error));
    }
  }

  return (page) =>
    enqueue(async () => {
      const reply = await get(page);
      // A failure can be an answer, so it has to happen twice.
      return reply instanceof Error || (reply.status ?? 0) < 500 ? reply : get(page);
    });
}
