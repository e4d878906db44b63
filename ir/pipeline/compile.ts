/** From JS lite to ESI. */

import { printEsi } from "../../emit/esi.js";
import { printPrettyEsi, takesLayout } from "../../emit/esi-pretty.js";
import type { Mark } from "../../emit/esi-writer.js";
import { sizeProblems, withBanner } from "../../emit/output.js";
import { buildSourceMap, type SourceMap } from "../../emit/source-map.js";
import { printForEngine } from "../../emit/target.js";
import { isError, type Problem } from "../../grammar/diagnostics/diagnostic.js";
import { AKAMAI } from "../../grammar/esi/targets/akamai.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import { engineOf } from "../../grammar/esi/targets/targets.js";
import type { Dialect } from "../../grammar/js/dialects.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { DEFAULT_LEVEL } from "../../grammar/limits.js";
import { ParseCache } from "../../grammar/source/parse-cache.js";
import type { Sources } from "../../grammar/source/sources.js";
import { SourceFile } from "../../grammar/source/sources.js";
import { lastAtOrBefore } from "../../grammar/source/span.js";
import { parseEsiFile } from "../../parser/esi/parse.js";
import { parseJs } from "../../parser/js/parse.js";
import { fit } from "../fit/fit.js";
import { printCore } from "../javascript/core/print.js";
import { printRepresentation } from "../javascript/represent/describe.js";
import type { Lowered } from "../js2esi/lower.js";
import { judge } from "../lint/target/judge.js";
import { optimize } from "../optimize/optimize.js";
import type * as ir from "../tree/nodes.js";
import { Compilation, type ProgramOptions } from "./compilation.js";
import { lowerJavaScript } from "./javascript.js";
import { type Output, onFile, type SourceOptions } from "./options.js";

export interface CompileOptions extends SourceOptions, ProgramOptions {
  /** Whether the output opens with the comment that marks it as generated. True by default. */
  banner?: boolean;
  sourceMap?: boolean;
  /** Breaks and indents lines where that changes no response. Ignored for an engine with quirks or without variables. */
  pretty?: boolean;
  /** Adds diagnostics of severity `note`. */
  verbose?: boolean;
  /** @internal Called with the ESI after each pass that changed it. */
  onPass?: (pass: string, code: string) => void;
  /** @internal Called with what each stage of the javascript dialect has made, as text. */
  onStage?: (stage: string, text: string) => void;
}

export type Compiled = Output & { map?: SourceMap; lowered?: Lowered; compilation?: Compilation };

const importsByDialect = new Map<Dialect, ParseCache<ParsedFile>>();

/** What is wrong with emitted text for its engine, each at the statement of the source that it came from. */
function judgeOutput(code: string, marks: Mark[], engine: Engine, sources: Sources): Problem[] {
  const file = new SourceFile("", code, 0);
  const { document, problems } = parseEsiFile(file, false, engine);
  return [...problems.filter(isError), ...judge({ file, document }, engine)].map(
    ({ notes: _, fix: __, ...problem }) => {
      const start = marks[lastAtOrBefore(marks, problem.span.start, (mark) => mark.generated)]?.source ?? 0;
      return { ...problem, span: sources.restOfLine(start) };
    },
  );
}

function lower(compilation: Compilation, { onStage }: CompileOptions): Lowered {
  if (!compilation.hasJavaScript) return compilation.lower(compilation.analyze());
  const lowered = lowerJavaScript(compilation, "build", {
    onStage:
      onStage &&
      ((stage, program, plan) =>
        onStage(stage, plan && "functions" in program ? printRepresentation(program, plan) : printCore(program))),
  });
  if (!compilation.failed) onStage?.("generate", `${printPrettyEsi(lowered.body)}\n`);
  return lowered;
}

/** Finds the files that a program imports. */
export function linked(entry: ParsedFile, options: ProgramOptions): Compilation {
  const { dialect = "js2esi" } = options;
  const imports = importsByDialect.get(dialect) ?? new ParseCache((file) => parseJs(file, undefined, dialect));
  importsByDialect.set(dialect, imports);
  return new Compilation(entry, imports, options);
}

/** From lowered IR to the ESI for an engine. Refusals are reported to the compilation. */
export function emitEsi(
  compilation: Compilation,
  lowered: Lowered,
  options: CompileOptions,
): { code: string; marks?: Mark[]; findings: Problem[] } {
  const { level = DEFAULT_LEVEL, keep = [], banner = true, onPass } = options;
  const engine = engineOf(options.target);
  const onChange = onPass && ((pass: string, body: ir.Statement[]) => onPass(pass, printEsi(body)));
  onChange?.("lower", lowered.body);
  const kept = [...keep, ...lowered.exported];
  const measure = (body: ir.Statement[]): number => printEsi(body).length;
  const { generated } = lowered;
  const optimized = optimize(lowered.body, { level, keep: kept, generated, engine, onChange, measure });
  const isOther = engine !== AKAMAI;
  const { body, problems } = isOther ? fit(optimized.body, engine, kept) : { body: optimized.body, problems: [] };
  compilation.report(problems);
  if (compilation.failed) return { code: "", findings: [] };
  const marks: Mark[] | undefined = options.sourceMap || isOther ? [] : undefined;
  const whole = banner ? withBanner(body) : body;
  const code =
    options.pretty && takesLayout(engine)
      ? printPrettyEsi(whole, marks)
      : marks && isOther
        ? printForEngine(whole, engine, marks)
        : printEsi(whole, marks);
  if (marks && isOther) compilation.report(judgeOutput(code, marks, engine, compilation.sources));
  return { code, marks, findings: [...sizeProblems(code, engine), ...(options.verbose ? optimized.problems : [])] };
}

/** Also gives what the stages made on the way. */
export function build(source: string, options: CompileOptions): Compiled {
  return onFile<Partial<Compiled>>(source, options, {}, (file) => {
    const compilation = linked(parseJs(file, undefined, options.dialect), options);
    const lowered = compilation.failed ? undefined : lower(compilation, options);
    if (!lowered || compilation.failed) return { diagnostics: compilation.diagnostics() };
    const { code, marks, findings } = emitEsi(compilation, lowered, options);
    const diagnostics = compilation.diagnostics(findings);
    if (diagnostics.some(isError)) return { diagnostics };
    const map = marks && options.sourceMap && buildSourceMap(code, marks, compilation.sources);
    return { code, ...(map && { map }), diagnostics, lowered, compilation };
  });
}

export const compile = (source: string, options: CompileOptions = {}): Output & { map?: SourceMap } => {
  const { lowered: _, compilation: __, ...output } = build(source, options);
  return output;
};
