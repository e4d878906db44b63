import { basename, dirname, relative } from "node:path";
import { DEFAULT_LEVEL, INLINE_LEVEL } from "../../grammar/limits.js";
import { type CompileOptions, compile, parse, type SourceMap } from "../../index.js";
import { UsageError } from "../failure.js";
import { inspect, inspectedExtension, isInspecting } from "../inspect.js";
import { Destination } from "../io/destination.js";
import { findInputs, type Job, JS_EXTENSIONS, planOutputs } from "../io/inputs.js";
import { readText, STDIN } from "../io/read.js";
import { writeError, writeOutput } from "../io/streams.js";
import type { CompileFlags, InspectFlags, OutputFlags } from "../options.js";
import { Reporter } from "../reporter.js";
import { settingsFor } from "../settings.js";
import { describeSize } from "../stats.js";
import { tuneFor } from "../tuning.js";
import { watch } from "../watch.js";

export interface BuildFlags extends CompileFlags, OutputFlags, InspectFlags {
  /** False for `-w`. */
  warning: boolean;
  watch?: boolean;
  check?: boolean;
  sourceMap?: boolean;
  stats?: boolean;
  explain?: boolean;
}

type OutputFile = [path: string | undefined, text: string];

function mapFile(output: string, map: SourceMap): OutputFile {
  const sources = map.sources.map((source) => relative(dirname(output), source).replaceAll("\\", "/"));
  return [`${output}.map`, JSON.stringify({ ...map, file: basename(output), sources })];
}

/** Prints each pass's change as a diff. Inline functions are expanded while lowering, so that is shown against a build without it. */
async function explainer(source: string, options: CompileOptions): Promise<CompileOptions["onPass"]> {
  const { renderDiff, splitAtTags } = await import("../diff.js");
  let previous =
    (options.level ?? DEFAULT_LEVEL) >= INLINE_LEVEL
      ? compile(source, { ...options, level: 0, banner: false }).code
      : undefined;
  return (pass, code) => {
    const name = pass === "lower" ? "expand-inline-functions" : pass;
    const change =
      previous !== undefined && previous !== code && `${name} (${previous.length} to ${code.length} characters)`;
    if (change)
      writeError(
        renderDiff(
          [`${options.filename} before ${name}`, `${options.filename} after ${change}`],
          splitAtTags(previous ?? ""),
          splitAtTags(code),
          "stderr",
        ),
      );
    previous = code;
  };
}

async function buildOne(
  { input, output }: Job,
  flags: BuildFlags,
  reporter: Reporter,
  onLookup: (path: string) => void,
): Promise<OutputFile[]> {
  const { name: filename, text, diagnostics } = readText(input, flags.encoding);
  reporter.add(diagnostics);
  const settings = text !== undefined && (await settingsFor(input, flags, { report: reporter.add, onLookup }));
  if (!settings) return [];
  await tuneFor(text);
  const options: CompileOptions = {
    ...settings.options,
    filename,
    banner: flags.warning,
    sourceMap: flags.sourceMap,
    verbose: flags.verbose,
  };
  const result: ReturnType<typeof compile> = isInspecting(flags)
    ? inspect(text, filename, flags, "js", parse)
    : compile(text, { ...options, onPass: flags.explain ? await explainer(text, options) : undefined });
  const { code, map } = result;
  reporter.add(result.diagnostics);
  if (code === undefined) return [];
  if (flags.stats) writeError(describeSize(output ?? filename, code));
  return map && output ? [[output, code], mapFile(output, map)] : [[output, code]];
}

/** Returns whether the file is out of date. */
async function showDifference([path = "", text]: OutputFile): Promise<boolean> {
  const existing = readText(path, undefined).text;
  if (existing === text) return false;
  const { renderDiff, splitAtTags } = await import("../diff.js");
  writeOutput(
    renderDiff(
      [`${path} (${existing === undefined ? "missing" : "on disk"})`, `${path} (built)`],
      splitAtTags(existing ?? ""),
      splitAtTags(text),
      "stdout",
    ),
  );
  return true;
}

async function buildAll(jobs: Job[], flags: BuildFlags, onLookup?: (job: Job, path: string) => void): Promise<number> {
  const reporter = new Reporter(flags);
  const destination = new Destination();
  const files: OutputFile[] = [];
  for (const job of jobs) {
    destination.protect(job.input);
    const built = await buildOne(job, flags, reporter, (path) => {
      destination.protect(path);
      onLookup?.(job, path);
    });
    files.push(...built);
  }
  // Nothing is written until every import is known, since an output may be an import of a later input.
  let outdated = 0;
  for (const file of files) {
    if (flags.check) outdated += Number(await showDifference(file));
    else reporter.add(destination.write(...file));
  }
  return (await reporter.flush()) + outdated;
}

export async function build(args: string[], flags: BuildFlags): Promise<number> {
  const plan = async (): Promise<Job[]> =>
    planOutputs(await findInputs(args, JS_EXTENSIONS), flags, isInspecting(flags) ? inspectedExtension(flags) : "esi");
  const jobs = await plan();
  if ((flags.check || flags.sourceMap) && jobs[0].output === undefined)
    throw new UsageError(`${flags.check ? "--check" : "--source-map"} needs an output file: add -o or --out-dir`);
  if (!flags.watch) return buildAll(jobs, flags);
  if (args.includes(STDIN)) throw new UsageError("--watch cannot watch stdin");
  return watch(plan, (stale, onLookup) => buildAll(stale, flags, onLookup));
}
