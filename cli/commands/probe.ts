/** Writes the pages that question an engine, or reads their responses into a target file. */
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { isTargetName, TARGETS } from "../../grammar/esi/targets/targets.js";
import { UsageError } from "../failure.js";
import { Destination, type FileKind } from "../io/destination.js";
import { readBytes } from "../io/read.js";
import { statOf } from "../io/stat.js";
import { writeError, writeOutput } from "../io/streams.js";
import type { OutputFlags } from "../launch/options.js";
import { summaryOf, targetFileOf } from "../probe/pages/conclusions.js";
import { isProbeFile, probeFiles, README_NAME, SAVED_TOKEN } from "../probe/pages/pages.js";
import { parseSaved, type Trouble } from "../probe/pages/replies.js";
import { type ReadPage, survey } from "../probe/pages/survey.js";
import { remotePages } from "../probe/remote.js";
import { printable } from "../report/render.js";
import { Reporter } from "../report/reporter.js";

export interface ProbeFlags extends OutputFlags {
  url?: URL;
  header?: [string, string][];
  timeout?: number;
  target?: string;
  srcPrefix?: string;
}

const DEFAULT_TIMEOUT = 10;

const NOT_THERE = "The probe's pages are not there. `jslite probe -o DIR` writes them.";
const ADVICE: Record<Trouble, string> = {
  unsaved: NOT_THERE,
  missing: NOT_THERE,
  foreign: `${NOT_THERE} If they are, the server may need a header: see \`-H\`.`,
  unreachable: "The server cannot be reached.",
  unprocessed: "ESI is not being processed. Turn it on for these pages, and save the responses and not the pages.",
  version: "Write the pages again with `jslite probe -o DIR`, replace those on the server, and purge its cache.",
  cached: "Turn off the caching of these pages' responses.",
};

const say = (lines: string[]): void => writeError(lines.map((line) => `${printable(line)}\n`).join(""));

const PROBE_PAGE: FileKind = { name: "a probe page", matches: (old) => isProbeFile(old.toString()) };
const TARGET_FILE: FileKind = {
  name: "a target file",
  matches: (old) => /^\s*\{\s*"version":/.test(old.toString()) && old.includes('"answers"'),
};

async function writePages(folder: string, flags: ProbeFlags): Promise<number> {
  const { srcPrefix = "" } = flags;
  if (!/^((https?:\/)?\/[\w.~:%@/[\]-]*)?$/.test(srcPrefix))
    throw new UsageError("--src-prefix takes the path or the URL of the pages' folder, such as /probe/");
  if (statOf(folder)?.isDirectory() === false) throw new UsageError(`'${folder}' is not a folder`);
  const files = Array.from(probeFiles(srcPrefix.replace(/[^/]$/, "$&/")), ([name, content]) => ({
    path: join(folder, name),
    content,
    kind: PROBE_PAGE,
  }));
  const reporter = new Reporter({});
  if (reporter.add(await new Destination(flags).write(files)))
    say([`Wrote ${files.length} files to ${folder}. ${README_NAME} there says what to do with them.`]);
  return reporter.flush();
}

function savedPages(folder: string, destination: Destination): ReadPage {
  if (!statOf(folder)?.isDirectory())
    throw new UsageError(`'${folder}' is not a folder${/^https?:/i.test(folder) ? ". For a server, use --url" : ""}`);
  return async (page) => {
    const path = join(folder, page);
    if (!statOf(path)) return undefined;
    destination.protect(path);
    const bytes = readBytes(path);
    return Buffer.isBuffer(bytes) ? parseSaved(new TextDecoder().decode(bytes)) : new Error(bytes.message);
  };
}

async function readAnswers(
  read: ReadPage,
  token: string,
  destination: Destination,
  flags: ProbeFlags,
): Promise<number> {
  const { target: base = "akamai", output: path } = flags;
  if (!isTargetName(base)) throw new UsageError(`here --target takes one of ${TARGETS.join(", ")}`);
  const reporter = new Reporter({});
  // A refusal that is certain need not wait for hundreds of requests.
  if (path !== undefined && !reporter.add(await destination.refusalOf({ path, content: "", kind: TARGET_FILE })))
    return reporter.flush();
  const findings = await survey(read, token);
  if ("trouble" in findings) {
    say([`error: ${findings.reason}`, ADVICE[findings.trouble], "No target file was written."]);
    return 1;
  }
  const content = `${JSON.stringify(targetFileOf(findings, base), null, 2)}\n`;
  if (path === undefined || reporter.add(await destination.write([{ path, content, kind: TARGET_FILE }])))
    say(summaryOf(findings, base));
  if (path === undefined) writeOutput(content);
  return reporter.flush();
}

export async function probe(folder: string | undefined, flags: ProbeFlags): Promise<number> {
  const { url, header, timeout, output } = flags;
  if (url && folder !== undefined) throw new UsageError("give either --url or a folder of saved responses");
  if (!url && (header || timeout)) throw new UsageError("-H and --timeout go with --url");
  if (!url && folder === undefined) {
    if (output === undefined)
      throw new UsageError("give -o DIR to write the pages, or --url URL or a folder to read their responses");
    if (flags.target !== undefined)
      throw new UsageError("--target is for reading the responses. The pages are the same for every engine");
    return writePages(output, flags);
  }
  if (flags.srcPrefix !== undefined) throw new UsageError("--src-prefix is for writing the pages");
  const destination = new Destination(flags);
  const token = url ? randomBytes(6).toString("hex") : SAVED_TOKEN;
  const read = url
    ? remotePages(url, header ?? [], token, timeout ?? DEFAULT_TIMEOUT)
    : savedPages(folder as string, destination);
  return readAnswers(read, token, destination, flags);
}
