/** From JS lite to ESI. The stages that many builds do without are passed in, so that the command line need not load them. */
import { printEsi } from "./emit/esi.js";
import { printPrettyEsi, takesLayout } from "./emit/esi-pretty.js";
import type { Mark } from "./emit/esi-writer.js";
import { sizeProblems, withBanner } from "./emit/output.js";
import { buildSourceMap, type SourceMap } from "./emit/source-map.js";
import { isError, type Problem } from "./grammar/diagnostics/diagnostic.js";
import { AKAMAI } from "./grammar/esi/targets/akamai.js";
import type { Engine } from "./grammar/esi/targets/engine.js";
import { engineOf } from "./grammar/esi/targets/targets.js";
import type { Dialect } from "./grammar/js/dialects.js";
import type { ParsedFile } from "./grammar/js/parsed-file.js";
import { DEFAULT_LEVEL } from "./grammar/limits.js";
import { ParseCache } from "./grammar/source/parse-cache.js";
import type { SourceFile, Sources } from "./grammar/source/sources.js";
import { Compilation, type ProgramOptions } from "./ir/lower/compilation.js";
import type { Lowered } from "./ir/lower/lower.js";
import type { Optimized, OptimizeOptions } from "./ir/optimize/levels.js";
import type * as ir from "./ir/tree/nodes.js";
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
}

export interface Stages {
  parse(file: SourceFile, dialect: Dialect | undefined): ParsedFile;
  lower(compilation: Compilation): Lowered;
  optimize(body: ir.Statement[], options: OptimizeOptions): Optimized;
  /** For any engine but Akamai's. */
  retarget?: {
    fit(body: ir.Statement[], engine: Engine, kept: string[]): { body: ir.Statement[]; problems: Problem[] };
    print(body: ir.Statement[], engine: Engine, marks: Mark[]): string;
    judge(code: string, marks: Mark[], engine: Engine, sources: Sources): Problem[];
  };
}

export type Compiled = Output & { map?: SourceMap; lowered?: Lowered; compilation?: Compilation };

export const lowerJs2esi = (compilation: Compilation): Lowered => compilation.lower(compilation.analyze());

export class Compiler {
  private readonly imports = new Map<Dialect, ParseCache<ParsedFile>>();

  constructor(private readonly stages: Stages) {}

  /** Finds the files that a program imports. */
  link(entry: ParsedFile, options: ProgramOptions): Compilation {
    const { dialect = "js2esi" } = options;
    const imports = this.imports.get(dialect) ?? new ParseCache((file) => this.stages.parse(file, dialect));
    this.imports.set(dialect, imports);
    return new Compilation(entry, imports, options);
  }

  /** From lowered IR to the ESI for an engine. Refusals are reported to the compilation. */
  emit(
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
    const optimized = this.stages.optimize(lowered.body, { level, keep: kept, generated, engine, onChange, measure });
    const retarget = engine === AKAMAI ? undefined : (this.stages.retarget as NonNullable<Stages["retarget"]>);
    const { body, problems } = retarget?.fit(optimized.body, engine, kept) ?? { body: optimized.body, problems: [] };
    compilation.report(problems);
    if (compilation.failed) return { code: "", findings: [] };
    const marks: Mark[] | undefined = options.sourceMap || retarget ? [] : undefined;
    const whole = banner ? withBanner(body) : body;
    const code =
      options.pretty && takesLayout(engine)
        ? printPrettyEsi(whole, marks)
        : marks && retarget
          ? retarget.print(whole, engine, marks)
          : printEsi(whole, marks);
    if (marks && retarget) compilation.report(retarget.judge(code, marks, engine, compilation.sources));
    return { code, marks, findings: [...sizeProblems(code, engine), ...(options.verbose ? optimized.problems : [])] };
  }

  /** Also gives what the stages made on the way. */
  build(source: string, options: CompileOptions): Compiled {
    return onFile<Partial<Compiled>>(source, options, {}, (file) => {
      const compilation = this.link(this.stages.parse(file, options.dialect), options);
      const lowered = compilation.failed ? undefined : this.stages.lower(compilation);
      if (!lowered || compilation.failed) return { diagnostics: compilation.diagnostics() };
      const { code, marks, findings } = this.emit(compilation, lowered, options);
      const diagnostics = compilation.diagnostics(findings);
      if (diagnostics.some(isError)) return { diagnostics };
      const map = marks && options.sourceMap && buildSourceMap(code, marks, compilation.sources);
      return { code, ...(map && { map }), diagnostics, lowered, compilation };
    });
  }

  readonly compile = (source: string, options: CompileOptions = {}): Output & { map?: SourceMap } => {
    const { lowered: _, compilation: __, ...output } = this.build(source, options);
    return output;
  };
}
