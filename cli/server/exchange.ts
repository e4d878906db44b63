/** One request on its way through: to a page of the root folder, or else to the application, whose ESI then runs. */
import type { IncomingMessage, ServerResponse } from "node:http";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import {
  endToEnd,
  forOrigin,
  forWholePage,
  fromWire,
  type Head,
  hasNoBody,
  holdsEsi,
  mayBePage,
  mayHidePage,
} from "../../ir/evaluate/http.js";
import { headerMapOf } from "../../ir/evaluate/inputs.js";
import { millisecondsOf } from "../../ir/evaluate/session.js";
import { reasonOf } from "../failure.js";
import { FileRules } from "../settings/file-rules.js";
import { errorResponse } from "./error-page.js";
import { CODINGS, decodeBody, readBody } from "./http/bodies.js";
import { HeldResponse, prepareWhole, type Whole } from "./http/held-response.js";
import type { Origin } from "./http/origin.js";
import type { Purpose } from "./http/own-app.js";
import { pageFileOf } from "./pages/page-file.js";
import type { Site, Surroundings } from "./pages/site.js";
import { type Processed, processFile, processResponse } from "./process.js";

/** What differs between `serve`, the middleware and Vite. */
export interface Host {
  site: Site;
  /** Undefined if there is nothing but the root folder. */
  originFor(request: IncomingMessage, purpose: Purpose): Origin | undefined;
  report(diagnostics: Diagnostic[]): void;
  /** Without it, the root folder's other files are left to the application. */
  sendFile?(request: IncomingMessage, response: ServerResponse, file: string, type: string): void;
  errorResponse?: typeof errorResponse;
  /** May change the response of a page of the root folder. */
  finish?(whole: Whole, request: IncomingMessage): Whole;
}

export const sendWhole = (response: ServerResponse, whole: Whole): void =>
  void response.end(prepareWhole(response, whole));

export class Exchange {
  private readonly page: { url: string; method: string; headers: Record<string, string> };
  private readonly wireHeaders: Record<string, string>;
  private held: HeldResponse | undefined;
  private surroundings: (Required<Pick<Surroundings, "signal">> & Surroundings) | undefined;

  constructor(
    private readonly host: Host,
    private readonly request: IncomingMessage & { originalUrl?: string },
    private readonly response: ServerResponse,
  ) {
    // Applications change both as they route a request.
    const { originalUrl, url = "/", method = "GET", headers } = request;
    const authority = headers[":authority"];
    this.wireHeaders = endToEnd(Object.fromEntries(headerMapOf(authority ? { host: authority, ...headers } : headers)));
    const decoded = Object.entries(this.wireHeaders).map(([name, value]) => [name, fromWire(value)]);
    const target = originalUrl ?? url;
    // Only a proxy is sent a whole URL, and its host must not pass for the site's own.
    this.page = { url: target.replace(/^https?:\/\/[^/?]*\/?/i, "/"), method, headers: Object.fromEntries(decoded) };
  }

  /** Made when a page runs. Its signal aborts if the client goes. */
  private get around(): NonNullable<Exchange["surroundings"]> {
    if (!this.surroundings) {
      const { response, request } = this;
      const controller = new AbortController();
      if (response.destroyed) controller.abort();
      response.once("close", () => response.writableFinished || controller.abort());
      this.surroundings = { signal: controller.signal, origin: this.host.originFor(request, "fragment") };
    }
    return this.surroundings;
  }

  private failure(title: string, details: string | Diagnostic[], status = 500): Whole {
    return (this.host.errorResponse ?? errorResponse)(status, title, details);
  }

  private outcomeOf({ response, diagnostics }: Processed): Whole {
    this.host.report(diagnostics);
    return response ?? this.failure("This page failed", diagnostics.filter(isError));
  }

  /** Whatever goes wrong ends this one response, and not the server. */
  private async guarded<Result>(work: Promise<Result>): Promise<Result | Whole> {
    return work.catch((error: unknown) => this.failure("The request failed", reasonOf(error)));
  }

  handle(next: () => void): void {
    if (!this.host.site.root) return this.passOn(next);
    void this.guarded(this.fromRoot()).then((answer) => {
      if (typeof answer === "function") answer();
      else if (answer) sendWhole(this.response, answer);
      // Outside the promise, so that what the application throws is its own affair.
      else process.nextTick(() => this.passOn(next));
    });
  }

  private async fromRoot(): Promise<Whole | (() => void) | undefined> {
    const { host, page, request, response } = this;
    const { root, flags } = host.site;
    const [path] = page.url.split("?");
    const file = await root?.findServed(path, new FileRules(flags));
    if (!file) return undefined;
    // Relative URLs in an index need the slash.
    if (!path.endsWith("/") && file === root?.find(`${path}/`))
      return {
        status: 302,
        headers: { location: `${path.replace(/^\/+/, "/")}/${page.url.slice(path.length)}` },
        body: "",
      };
    const found = await pageFileOf(file, path, /script|worker/.test(page.headers["sec-fetch-dest"] ?? ""), flags);
    if (found.kind === "unreadable") return this.failure("This page cannot be read", found.diagnostics);
    if (found.kind === "static") return host.sendFile && (() => host.sendFile?.(request, response, file, found.type));
    const processed = await processFile(host.site, found, page, this.around);
    const whole = this.outcomeOf(processed);
    return (processed.response && host.finish?.(whole, request)) || whole;
  }

  private passOn(next: () => void): void {
    const { request, page } = this;
    const changed = forOrigin(page.method, request.headers, CODINGS);
    for (const name of Object.keys(request.headers)) if (!(name in changed)) delete request.headers[name];
    Object.assign(request.headers, changed);
    const isPartial = (head: Head): boolean => mayHidePage(page.method, page.url, head);
    const isWhole = ({ status, headers }: Head): boolean =>
      page.method !== "HEAD" && status !== 206 && !hasNoBody(status) && mayBePage(headers);
    const held: HeldResponse = new HeldResponse(
      this.response,
      (head) => isPartial(head) || isWhole(head),
      async (head, body) => {
        const whole = await this.guarded(isPartial(head) ? this.askAgain() : this.fromApplication(head, body));
        if (whole) held.replace(whole);
        else held.release();
      },
    );
    this.held = held;
    next();
  }

  /** Whether a failure of the application can still be shown, since the client has had nothing. */
  get mayFail(): boolean {
    return !this.response.headersSent || this.held?.isWaiting === true;
  }

  fail(status: number, title: string, details: string): void {
    const whole = this.failure(title, details, status);
    if (this.held) this.held.replace(whole);
    else sendWhole(this.response, whole);
  }

  /** Undefined for a response without ESI, or one whose coding hides it. */
  private async fromApplication(head: Head, coded: Buffer): Promise<Whole | undefined> {
    const body = await decodeBody(head.headers, coded).catch(() => undefined);
    return body && this.withEsiRun(head, body);
  }

  private async withEsiRun(head: Head, body: Buffer): Promise<Whole | undefined> {
    if (!holdsEsi(body)) return undefined;
    return this.outcomeOf(await processResponse(this.host.site, head, body, this.page, this.around));
  }

  /** A range, a 304 and the answer to HEAD stand only if the whole has no ESI. */
  private async askAgain(): Promise<Whole | undefined> {
    const origin = this.host.originFor(this.request, "page");
    const controller = new AbortController();
    const limit = millisecondsOf(this.host.site.flags.timeout);
    const timer = limit < 2 ** 31 ? setTimeout(() => controller.abort(), limit) : undefined;
    this.response.once("close", () => controller.abort());
    const read = async (): Promise<[Head, Buffer] | undefined> => {
      const headers = forWholePage(this.wireHeaders);
      const reply = await origin?.({ method: "GET", path: this.page.url, headers, signal: controller.signal });
      if (!reply || !mayBePage(reply.headers)) return void reply?.destroy();
      return [{ status: reply.statusCode ?? 502, headers: reply.headers }, await readBody(reply)];
    };
    const whole = await read().catch(() => undefined);
    clearTimeout(timer);
    return whole && this.withEsiRun(...whole);
  }
}
