/** Passes requests on to the server that `--origin` names, and its answers back, as they come. */
import type { ClientRequest, IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { createProxyServer, type ProxyServer, type ProxyServerOptions } from "httpxy";
import { textOf } from "../../../ir/evaluate/http.js";
import { reasonOf } from "../../failure.js";
import { agentFor } from "./fetching.js";
import { forwarded, prefixOf, returned } from "./forwarding.js";

export type OnFailure = (status: number, details: string) => void;

export class OriginProxy {
  private readonly server: ProxyServer;
  private readonly onHeads = new WeakMap<object, (reply: IncomingMessage) => void>();

  private readonly outgoing = new WeakMap<object, ClientRequest>();

  /** `timeout` is the longest wait for the head of an answer, in milliseconds. */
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

  async pass(request: IncomingMessage, response: ServerResponse, onFailure: OnFailure): Promise<void> {
    const host = textOf(request.headers, "host");
    const fail = (status: number, reason: string): void =>
      onFailure(status, `${this.origin.origin}${prefixOf(this.origin)}${request.url}: ${reason}`);
    let timer: NodeJS.Timeout | undefined;
    let isAnswered = false;
    const settle = (): void => {
      isAnswered = true;
      clearTimeout(timer);
    };
    const giveUp = (): void => {
      settle();
      this.outgoing.get(request)?.destroy();
      fail(504, `no answer within ${this.timeout / 1000} s. \`--timeout\` allows more time.`);
    };
    // An upload takes as long as it takes.
    request.once("end", () => {
      if (!isAnswered && this.timeout < 2 ** 31) timer = setTimeout(giveUp, this.timeout);
    });
    this.onHeads.set(request, (reply) => {
      settle();
      reply.headers = returned(this.origin, host, reply.headers);
      // The first event of a stream may be long in coming.
      if (reply.headers["content-length"] === undefined)
        setImmediate(() => response.writableEnded || response.flushHeaders());
    });
    try {
      await this.server.web(request, response, this.optionsFor(request, ["transfer-encoding"]));
    } catch (error) {
      if (!isAnswered) fail(502, reasonOf(error));
    } finally {
      settle();
    }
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
