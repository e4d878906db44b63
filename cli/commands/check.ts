import { isError, plural } from "../../grammar/diagnostics/diagnostic.js";
import { check } from "../../ir/pipeline/text.js";
import { UsageError } from "../failure.js";
import { findInputs } from "../io/inputs.js";
import { rewriteSource } from "../io/rewrite.js";
import { isStdin, writeError, writeOutput } from "../io/streams.js";
import type { CompileFlags } from "../launch/options.js";
import { tuneFor } from "../launch/tuning.js";
import { Reporter } from "../report/reporter.js";
import { sarifReport } from "../report/sarif.js";
import { type CheckScope, checkOptionsFor } from "../settings/check-options.js";
import { FileRules } from "../settings/file-rules.js";
import { settingsFor } from "../settings/settings.js";
import { checkAndFix } from "./fix.js";

export interface CheckFlags extends CompileFlags, CheckScope {
  fix?: boolean;
  format?: "text" | "json" | "sarif";
  maxWarnings?: number;
}

export async function checkCommand(args: string[], flags: CheckFlags): Promise<number> {
  if (flags.fix && args.some(isStdin)) throw new UsageError("--fix needs files to change, not stdin");
  const reporter = new Reporter(flags);
  const files = new FileRules(flags);
  const inputs = await findInputs(args, ["js", "esi"], files, reporter);
  for (const { path } of inputs) {
    const { name, saved, diagnostics } = await files.read(path);
    reporter.add(diagnostics);
    const settings = saved && (await settingsFor(path, flags, { report: reporter.add }));
    if (!settings) continue;
    const source = saved.text;
    await tuneFor(source);
    const options = checkOptionsFor(name, source, settings, flags);
    const { text, diagnostics: found } = flags.fix
      ? checkAndFix(source, options)
      : { text: source, ...check(source, options) };
    const failures = text === source ? [] : await rewriteSource(path, saved, text);
    reporter.add(failures.length > 0 ? check(source, options).diagnostics : found, failures);
  }

  const { errors, all } = reporter;
  const warnings = all.filter(({ severity }) => severity === "warning").length;
  const shown = all.filter((diagnostic) => !flags.quiet || isError(diagnostic));
  if (flags.format === "json")
    writeOutput(`${JSON.stringify(shown, (key, value) => (key === "lineText" ? undefined : value), 2)}\n`);
  else if (flags.format === "sarif") writeOutput(`${JSON.stringify(sarifReport(shown), null, 2)}\n`);
  else {
    await reporter.flush();
    if (!flags.quiet && (all.length > 0 || flags.verbose))
      writeError(
        `${plural(errors, "error")} and ${plural(warnings, "warning")} in ${plural(inputs.length, "file")}.\n`,
      );
  }
  return errors + Number(warnings > (flags.maxWarnings ?? warnings));
}
