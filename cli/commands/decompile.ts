import { isUnicode, mayDeclareCharset } from "../../grammar/decode.js";
import { decompile, parseEsi } from "../../index.js";
import { FileRules } from "../file-rules.js";
import { inspect, inspectedExtension, isInspecting } from "../inspect.js";
import { Destination } from "../io/destination.js";
import { findInputs, planOutputs } from "../io/inputs.js";
import { readInput } from "../io/read.js";
import { languageByExtension } from "../language.js";
import type { CommonFlags, InspectFlags, OutputFlags } from "../options.js";
import { Reporter } from "../reporter.js";
import { tuneFor } from "../tuning.js";

export async function decompileCommand(
  args: string[],
  flags: CommonFlags & OutputFlags & InspectFlags,
): Promise<number> {
  const reporter = new Reporter(flags);
  const files = new FileRules(flags);
  const destination = new Destination(flags, (path) => languageByExtension(path) === "esi");
  const jobs = planOutputs(
    await findInputs(args, ["esi"], files),
    flags,
    isInspecting(flags) ? inspectedExtension(flags) : "js",
  );
  for (const job of jobs) destination.protectInput(job);
  for (const { path, output } of jobs) {
    const { name: filename, saved, diagnostics } = await readInput(path, flags.encoding, true);
    if (!reporter.add(await files.errorsFor(path), diagnostics) || !saved) continue;
    const { text, charset } = saved;
    await tuneFor(text);
    const { code, diagnostics: found } = isInspecting(flags)
      ? inspect(text, filename, flags, "esi", parseEsi)
      : decompile(text, { filename });
    reporter.add(found);
    if (code === undefined) continue;
    const isPlain = isInspecting(flags) || (isUnicode(charset) && !mayDeclareCharset(text));
    const directive = isPlain ? "" : (await import("../io/charsets.js")).charsetDirective(text, charset);
    reporter.add(await destination.write({ path: output, content: directive + code }));
  }
  reporter.add(destination.finish());
  return reporter.flush();
}
