/** Holds back what an application writes to a response, where its head shows that the body has to be looked at. */
import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { RUN_LIMITS } from "../../../grammar/limits.js";
import { type Head, type HeaderRecord, hasNoBody } from "../../../ir/evaluate/http.js";
import { reasonOf } from "../../failure.js";
import { flawOfStatus } from "./heads.js";

export interface Whole extends Head {
  body: string | Uint8Array;
}

type Callback = () => void;
type Method = (this: ServerResponse, ...args: unknown[]) => unknown;
type GivenHeaders = OutgoingHttpHeaders | OutgoingHttpHeader[] | [string, OutgoingHttpHeader][];

function applyHeaders(response: ServerResponse, given: GivenHeaders): void {
  const flat = Array.isArray(given) && !Array.isArray(given[0]) ? given : undefined;
  const pairs = flat
    ? flat.flatMap((name, at) => (at % 2 === 0 ? [[name, flat[at + 1]]] : []))
    : Array.isArray(given)
      ? given
      : Object.entries(given);
  const seen = new Set<string>();
  for (const [name, value] of pairs as [string, string | string[] | undefined][]) {
    if (value === undefined) continue;
    const earlier = seen.has(name.toLowerCase()) ? (response.getHeader(name) as string | string[]) : undefined;
    response.setHeader(name, earlier === undefined ? value : [earlier, value].flat());
    seen.add(name.toLowerCase());
  }
}

const headersOf = (response: ServerResponse): HeaderRecord =>
  Object.fromEntries(
    Object.entries(response.getHeaders()).map(([name, value]) => [
      name,
      typeof value === "number" ? String(value) : value,
    ]),
  );

/** HTTP/2 has none, and warns if it is asked. */
const reasonIn = (response: ServerResponse): string => ("stream" in response ? "" : (response.statusMessage ?? ""));

const flawOfHead = (response: ServerResponse): string | undefined =>
  flawOfStatus(Number(response.statusCode), reasonIn(response), 100);

const mayHaveTrailers = (response: ServerResponse): boolean =>
  "stream" in response ||
  (response.req.httpVersion === "1.1" &&
    response.req.method !== "HEAD" &&
    !hasNoBody(response.statusCode) &&
    !response.hasHeader("content-length") &&
    /chunked/i.test(String(response.getHeader("transfer-encoding") ?? "chunked")));

/** Sets the status and the headers, with the body's length, and gives what is to be written. */
function prepareWhole(response: ServerResponse, { status, headers, body }: Whole): Whole["body"] | undefined {
  const isStale = status !== response.statusCode || flawOfHead(response) !== undefined;
  if (isStale && reasonIn(response)) response.statusMessage = "";
  response.statusCode = status;
  for (const [name, value] of Object.entries(headers)) if (value !== undefined) response.setHeader(name, value);
  if (hasNoBody(status)) return undefined;
  response.setHeader("content-length", Buffer.byteLength(body));
  return body;
}

/** For a response that no application has touched. What earlier middleware has set stays. */
export function sendWhole(response: ServerResponse, whole: Whole, unsendable?: Holding["unsendable"]): void {
  try {
    response.end(prepareWhole(response, whole));
  } catch (error) {
    if (!unsendable || response.headersSent) return void response.destroy();
    for (const name of Object.keys(whole.headers)) response.removeHeader(name);
    sendWhole(response, unsendable(reasonOf(error)));
  }
}

const headersSentError = (): Error =>
  Object.assign(new Error("Cannot set headers after they are sent to the client"), { code: "ERR_HTTP_HEADERS_SENT" });

export interface Holding {
  /** Whether a response with this head is held. */
  wants(head: Head): boolean;
  onEnd(head: Head, body: Buffer): void;
  /** What is sent in place of a response that Node refuses to write, as one that a proxy passes on may be. */
  unsendable(reason: string): Whole;
}

export class HeldResponse {
  private state: "open" | "held" | "ended" | "passing" | "replaced" = "open";
  private chunks: Buffer[] = [];
  private size = 0;
  /** As it was when the head would have gone. */
  private status: number | undefined;
  /** Other middleware may have put its own methods there, before or after these. */
  private readonly inner: Record<"writeHead" | "write" | "end" | "flushHeaders", Method>;

  constructor(
    private readonly response: ServerResponse,
    private readonly holding: Holding,
  ) {
    const { writeHead, write, end, flushHeaders } = response;
    this.inner = { writeHead, write, end, flushHeaders } as HeldResponse["inner"];
    Object.assign(response, {
      writeHead: (...args: unknown[]) => this.writeHead(args),
      write: (...args: unknown[]) => (this.holds() ? this.write(args) : this.pass("write", ...args)),
      end: (...args: unknown[]) => (this.holds() ? this.end(args) : this.pass("end", ...args)),
      flushHeaders: () => this.holds() || this.pass("flushHeaders"),
    });
  }

  /** Whether the client has had nothing yet because the rest of the body is awaited. */
  get isWaiting(): boolean {
    return this.state === "held";
  }

  private pass(method: keyof HeldResponse["inner"], ...args: unknown[]): unknown {
    return this.inner[method].apply(this.response, args);
  }

  private get head(): Head {
    return { status: this.status ?? this.response.statusCode, headers: headersOf(this.response) };
  }

  /** To the application, a response that is held has gone its way. */
  private pretend(property: "headersSent" | "writableEnded"): void {
    Object.defineProperty(this.response, property, { configurable: true, value: true });
  }

  /** Replaces a response whose head Node would throw at, unless it can be mended. */
  private vet(): void {
    const flaw = flawOfHead(this.response);
    if (flaw) this.replace(this.holding.unsendable(flaw));
    else if (this.response.hasHeader("trailer") && !mayHaveTrailers(this.response))
      this.response.removeHeader("trailer");
  }

  private decide(): void {
    this.vet();
    if (this.state !== "open") return;
    this.state = this.holding.wants(this.head) ? "held" : "passing";
    if (this.state !== "held") return;
    this.pretend("headersSent");
    const { response } = this;
    this.status = response.statusCode;
    for (const name of ["setHeader", "appendHeader", "removeHeader"] as const) {
      const inner = response[name] as Method;
      const guarded = (...args: unknown[]): unknown => {
        if (this.state !== "passing") throw headersSentError();
        return inner.apply(response, args);
      };
      Object.assign(response, { [name]: guarded });
    }
  }

  private writeHead(args: unknown[]): unknown {
    const { response } = this;
    if (this.state !== "open") return this.state === "passing" ? this.pass("writeHead", ...args) : response;
    const [status, reason, headers = reason] = args;
    response.statusCode = status as number;
    if (typeof reason === "string") response.statusMessage = reason;
    if (headers && typeof headers === "object") applyHeaders(response, headers as GivenHeaders);
    this.decide();
    return this.holds() ? response : this.pass("writeHead", status);
  }

  private holds(): boolean {
    if (this.state === "open") this.vet();
    if (this.state === "open" && !this.holding.wants(this.head)) this.state = "passing";
    // As Node would, so that middleware which waits for the head gets its turn.
    if (this.state === "open") this.response.writeHead(this.response.statusCode);
    if (this.state === "open") this.decide();
    return this.state !== "passing";
  }

  private keep([chunk, encoding]: unknown[]): void {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) return;
    const bytes =
      typeof chunk === "string"
        ? Buffer.from(chunk, typeof encoding === "string" ? (encoding as BufferEncoding) : "utf8")
        : Buffer.from(chunk);
    this.chunks.push(bytes);
    this.size += bytes.length;
  }

  private write(args: unknown[]): unknown {
    // What comes after a replacement is drained, so that its source can end.
    if (this.state !== "held") return this.state === "replaced";
    this.keep(args);
    const callback = args.find((each) => typeof each === "function") as Callback | undefined;
    if (callback) process.nextTick(callback);
    // No run could take it, so it is a download.
    return this.size > RUN_LIMITS.bytes ? this.sendOn("write", this.letGo()) : true;
  }

  private end(args: unknown[]): ServerResponse {
    const { response } = this;
    if (this.state !== "held") return response;
    this.keep(args);
    const callback = args.find((each) => typeof each === "function") as Callback | undefined;
    if (callback) response.once("finish", callback);
    this.state = "ended";
    this.pretend("writableEnded");
    this.chunks = [Buffer.concat(this.chunks)];
    this.holding.onEnd(this.head, this.chunks[0]);
    return response;
  }

  /** Node would ask the outermost `writeHead` for the head, which has had its turn. */
  private sendOn(method: "write" | "end", body: Whole["body"] | undefined): unknown {
    this.pass("writeHead", this.response.statusCode);
    return this.pass(method, body);
  }

  private stopPretending(): void {
    this.state = "passing";
    this.response.statusCode = this.head.status;
    for (const property of ["headersSent", "writableEnded"]) Reflect.deleteProperty(this.response, property);
  }

  /** Gives what has been written so far. */
  private letGo(): Buffer {
    this.stopPretending();
    return Buffer.concat(this.chunks.splice(0));
  }

  /** Sends what the application wrote, as it wrote it. */
  release(): void {
    this.finishWith(() => {
      const body = this.letGo();
      const isFramed = ["content-length", "transfer-encoding", "trailer"].some((name) => this.response.hasHeader(name));
      if (body.length > 0 && !isFramed && !hasNoBody(this.response.statusCode))
        this.response.setHeader("content-length", body.length);
      this.sendOn("end", body.length > 0 ? body : undefined);
    });
  }

  replace(whole: Whole): void {
    if (this.state !== "replaced") this.finishWith(() => this.sendInstead(whole));
  }

  private sendInstead(whole: Whole): void {
    const { response } = this;
    this.stopPretending();
    for (const name of response.getHeaderNames()) if (name !== "connection") response.removeHeader(name);
    // Removing the header also turns Node's own off.
    response.sendDate = true;
    this.sendOn("end", prepareWhole(response, whole));
    this.state = "replaced";
  }

  /** The application's call has long returned, so nobody else could catch what Node throws at a head. */
  private finishWith(send: () => void): void {
    try {
      send();
    } catch (error) {
      try {
        this.sendInstead(this.holding.unsendable(reasonOf(error)));
      } catch {
        this.response.destroy();
      }
    }
  }
}
