/** The server of `jslite serve`: the exchange that the middleware has too, with a proxy for its application. */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { toWire } from "../../ir/evaluate/http.js";
import { headerMapOf } from "../../ir/evaluate/inputs.js";
import { millisecondsOf } from "../../ir/evaluate/session.js";
import { writeError } from "../io/streams.js";
import { printable } from "../report/render.js";
import { Exchange, type Host } from "./exchange.js";
import { admit, countHop } from "./http/admission.js";
import { upstream } from "./http/fetching.js";
import { sendWhole } from "./http/held-response.js";
import { OriginProxy } from "./http/proxy.js";
import { sendFile } from "./http/static-file.js";
import { decline, endWith, onTakeover } from "./http/takeover.js";
import type { ListenFlags } from "./listen.js";
import { requestLog } from "./log.js";
import { PrivateFiles } from "./pages/private-files.js";
import type { Root } from "./pages/root.js";
import type { SiteFlags } from "./pages/runnable.js";
import { Site } from "./pages/site.js";
import { Threads } from "./pages/threads.js";

export function gateway(root: Root | undefined, flags: SiteFlags & ListenFlags): Server {
  const { origin, alias = [] } = flags;
  const ownNames = [flags.host, ...alias];
  const proxy = origin && new OriginProxy(origin, millisecondsOf(flags.timeout));
  const host: Host = {
    site: new Site(root, flags, new Threads()),
    originFor: ({ socket }) => origin && upstream(origin, socket),
    report: requestLog(flags),
    privateFiles: root && new PrivateFiles(root.folder, flags),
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
    const answer = admit(request, ownNames);
    if (answer) return sendWhole(response, answer);
    addHeaders(request);
    const exchange = new Exchange(host, request, response);
    exchange.handle(() => {
      if (!proxy) return exchange.notFound();
      const final = countHop(request);
      if (final) sendWhole(response, final);
      else void proxy.pass(request, response, exchange);
    });
  };

  const server = createServer(onRequest);
  onTakeover(server, {
    // It stands in front of one site, and opens no tunnel to another.
    connect: (_, socket) => endWith(socket, 501),
    upgrade(request, socket, rest) {
      const { method, url, headers } = request;
      const isWebSocket = method === "GET" && headers.upgrade?.toLowerCase() === "websocket";
      if (!proxy || !isWebSocket || admit(request, ownNames) || countHop(request))
        return decline(server, Object.assign(request, { url }), socket, rest);
      addHeaders(request);
      proxy.upgrade(request, socket, rest);
    },
  });
  return server;
}
