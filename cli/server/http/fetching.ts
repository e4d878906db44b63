/** Requests that jslite makes itself: for fragments, and for the whole of a page. */
import {
  type ClientRequest,
  Agent as HttpAgent,
  request as httpRequest,
  type IncomingMessage,
  type RequestOptions,
} from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import type { Socket } from "node:net";
import type { Fragment, FragmentRequest } from "../../../ir/evaluate/fragments.js";
import { endToEnd, forOrigin, textOf, toWire } from "../../../ir/evaluate/http.js";
import { headerMapOf } from "../../../ir/evaluate/inputs.js";
import { reasonOf } from "../../failure.js";
import { CODINGS, readBody } from "./bodies.js";
import { forwarded, isAddress, prefixOf, returned } from "./forwarding.js";
import { flawOfReply, NO_RESPONSE } from "./heads.js";
import type { Origin, OriginRequest } from "./origin.js";

const agents = new Map<string, HttpAgent>();

/** The certificate must be that of the server's own name, whatever `Host` says. */
export function agentFor(server: URL): HttpAgent {
  const { origin, protocol } = server;
  const servername = isAddress(server) ? "" : server.hostname;
  const settings = { keepAlive: true, timeout: 4000 };
  const agent =
    agents.get(origin) ??
    (protocol === "https:" ? new HttpsAgent({ ...settings, servername }) : new HttpAgent(settings));
  agents.set(origin, agent);
  return agent;
}

export function send(
  open: (options: RequestOptions) => ClientRequest,
  { method, path, headers, body, signal }: OriginRequest,
): Promise<IncomingMessage> {
  const length = body === undefined ? {} : { "content-length": Buffer.byteLength(body) };
  return new Promise((resolve, reject) => {
    open({ method, path, signal, headers: { ...endToEnd(headers), ...length } })
      .on("response", (reply) => {
        const flaw = flawOfReply(reply);
        if (!flaw) return resolve(reply);
        reject(new Error(flaw));
        reply.destroy();
      })
      .on("error", reject)
      // Node closes the connection, with no error, at an answer that switches protocols.
      .on("close", () => reject(new Error(NO_RESPONSE)))
      .end(body);
  });
}

export const otherHost =
  (server: URL): Origin =>
  (request) => {
    const open = server.protocol === "https:" ? httpsRequest : httpRequest;
    return send((options) => open(server.origin, { ...options, agent: agentFor(server) }), request);
  };

/** The server that `--origin` names. `client` is the connection on whose behalf it is asked. */
export const upstream =
  (origin: URL, client?: Socket): Origin =>
  async (request) => {
    const reply = await otherHost(origin)({
      ...request,
      path: (request.isPrefixed ? "" : prefixOf(origin)) + request.path,
      headers: forwarded(origin, forOrigin(request.method, request.headers, CODINGS), client),
    });
    return Object.assign(reply, { headers: returned(origin, textOf(request.headers, "host"), reply.headers) });
  };

export async function fetchFrom(server: Origin, request: FragmentRequest, isPrefixed: boolean): Promise<Fragment> {
  const { url, method, body, signal } = request;
  const { pathname, search } = new URL(url);
  const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, toWire(value)]));
  delete headers["accept-encoding"];
  try {
    const reply = await server({ method, path: pathname + search, isPrefixed, headers, body, signal });
    return {
      status: reply.statusCode,
      headers: Object.fromEntries(headerMapOf(reply.headers)),
      body: await readBody(reply),
    };
  } catch (error) {
    throw new Error(reasonOf(error));
  }
}
