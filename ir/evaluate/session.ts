/** From the text of a page and the description of a request to a response. */
import { type Diagnostic, isError, type Location, type Problem } from "../../grammar/diagnostics/diagnostic.js";
import { unknownTag } from "../../grammar/diagnostics/esi.js";
import { describeAll, stackProblem } from "../../grammar/diagnostics/report.js";
import type { ParseCache } from "../../grammar/parse-cache.js";
import { SourceFile, Sources } from "../../grammar/sources.js";
import { text } from "../build.js";
import type * as ir from "../nodes.js";
import { rewriteExpressions, rewriteStatements } from "../rewrite.js";
import { decode, encode, fromByteArray, toByteArray } from "./bytes.js";
import { RunFailure } from "./edge.js";
import type { FetchFragment } from "./fragments.js";
import { PageRun } from "./page.js";
import type { RegexGuard } from "./regex.js";
import { queryOf, type Request } from "./request.js";
import { Response } from "./response.js";
import { isAscii, type Value } from "./values.js";

export interface TraceEvent extends Location {
  kind: "assign" | "branch" | "fetch";
  message: string;
}

export interface RequestOptions {
  /** A path with its query string, or a whole URL. `/` by default. */
  url?: string;
  method?: string;
  headers?: Readonly<Record<string, string>>;
  /** The keys of `GEO`. */
  geo?: Readonly<Record<string, string>>;
  /** Variables that the edge predefines. */
  variables?: Readonly<Record<string, string | number>>;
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
  /** @internal */
  guardRegex?: RegexGuard;
}

export interface RunResult {
  /** 500 if the page failed. */
  status: number;
  /** By lower-case name. A header that was added more than once is a list. */
  headers: Record<string, string | string[]>;
  body: string;
  /** The body before it was decoded as UTF-8. */
  bytes: Uint8Array;
  /** How much work the interpreter did. */
  steps: number;
  diagnostics: Diagnostic[];
}

/** Starts the cache key of a page that is not UTF-8, and so is parsed a byte to a character. */
const BYTES_MARK = "\0";

/** A parsed page whose text has been turned into bytes. */
export interface RunnablePage {
  file: SourceFile;
  body: ir.Statement[];
  problems: Problem[];
}

export function runnablePage(cached: SourceFile, parsed: { document: ir.Document; problems: Problem[] }): RunnablePage {
  const isBytes = cached.name.startsWith(BYTES_MARK);
  const file = isBytes ? new SourceFile(cached.name.slice(1), cached.text, cached.base) : cached;
  const problems = parsed.problems.map(
    (problem): Problem => (problem.code === unknownTag.code ? { ...problem, severity: "error" } : problem),
  );
  const { body } = parsed.document;
  if (isBytes || isAscii(file.text)) return { file, body, problems };
  const encoded = rewriteExpressions(body, (node) => (node.type === "Text" ? text(node, encode(node.value)) : node));
  return {
    file,
    body: rewriteStatements(encoded, (node) =>
      node.type === "Verbatim" ? { ...node, text: encode(node.text) } : node,
    ),
    problems,
  };
}

export const failedRun = (diagnostics: Diagnostic[], steps = 0): RunResult => ({
  status: 500,
  headers: {},
  body: "",
  bytes: new Uint8Array(),
  steps,
  diagnostics,
});

const encodedEntries = (record: Readonly<Record<string, string>> = {}): [string, string][] =>
  Object.entries(record).map(([name, value]) => [name, encode(value)]);

function requestOf({ url = "/", method = "GET", headers: given, geo }: RequestOptions): Request {
  const headers = new Map(encodedEntries(given).map(([name, value]) => [name.toLowerCase(), value]));
  const host = `http://${headers.get("host")}`;
  const origin = headers.has("host") && URL.canParse(host) ? new URL(host).origin : "http://localhost";
  const address =
    /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : new URL(`${origin}/${url.replace(/^\//, "")}`);
  if (!headers.has("host")) headers.set("host", address.host);
  return {
    url: address,
    pageHost: address.host,
    query: queryOf(url),
    method: method.toUpperCase(),
    headers,
    remoteAddress: "127.0.0.1",
    geo: new Map(encodedEntries(geo)),
  };
}

function headersOf({ headers }: Response): RunResult["headers"] {
  const grouped = new Map<string, string[]>();
  for (const [name, value] of headers)
    grouped.set(name.toLowerCase(), [...(grouped.get(name.toLowerCase()) ?? []), decode(value)]);
  return Object.fromEntries([...grouped].map(([name, values]) => [name, values.length === 1 ? values[0] : values]));
}

export interface Page {
  name: string;
  content: string | Uint8Array;
  /** Finds a place of this page in the source that it was compiled from. */
  toSource?: (generated: Location) => Location;
}

export async function runPage(
  page: Page,
  pages: ParseCache<RunnablePage>,
  options: RequestOptions & { verbose?: boolean },
): Promise<RunResult> {
  const sources = new Sources();
  // Stands for the page as a whole, for a failure that has no place in it.
  sources.add(new SourceFile(page.name, "", 0));
  const problems: Problem[] = [];
  const load = (name: string, content: string, isText = false): ir.Statement[] => {
    const decoded = isText ? content : decode(content);
    const isUtf8 = isText || !decoded.includes("\ufffd") || encode(decoded) === content;
    const loaded = isUtf8 ? pages.get(name, decoded) : pages.get(BYTES_MARK + name, content);
    sources.add(loaded.file);
    const [first, ...more] = loaded.problems.filter(isError);
    problems.push(...loaded.problems.filter((problem) => !isError(problem)), ...(name === page.name ? more : []));
    if (first) throw new RunFailure({ ...first });
    return loaded.body;
  };
  const relocate = <Place extends Location>(place: Place): Place =>
    page.toSource && place.file === page.name ? { ...place, ...page.toSource(place) } : place;

  const { trace, fetch, dca = "none", legacyOperators = false, guardRegex = (match) => match() } = options;
  const response = new Response(options.now, options.seed);
  const run = new PageRun(response, {
    fetch,
    load,
    legacyOperators,
    guardRegex,
    defaultDca: dca,
    trace: trace && ((kind, message, at) => trace(relocate({ kind, message, ...sources.locate(at) }))),
  });
  const variables = new Map(
    Object.entries(options.variables ?? {}).map(([name, value]): [string, Value] => [
      name,
      typeof value === "string" ? encode(value) : value,
    ]),
  );
  let output: string | undefined;
  try {
    const { name, content } = page;
    output = await run.run(
      typeof content === "string" ? load(name, content, true) : load(name, fromByteArray(content)),
      requestOf(options),
      variables,
    );
  } catch (error) {
    problems.push(error instanceof RunFailure ? error.problem : stackProblem(error));
  }
  if (options.verbose) problems.push(...run.unknowns.values());
  const diagnostics = describeAll(problems, sources).map((diagnostic) => ({
    ...relocate(diagnostic),
    notes: diagnostic.notes.map(relocate),
  }));
  if (output === undefined) return failedRun(diagnostics, run.budget.steps);
  const bytes = response.replacement ?? output;
  return {
    status: response.status,
    headers: headersOf(response),
    body: decode(bytes),
    bytes: toByteArray(bytes),
    steps: run.budget.steps,
    diagnostics,
  };
}
