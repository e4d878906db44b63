import { basename, dirname } from "node:path";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { DEFAULT_LEVEL, INLINE_LEVEL } from "../../grammar/limits.js";
import { decodeFile, mayDeclareCharset } from "../../grammar/source/decode.js";
import { compile } from "../../ir/pipeline/compile.js";
import type { CompileOptions, Output, SourceMap } from "../../ir/pipeline/text.js";
import { UsageError } from "../failure.js";
import { apartFrom, isNamedAsOutput } from "../io/consent.js";
import { Destination, type FileKind, type OutputFile } from "../io/destination.js";
import { findInputs, type Job, planOutputs } from "../io/inputs.js";
import { describeIn, readInput, readText } from "../io/read.js";
import { relativeUrlPath } from "../io/stat.js";
import { isStdin, writeError, writeOutput } from "../io/streams.js";
import { inspectedExtension, isInspecting } from "../launch/inspecting.js";
import type { CompileFlags, InspectFlags, OutputFlags } from "../launch/options.js";
import { tuneFor } from "../launch/tuning.js";
import { Reporter } from "../report/reporter.js";
import { describeSize } from "../report/stats.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor } from "../settings/settings.js";
import { watch } from "../watch.js";

export interface BuildFlags extends CompileFlags, OutputFlags, InspectFlags {
  /** False for `-w`. */
  warning: boolean;
  watch?: boolean;
  check?: boolean;
  sourceMap?: boolean;
  pretty?: boolean;
  stats?: boolean;
  explain?: boolean;
}

function mapFile(output: string, map: SourceMap): OutputFile {
  const sources = map.sources.map((source) =>
    relativeUrlPath(dirname(output), source).split("/").map(encodeURIComponent).join("/"),
  );
  const file = basename(output);
  const kind: FileKind = {
    name: `jslite's source map of ${file}`,
    matches(old) {
      const text = old.toString().trimEnd();
      return text.startsWith('{"version":3,"sources":[') && text.endsWith(`"file":${JSON.stringify(file)}}`);
    },
  };
  return { path: `${output}.map`, content: JSON.stringify({ ...map, file, sources }), kind };
}

/** The ESI in its character set. Undefined after an error. */
async function encoded(
  code: string,
  source: string,
  filename: string,
  reporter: Reporter,
): Promise<string | Uint8Array | undefined> {
  if (!source.includes("jslite-charset") && !mayDeclareCharset(code)) return code;
  const { bytes, problem } = (await import("../io/charsets.js")).encodeOutput(code, source);
  return reporter.add(problem ? [describeIn(filename, source, problem)] : []) ? bytes : undefined;
}

async function compiled(
  source: string,
  options: CompileOptions,
  explains: boolean,
): Promise<ReturnType<typeof compile>> {
  await tuneFor(source);
  if (!explains) return compile(source, options);
  const onStage = (stage: string, text: string): void => writeError(`=== ${options.filename} after ${stage}\n${text}`);
  return compile(source, { ...options, onStage, onPass: await explainer(source, options) });
}

/** Prints each pass's change as a diff. Inline functions are expanded while lowering, so that is shown against a build without it. */
async function explainer(source: string, options: CompileOptions): Promise<CompileOptions["onPass"]> {
  const { renderDiff, splitAtTags } = await import("../report/diff.js");
  let previous =
    (options.level ?? DEFAULT_LEVEL) >= INLINE_LEVEL
      ? compile(source, { ...options, level: 0, banner: false, pretty: false }).code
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

/** A config may have been written when its `target` was for `check` alone. */
const withWayBack = (diagnostic: Diagnostic): Diagnostic =>
  diagnostic.code === "unsupported-on-target" && isError(diagnostic)
    ? {
        ...diagnostic,
        hint: `${diagnostic.hint} This target comes from jslite.config.json; \`--target akamai\` builds for Akamai.`.trim(),
      }
    : diagnostic;

async function buildOne(
  { path: input, output }: Job,
  flags: BuildFlags,
  reporter: Reporter,
  onLookup: (path: string) => void,
): Promise<{ content: string | Uint8Array; map?: SourceMap } | undefined> {
  const { name: filename, text, diagnostics } = await readInput(input, flags.encoding, false);
  reporter.add(diagnostics);
  const settings = text !== undefined && (await settingsFor(input, flags, { report: reporter.add, onLookup }));
  if (!settings) return undefined;
  const options: CompileOptions = {
    ...settings.options,
    filename,
    banner: flags.warning,
    sourceMap: flags.sourceMap,
    pretty: flags.pretty,
    verbose: flags.verbose,
  };
  const result: Output & { map?: SourceMap } = isInspecting(flags)
    ? (await import("../report/inspect.js")).inspect(text, flags, { ...options, language: "js" })
    : await compiled(text, options, flags.explain === true);
  const { code, map } = result;
  reporter.add(result.diagnostics.map((each) => (settings.isTargetConfigured ? withWayBack(each) : each)));
  if (code === undefined) return undefined;
  const content = isInspecting(flags) ? code : await encoded(code, text, filename, reporter);
  if (content === undefined) return undefined;
  if (flags.stats) writeError(describeSize(output ?? filename, code, Buffer.byteLength(content)));
  return { content, map };
}

/** Returns whether the file is out of date. */
async function showDifference({ path, content }: OutputFile): Promise<boolean> {
  const built = Buffer.from(content);
  const { saved } = readText(path);
  const text = decodeFile(built).text;
  const existing = saved?.text;
  if (existing === text && (typeof content === "string" ? !saved?.problem : built.equals(saved?.bytes ?? built)))
    return false;
  const { renderDiff, splitAtTags } = await import("../report/diff.js");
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
  const destination = new Destination(flags);
  const isAsked = flags.outDir === undefined ? (path: string) => isNamedAsOutput(path, flags, "js") : apartFrom(jobs);
  const results: OutputFile[][] = [];
  for (const job of jobs) {
    destination.protect(job.path);
    const built = await buildOne(job, flags, reporter, (path) => {
      destination.protect(path);
      onLookup?.(job, path);
    });
    if (!built) continue;
    const { content, map } = built;
    const path = job.output;
    if (path === undefined) writeOutput(content);
    else results.push([{ path, content, isAsked: isAsked(path) }, ...(map ? [mapFile(path, map)] : [])]);
  }
  // Nothing is written until every import is known, since an output may be an import of a later input.
  let outdated = 0;
  for (const files of results) {
    if (flags.check) for (const each of files) outdated += Number(await showDifference(each));
    else reporter.add(await destination.write(files));
  }
  reporter.add(destination.finish());
  return (await reporter.flush()) + outdated;
}

export async function build(args: string[], flags: BuildFlags): Promise<number> {
  // One for all rounds of `--watch`, so that each warning is shown once.
  const reporter = new Reporter(flags);
  const plan = async (): Promise<Job[]> => {
    const inputs = await findInputs(args, ["js"], new FileRules(flags), reporter);
    await reporter.flush();
    return planOutputs(inputs, flags, isInspecting(flags) ? inspectedExtension(flags) : "esi");
  };
  const jobs = await plan();
  if ((flags.check || flags.sourceMap) && jobs[0].output === undefined)
    throw new UsageError(`${flags.check ? "--check" : "--source-map"} needs an output file: add -o or --out-dir`);
  if (!flags.watch) return buildAll(jobs, flags);
  if (args.some(isStdin)) throw new UsageError("--watch cannot watch stdin");
  return watch(plan, (stale, onLookup) => buildAll(stale, flags, onLookup));
}
