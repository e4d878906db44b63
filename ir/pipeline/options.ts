/** The options of the library's functions, and the frame that all its pipelines run in. */
import { type Diagnostic, type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { describeAll, stackProblem } from "../../grammar/diagnostics/report.js";
import type { Dialect } from "../../grammar/js/dialects.js";
import { isJsFile, SourceFile, Sources } from "../../grammar/source/sources.js";

export interface SourceOptions {
  /** The name in diagnostics, and the importer that `resolve` is told of. */
  filename?: string;
  /** The dialect of JS lite, for a file that does not choose one itself; `js2esi` by default. */
  dialect?: Dialect;
}

export interface LanguageOptions extends SourceOptions {
  /** By default, `js` for a `filename` with an extension of JavaScript or TypeScript, and `esi` for any other. */
  language?: "js" | "esi";
}

export interface DecompileOptions extends SourceOptions {
  /** Leaves out the white space that only lays out ESI tags, which changes the response. */
  trim?: boolean;
}

export interface Output {
  /** Absent after an error. */
  code?: string;
  diagnostics: Diagnostic[];
}

export const languageOf = ({ language, filename }: LanguageOptions, otherwise: "js" | "esi"): "js" | "esi" =>
  language ?? (filename === undefined ? otherwise : isJsFile(filename) ? "js" : "esi");

/** Runs a pipeline on one file. `empty` is its result if the stack runs out. */
export function onFile<Result extends object>(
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
