import { decompile, parseEsi } from "../../index.js";
import { inspect, inspectedExtension, isInspecting } from "../inspect.js";
import { Destination } from "../io/destination.js";
import { findInputs, PAGE_EXTENSIONS, planOutputs } from "../io/inputs.js";
import { readText } from "../io/read.js";
import type { CommonFlags, InspectFlags, OutputFlags } from "../options.js";
import { Reporter } from "../reporter.js";
import { tuneFor } from "../tuning.js";

export async function decompileCommand(
  args: string[],
  flags: CommonFlags & OutputFlags & InspectFlags,
): Promise<number> {
  const reporter = new Reporter(flags);
  const destination = new Destination();
  const jobs = planOutputs(
    await findInputs(args, PAGE_EXTENSIONS),
    flags,
    isInspecting(flags) ? inspectedExtension(flags) : "js",
  );
  for (const { input } of jobs) destination.protect(input);
  for (const { input, output } of jobs) {
    const { name: filename, text, diagnostics } = readText(input, flags.encoding);
    reporter.add(diagnostics);
    if (text === undefined) continue;
    await tuneFor(text);
    const result = isInspecting(flags)
      ? inspect(text, filename, flags, "esi", parseEsi)
      : decompile(text, { filename });
    reporter.add(result.diagnostics, result.code === undefined ? [] : destination.write(output, result.code));
  }
  return reporter.flush();
}
