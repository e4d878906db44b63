/** Runs pages with fragments from the root folder, the origin and allowed hosts, and from nowhere else. */

import { createContext, Script } from "node:vm";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { directiveOf } from "../../grammar/js/dialects.js";
import { decodeFile, isUnicode, UTF8 } from "../../grammar/source/decode.js";
import { compile, type RunResult, run } from "../../index.js";
import { FetchError, type FetchFragment, type Fragment, type FragmentRequest } from "../../ir/evaluate/fragments.js";
import type { Interrupter } from "../../ir/evaluate/regex-budget.js";
import { failedRun, type TraceEvent } from "../../ir/evaluate/session.js";
import { reasonOf } from "../failure.js";
import { encodeOutput } from "../io/charsets.js";
import { readBytes, readInput, type Saved } from "../io/read.js";
import { writeError } from "../io/streams.js";
import type { CompileFlags, RequestFlags } from "../launch/options.js";
import { placeOf, printable } from "../report/render.js";
import { FileRules } from "../settings/file-rules.js";
import { type Language, languageByExtension } from "../settings/language.js";
import { settingsFor } from "../settings/settings.js";
import type { Root } from "./root.js";

export type SiteFlags = CompileFlags & RequestFlags;
export type PageRequest = { url: string; method?: string; headers: Record<string, string> | [string, string][] };

/** What to run: text, or bytes with their character set if that is known. */
export interface Runnable {
  /** It locates the config, and is the page's name in diagnostics. */
  name: string;
  source: string | Uint8Array;
  encoding?: string;
  language: Language;
}

/** A page keeps its bytes, unless they are in a form of Unicode. */
export const runnableOf = (name: string, { text, bytes, charset }: Saved, language: Language): Runnable =>
  language === "js" || isUnicode(charset)
    ? { name, language, source: text }
    : { name, language, source: bytes, encoding: charset };

let guard: { script: Script; context: { match?: () => unknown } } | undefined;

/** Only a script's timeout can interrupt a regex that is backtracking. */
const interrupt: Interrupter = (match, timeout, onTimeout) => {
  guard ??= { script: new Script("match()"), context: createContext({}) };
  guard.context.match = match;
  try {
    return guard.script.runInContext(guard.context, { timeout });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return onTimeout();
  }
};

const printTrace = (event: TraceEvent): void => {
  const subject =
    event.kind === "branch" ? `${event.lineText.slice(event.column - 1, event.column + 59).trim()} → ` : "";
  writeError(`${placeOf(event)}: ${event.kind} ${printable(subject + event.message)}\n`);
};

/** Whether a `.js` file is a JS-lite page, and not a script for the browser: it says so, writes output or shapes the response. */
export const isJsLitePage = (source: string): boolean =>
  directiveOf(source) !== undefined ||
  (/(?<![.\w$]|function\s+)(?:(?:printv|printraw|set_redirect|set_response_code|add_header)\s*\(|(?:print|include)\s*\(\s*[^\s)]|eval\s*\(\s*src\s*=[^=])/.test(
    source,
  ) &&
    !/function\s+(?:print|include)\b/.test(source));

export class Site {
  constructor(
    private readonly root: Root | undefined,
    private readonly flags: SiteFlags,
  ) {}

  async run({ name: file, source, encoding, language }: Runnable, request: PageRequest): Promise<RunResult> {
    const { flags } = this;
    const found: Diagnostic[] = [];
    const report = (diagnostics: Diagnostic[]): unknown => found.push(...diagnostics);
    // An ESI page runs even if the config has errors.
    const settings =
      (language === "esi" && (await settingsFor(file, flags, { report() {} }))) ||
      (await settingsFor(file, language === "esi" ? { ...flags, config: false } : flags, { report }));
    if (!settings) return failedRun(found);
    const result = await run(source, {
      ...settings.options,
      ...request,
      filename: file,
      language,
      encoding,
      fetch: this.fetcher(report),
      geo: Object.fromEntries(flags.geo ?? []),
      variables: Object.fromEntries(flags.var ?? []),
      now: flags.now,
      seed: flags.seed,
      dca: flags.dca,
      legacyOperators: flags.legacyOperators,
      verbose: flags.verbose,
      allAnswers: flags.allAnswers,
      trace: flags.trace ? printTrace : undefined,
      interrupt,
    });
    return { ...result, diagnostics: [...found, ...result.diagnostics] };
  }

  private fetcher(report: (diagnostics: Diagnostic[]) => void): FetchFragment {
    return async (request) => {
      const { origin, allowHost = [] } = this.flags;
      const url = new URL(request.url);
      if (!/^https?:$/.test(url.protocol)) throw new Error("only http and https URLs can be fetched");
      if (request.sameHost) {
        const file = await this.root?.findServed(url.pathname, new FileRules(this.flags));
        if (file) return this.readFragment(file, url.pathname, report);
        if (origin) return fetchRemote(origin, request);
        throw new Error(
          `${url.pathname} is not a file under ${this.root?.folder === "." ? "the current folder" : this.root?.folder}`,
        );
      }
      if (url.origin === origin?.origin) return fetchRemote(new URL(url.origin), request);
      if (!allowHost.includes(url.host) && !allowHost.includes(url.hostname))
        throw new FetchError(
          `the host ${url.host} is not allowed`,
          `To fetch from it, add \`--allow-host ${url.host}\`.`,
          true,
        );
      return fetchRemote(new URL(url.origin), request);
    };
  }

  private async readFragment(
    filename: string,
    pathname: string,
    report: (diagnostics: Diagnostic[]) => void,
  ): Promise<Fragment> {
    const rules = new FileRules({ ...this.flags, language: undefined });
    const chosen = await rules.chosenLanguage(filename);
    if ((await rules.languageByName(filename)) !== "js") return { body: bodyOf(filename), filename };
    const { text, diagnostics } = await readInput(filename, this.flags.encoding, false);
    if (text === undefined) throw new Error(diagnostics[0].message);
    if (!chosen && languageByExtension(pathname) === "js" && !isJsLitePage(text))
      return { body: bodyOf(filename), filename };
    report(diagnostics);
    const found: Diagnostic[] = [];
    const settings = await settingsFor(filename, this.flags, { report: (more) => found.push(...more) });
    const { code, diagnostics: more } = settings
      ? compile(text, { ...settings.options, filename, banner: false })
      : { code: undefined, diagnostics: [] };
    const error = [...found, ...more].find(isError);
    if (code === undefined) throw new Error(`it does not compile: ${error && `${placeOf(error)}: ${error.message}`}`);
    const { charset, bytes } = encodeOutput(code, text);
    return { body: charset === UTF8 ? code : bytes, filename: `${filename} (compiled)` };
  }
}

/** The bytes of a fragment, or its text if it is in UTF-16 or has a byte-order mark. */
function bodyOf(filename: string): string | Uint8Array {
  const bytes = readBytes(filename);
  if (!Buffer.isBuffer(bytes)) throw new Error(bytes.message);
  const { text, charset, hasMark, problem } = decodeFile(bytes);
  return !problem && (hasMark || charset !== UTF8) ? text : bytes;
}

async function fetchRemote(server: URL, { url, method, headers, body, signal }: FragmentRequest): Promise<Fragment> {
  const { requestUpstream, readBody, flatHeaders, toWire } = await import("./upstream.js");
  const { pathname, search } = new URL(url);
  try {
    const wire = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, toWire(value)]));
    const response = await requestUpstream(server, pathname + search, { method, headers: wire, body, signal });
    return { status: response.statusCode, headers: flatHeaders(response.headers), body: await readBody(response) };
  } catch (error) {
    throw new Error(reasonOf(error));
  }
}
