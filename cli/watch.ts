import { reasonOf } from "./failure.js";
import type { Job } from "./io/inputs.js";
import { stampOf } from "./io/stat.js";
import { writeError } from "./io/streams.js";

/** Polling sees files that editors replace, imports that do not exist yet, and network drives. */
const INTERVAL_MILLISECONDS = 150;

/** `build` does the jobs that it is given, and names each file that a job depends on before it reads that file. */
export async function watch(
  plan: () => Promise<Job[]>,
  build: (jobs: Job[], onLookup: (job: Job, path: string) => void) => Promise<number>,
): Promise<never> {
  const stamps = new Map<string, Map<string, string>>();
  let lastFailure = "";
  for (;;) {
    try {
      const stale = (await plan()).filter(({ path: input }) =>
        [...(stamps.get(input) ?? [[input, "new"]])].some(([path, stamp]) => stampOf(path) !== stamp),
      );
      for (const { path: input } of stale) stamps.set(input, new Map([[input, stampOf(input)]]));
      if (stale.length > 0) {
        const errors = await build(stale, (job, path) => stamps.get(job.path)?.set(path, stampOf(path)));
        writeError(
          `${errors > 0 ? "Failed to build" : "Built"} ${stale.length === 1 ? stale[0].path : `${stale.length} files`}. Watching for changes.\n`,
        );
      }
      lastFailure = "";
    } catch (error) {
      if (reasonOf(error) !== lastFailure) writeError(`error: ${reasonOf(error)}\n`);
      lastFailure = reasonOf(error);
    }
    await new Promise((resume) => setTimeout(resume, INTERVAL_MILLISECONDS));
  }
}
