/** Two things that Vite's own servers do not survive, or never answer. */
import type { EventEmitter } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { parse } from "node:url";
import { errorResponse } from "../server/error-page.js";
import { sendWhole } from "../server/http/held-response.js";
import type { Listener } from "./mount.js";

/** Vite's router reads a target with this function, before any middleware and outside any `try`. */
function isReadable(target: string): boolean {
  try {
    return /^\/(?!\/)/.test(target) || Boolean(parse(target));
  } catch {
    return false;
  }
}

/** `server` is absent if Vite is only a middleware. Gives a middleware that must come first. */
export function guard(server: EventEmitter | null): Listener {
  const unreadable = new WeakSet<IncomingMessage>();
  server?.prependListener("request", (request: IncomingMessage) => {
    if (isReadable(request.url ?? "/")) return;
    unreadable.add(request);
    request.url = "/";
  });
  return (request, response, next) => {
    if (unreadable.has(request))
      return sendWhole(response, errorResponse(400, "Bad request", "The request's target is not a URL."));
    // Its proxy leaves a response open if the origin's is cut short.
    response.on("pipe", (source: Partial<IncomingMessage> & Readable) =>
      source.once("close", () => source.complete === false && !response.writableEnded && response.destroy()),
    );
    next();
  };
}
