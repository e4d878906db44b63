/** Answers the requests of `jslite serve`. */

import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { UTF8 } from "../../grammar/source/decode.js";
import type { RunResult } from "../../index.js";
import { charsetOfContentType } from "../../ir/evaluate/inputs.js";
import { reasonOf } from "../failure.js";
import { decodeAs } from "../io/charsets.js";
import { writeError } from "../io/streams.js";
import { printable } from "../report/render.js";
import { Reporter } from "../report/reporter.js";
import { FileRules } from "../settings/file-rules.js";
import { errorPage } from "./error-page.js";
import { pageFileOf } from "./page-file.js";
import type { Root } from "./root.js";
import { type PageRequest, Site, type SiteFlags } from "./site.js";
import { flatHeaders, fromWire, readBody, requestUpstream, toWire, withoutHopByHop } from "./upstream.js";

const HTML = "text/html; charset=utf-8";

/** They describe the origin's bytes, which processing changes. */
const STALE_HEADERS = /^(content-length|content-encoding|etag|last-modified|edge-control|surrogate-control)$/;

function send(response: ServerResponse, status: number, headers: OutgoingHttpHeaders, body: string | Uint8Array): void {
  const isEmpty = status === 204 || status === 304;
  response
    .writeHead(status, isEmpty ? headers : { ...headers, "content-length": Buffer.byteLength(body) })
    .end(isEmpty ? undefined : body);
}

const sendError = (response: ServerResponse, status: number, title: string, details: string | Diagnostic[]): void =>
  send(response, status, { "content-type": HTML, "cache-control": "no-store" }, errorPage(title, details));

export class Handler {
  private readonly site: Site;

  constructor(
    private readonly root: Root | undefined,
    private readonly flags: SiteFlags,
  ) {
    this.site = new Site(root, flags);
  }

  /** Whatever goes wrong ends this one response, and not the server. */
  readonly handle = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    try {
      await this.route(request, response);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else sendError(response, 500, "The request failed", reasonOf(error));
    }
    if (this.flags.verbose) writeError(`${request.method} ${printable(request.url ?? "")} ${response.statusCode}\n`);
  };

  private async route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { url = "/", method } = request;
    if (!url.startsWith("/")) return sendError(response, 400, "Bad request", "The request's target must be a path.");
    const [path] = url.split("?");
    const headers = Object.fromEntries(
      Object.entries(flatHeaders(request.headers)).map(([name, value]) => [name, fromWire(value)]),
    );
    const page: PageRequest = { url, method, headers };
    const file = await this.root?.findServed(path, new FileRules(this.flags));
    if (!file)
      return this.flags.origin
        ? this.proxy(this.flags.origin, request, response, page)
        : sendError(response, 404, "Not found", `No file under the root matches ${path}`);
    // Relative URLs in an index need the slash.
    if (!path.endsWith("/") && file === this.root?.find(`${path}/`))
      return send(response, 302, { location: `${path.replace(/^\/+/, "/")}/${url.slice(path.length)}` }, "");

    const found = await pageFileOf(file, path, /script|worker/.test(headers["sec-fetch-dest"] ?? ""), this.flags);
    if (found.kind === "unreadable") return sendError(response, 500, "This page cannot be read", found.diagnostics);
    if (found.kind === "static") {
      response.writeHead(200, { "content-type": found.type, "cache-control": "no-cache" });
      return pipeline(createReadStream(file), response);
    }
    const result = await this.site.run(found.runnable, page);
    return this.respond(response, { ...result, diagnostics: [...found.diagnostics, ...result.diagnostics] }, 200, {
      "content-type": `${found.type}; charset=${result.charset ?? UTF8}`,
      "cache-control": "no-cache",
    });
  }

  /** `status` and `headers` hold unless the page sets its own. */
  private async respond(
    response: ServerResponse,
    result: RunResult,
    status: number,
    headers: OutgoingHttpHeaders,
  ): Promise<void> {
    const reporter = new Reporter(this.flags);
    reporter.add(result.diagnostics);
    if ((await reporter.flush()) > 0)
      return sendError(response, 500, "This page failed", result.diagnostics.filter(isError));
    const merged = { ...headers };
    for (const [name, value] of Object.entries(withoutHopByHop(result.headers))) {
      const values = [value].flat().map(toWire);
      if (name !== "content-length")
        merged[name] = name === "set-cookie" ? [headers[name] ?? [], values].flat() : values;
    }
    send(response, result.status === 200 ? status : result.status, merged, result.bytes);
  }

  private async proxy(
    origin: URL,
    request: IncomingMessage,
    response: ServerResponse,
    page: PageRequest,
  ): Promise<void> {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), RUN_LIMITS.fetchMilliseconds);
    let reply: IncomingMessage;
    let body: Buffer | undefined;
    try {
      const method = request.method === "HEAD" ? "GET" : (request.method ?? "GET");
      reply = await requestUpstream(origin, page.url, {
        method,
        headers: request.headers,
        body: await readBody(request, false),
        signal: controller.signal,
      });
      const {
        "content-type": type = "text/html",
        "edge-control": edge,
        "surrogate-control": surrogate,
      } = reply.headers;
      if (/^(text\/(html|xml)|application\/(xhtml\+)?xml)/i.test(type) || /dca=esi|ESI\/1/.test(`${edge} ${surrogate}`))
        body = await readBody(reply);
    } catch (error) {
      const reason = controller.signal.aborted
        ? `no answer within the limit of ${RUN_LIMITS.fetchMilliseconds} ms`
        : reasonOf(error);
      return sendError(
        response,
        controller.signal.aborted ? 504 : 502,
        "The origin failed",
        `${origin.origin}${page.url}: ${reason}`,
      );
    } finally {
      clearTimeout(timer);
    }
    const status = reply.statusCode ?? 502;
    const headers = withoutHopByHop(reply.headers);
    // A redirect to the origin's own address would take the browser around this server.
    if (reply.headers.location?.startsWith(`${origin.origin}/`))
      headers.location = reply.headers.location.slice(origin.origin.length);
    if (!body) return pipeline(reply, response.writeHead(status, headers));
    const fresh = Object.fromEntries(Object.entries(headers).filter(([name]) => !STALE_HEADERS.test(name)));
    if (!body.includes("<esi:") && !body.includes("<!--esi")) return send(response, status, fresh, body);
    // Servers often say UTF-8 or Latin-1 of every page, so a label counts only if the bytes bear it out.
    const label = charsetOfContentType(reply.headers);
    const encoding = label && !isUtf8(body) && decodeAs(label, body) !== undefined ? label : undefined;
    const name = origin.origin + page.url.split("?")[0];
    return this.respond(
      response,
      await this.site.run({ name, source: body, encoding, language: "esi" }, page),
      status,
      fresh,
    );
  }
}
