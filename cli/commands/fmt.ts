import { isAscii } from "../../grammar/source/ascii.js";
import { UTF8 } from "../../grammar/source/decode.js";
import { format } from "../../ir/pipeline/text.js";
import { findInputs } from "../io/inputs.js";
import { readInput } from "../io/read.js";
import { rewriteSource } from "../io/rewrite.js";
import { isStdin, writeOutput } from "../io/streams.js";
import type { CommonFlags } from "../launch/options.js";
import { tuneFor } from "../launch/tuning.js";
import { Reporter } from "../report/reporter.js";
import { FileRules } from "../settings/file-rules.js";

export async function fmt(args: string[], flags: CommonFlags & { write?: boolean; check?: boolean }): Promise<number> {
  const reporter = new Reporter(flags);
  let unformatted = 0;
  const files = new FileRules(flags);
  for (const { path } of await findInputs(args, ["js"], files, reporter)) {
    const { name, saved, diagnostics } = await readInput(path, flags.encoding, false);
    if (!reporter.add(await files.errorsFor(path), diagnostics) || !saved) continue;
    const { text } = saved;
    await tuneFor(text);
    const { code, diagnostics: found } = format(text, { filename: name, dialect: await files.dialectFor(path) });
    reporter.add(found);
    if (code === undefined) continue;
    if (flags.check) {
      if (code === text) continue;
      writeOutput((await import("../report/diff.js")).renderDiff([name, `${name} (formatted)`], text, code, "stdout"));
      unformatted++;
    } else if (!flags.write || isStdin(path)) writeOutput(code);
    else if (code !== text) {
      // The mark keeps a later `--encoding` from misreading it.
      const hasMark = (flags.encoding ?? UTF8) !== UTF8 && !isAscii(code);
      reporter.add(await rewriteSource(path, saved, code, { charset: UTF8, hasMark }));
    }
  }
  return (await reporter.flush()) + unformatted;
}
