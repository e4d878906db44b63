import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { COVERAGE_VARIABLE, gatherCounts } from "../coverage/collect.js";
import { printTable } from "../coverage/render.js";
import { hasOwnStartPage, writeReports } from "../coverage/write.js";
import { reasonOf, UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { writeError } from "../io/streams.js";
import { Reporter } from "../report/reporter.js";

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

export async function coverage(command: string[], flags: { outDir: string; force?: boolean }): Promise<number> {
  const { outDir, force } = flags;
  if (statOf(outDir)?.isDirectory() === false) throw new UsageError(`'${outDir}' is not a folder`);
  if (!force && hasOwnStartPage(outDir))
    throw new UsageError(
      `'${outDir}' has an index.html that is no coverage report. Name another folder with --out-dir`,
    );
  const { result: succeeded, files } = await gatherCounts((folder) => runCollecting(command, folder));
  if (files.length === 0) {
    writeError(
      "error: no page file ran. Coverage comes from `runFile`, `jslite run`, `jslite serve` and the middleware.\n",
    );
    return 1;
  }
  printTable(files);
  const reporter = new Reporter({});
  if (!reporter.add(await writeReports(files, outDir, flags))) return reporter.flush();
  writeError(`Wrote ${join(outDir, "index.html")} and ${join(outDir, "lcov.info")}\n`);
  return Number(!succeeded);
}
