import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FileCoverage } from "../../ir/evaluate/coverage.js";
import { COVERAGE_VARIABLE } from "../coverage/collect.js";
import { writeReports } from "../coverage/write.js";
import { reasonOf, UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { writeError } from "../io/streams.js";

function countsIn(folder: string): FileCoverage[] {
  // A process that was killed may have left its last line unfinished.
  const lines = readdirSync(folder).flatMap((name) =>
    readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1),
  );
  return lines.map((line): FileCoverage => JSON.parse(line)).filter(({ path }) => statOf(path));
}

/** Resolves to whether the command succeeded, or was stopped by the user. */
async function runCollecting([command, ...args]: string[], folder: string): Promise<boolean> {
  const env = { ...process.env, [COVERAGE_VARIABLE]: folder };
  // On Windows, npm and the bins of packages are scripts for the shell.
  const child = spawn(command, args, { env, stdio: "inherit", shell: process.platform === "win32" });
  // A server is stopped so, and the report is still to be written.
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = await once(child, "exit").catch((error: unknown) => {
    throw new UsageError(`cannot run '${command}': ${reasonOf(error)}`);
  });
  return status === 0 || signal === "SIGINT" || signal === "SIGTERM";
}

export async function coverage(command: string[], { outDir }: { outDir: string }): Promise<number> {
  const isOwn = statOf(join(outDir, "lcov.info")) || !statOf(join(outDir, "index.html"));
  if (!isOwn)
    throw new UsageError(
      `'${outDir}' has an index.html that is no coverage report. Name another folder with --out-dir`,
    );
  const folder = mkdtempSync(join(tmpdir(), "jslite-coverage-"));
  try {
    const succeeded = await runCollecting(command, folder);
    const files = countsIn(folder);
    if (files.length === 0) {
      writeError(
        "error: no page file ran. Coverage comes from `runFile`, `jslite run`, `jslite serve` and the middleware.\n",
      );
      return 1;
    }
    writeReports(files, outDir, true);
    writeError(`Wrote ${join(outDir, "index.html")} and ${join(outDir, "lcov.info")}\n`);
    return Number(!succeeded);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
