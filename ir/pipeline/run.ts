/** From either language, and a request, to the response. */

import { encodeOutput } from "../../emit/charset.js";
import { type SourceMap, sourceLocator } from "../../emit/source-map.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { withoutSuppressed } from "../../grammar/diagnostics/suppressions.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { declaredCharset, decodeAs, standardEncoding } from "../../grammar/source/charsets.js";
import { type Decoded, decodeFile, UTF8 } from "../../grammar/source/decode.js";
import { ParseCache } from "../../grammar/source/parse-cache.js";
import { parseEsiFile } from "../../parser/esi/parse.js";
import { analyzeScopes } from "../bind/analyze.js";
import type { CountingBuild } from "../evaluate/coverage.js";
import {
  asUint8Array,
  type Bytes,
  charsetOfContentType,
  isResponse,
  type ResponseLike,
  readResponse,
} from "../evaluate/inputs.js";
import type { ParsedPage } from "../evaluate/loader.js";
import { failedRun, type Page, type RequestOptions, type RunResult, runPage } from "../evaluate/session.js";
import { judge } from "../lint/target/judge.js";
import type { Compilation, ProgramOptions } from "./compilation.js";
import { build, compile } from "./compile.js";
import { lowerJavaScript } from "./javascript.js";
import { type LanguageOptions, languageOf, onFile } from "./options.js";

export interface RunOptions extends LanguageOptions, ProgramOptions, RequestOptions {
  /** Adds a note wherever the result rests on behaviour that is unknown for Akamai. */
  verbose?: boolean;
}

const pagesByEngine = new WeakMap<Engine, ParseCache<ParsedPage>>();

/** Engines differ even in how they read a page. */
function pagesFor(engine: Engine): ParseCache<ParsedPage> {
  const pages =
    pagesByEngine.get(engine) ??
    new ParseCache((file): ParsedPage => {
      const { document, problems } = parseEsiFile(file, false, engine);
      return { file, document, problems, misfits: judge({ file, document }, engine) };
    });
  pagesByEngine.set(engine, pages);
  return pages;
}

let lastTarget: { json: string; engine: Engine } | undefined;

/** The same object for the same target, so that its parsed pages are found again. */
function lastingEngineOf(target: RunOptions["target"]): Engine {
  const engine = engineOf(target);
  if (typeof target !== "object") return engine;
  const json = JSON.stringify(engine);
  if (lastTarget?.json !== json) lastTarget = { json, engine };
  return lastTarget.engine;
}

const decodeSource = (source: string | Uint8Array, encoding: string | undefined): Pick<Decoded, "text" | "problem"> =>
  typeof source === "string"
    ? { text: source }
    : decodeFile(source, { encoding: standardEncoding(encoding), charsets: { declaredCharset, decodeAs } });

/** Drops the warnings of a run that a comment in its source turns off. */
function unlessDisabled({ program: { entry }, sources }: Compilation, diagnostics: Diagnostic[]): Diagnostic[] {
  if (!entry.file.text.includes("jslite-disable")) return diagnostics;
  return diagnostics.filter(
    (each) =>
      isError(each) ||
      each.file !== entry.file.name ||
      withoutSuppressed([{ ...each, notes: [], span: each }], sources, [entry.program]).length > 0,
  );
}

/** JS lite that is ready to run, for any number of requests. There is no page after an error. */
export interface Prepared {
  page?: Page;
  diagnostics: Diagnostic[];
}

function countingBuild(compilation: Compilation): CountingBuild {
  const { body } = compilation.hasJavaScript
    ? lowerJavaScript(compilation, "count")
    : compilation.lowerQuietly(
        compilation.program,
        analyzeScopes(compilation.program, compilation.options.define),
        true,
      );
  return { body, files: compilation.counted.files };
}

export function prepare(source: string | Uint8Array, options: RunOptions, isFragment = false): Prepared {
  // The banner marks the output as ESI, whatever bytes it prints.
  const withMark = { ...options, banner: !isFragment };
  const { text, problem: misread } = decodeSource(source, options.encoding);
  const { code, diagnostics: compiled, lowered, compilation } = build(text, withMark);
  const output = code === undefined ? undefined : encodeOutput(code, text);
  const located = onFile(text, options, {}, () => ({ problems: [misread ?? [], output?.problem ?? []].flat() }));
  const diagnostics = [...located.diagnostics, ...compiled];
  if (code === undefined || !output || !compilation || diagnostics.some(isError)) return { diagnostics };
  // Most runs have nothing to point at, so the map is made only when a place is wanted.
  let locate: ReturnType<typeof sourceLocator> | undefined;
  let counting: CountingBuild | undefined;
  const page: Page = {
    name: `${options.filename ?? "<input>"} (compiled)`,
    content: output.charset === UTF8 ? code : output.bytes,
    encoding: output.charset,
    toSource(place) {
      locate ??= sourceLocator(compile(text, { ...withMark, sourceMap: true }).map as SourceMap);
      return locate(place);
    },
    keepEnabled: (found) => unlessDisabled(compilation, found),
    counting() {
      counting ??= countingBuild(compilation);
      return counting;
    },
    watched:
      !isFragment && lowered?.hasWatches
        ? { body: lowerJavaScript(compilation, "watch").body, describe: (problems) => compilation.describe(problems) }
        : undefined,
  };
  return { page, diagnostics };
}

export async function runPrepared({ page, diagnostics }: Prepared, options: RunOptions): Promise<RunResult> {
  if (!page) return failedRun(diagnostics);
  const { engine, diagnostics: ofTarget } = onFile<{ engine?: Engine }>("", options, {}, () => ({
    engine: lastingEngineOf(options.target),
  }));
  if (!engine) return failedRun(ofTarget);
  const result = await runPage(page, pagesFor(engine), engine, options);
  return { ...result, diagnostics: [...diagnostics, ...result.diagnostics] };
}

/** Runs a page against one request. JS lite is compiled first, and it is the emitted text that runs. */
export async function run(page: string | Bytes | ResponseLike, options: RunOptions = {}): Promise<RunResult> {
  if (isResponse(page))
    return run(await readResponse(page), { encoding: charsetOfContentType(page.headers), ...options });
  const content = typeof page === "string" ? page : asUint8Array(page);
  const { filename: name = "<input>", encoding } = options;
  const isEsi = languageOf(options, "esi") === "esi";
  return runPrepared(
    isEsi ? { page: { name, content, encoding }, diagnostics: [] } : prepare(content, options),
    options,
  );
}
