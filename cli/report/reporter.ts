import { fstatSync } from "node:fs";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { statOf } from "../io/stat.js";
import { writeError } from "../io/streams.js";
import type { CommonFlags } from "../launch/options.js";
import { NO_COLOURS, renderDiagnostic } from "./render.js";

function mayBeTerminal(): boolean {
  const stderr = fstatSync(2);
  return stderr.isCharacterDevice() && stderr.rdev !== statOf("/dev/null")?.rdev;
}

/** Collects the diagnostics of a command, each once however many inputs share the file that it is in. */
export class Reporter {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private printed = 0;

  constructor(private readonly flags: CommonFlags) {}

  get errors(): number {
    return this.all.filter(isError).length;
  }

  /** Returns whether they are free of errors. */
  readonly add = (...lists: (readonly Diagnostic[])[]): boolean => {
    const diagnostics = lists.flat();
    for (const diagnostic of diagnostics) {
      const key = `${diagnostic.file} ${diagnostic.start} ${diagnostic.code} ${diagnostic.message}`;
      if (!this.seen.has(key) || diagnostic.code === "console") this.all.push(diagnostic);
      this.seen.add(key);
    }
    return !diagnostics.some(isError);
  };

  /** Prints what has come in since the last call, and resolves to the number of errors so far. */
  async flush(): Promise<number> {
    const fresh = this.all.slice(this.printed).filter((diagnostic) => !this.flags.quiet || isError(diagnostic));
    this.printed = this.all.length;
    if (fresh.length > 0) {
      // Loading chalk takes several milliseconds, which a run whose output goes to a file or a pipe is spared.
      const mayBeColoured = process.env.FORCE_COLOR !== undefined || mayBeTerminal();
      const palette = mayBeColoured ? (await import("./colours.js")).terminalPalette() : NO_COLOURS;
      writeError(fresh.map((diagnostic) => renderDiagnostic(diagnostic, palette)).join(""));
    }
    return this.errors;
  }
}
