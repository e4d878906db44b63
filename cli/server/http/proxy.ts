/** Passes requests on to the server that `--origin` names, and its answers back, as they come. */
import type { ClientRequest, IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { createProxyServer, type ProxyServer, type ProxyServerOptions } from "httpxy";
import { textOf } from "../../../ir/evaluate/http.js";
import { reasonOf } from "../../failure.js";
import { agentFor } from "./fetching.js";
import { forwarded, prefixOf, returned, withVia } from "./forwarding.js";
import { flawOfReply, NO_RESPONSE } from "./heads.js";
import { endWith } from "./takeover.js";

interface Client {
  readonly mayFail: boolean;
  fail(status: number, title: string, details: string): void;
}

export class OriginProxy {
  private readonly server: ProxyServer;
  /** By the client's request. Each hears of the request to the origin before the library adds its own listeners. */
  private readonly onSent = new WeakMap<object, (outgoing: ClientRequest) => void>();
  private readonly onHeads = new WeakMap<object, (reply: IncomingMessage) => void>();

  /** `timeout` is the longest wait for the head of an answer, and for the whole of one that is held back, in milliseconds. */
  constructor(
    private readonly origin: URL,
    private readonly timeout: number,
  ) {
    // Without the slash, `/` would go to the bare prefix, which most servers redirect to where it came from.
    const target = new URL(`${origin.origin}${prefixOf(origin)}/`);
    // The library would copy a head unchecked, and say `keep-alive` to a client that asked to close.
    this.server = createProxyServer({ target, selfHandleResponse: true });
    this.server.on("proxyReq", (outgoing, request) => this.onSent.get(request)?.(outgoing));
    this.server.on("proxyReqWs", (outgoing, request) => this.onSent.get(request)?.(outgoing));
    this.server.on("proxyRes", (reply, request) => this.onHeads.get(request)?.(reply));
  }

  /** `kept` are headers of the connection that the next one needs too. */
  private optionsFor(request: IncomingMessage, kept: string[]): ProxyServerOptions {
    const own = Object.entries(request.headers).filter(([name]) => kept.includes(name));
    // Node has told the client to continue already.
    const { expect: _, ...headers } = forwarded(this.origin, request.headers, request.socket, request.httpVersion);
    request.headers = { ...headers, ...Object.fromEntries(own) };
    return { agent: agentFor(this.origin) };
  }

  private after(giveUp: () => void): NodeJS.Timeout | undefined {
    return this.timeout < 2 ** 31 ? setTimeout(giveUp, this.timeout).unref() : undefined;
  }

  async pass(request: IncomingMessage, response: ServerResponse, client: Client): Promise<void> {
    const host = textOf(request.headers, "host");
    let timer: NodeJS.Timeout | undefined;
    let outgoing: ClientRequest | undefined;
    let reply: IncomingMessage | undefined;
    const fail = (status: number, reason: string): void => {
      if (!client.mayFail || response.destroyed) return;
      reply?.unpipe(response);
      const url = this.origin.origin + prefixOf(this.origin) + request.url;
      client.fail(status, "The origin failed", `${url}: ${reason}`);
      outgoing?.destroy();
      // The rest of an upload has nowhere to go, and would stall the connection.
      request.unpipe().resume();
    };
    const giveUp = (): void => fail(504, `no answer within ${this.timeout / 1000} s. \`--timeout\` allows more time.`);
    // An upload takes as long as it takes.
    request.once("end", () => {
      if (client.mayFail) timer = this.after(giveUp);
    });
    response.once("close", () => clearTimeout(timer));
    this.onSent.set(request, (sent) => {
      outgoing = sent.once("close", () => setImmediate(() => reply || fail(502, NO_RESPONSE)));
    });
    this.onHeads.set(request, (arrived) => {
      const flaw = flawOfReply(arrived);
      if (flaw) return fail(502, flaw);
      if (!client.mayFail) return void arrived.destroy();
      reply = arrived;
      const headers = withVia(returned(this.origin, host, reply.headers), reply.httpVersion);
      for (const [name, value] of Object.entries(headers)) response.setHeader(name, value ?? []);
      Object.assign(response, { statusCode: reply.statusCode, statusMessage: reply.statusMessage });
      reply.once("error", (error) => fail(502, reasonOf(error))).pipe(response);
      // The first event of a stream may be long in coming.
      if (headers["content-length"] === undefined)
        setImmediate(() => response.writableEnded || response.flushHeaders());
    });
    await this.server
      .web(request, response, this.optionsFor(request, ["transfer-encoding"]))
      .catch((error: unknown) => fail(502, reasonOf(error)));
  }

  upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const options = this.optionsFor(request, ["upgrade"]);
    request.headers.connection = "Upgrade";
    let isAnswered = false;
    const fail = (status: number): void => {
      if (!isAnswered) endWith(socket, status);
      isAnswered = true;
    };
    this.onSent.set(request, (outgoing) => {
      const timer = this.after(() => {
        fail(504);
        outgoing.destroy();
      });
      const onHead = (reply: IncomingMessage, isUpgrade: boolean): void => {
        clearTimeout(timer);
        if (!isUpgrade && flawOfReply(reply)) fail(502);
        isAnswered = true;
        reply.headers.via = textOf(withVia(reply.headers, reply.httpVersion), "via");
      };
      outgoing.on("response", (reply) => onHead(reply, false));
      outgoing.on("upgrade", (reply, tunnel) => {
        onHead(reply, true);
        socket.once("close", () => tunnel.destroySoon());
      });
      outgoing.on("error", () => fail(502)).on("close", () => clearTimeout(timer));
      socket.once("close", () => isAnswered || outgoing.destroy());
    });
    this.server.ws(request, socket, options, head).catch(() => fail(502));
  }
}
