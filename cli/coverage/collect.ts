/** Passes counts from the processes that run pages to `jslite coverage`, through a scratch folder of its own. */
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Coverage, FileCoverage } from "../../ir/evaluate/coverage.js";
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

/** The counts that `work` leaves in the folder that it is given. */
export async function gatherCounts<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<{ result: Result; files: FileCoverage[] }> {
  const folder = mkdtempSync(join(tmpdir(), "jslite-coverage-"));
  try {
    const result = await work(folder);
    // A process that was killed may have left its last line unfinished.
    const lines = readdirSync(folder).flatMap((name) =>
      readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1),
    );
    return { result, files: lines.map((line): FileCoverage => JSON.parse(line)).filter(({ path }) => statOf(path)) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
