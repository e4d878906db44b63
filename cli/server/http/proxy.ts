/** Passes requests on to the server that `--origin` names, and its answers back, as they come. */
import type { ClientRequest, IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { createProxyServer, type ProxyServer, type ProxyServerOptions } from "httpxy";
import { textOf } from "../../../ir/evaluate/http.js";
import { reasonOf } from "../../failure.js";
import { agentFor } from "./fetching.js";
import { forwarded, prefixOf, returned } from "./forwarding.js";

interface Client {
  readonly mayFail: boolean;
  fail(status: number, title: string, details: string): void;
}

export class OriginProxy {
  private readonly server: ProxyServer;
  private readonly onHeads = new WeakMap<object, (reply: IncomingMessage) => void>();

  private readonly outgoing = new WeakMap<object, ClientRequest>();

  /** `timeout` is the longest wait for the head of an answer, and for the whole of one that is held back, in milliseconds. */
  constructor(
    private readonly origin: URL,
    private readonly timeout: number,
  ) {
    // Without the slash, `/` would go to the bare prefix, which most servers redirect to where it came from.
    this.server = createProxyServer({ target: new URL(`${origin.origin}${prefixOf(origin)}/`) });
    this.server.on("proxyReq", (outgoing, request) => this.outgoing.set(request, outgoing));
    this.server.on("proxyRes", (reply, request) => this.onHeads.get(request)?.(reply));
  }

  /** `kept` are headers of the connection that the next one needs too. */
  private optionsFor(request: IncomingMessage, kept: string[]): ProxyServerOptions {
    const own = Object.entries(request.headers).filter(([name]) => kept.includes(name));
    request.headers = { ...forwarded(this.origin, request.headers, request.socket), ...Object.fromEntries(own) };
    return { agent: agentFor(this.origin) };
  }

  async pass(request: IncomingMessage, response: ServerResponse, client: Client): Promise<void> {
    const host = textOf(request.headers, "host");
    let timer: NodeJS.Timeout | undefined;
    let reply: IncomingMessage | undefined;
    const fail = (status: number, reason: string): void => {
      if (!client.mayFail || response.destroyed) return;
      reply?.unpipe(response);
      const url = this.origin.origin + prefixOf(this.origin) + request.url;
      client.fail(status, "The origin failed", `${url}: ${reason}`);
      this.outgoing.get(request)?.destroy();
    };
    const giveUp = (): void => fail(504, `no answer within ${this.timeout / 1000} s. \`--timeout\` allows more time.`);
    // An upload takes as long as it takes.
    request.once("end", () => {
      if (client.mayFail && this.timeout < 2 ** 31) timer = setTimeout(giveUp, this.timeout).unref();
    });
    response.once("close", () => clearTimeout(timer));
    this.onHeads.set(request, (arrived) => {
      reply = arrived;
      reply.headers = returned(this.origin, host, reply.headers);
      reply.once("error", (error) => fail(502, reasonOf(error)));
      // The first event of a stream may be long in coming.
      if (reply.headers["content-length"] === undefined)
        setImmediate(() => response.writableEnded || response.flushHeaders());
    });
    await this.server
      .web(request, response, this.optionsFor(request, ["transfer-encoding"]))
      .catch((error: unknown) => fail(502, reasonOf(error)));
  }

  upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const options = this.optionsFor(request, ["upgrade"]);
    request.headers.connection = "Upgrade";
    this.server.ws(request, socket, options, head).catch(() => {
      if (socket.writable && socket.bytesWritten === 0)
        socket.write("HTTP/1.1 502 Bad Gateway\r\nconnection: close\r\n\r\n");
    });
  }
}
