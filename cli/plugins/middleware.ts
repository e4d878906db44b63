import type { RequestListener } from "node:http";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { Root } from "../server/pages/root.js";
import { mount } from "./mount.js";
import { flagsOf } from "./site-flags.js";
import type { SiteOptions } from "./site-options.js";

/** Node's request and response, which are not named here so that the package's types need none of Node's. */
type Message = object;

export interface MiddlewareOptions extends SiteOptions {
  /** Hears of each request's errors and warnings. By default they are printed to stderr. */
  onDiagnostics?: (diagnostics: Diagnostic[]) => void;
  /** The request listener that has the fragments. By default it is the server that the request came through. */
  app?(request: Message, response: Message): unknown;
}

/** For `node:http`, Connect and Express. Runs the ESI in the responses of what comes after it. */
export function middleware(
  options: MiddlewareOptions = {},
): (request: Message, response: Message, next: () => void) => void {
  const { root, app, onDiagnostics } = options;
  return mount({
    root: root === undefined ? undefined : new Root(root),
    folder: root ?? ".",
    flags: flagsOf(options),
    app: app as RequestListener | undefined,
    onDiagnostics,
    // The details show the page's source.
    isDiscreet: process.env.NODE_ENV === "production",
  }) as ReturnType<typeof middleware>;
}
