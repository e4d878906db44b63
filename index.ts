/** The public library. Each function is one pipeline. Bad input is reported in `diagnostics`, never thrown. */
import { encodeOutput } from "./emit/charset.js";
import { printEsi } from "./emit/esi.js";
import type { Mark } from "./emit/esi-writer.js";
import { printJs } from "./emit/js.js";
import { formatJs } from "./emit/js-format.js";
import { sizeProblems, withBanner } from "./emit/output.js";
import { buildSourceMap, type SourceMap, sourceLocator } from "./emit/source-map.js";
import { printForEngine } from "./emit/target.js";
import { type Diagnostic, isError, type Problem, Refusal } from "./grammar/diagnostics/diagnostic.js";
import { describeAll, stackProblem } from "./grammar/diagnostics/report.js";
import { withoutSuppressed } from "./grammar/diagnostics/suppressions.js";
import { AKAMAI } from "./grammar/esi/targets/akamai.js";
import type { Engine } from "./grammar/esi/targets/engine.js";
import { engineOf, type Target } from "./grammar/esi/targets/targets.js";
import type * as Ast from "./grammar/js/ast.js";
import type { Dialect } from "./grammar/js/dialects.js";
import type { ParsedFile } from "./grammar/js/parsed-file.js";
import type { Token } from "./grammar/js/token.js";
import { forEachChild, type Visitors, walkTree } from "./grammar/js/walk.js";
import { DEFAULT_LEVEL } from "./grammar/limits.js";
import { declaredCharset, decodeAs, standardEncoding } from "./grammar/source/charsets.js";
import { type Decoded, decodeFile, UTF8 } from "./grammar/source/decode.js";
import { ParseCache } from "./grammar/source/parse-cache.js";
import { isJsFile, SourceFile, Sources } from "./grammar/source/sources.js";
import { lastAtOrBefore } from "./grammar/source/span.js";
import { analyze } from "./ir/analyze/analyze.js";
import { findBoundary } from "./ir/analyze/boundary.js";
import { TypeInference } from "./ir/bind/types.js";
import {
  asUint8Array,
  type Bytes,
  charsetOfContentType,
  isResponse,
  type ResponseLike,
  readResponse,
} from "./ir/evaluate/inputs.js";
import type { ParsedPage } from "./ir/evaluate/loader.js";
import { failedRun, type Page, type RequestOptions, type RunResult, runPage } from "./ir/evaluate/session.js";
import { fit } from "./ir/fit/fit.js";
import { lint, type Rule } from "./ir/lint/lint.js";
import { judge } from "./ir/lint/target/judge.js";
import { Compilation, type ProgramOptions } from "./ir/lower/compilation.js";
import type { Lowered } from "./ir/lower/lower.js";
import { foldableAnswers } from "./ir/optimize/folding/answers.js";
import { optimize } from "./ir/optimize/optimize.js";
import { raise } from "./ir/raise/raise.js";
import { lowerJavaScript } from "./ir/specialize/program.js";
import type * as Esi from "./ir/tree/nodes.js";
import { type EsiNode, forEachEsiChild } from "./ir/tree/walk-document.js";
import { parseEsiFile } from "./parser/esi/parse.js";
import { parseJs } from "./parser/js/parse.js";
import { tokenizeFile } from "./parser/tokenize.js";

export type { Resolver } from "./ir/bind/link.js";
export type { Ast, Diagnostic, Esi, Rule, RunResult, SourceMap, Target, Token, Visitors };

export interface SourceOptions {
  /** The name in diagnostics, and the importer that `resolve` is told of. */
  filename?: string;
  /** The dialect of JS lite, for a file that does not choose one itself; `js2esi` by default. */
  dialect?: Dialect;
}

export interface LanguageOptions extends SourceOptions {
  /** By default, `js` for a `filename` that ends in `.js` or `.mjs`, and `esi` for any other. */
  language?: "js" | "esi";
}

export interface CompileOptions extends SourceOptions, ProgramOptions {
  /** Whether the output opens with the comment that marks it as generated. True by default. */
  banner?: boolean;
  sourceMap?: boolean;
  /** Adds diagnostics of severity `note`. */
  verbose?: boolean;
  /** @internal Called with the ESI after each pass that changed it. */
  onPass?: (pass: string, code: string) => void;
}

export interface CheckOptions extends LanguageOptions, ProgramOptions {
  /** Whether a local `src` names a file. Without it, `missing-fragment` is not checked. */
  fragmentExists?: (src: string) => boolean;
  /** Whether a local `src` names a file that holds ESI. Without it, `raw-fragment` is not checked. */
  fragmentHasEsi?: (src: string) => boolean;
  customRules?: readonly Rule[];
}

export interface RunOptions extends LanguageOptions, ProgramOptions, RequestOptions {
  /** Adds a note wherever the result rests on behaviour that is unknown for Akamai. */
  verbose?: boolean;
}

export interface Output {
  /** Absent after an error. */
  code?: string;
  diagnostics: Diagnostic[];
}

const parseAs =
  (dialect: Dialect | undefined) =>
  (file: SourceFile): ParsedFile =>
    parseJs(file, undefined, dialect);
const imports = {
  js2esi: /* @__PURE__ */ new ParseCache(parseJs),
  javascript: /* @__PURE__ */ new ParseCache(parseAs("javascript")),
};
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

const languageOf = ({ language, filename }: LanguageOptions, otherwise: "js" | "esi"): "js" | "esi" =>
  language ?? (filename === undefined ? otherwise : isJsFile(filename) ? "js" : "esi");

/** Runs a pipeline on one file. `empty` is its result if the stack runs out. */
function onFile<Result extends object>(
  source: string,
  { filename = "<input>" }: SourceOptions,
  empty: Result,
  pipeline: (file: SourceFile, sources: Sources) => Result & { problems?: Problem[] },
): Result & { diagnostics: Diagnostic[] } {
  const sources = new Sources();
  try {
    const { problems = [], ...result } = pipeline(sources.add(new SourceFile(filename, source, 0)), sources);
    return { diagnostics: describeAll(problems, sources), ...(result as Result) };
  } catch (error) {
    return {
      ...empty,
      diagnostics: describeAll([error instanceof Refusal ? error.problem : stackProblem(error)], sources),
    };
  }
}

export function tokenize(
  source: string,
  options: LanguageOptions = {},
): { tokens: Token[]; diagnostics: Diagnostic[] } {
  return onFile(source, options, { tokens: [] as Token[] }, (file) =>
    tokenizeFile(file, options.language ?? "js", options.dialect),
  );
}

/** Parses JS lite. There is always a tree: a statement that does not parse is reported and left out. */
export function parse(source: string, options: SourceOptions = {}): { ast: Ast.Program; diagnostics: Diagnostic[] } {
  const empty: Ast.Program = { type: "Program", start: 0, end: source.length, body: [], comments: [] };
  return onFile(source, options, { ast: empty }, (file) => {
    const { program, problems } = parseAs(options.dialect)(file);
    return { ast: program, problems };
  });
}

export function parseEsi(
  source: string,
  options: SourceOptions = {},
): { ast: Esi.Document; diagnostics: Diagnostic[] } {
  const empty: Esi.Document = { type: "Document", start: 0, end: source.length, body: [] };
  return onFile(source, options, { ast: empty }, (file) => {
    const { document, problems } = parseEsiFile(file);
    return { ast: document, problems };
  });
}

/** Visits a tree depth first. A visitor that returns `false` skips the node's children. */
export function walk(tree: Ast.Node, visitors: Visitors): void;
export function walk(tree: Esi.Document, visitors: Visitors<EsiNode>): void;
export function walk(tree: Ast.Node | Esi.Document, visitors: Visitors | Visitors<EsiNode>): void {
  if (tree.type === "Document") walkTree<EsiNode>(tree, visitors as Visitors<EsiNode>, forEachEsiChild);
  else walkTree(tree, visitors as Visitors, forEachChild);
}

/** What is wrong with emitted text for its engine, each at the statement of the source that it came from. */
function judgeEmitted(code: string, marks: Mark[], engine: Engine, sources: Sources): Problem[] {
  const file = new SourceFile("", code, 0);
  const { document, problems } = parseEsiFile(file, false, engine);
  return [...problems.filter(isError), ...judge({ file, document }, engine)].map(
    ({ notes: _, fix: __, ...problem }) => {
      const start = marks[lastAtOrBefore(marks, problem.span.start, (mark) => mark.generated)]?.source ?? 0;
      return { ...problem, span: sources.restOfLine(start) };
    },
  );
}

/** From lowered IR to the ESI for an engine. Refusals are reported to the compilation. */
function emit(
  compilation: Compilation,
  lowered: Lowered,
  engine: Engine,
  options: CompileOptions,
): { code: string; marks?: Mark[]; findings: Problem[] } {
  const { level = DEFAULT_LEVEL, keep = [], banner = true, onPass } = options;
  const onChange = onPass && ((pass: string, body: Esi.Statement[]) => onPass(pass, printEsi(body)));
  onChange?.("lower", lowered.body);
  const kept = [...keep, ...lowered.exported];
  const optimized = optimize(lowered.body, {
    level,
    keep: kept,
    generated: lowered.generated,
    answers: foldableAnswers(engine),
    onChange,
    measure: (body) => printEsi(body).length,
  });
  const isNative = engine === AKAMAI;
  const { body, problems } = isNative ? { body: optimized.body, problems: [] } : fit(optimized.body, engine, kept);
  compilation.report(problems);
  if (compilation.failed) return { code: "", findings: [] };
  const marks: Mark[] | undefined = options.sourceMap || !isNative ? [] : undefined;
  const code = printForEngine(banner ? withBanner(body) : body, engine, marks);
  if (marks && !isNative) compilation.report(judgeEmitted(code, marks, engine, compilation.sources));
  return { code, marks, findings: [...sizeProblems(code, engine), ...(options.verbose ? optimized.problems : [])] };
}

const compilationOf = (entry: ParsedFile, options: ProgramOptions): Compilation =>
  new Compilation(entry, imports[options.dialect ?? "js2esi"], options);

function watchedBuild(compilation: Compilation): Page["watched"] {
  return { body: lowerJavaScript(compilation, true).body, describe: (problems) => compilation.describe(problems) };
}

/** JS lite to ESI. */
export function compile(source: string, options: CompileOptions = {}): Output & { map?: SourceMap } {
  const { watch: _, ...output } = compileFile(source, options);
  return output;
}

type Compiled = Output & { map?: SourceMap; watch?: () => Page["watched"] };

function compileFile(source: string, options: CompileOptions): Compiled {
  return onFile<Partial<Compiled>>(source, options, {}, (file) => {
    const compilation = compilationOf(parseAs(options.dialect)(file), options);
    if (compilation.failed) return { diagnostics: compilation.diagnostics() };
    const specialized = compilation.hasJavaScript ? lowerJavaScript(compilation) : undefined;
    const lowered = specialized ?? compilation.lower(compilation.analyze());
    if (compilation.failed) return { diagnostics: compilation.diagnostics() };
    const { code, marks, findings } = emit(compilation, lowered, engineOf(options.target), options);
    const diagnostics = compilation.diagnostics(findings);
    if (diagnostics.some(isError)) return { diagnostics };
    const map = marks && options.sourceMap && buildSourceMap(code, marks, compilation.sources);
    return {
      code,
      ...(map && { map }),
      diagnostics,
      watch: specialized?.hasWatches ? () => watchedBuild(compilation) : undefined,
    };
  });
}

/** ESI to JS lite. */
export function decompile(source: string, options: SourceOptions = {}): Output {
  return onFile<Partial<Output>>(source, options, {}, (file, sources) => {
    const { document, problems: found } = parseEsiFile(file, true);
    const problems = found.some(isError) ? found : withoutSuppressed(found, sources, undefined);
    return problems.some(isError) ? { problems } : { code: printJs(raise(document)), problems };
  });
}

export function format(source: string, options: SourceOptions = {}): Output {
  return onFile<Partial<Output>>(source, options, {}, (file) => {
    const parser = parseAs(options.dialect);
    const { program, problems } = parser(file);
    return problems.some(isError) ? { problems } : { code: formatJs({ file, program }, parser), problems };
  });
}

/** Reports all that `compile` would, and what the rules find. The source is JS lite unless the options say otherwise. */
export function check(source: string, options: CheckOptions = {}): { diagnostics: Diagnostic[] } {
  return onFile<Partial<Output>>(source, options, {}, (file) => {
    const language = languageOf(options, "js");
    const engine = engineOf(options.target);
    const page = language === "esi" ? parseEsiFile(file, false, engine) : undefined;
    const compilation = compilationOf(
      page
        ? { file, program: raise(page.document), imports: [], problems: page.problems }
        : parseAs(options.dialect)(file),
      options,
    );
    if (compilation.failed) return { diagnostics: compilation.diagnostics([], page !== undefined) };

    const scopes = compilation.analyze();
    const lowered = page ? undefined : compilation.lower(scopes);
    const body = lowered?.body ?? page?.document.body ?? [];
    const { globals, keep = [], fragmentExists, fragmentHasEsi, customRules } = options;
    const { sources, trees } = compilation;
    const facts = analyze(body, findBoundary(body, keep, []));
    const findings = lint(
      {
        language,
        trees,
        scopes,
        types: new TypeInference(scopes),
        body: facts.body,
        facts,
        sources,
        engine,
        globals: new Set(globals),
        fragmentExists,
        fragmentHasEsi,
      },
      customRules,
    );
    // For Akamai only the size is in question, which is not worth optimizing for.
    const level = engine === AKAMAI ? 0 : options.level;
    const ofOutput = page
      ? [...judge({ file, document: page.document }, engine), ...sizeProblems(source, engine)]
      : lowered && !compilation.failed
        ? emit(compilation, lowered, engine, { ...options, level }).findings
        : [];
    return { diagnostics: compilation.diagnostics([...findings, ...ofOutput], page !== undefined) };
  });
}

const decodeSource = (source: string | Uint8Array, encoding: string | undefined): Pick<Decoded, "text" | "problem"> =>
  typeof source === "string"
    ? { text: source }
    : decodeFile(source, {
        encoding: standardEncoding(encoding),
        charsets: { declaredCharset, decodeAs },
      });

/** Drops the warnings of a run that a comment in its source turns off. */
function unlessDisabledIn(source: string, name: string, diagnostics: Diagnostic[]): Diagnostic[] {
  if (diagnostics.length === 0 || !source.includes("jslite-disable")) return diagnostics;
  const sources = new Sources();
  const { program } = parseJs(sources.add(new SourceFile(name, source, 0)));
  return diagnostics.filter(
    (each) =>
      isError(each) ||
      each.file !== name ||
      withoutSuppressed([{ ...each, notes: [], span: each }], sources, [program]).length > 0,
  );
}

/** Runs a page against one request. JS lite is compiled first, and it is the emitted text that runs. */
export async function run(page: string | Bytes | ResponseLike, options: RunOptions = {}): Promise<RunResult> {
  if (isResponse(page))
    return run(await readResponse(page), { encoding: charsetOfContentType(page.headers), ...options });
  const source = typeof page === "string" ? page : asUint8Array(page);
  const name = options.filename ?? "<input>";
  const { engine, diagnostics: ofTarget } = onFile<{ engine?: Engine }>("", options, {}, () => ({
    engine: engineOf(options.target),
  }));
  if (!engine) return failedRun(ofTarget);
  const pages = pagesFor(engine);
  if (languageOf(options, "esi") === "esi") return runPage({ name, content: source }, pages, engine, options);

  // The banner marks the output as ESI, whatever bytes it prints.
  const withMark = { ...options, banner: true };
  const { text, problem: misread } = decodeSource(source, options.encoding);
  const { code, diagnostics: compiled, watch } = compileFile(text, withMark);
  const output = code === undefined ? undefined : encodeOutput(code, text);
  const located = onFile(text, options, {}, () => ({ problems: [misread ?? [], output?.problem ?? []].flat() }));
  const diagnostics = [...located.diagnostics, ...compiled];
  if (code === undefined || !output || diagnostics.some(isError)) return failedRun(diagnostics);
  // Most runs have nothing to point at, so the map is made only when a place is wanted.
  let locate: ReturnType<typeof sourceLocator> | undefined;
  const toSource: typeof locate = (place) => {
    locate ??= sourceLocator(compile(text, { ...withMark, sourceMap: true }).map as SourceMap);
    return locate(place);
  };
  const content = output.charset === UTF8 ? code : output.bytes;
  const result = await runPage({ name: `${name} (compiled)`, content, toSource, watched: watch?.() }, pages, engine, {
    ...options,
    encoding: output.charset,
  });
  return { ...result, diagnostics: [...diagnostics, ...unlessDisabledIn(text, name, result.diagnostics)] };
}
