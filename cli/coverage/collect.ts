import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { Coverage } from "../../ir/evaluate/coverage.js";
import { realPathOf, statOf } from "../io/stat.js";

/** `jslite coverage` sets it to a folder, in which every run of a file leaves its counts. */
export const COVERAGE_VARIABLE = "JSLITE_COVERAGE";

export const isCollectingCoverage = (): boolean => Boolean(process.env[COVERAGE_VARIABLE]);

/** Threads share a process's number. */
const OWN_FILE = `${process.pid}-${Math.random().toString(36).slice(2)}.jsonl`;

/** Reporters need files that they can open, so a page that came from an origin is left out. */
export function collect(counted: Coverage): Coverage {
  const files = Object.values(counted).flatMap((file) =>
    statOf(file.path)?.isFile() ? { ...file, path: realPathOf(file.path) } : [],
  );
  const folder = process.env[COVERAGE_VARIABLE];
  if (folder && statOf(folder))
    appendFileSync(join(folder, OWN_FILE), files.map((file) => `${JSON.stringify(file)}\n`).join(""));
  return Object.fromEntries(files.map((file) => [file.path, file]));
}
