import { format } from "../../index.js";
import { findInputs, JS_EXTENSIONS } from "../io/inputs.js";
import { readText, STDIN } from "../io/read.js";
import { writeOutput } from "../io/streams.js";
import { rewriteSource } from "../io/write.js";
import type { CommonFlags } from "../options.js";
import { Reporter } from "../reporter.js";
import { tuneFor } from "../tuning.js";

export async function fmt(args: string[], flags: CommonFlags & { write?: boolean; check?: boolean }): Promise<number> {
  const reporter = new Reporter(flags);
  let unformatted = 0;
  for (const { path } of await findInputs(args, JS_EXTENSIONS)) {
    const { name, text, diagnostics } = readText(path, flags.encoding);
    reporter.add(diagnostics);
    if (text === undefined) continue;
    await tuneFor(text);
    const { code, diagnostics: found } = format(text, { filename: name });
    reporter.add(found);
    if (code === undefined) continue;
    if (flags.check) {
      if (code === text) continue;
      writeOutput((await import("../diff.js")).renderDiff([name, `${name} (formatted)`], text, code, "stdout"));
      unformatted++;
    } else if (!flags.write || path === STDIN) writeOutput(code);
    else if (code !== text) reporter.add(rewriteSource(path, code, flags));
  }
  return (await reporter.flush()) + unformatted;
}
