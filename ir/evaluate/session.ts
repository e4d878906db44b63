/** From the text of a page and the description of a request to a response. */

import type { Diagnostic, Location, Problem } from "../../grammar/diagnostics/diagnostic.js";
import { isError, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { restsOnUnknown } from "../../grammar/diagnostics/esi.js";
import { describeAll, type Severities, stackProblem } from "../../grammar/diagnostics/report.js";
import { withoutSuppressed } from "../../grammar/diagnostics/suppressions.js";
import { AKAMAI } from "../../grammar/esi/targets/akamai.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import { usualAnswer } from "../../grammar/esi/unknowns.js";
import { RUN_LIMITS } from "../../grammar/limits.js";
import { decodeAs, decodeLeniently, standardEncoding } from "../../grammar/source/charsets.js";
import { UTF8 } from "../../grammar/source/decode.js";
import type { ParseCache } from "../../grammar/source/parse-cache.js";
import type * as ir from "../tree/nodes.js";
import { decode, encode, toByteArray } from "./bytes.js";
import { cacheWarnings } from "./cache-warnings.js";
import { Counters, type CountingBuild, type Coverage } from "./coverage.js";
import { RunFailure } from "./edge.js";
import type { FetchFragment } from "./fragments.js";
import { type HeaderRecord, processedHeaders } from "./http.js";
import { charsetOfContentType, type HeadersInput, headerMapOf, toValue, type VariableInput } from "./inputs.js";
import { PageLoader, type ParsedPage } from "./loader.js";
import { Interruption, Pace } from "./pace.js";
import { PageRun, type PageSettings } from "./page.js";
import { type Interrupter, RegexBudget } from "./regex-budget.js";
import { Replies, UncompiledFragment } from "./replies.js";
import { queryOf, type Request } from "./request.js";
import { Response } from "./response.js";
import { findDependences, type Outcome, type Rival } from "./rivals.js";
import { siteOfFetch } from "./sites.js";
import type { Value } from "./values.js";

export interface TraceEvent extends Location {
  kind: "assign" | "branch" | "fetch";
  message: string;
}

export interface RequestOptions {
  /** A path with its query string, or a whole URL. `/` by default. */
  url?: string | { href: string };
  method?: string;
  headers?: HeadersInput;
  /** The keys of `GEO`. */
  geo?: Readonly<Record<string, string>>;
  /** Variables that the edge predefines. */
  variables?: Readonly<Record<string, VariableInput>>;
  /** Provides fragments. Without it every include fails: the library itself never reads a file or opens a socket. */
  fetch?: FetchFragment;
  /** What `time()` gives, in seconds. */
  now?: number;
  /** Makes `rand()` repeatable. */
  seed?: number;
  /** What an include without `dca` does; `none` by default. */
  dca?: "none" | "esi";
  /** Makes `&` and `|` always logical, as Akamai's default setting does. */
  legacyOperators?: boolean;
  trace?: (event: TraceEvent) => void;
  /** The character set of a page that is given as bytes, if it is not the one that the page declares. */
  encoding?: string;
  /** Repeats the request under the other answers to the open points that it meets, and reports those that matter. */
  allAnswers?: boolean;
  /** Other hosts that are the page's own, such as the site's public name. Their fragments get the cookies. */
  alias?: readonly string[];
  /** The longest wait for a fragment, in seconds; 10 by default, and no limit if 0. */
  timeout?: number;
  /** Stops the run and its fetches. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Adds `coverage` to the result. */
  coverage?: boolean;
  /** @internal The status that holds unless the page sets one. */
  status?: number;
  /** @internal The headers that the page came with. */
  originHeaders?: HeaderRecord;
  /** @internal The caller makes the response's caching as strict as the fragments', so it gets their headers and no warning. */
  mergesCaching?: boolean;
  /** @internal The milliseconds of work after which the run rejects with `OUT_OF_PATIENCE`. */
  patience?: number;
  /** @internal */
  interrupt?: Interrupter;
}

export interface RunResult {
  /** 500 if the page failed. */
  status: number;
  /** By lower-case name. A header that was added more than once is a list. */
  headers: Record<string, string | string[]>;
  body: string;
  /** The body before it was decoded. */
  bytes: Uint8Array;
  /** That of `bytes`, if it is not UTF-8. */
  charset?: string;
  /** How much work the interpreter did. */
  steps: number;
  /** With the option of that name: how often each statement, branch and function ran, in Istanbul's format. */
  coverage?: Coverage;
  /** @internal With `mergesCaching`. */
  fragmentHeaders?: HeaderRecord[];
  diagnostics: Diagnostic[];
}

export const failedRun = (diagnostics: Diagnostic[], steps = 0): RunResult => ({
  status: 500,
  headers: {},
  body: "",
  bytes: new Uint8Array(),
  steps,
  diagnostics,
});

const encodedMap = (entries: Iterable<[string, string]>): Map<string, string> =>
  new Map(Array.from(entries, ([name, value]) => [name, encode(String(value))]));

function requestOf({
  url: target = "/",
  method = "GET",
  headers: given,
  geo = {},
  alias = [],
}: RequestOptions): Request {
  const url = typeof target === "string" ? target : target.href;
  const headers = encodedMap(headerMapOf(given));
  const host = `http://${headers.get("host")}`;
  const origin = headers.has("host") && URL.canParse(host) ? new URL(host).origin : "http://localhost";
  const address =
    /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : new URL(`${origin}/${url.replace(/^\//, "")}`);
  if (!headers.has("host")) headers.set("host", address.host);
  return {
    url: address,
    pageHost: address.host,
    aliases: alias,
    query: encode(queryOf(url)),
    method: method.toUpperCase(),
    headers,
    remoteAddress: "127.0.0.1",
    geo: encodedMap(Object.entries(geo)),
  };
}

function headersOf({ headers }: Outcome, charset: string): RunResult["headers"] {
  const grouped = new Map<string, string[]>();
  for (const [spelt, bytes] of headers) {
    const name = spelt.toLowerCase();
    // A value may come from the request, which is UTF-8, or from the page's own text.
    const value =
      (charset !== UTF8 && !decodeAs(UTF8, toByteArray(bytes)) && decodeAs(charset, toByteArray(bytes))) ||
      decode(bytes);
    if (!grouped.get(name)?.push(value)) grouped.set(name, [value]);
  }
  return Object.fromEntries([...grouped].map(([name, values]) => [name, values.length === 1 ? values[0] : values]));
}

export interface Page {
  name: string;
  content: string | Uint8Array;
  /** The character set of content that is given as bytes, if it is not the one that the page declares. */
  encoding?: string;
  /** Drops the warnings that a comment in its source turns off. */
  keepEnabled?: (diagnostics: Diagnostic[]) => Diagnostic[];
  /** Finds a place of this page in the source that it was compiled from. */
  toSource?: (generated: Location) => Location;
  /** The same program as a watched build, which runs second, on the same fragments, time and random numbers. */
  watched?: { body: ir.Statement[]; describe(problems: Problem[]): Diagnostic[] };
  /** Makes the build that counts for coverage, which runs likewise. A page that was not compiled needs none. */
  counting?: () => CountingBuild;
}

/** It lets a result grow, so that the watched build can see that it does not fit. */
const WATCHING_ENGINE: Engine = { ...AKAMAI, answers: { ...AKAMAI.answers, overflow: "grows" } };

interface Attempt extends Outcome {
  run: PageRun;
  failure: Problem | undefined;
  uncompiled: UncompiledFragment | undefined;
}

function problemsOf({ run, failure, unknowns }: Attempt, engine: Engine): Problem[] {
  // The failure of the page tells of the includes that it passed through.
  const told = [failure?.span, ...(failure?.notes ?? []).map(({ span }) => span)].map((span) => span?.start);
  return [
    ...(failure ? [failure] : []),
    ...run.findings.filter(({ span }) => !told.includes(span.start)),
    ...[...unknowns].map(([point, [[, first]]]) => restsOnUnknown(first, point, usualAnswer(point), engine.name)),
  ];
}

type SessionOptions = RequestOptions & { verbose?: boolean; rules?: Severities };

export const millisecondsOf = (timeout: number | undefined): number =>
  timeout === undefined ? RUN_LIMITS.fetchMilliseconds : timeout * 1000 || Number.POSITIVE_INFINITY;

export async function runPage(
  page: Page,
  pages: ParseCache<ParsedPage>,
  engine: Engine,
  options: SessionOptions,
): Promise<RunResult> {
  const { fetch, timeout, signal, allAnswers = false, coverage = false } = options;
  const readsFailures =
    allAnswers || engine.answers["include-failure"] === "inserted" || engine.quirks.includes("unchecked-alt");
  const isRepeated = allAnswers || coverage || page.watched !== undefined;
  const replies = new Replies({ fetch, timeout: millisecondsOf(timeout), readsFailures }, isRepeated);
  const onAbort = (): void => replies.close(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", onAbort);
  try {
    return await runWith(replies, page, pages, engine, options);
  } catch (error) {
    const reason = error instanceof Interruption ? error.reason : error;
    replies.close(reason);
    throw reason;
  } finally {
    signal?.removeEventListener("abort", onAbort);
  }
}

function problemOf(error: unknown): Problem {
  if (error instanceof Interruption) throw error;
  return error instanceof RunFailure ? error.problem : stackProblem(error);
}

async function runWith(
  replies: Replies,
  page: Page,
  pages: ParseCache<ParsedPage>,
  engine: Engine,
  options: SessionOptions,
): Promise<RunResult> {
  const loader = new PageLoader(pages);
  const { sources } = loader;
  const relocate = <Place extends Location>(place: Place): Place =>
    page.toSource && place.file === page.name ? { ...place, ...page.toSource(place) } : place;

  const { trace, dca, legacyOperators = false, verbose, allAnswers, interrupt } = options;
  const { now = Date.now() / 1000, seed = Math.random() * 2 ** 32 } = options;
  const request = requestOf(options);
  const pace = new Pace(options.signal, options.patience);
  const variables = (): Map<string, Value> =>
    new Map(Object.entries(options.variables ?? {}).map(([name, value]) => [name, toValue(value)]));
  const runOf = (response: Response, settings: Partial<PageSettings>): PageRun =>
    new PageRun(response, {
      ...{ loader, engine, replies, pace, legacyOperators, defaultDca: dca, trace: undefined },
      regexes: new RegexBudget(interrupt && pace.guarding(interrupt), () => pace.check()),
      ...settings,
    });
  const load = (by: PageLoader): ir.Statement[] => by.page(page.name, page.content, standardEncoding(page.encoding));
  /** The first run has reported any failure, and all else that a loader would. */
  const observe = async (body: (by: PageLoader) => ir.Statement[], settings: Partial<PageSettings>): Promise<void> => {
    const own = new PageLoader(pages);
    own.charset = loader.charset;
    try {
      await runOf(new Response(now, seed), { ...settings, loader: own }).run(body(own), request, variables);
    } catch (error) {
      problemOf(error);
    }
  };
  const watch = async ({ body, describe }: NonNullable<Page["watched"]>, status: number): Promise<Diagnostic[]> => {
    const found: Problem[] = [];
    await observe((by) => by.ready(body), {
      engine: WATCHING_ENGINE,
      legacyOperators: false,
      watcher: { found, status },
    });
    return found.length > 0 ? describe(found) : [];
  };
  const count = async (status: number): Promise<Coverage> => {
    const counters = new Counters();
    const body = (by: PageLoader): ir.Statement[] =>
      page.counting ? by.ready(counters.add(page.counting())) : counters.addEsi(load(by), by.sources);
    await observe(body, { watcher: { found: [], status, counters } });
    return counters.coverage();
  };
  const attempt = async (rival?: Rival): Promise<Attempt> => {
    const response = new Response(now, seed, options.status);
    const run = runOf(response, {
      rival,
      trace:
        trace && !rival ? (kind, message, at) => trace(relocate({ kind, message, ...sources.locate(at) })) : undefined,
    });
    let body: string | undefined;
    let failure: Problem | undefined;
    let uncompiled: UncompiledFragment | undefined;
    try {
      const output = await run.run(load(loader), request, variables);
      body = response.replacement ?? output;
    } catch (error) {
      failure = problemOf(error);
      if (error instanceof UncompiledFragment) uncompiled = error;
    }
    const { status, headers } = response;
    return { body, status, headers, unknowns: run.unknowns, run, failure, uncompiled };
  };
  const loaded = (): ir.Statement[] => [...loader.bodies].flat();
  const errorsOf = ({ source, errors }: UncompiledFragment): Diagnostic[] => {
    const site = relocate(sources.locate(siteOfFetch(loaded(), source)));
    const note = { ...site, message: `${quoted(decode(source))} is included from here` };
    return errors.map((error) => ({ ...error, notes: [...error.notes, note] }));
  };

  const usual = await attempt();
  const { body, run, uncompiled } = usual;
  if (uncompiled) {
    replies.close();
    return failedRun(errorsOf(uncompiled), run.budget.steps);
  }
  const { charset } = loader;
  const { originHeaders = {}, mergesCaching = false } = options;
  const headers = headersOf(usual, charset);
  const status = body === undefined ? 500 : usual.status;
  const fragments = replies.used.slice();
  const whole = processedHeaders(originHeaders, headers);
  const problems = [
    ...loader.problems,
    ...loader.garbled(charsetOfContentType({ "content-type": [headers["content-type"] ?? []].flat().at(-1) })),
    ...(body === undefined ? [] : cacheWarnings(loaded, whole, headers, fragments, mergesCaching)),
    ...problemsOf(usual, engine).filter(({ severity }) => verbose || severity !== "note"),
  ];
  if (allAnswers) problems.push(...(await findDependences(usual, attempt)));
  const others = withoutSuppressed(
    problems.filter((problem) => !isError(problem)),
    sources,
    undefined,
  );
  // A rule that `check` treats as an error does not fail the page.
  const shown = others.filter(({ code }) => options.rules?.[code] !== "off");
  const described = describeAll([...problems.filter(isError), ...shown], sources).map((diagnostic) => ({
    ...relocate(diagnostic),
    notes: diagnostic.notes.map(relocate),
  }));
  const diagnostics = page.keepEnabled?.(described) ?? described;
  replies.close();
  if (page.watched) diagnostics.push(...(await watch(page.watched, status)));
  const counted = options.coverage ? { coverage: await count(status) } : undefined;
  if (body === undefined) return { ...failedRun(diagnostics, run.budget.steps), ...counted };
  const bytes = toByteArray(body);
  return {
    status,
    headers,
    body: charset === UTF8 ? decode(body) : decodeLeniently(charset, bytes),
    bytes,
    ...(charset !== UTF8 && { charset }),
    steps: run.budget.steps,
    ...counted,
    ...(mergesCaching && { fragmentHeaders: fragments.map((fragment) => fragment.headers) }),
    diagnostics,
  };
}
