import { type Diagnostic, isError, type Problem } from "../../grammar/diagnostics/diagnostic.js";
import { describeAll, type Severities, withSeverities } from "../../grammar/diagnostics/report.js";
import { withoutSuppressed } from "../../grammar/diagnostics/suppressions.js";
import { withWayBack } from "../../grammar/diagnostics/way-back.js";
import { engineOf, type Target } from "../../grammar/esi/targets/targets.js";
import type { Program } from "../../grammar/js/ast.js";
import { type CountedFile, type CounterTable, countedIn } from "../../grammar/js/counted.js";
import type { Dialect } from "../../grammar/js/dialects.js";
import { directiveOf } from "../../grammar/js/dialects.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { DEFAULT_LEVEL, DEFAULT_MAX_ITERATIONS } from "../../grammar/limits.js";
import type { ParseCache } from "../../grammar/source/parse-cache.js";
import { isJsFile, SourceFile, Sources } from "../../grammar/source/sources.js";
import { parseJs } from "../../parser/js/parse.js";
import { analyzeScopes, type Defines } from "../bind/analyze.js";
import { type LinkedProgram, link, type Resolver } from "../bind/link.js";
import type { Scopes } from "../bind/model.js";
import { type Lowered, lower } from "../js2esi/lower.js";

export interface ProgramOptions {
  /** Finds imported files. */
  resolve?: Resolver;
  /** The dialect of the files that do not choose one themselves; `js2esi` by default. */
  dialect?: Dialect;
  /** Variables and functions that the edge or other ESI defines. */
  globals?: readonly string[];
  /** 0 to 9; 7 by default. */
  level?: number;
  /** The engine that the ESI is for: a name, or the contents of a target file. `akamai` by default. */
  target?: Target;
  /** Build-time constants. */
  define?: Defines;
  /** How often a loop that cannot be counted may run before it fails; 1000 by default. */
  maxIterations?: number;
  /** Top-level names that other ESI uses, and that the optimizer must keep. `*` is all of them. */
  keep?: readonly string[];
  /** Turns warnings and rules off, or into errors, by code. */
  rules?: Severities;
}

/** One program on its way from syntax trees to IR. */
export class Compilation {
  readonly sources: Sources = new Sources();
  readonly program: LinkedProgram;
  readonly problems: Problem[];
  private counting: Compilation["counted"] | undefined;

  constructor(
    entry: ParsedFile,
    private readonly imports: ParseCache<ParsedFile>,
    readonly options: ProgramOptions,
  ) {
    this.sources.add(entry.file);
    this.program = link(entry, {
      resolve: options.resolve,
      parse: ({ name, text }, copy) => {
        const parsed = copy ? imports.fresh(name, text) : imports.get(name, text);
        this.sources.add(parsed.file);
        return parsed;
      },
    });
    this.problems = this.program.problems;
  }

  get failed(): boolean {
    return this.problems.some(isError);
  }

  /** The entry's tree first. */
  get trees(): Program[] {
    const { entry, targets } = this.program;
    return [...new Set([entry, ...targets.values()])].map(({ program }) => program);
  }

  /** What coverage counts in the program's files. */
  get counted(): { table: CounterTable; files: CountedFile[] } {
    if (!this.counting) {
      const { entry, targets } = this.program;
      const table: CounterTable = new Map();
      const files = [...new Set([entry, ...targets.values()])].filter(({ file }) => !/\.json$/i.test(file.name));
      this.counting = { table, files: files.map(({ file, program }) => countedIn(file, program, table)) };
    }
    return this.counting;
  }

  /** `findings` are subject to the user's settings and comments, as the compiler's own warnings are. Its errors are not. */
  diagnostics(findings: Problem[] = [], isPage = false): Diagnostic[] {
    const adjustable = [...this.problems.filter((problem) => !isError(problem)), ...findings];
    const shown = withSeverities(
      withoutSuppressed(adjustable, this.sources, isPage ? undefined : this.trees),
      this.options.rules,
    );
    return describeAll(
      [...withWayBack(this.problems.filter(isError), this.sources), ...shown],
      this.sources,
      this.program.importers,
    );
  }

  /** What a run has seen, in the order in which it did. */
  describe(problems: Problem[]): Diagnostic[] {
    return withSeverities(withoutSuppressed(problems, this.sources, this.trees), this.options.rules).map((problem) =>
      this.sources.describe(problem),
    );
  }

  report(problems: readonly Problem[]): void {
    for (const problem of problems) this.problems.push(problem);
  }

  analyze(): Scopes {
    const scopes = analyzeScopes(this.program, this.options.define);
    this.report(scopes.problems);
    return scopes;
  }

  /** Whether a file of the js2esi dialect has not chosen that, and is a module that JavaScript would take too. */
  looksLikeJavaScript({ file, program }: ParsedFile): boolean {
    if (program.dialect || !isJsFile(file.name) || directiveOf(file.text)) return false;
    return !parseJs(new SourceFile(file.name, file.text, 0), undefined, "javascript").problems.some(isError);
  }

  get hasJavaScript(): boolean {
    return this.program.modules.some(({ program }) => program.dialect);
  }

  /** Parses text that the compiler itself supplies. With `isShared`, its tree may serve other programs too. */
  parseOwn(name: string, source: string, isShared = false): ParsedFile {
    const parsed = isShared ? this.imports.get(name, source) : this.imports.fresh(name, source);
    this.sources.add(parsed.file);
    return parsed;
  }

  lower(scopes: Scopes): Lowered {
    const lowered = this.lowerQuietly(this.program, scopes);
    this.report(lowered.problems);
    return lowered;
  }

  lowerQuietly(program: LinkedProgram, scopes: Scopes, counts = false): Lowered {
    const { level = DEFAULT_LEVEL, maxIterations = DEFAULT_MAX_ITERATIONS, globals = [] } = this.options;
    const parseHelper = (source: string): LinkedProgram => {
      const parsed = this.parseOwn("helper", `'use js2esi';${source}`);
      return link(parsed, { resolve: undefined, parse: () => parsed });
    };
    const hasFunctions = engineOf(this.options.target).tags.includes("function");
    return lower(program, scopes, {
      level: counts ? 0 : level,
      counters: counts ? this.counted.table : undefined,
      maxIterations,
      sources: this.sources,
      globals,
      hasFunctions,
      parseHelper,
    });
  }
}
