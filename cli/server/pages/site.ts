/** Runs pages with fragments from the root folder, the origin and allowed hosts, and from nowhere else. */
import { type Diagnostic, isError } from "../../../grammar/diagnostics/diagnostic.js";
import { decodeFile, UTF8 } from "../../../grammar/source/decode.js";
import { FetchError, type FetchFragment, type Fragment, type FragmentRequest } from "../../../ir/evaluate/fragments.js";
import { isListed } from "../../../ir/evaluate/request.js";
import type { RequestOptions, RunResult } from "../../../ir/evaluate/session.js";
import { collect, isCollectingCoverage } from "../../coverage/collect.js";
import { readBytes, readInput } from "../../io/read.js";
import { FileRules } from "../../settings/file-rules.js";
import { languageByExtension } from "../../settings/language.js";
import type { Origin } from "../http/origin.js";
import { ready } from "./cache.js";
import { ADD_THE_DIRECTIVE, whyNoPage } from "./directive.js";
import { execute, type Job } from "./execute.js";
import { isConfig } from "./private-files.js";
import type { Root } from "./root.js";
import { isJsLitePage, type Runnable, type SiteFlags } from "./runnable.js";
import type { Threads } from "./threads.js";

export type PageRequest = Pick<
  RequestOptions,
  "url" | "method" | "headers" | "status" | "originHeaders" | "mergesCaching" | "coverage"
>;

export interface Surroundings {
  /** Has the fragments that the root lacks. By default it is the server that the flags name. */
  origin?: Origin;
  /** Is asked before all others. */
  fetch?: FetchFragment;
  signal?: AbortSignal;
}

type Report = (diagnostics: Diagnostic[]) => void;

export class Site {
  constructor(
    readonly root: Root | undefined,
    readonly flags: SiteFlags,
    private readonly threads?: Threads,
  ) {}

  async run(
    runnable: Runnable,
    given: PageRequest,
    { origin, fetch: first, signal }: Surroundings = {},
  ): Promise<RunResult> {
    const { origin: _, ...flags } = this.flags;
    const coverage = given.coverage || isCollectingCoverage();
    const job: Job = { runnable, flags, request: { ...given, coverage } };
    const found: Diagnostic[] = [];
    const own = (request: FragmentRequest): Promise<Fragment> =>
      this.fetch(request, origin, coverage, (diagnostics) => found.push(...diagnostics));
    const fetch: FetchFragment = first ? async (request) => (await first(request)) ?? own(request) : own;
    // A second start would print the trace twice, and the builds for coverage stay in this thread.
    const result = await (this.threads && signal && !flags.trace && !coverage
      ? this.threads.run(job, own, signal)
      : execute(job, { fetch, signal }));
    const counted = result.coverage && { coverage: collect(result.coverage) };
    return { ...result, ...counted, diagnostics: [...found, ...result.diagnostics] };
  }

  private async fetch(
    request: FragmentRequest,
    origin: Origin | undefined,
    counts: boolean,
    report: Report,
  ): Promise<Fragment> {
    const { origin: address, allowHost = [] } = this.flags;
    const url = new URL(request.url);
    if (!/^https?:$/.test(url.protocol)) throw new Error("only http and https URLs can be fetched");
    // A URL that names the origin has the origin's own path.
    const namesOrigin = url.origin === address?.origin;
    const rules = new FileRules(this.flags);
    const file = request.sameHost && !namesOrigin && (await this.root?.findServed(url.pathname, rules));
    if (file && !isConfig(file, this.flags)) return this.readFragment(file, url.pathname, counts, report);
    const isOwn = request.sameHost || namesOrigin;
    if (!isOwn && !isListed(url, allowHost))
      throw new FetchError(
        `the host ${url.host} is not allowed`,
        `If it is the site's own, add \`--alias ${url.host}\`. To fetch from it, add \`--allow-host ${url.host}\`.`,
        true,
      );
    if (isOwn && !origin && !address) {
      const source = await this.root?.findUnmarked(url.pathname, rules);
      const folder = this.root?.folder === "." ? "the current folder" : this.root?.folder;
      throw source
        ? new FetchError(whyNoPage(source), ADD_THE_DIRECTIVE)
        : new Error(`${url.pathname} is not a file under ${folder}`);
    }
    const { fetchFrom, otherHost, upstream } = await import("../http/fetching.js");
    const server = isOwn ? (origin ?? upstream(address as URL)) : otherHost(url);
    return fetchFrom(server, request, namesOrigin);
  }

  private async readFragment(filename: string, pathname: string, counts: boolean, report: Report): Promise<Fragment> {
    const rules = new FileRules({ ...this.flags, language: undefined });
    const chosen = await rules.chosenLanguage(filename);
    if ((await rules.languageByName(filename)) !== "js") return { body: bodyOf(filename), filename };
    const { text, diagnostics } = await readInput(filename, this.flags.encoding, false);
    if (text === undefined) return { body: "", errors: diagnostics };
    if (!chosen && languageByExtension(pathname) === "js" && !isJsLitePage(text))
      return { body: bodyOf(filename), filename };
    const compiled = await ready({ name: filename, source: text, language: "js" }, this.flags, true);
    const { page } = compiled;
    report(diagnostics);
    if (!page) return { body: "", errors: compiled.diagnostics.filter(isError) };
    return { body: page.content, filename: page.name, counting: counts ? page.counting?.() : undefined };
  }
}

/** The bytes of a fragment, or its text if it is in UTF-16 or has a byte-order mark. */
function bodyOf(filename: string): string | Uint8Array {
  const bytes = readBytes(filename);
  if (!Buffer.isBuffer(bytes)) throw new Error(bytes.message);
  const { text, charset, hasMark, problem } = decodeFile(bytes);
  return !problem && (hasMark || charset !== UTF8) ? text : bytes;
}
