import { doubtfulEncoding } from "../../grammar/diagnostics/files.js";
import { isUnicode, mayDeclareCharset } from "../../grammar/source/decode.js";
import { FILE_START } from "../../grammar/source/span.js";
import { decompile } from "../../ir/pipeline/text.js";
import { apartFrom, isNamedAsOutput } from "../io/consent.js";
import { Destination } from "../io/destination.js";
import { findInputs, planOutputs } from "../io/inputs.js";
import { describeIn, readInput, type Saved } from "../io/read.js";
import { writeOutput } from "../io/streams.js";
import { inspectedExtension, isInspecting } from "../launch/inspecting.js";
import type { CommonFlags, InspectFlags, OutputFlags } from "../launch/options.js";
import { tuneFor } from "../launch/tuning.js";
import { Reporter } from "../report/reporter.js";
import { FileRules } from "../settings/file-rules.js";

/** The comment, if one is needed, with which `build` gives the page its character set again. */
async function keepingCharset(filename: string, { text, charset, bytes }: Saved, reporter: Reporter): Promise<string> {
  const { charsetDirective, encodeAs } = await import("../io/charsets.js");
  if (!isUnicode(charset) && !Buffer.from(encodeAs(charset, text) ?? []).equals(bytes)) {
    const message = `This page uses codes of ${charset} that can be read but not written, so building it gives other bytes`;
    reporter.add([
      describeIn(filename, "", doubtfulEncoding(FILE_START, message, "Compare the built page with this one.")),
    ]);
  }
  return charsetDirective(text, charset);
}

export async function decompileCommand(
  args: string[],
  flags: CommonFlags & OutputFlags & InspectFlags & { trim?: boolean },
): Promise<number> {
  const reporter = new Reporter(flags);
  const files = new FileRules(flags);
  const destination = new Destination(flags);
  const jobs = planOutputs(
    await findInputs(args, ["esi"], files, reporter),
    flags,
    isInspecting(flags) ? inspectedExtension(flags) : "js",
  );
  for (const { path } of jobs) destination.protect(path);
  // People go on to edit a decompiled source, so no folder is free for the taking.
  const isFree = flags.outDir !== undefined && isInspecting(flags) ? apartFrom(jobs) : () => false;
  for (const { path, output } of jobs) {
    const { name: filename, saved, diagnostics } = await readInput(path, flags.encoding, true);
    if (!reporter.add(await files.errorsFor(path), diagnostics) || !saved) continue;
    const { text, charset } = saved;
    await tuneFor(text);
    const { code, diagnostics: found } = isInspecting(flags)
      ? (await import("../report/inspect.js")).inspect(text, flags, { filename, language: "esi" })
      : decompile(text, { filename, trim: flags.trim });
    reporter.add(found);
    if (code === undefined) continue;
    const isPlain = isInspecting(flags) || (isUnicode(charset) && !mayDeclareCharset(text));
    const content = isPlain ? code : (await keepingCharset(filename, saved, reporter)) + code;
    if (output === undefined) writeOutput(content);
    else {
      const isAsked = isNamedAsOutput(output, flags, "esi") || isFree(output);
      reporter.add(await destination.write([{ path: output, content, isAsked }]));
    }
  }
  reporter.add(destination.finish());
  return reporter.flush();
}
