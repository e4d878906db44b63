/** The server of `jslite serve`: the exchange that the middleware has too, with a proxy for its application. */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { toWire } from "../../ir/evaluate/http.js";
import { headerMapOf } from "../../ir/evaluate/inputs.js";
import { isListed } from "../../ir/evaluate/request.js";
import { millisecondsOf } from "../../ir/evaluate/session.js";
import { writeError } from "../io/streams.js";
import { printable } from "../report/render.js";
import { errorResponse } from "./error-page.js";
import { Exchange, type Host, sendWhole } from "./exchange.js";
import { upstream } from "./http/fetching.js";
import { hostUrl, needsNoLookup } from "./http/forwarding.js";
import type { Whole } from "./http/held-response.js";
import { OriginProxy } from "./http/proxy.js";
import { sendFile } from "./http/static-file.js";
import type { ListenFlags } from "./listen.js";
import { requestLog } from "./log.js";
import type { Root } from "./pages/root.js";
import type { SiteFlags } from "./pages/runnable.js";
import { Site } from "./pages/site.js";
import { Threads } from "./pages/threads.js";

/** A site whose name server turns it to this machine could otherwise read every page from a visitor's browser. */
function refusalOf({ headers, url = "" }: IncomingMessage, names: string[]): Whole | undefined {
  if (!url.startsWith("/")) return errorResponse(400, "Bad request", "The request's target must be a path.");
  const mayBeBrowser = headers["accept-encoding"] !== undefined || headers["sec-fetch-site"] !== undefined;
  const asked = hostUrl(headers.host ?? "localhost");
  if (!mayBeBrowser || (asked && (needsNoLookup(asked) || isListed(asked, names)))) return undefined;
  const name = asked?.hostname ?? "HOST";
  return errorResponse(403, "This host is not served", `If ${name} is your site, start jslite with --alias ${name}`);
}

/** Node takes a connection away from its parser at any offer to upgrade. This declines the offer, and gives it back. */
function decline(
  server: Server,
  { method, url, httpVersion, rawHeaders }: IncomingMessage,
  socket: Socket,
  rest: Buffer,
): void {
  const lines = rawHeaders.flatMap((name, at) =>
    at % 2 || /^upgrade$/i.test(name) ? [] : `${name}: ${rawHeaders[at + 1]}\r\n`,
  );
  socket.unshift(
    Buffer.concat([Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join("")}\r\n`, "latin1"), rest]),
  );
  server.emit("connection", socket);
}

export function gateway(root: Root | undefined, flags: SiteFlags & ListenFlags): Server {
  const { origin, alias = [] } = flags;
  const ownNames = [flags.host, ...alias];
  const proxy = origin && new OriginProxy(origin, millisecondsOf(flags.timeout));
  const host: Host = {
    site: new Site(root, flags, new Threads()),
    originFor: ({ socket }) => origin && upstream(origin, socket),
    report: requestLog(flags),
    sendFile,
  };
  const added = headerMapOf(flags.header);
  const addHeaders = ({ headers }: IncomingMessage): void => {
    for (const [name, value] of added)
      headers[name] = name === "cookie" && headers.cookie ? `${toWire(value)}; ${headers.cookie}` : toWire(value);
  };

  const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
    const { method, url = "" } = request;
    if (flags.verbose) response.once("close", () => writeError(`${method} ${printable(url)} ${response.statusCode}\n`));
    const refusal = refusalOf(request, ownNames);
    if (refusal) return sendWhole(response, refusal);
    addHeaders(request);
    const exchange = new Exchange(host, request, response);
    exchange.handle(() =>
      proxy
        ? void proxy.pass(request, response, exchange)
        : exchange.fail(404, "Not found", `No file under the root matches ${url.split("?")[0]}`),
    );
  };

  const server = createServer(onRequest).on("upgrade", (request, socket: Socket, rest) => {
    const isWebSocket = request.method === "GET" && request.headers.upgrade?.toLowerCase() === "websocket";
    if (!proxy || !isWebSocket || refusalOf(request, ownNames)) return decline(server, request, socket, rest);
    addHeaders(request);
    proxy.upgrade(request, socket, rest);
  });
  return server;
}
