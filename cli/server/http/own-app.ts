/** Asks the application in this process, through its own server and without a socket. */
import { EventEmitter } from "node:events";
import {
  createServer,
  request as httpRequest,
  type IncomingMessage,
  type RequestListener,
  type Server,
} from "node:http";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { forOrigin } from "../../../ir/evaluate/http.js";
import { reasonOf } from "../../failure.js";
import { CODINGS } from "./bodies.js";
import { send } from "./fetching.js";
import type { Origin } from "./origin.js";

/** It is on the connection, where no client can put it. Several copies of jslite in one process agree on it. */
const PURPOSE = Symbol.for("jslite.purpose");

export type Purpose = "fragment" | "page";

/** Why jslite has made this request, if it has. */
export const purposeOf = ({ socket }: IncomingMessage): Purpose | undefined =>
  (socket as { [PURPOSE]?: Purpose } | undefined)?.[PURPOSE];

/** One end of a connection in memory. Applications take it for a socket, and may tune it. */
class End extends Duplex {
  peer!: End;
  onDrain: (() => void) | undefined;

  override _read(): void {
    const { onDrain } = this.peer;
    this.peer.onDrain = undefined;
    onDrain?.();
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    // Never in the middle of the writer's own turn, as with a socket.
    setImmediate(() => {
      if (this.peer.push(chunk)) done();
      else this.onDrain = done;
    });
  }

  override _final(done: () => void): void {
    this.peer.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // What has been written before an orderly end is still to be read.
    if (!this.writableFinished) this.peer.destroy();
    done(error);
  }

  setTimeout = (): this => this;
  setNoDelay = (): this => this;
  setKeepAlive = (): this => this;
  ref = (): this => this;
  unref = (): this => this;
}

const parsers = new WeakMap<object, Server>();

/** It never listens. It only turns a connection into a request and a response, whatever kind the real server is. */
function parserFor(app: EventEmitter | RequestListener): Server {
  // Whoever writes a page chooses what its fragments ask for. If the application throws at that, the fragment fails.
  const listener: RequestListener = async (request, response) => {
    try {
      await (app instanceof EventEmitter ? app.emit("request", request, response) : app(request, response));
    } catch (error) {
      (request.socket as Duplex as End).peer.destroy(new Error(`the application threw: ${reasonOf(error)}`));
    }
  };
  const parser = parsers.get(app) ?? createServer({ requireHostHeader: false, maxHeaderSize: 2 ** 20 }, listener);
  parsers.set(app, parser);
  return parser;
}

/** `app` is needed only where the client's connection does not lead to a server. */
export const ownApp =
  (client: Socket, purpose: Purpose, app?: RequestListener): Origin =>
  (request) => {
    const { server, remoteAddress, remotePort, localAddress, localPort, encrypted } = client as Socket & {
      server?: EventEmitter;
      encrypted?: boolean;
    };
    const target = app ?? server;
    if (!target) throw new Error("the request came through no server, so the middleware needs the option `app`");
    const [near, far] = [new End(), new End()];
    [near.peer, far.peer] = [far, near];
    Object.assign(far, { [PURPOSE]: purpose, remoteAddress, remotePort, localAddress, localPort, encrypted });
    Object.assign(far, { address: () => client.address?.() ?? {} });
    parserFor(target).emit("connection", far);
    const headers = forOrigin(request.method, request.headers, CODINGS);
    return send((options) => httpRequest({ ...options, createConnection: () => near as Duplex as Socket }), {
      ...request,
      headers,
    });
  };
