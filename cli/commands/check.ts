import { type Diagnostic, type Fix, isError, plural } from "../../grammar/diagnostics/diagnostic.js";
import type { Target } from "../../grammar/targets.js";
import { type CheckOptions, check } from "../../index.js";
import { checkOptionsFor } from "../check-options.js";
import { UsageError } from "../failure.js";
import { findInputs, JS_EXTENSIONS, PAGE_EXTENSIONS } from "../io/inputs.js";
import { readText, STDIN } from "../io/read.js";
import { writeError, writeOutput } from "../io/streams.js";
import { rewriteSource } from "../io/write.js";
import type { CompileFlags } from "../options.js";
import { Reporter } from "../reporter.js";
import { sarifReport } from "../sarif.js";
import { settingsFor } from "../settings.js";
import { tuneFor } from "../tuning.js";

export interface CheckFlags extends CompileFlags {
  fix?: boolean;
  format?: "text" | "json" | "sarif";
  target?: Target;
  maxWarnings?: number;
  root?: string;
}

/** One fix may uncover the next, as when a statement parses for the first time. */
const MOST_FIX_ROUNDS = 50;

function applySafeFixes(text: string, fixes: Fix[]): string {
  let fixed = "";
  let done = 0;
  for (const fix of fixes.filter(({ safe }) => safe).sort((a, b) => a.start - b.start)) {
    if (fix.start < done) continue;
    fixed += text.slice(done, fix.start) + fix.text;
    done = fix.end;
  }
  return fixed + text.slice(done);
}

function checkAndFix(
  source: string,
  options: CheckOptions,
  rounds: number,
): { text: string; diagnostics: Diagnostic[] } {
  const { diagnostics } = check(source, options);
  const fixed =
    rounds > 0
      ? applySafeFixes(
          source,
          diagnostics.flatMap(({ file, fix }) => (file === options.filename && fix) || []),
        )
      : source;
  return fixed === source ? { text: source, diagnostics } : checkAndFix(fixed, options, rounds - 1);
}

export async function checkCommand(args: string[], flags: CheckFlags): Promise<number> {
  if (flags.fix && args.includes(STDIN)) throw new UsageError("--fix needs files to change, not stdin");
  const reporter = new Reporter(flags);
  const inputs = await findInputs(args, [...JS_EXTENSIONS, ...PAGE_EXTENSIONS]);
  for (const { path } of inputs) {
    const { name, text: source, diagnostics } = readText(path, flags.encoding);
    reporter.add(diagnostics);
    const settings = source !== undefined && (await settingsFor(path, flags, { report: reporter.add }));
    if (!settings) continue;
    await tuneFor(source);
    const options = checkOptionsFor(name, source, settings, flags);
    const { text, diagnostics: found } = checkAndFix(source, options, flags.fix ? MOST_FIX_ROUNDS : 0);
    reporter.add(found, text === source ? [] : rewriteSource(path, text, flags));
  }

  const { errors, all } = reporter;
  const warnings = all.length - errors;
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
