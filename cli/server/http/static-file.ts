import type { IncomingMessage, ServerResponse } from "node:http";
import { basename, dirname, resolve } from "node:path";
import send from "send";

/** With validators and ranges. The caller has made sure that the file may be served. */
export function sendFile(request: IncomingMessage, response: ServerResponse, file: string, type: string): void {
  response.setHeader("content-type", type).setHeader("cache-control", "no-cache");
  const settings = { root: resolve(dirname(file)), dotfiles: "allow", index: false } as const;
  send(request, encodeURIComponent(basename(file)), settings).pipe(response);
}
