/** One request on its way through: to a page of the root folder, or else to the application, whose ESI then runs. */

import type { IncomingMessage, ServerResponse } from "node:http";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { shadowedPage } from "../../grammar/diagnostics/serving.js";
import { FILE_START } from "../../grammar/source/span.js";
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
import { onFile } from "../../ir/pipeline/options.js";
import { reasonOf } from "../failure.js";
import { readBytes } from "../io/read.js";
import { FileRules } from "../settings/file-rules.js";
import { errorResponse } from "./error-page.js";
import { CODINGS, decodeBody, readBody } from "./http/bodies.js";
import { HeldResponse, sendWhole, type Whole } from "./http/held-response.js";
import type { Origin } from "./http/origin.js";
import type { Purpose } from "./http/own-app.js";
import { ADD_THE_DIRECTIVE, whyNoPage } from "./pages/directive.js";
import { pageFileOf, typeOfStatic } from "./pages/page-file.js";
import { isConfig, type PrivateFiles } from "./pages/private-files.js";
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
  /** Tells which of the root folder's files are for the edge alone. */
  privateFiles?: PrivateFiles;
  /** Whether a page's caching is made as strict as its fragments'. If not, there is a warning. */
  mergesCaching?: boolean;
  /** Whether visitors are told nothing of the site's files. */
  isDiscreet?: boolean;
  errorResponse?: typeof errorResponse;
  /** May change the response of a page of the root folder. */
  finish?(whole: Whole, request: IncomingMessage): Whole;
}

export class Exchange {
  private readonly page: { url: string; method: string; headers: Record<string, string>; mergesCaching?: boolean };
  private readonly wireHeaders: Record<string, string>;
  private held: HeldResponse | undefined;
  /** Why a file of the root folder that has the name asked for is not the answer. */
  private whyNotFound: string | undefined;
  /** Such a file, if it is for the edge alone. */
  private withheld: string | undefined;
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
    const path = target.replace(/^https?:\/\/[^/?]*\/?/i, "/");
    this.page = { url: path, method, headers: Object.fromEntries(decoded), mergesCaching: host.mergesCaching };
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
    return (this.host.errorResponse ?? errorResponse)(status, title, this.host.isDiscreet ? [] : details);
  }

  private readonly unsendable = (reason: string): Whole => this.failure("The response cannot be sent", reason, 502);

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
      if (answer === "sent") return;
      if (answer) sendWhole(this.response, answer, this.unsendable);
      // Outside the promise, so that what the application throws is its own affair.
      else process.nextTick(() => this.passOn(next));
    });
  }

  private async fromRoot(): Promise<Whole | "sent" | undefined> {
    const { host, page, request, response } = this;
    const { root, flags } = host.site;
    const [path] = page.url.split("?");
    const rules = new FileRules(flags);
    const file = await root?.findServed(path, rules);
    if (!file) return this.passOver(path, root?.findLoosely(path), rules);
    if (isConfig(file, flags)) return this.passOver(path, file, rules);
    // Relative URLs in an index need the slash.
    if (!path.endsWith("/") && file === root?.find(`${path}/`))
      return {
        status: 302,
        headers: { location: `${path.replace(/^\/+/, "/")}/${page.url.slice(path.length)}` },
        body: "",
      };
    const found = await pageFileOf(file, path, /script|worker/.test(page.headers["sec-fetch-dest"] ?? ""), flags);
    if (found.kind === "unreadable") return this.failure("This page cannot be read", found.diagnostics);
    // Under its own name a module is not run either, since it has nothing to show.
    const isModule = found.kind === "page" && (await host.privateFiles?.isModuleAt(path, file));
    if (found.kind === "static" || isModule) {
      if (!host.sendFile || (await host.privateFiles?.has(file))) return this.passOver(path, file, rules);
      host.sendFile(request, response, file, typeOfStatic(file));
      return "sent";
    }
    const shadowed = await root?.findShadowed(path, file, rules);
    const { diagnostics } = onFile("", { filename: file }, {}, () => ({
      problems: shadowed ? [shadowedPage(FILE_START, shadowed)] : [],
    }));
    const warned = { ...found, diagnostics: [...diagnostics, ...found.diagnostics] };
    const processed = await processFile(host.site, warned, page, this.around);
    const whole = this.outcomeOf(processed);
    return (processed.response && host.finish?.(whole, request)) || whole;
  }

  /** Leaves the request to the application. `file` is one of the root folder that the path names. */
  private async passOver(path: string, file: string | undefined, rules: FileRules): Promise<undefined> {
    const { site, privateFiles, isDiscreet } = this.host;
    const unmarked = await site.root?.findUnmarked(path, rules);
    if (unmarked && !isDiscreet) this.whyNotFound = `${whyNoPage(unmarked)}.\n${ADD_THE_DIRECTIVE}`;
    if (file && (await privateFiles?.has(file))) this.withheld = file;
  }

  /** The application may have a file of its own by that name, or may serve the same folder. */
  private async isWithheld(head: Head, coded: Buffer): Promise<boolean> {
    if (this.withheld === undefined) return false;
    const [own, body] = [readBytes(this.withheld), await decodeBody(head.headers, coded).catch(() => coded)];
    return Buffer.isBuffer(own) && own.equals(body);
  }

  private passOn(next: () => void): void {
    const { request, page } = this;
    const changed = forOrigin(page.method, request.headers, CODINGS);
    // A part of a file could not be told for what it is.
    if (this.withheld) delete changed.range;
    for (const name of Object.keys(request.headers)) if (!(name in changed)) delete request.headers[name];
    Object.assign(request.headers, changed);
    const isPartial = (head: Head): boolean => mayHidePage(page.method, page.url, head);
    const isWhole = ({ status, headers }: Head): boolean =>
      page.method !== "HEAD" && status !== 206 && !hasNoBody(status) && mayBePage(headers);
    const isExplained = ({ status }: Head): boolean => status === 404 && this.whyNotFound !== undefined;
    const held: HeldResponse = new HeldResponse(this.response, {
      wants: (head) =>
        isExplained(head) || (this.withheld !== undefined && head.status === 200) || isPartial(head) || isWhole(head),
      unsendable: this.unsendable,
      onEnd: async (head, body) => {
        if (isExplained(head) || (await this.isWithheld(head, body))) return this.notFound();
        if (!isPartial(head) && !isWhole(head)) return held.release();
        const whole = await this.guarded(isPartial(head) ? this.askAgain() : this.fromApplication(head, body));
        if (whole) held.replace(whole);
        else held.release();
      },
    });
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

  notFound(): void {
    const reason = this.withheld
      ? `${this.withheld} is for the edge alone, and is never sent as it is`
      : `No file under the root matches ${this.page.url.split("?")[0]}`;
    this.fail(404, "Not found", this.whyNotFound ?? reason);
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
