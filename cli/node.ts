/** `jslite/node`: the part of the library that needs Node. */
import { declaredCharset, decodeAs, standardEncoding } from "../grammar/source/charsets.js";
import type { Resolver } from "../ir/bind/link.js";
import type { RunResult } from "../ir/evaluate/session.js";
import { diskResolver, type FileResolverOptions } from "./io/resolver.js";

export { type MiddlewareOptions, middleware } from "./plugins/middleware.js";
export { type RunFileOptions, runFile } from "./plugins/run-file.js";
export type { FileResolverOptions };

/** Finds imports on disk, as the command line does. */
export function fileResolver({ encoding, ...options }: FileResolverOptions = {}): Resolver {
  return diskResolver({ ...options, encoding: standardEncoding(encoding) }, { declaredCharset, decodeAs });
}

type Covered = Pick<RunResult, "coverage">;

/** Adds up the coverage of some runs, and writes it to a folder as `lcov.info` and `index.html`. */
export async function writeCoverage(results: Covered | Iterable<Covered>, folder = "coverage"): Promise<void> {
  const files = [...(Symbol.iterator in results ? results : [results])].flatMap(({ coverage = {} }) =>
    Object.values(coverage),
  );
  if (files.length === 0) throw new TypeError("No result has coverage. Run a JS-lite page with `coverage: true`.");
  const { writeReports } = await import("./coverage/write.js");
  const [problem] = await writeReports(files, folder);
  if (problem) throw new Error(`${problem.file}: ${problem.message}. Name another folder for the report.`);
}
