import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { fileDiagnostic } from "./read.js";
import { writeOutput } from "./streams.js";
import { identityOf, writeAtomically } from "./write.js";

/** Writes results, and never over a file that the command has read. */
export class Destination {
  private readonly inputs = new Set<string | undefined>();

  protect(path: string): void {
    this.inputs.add(identityOf(path) ?? path);
  }

  /** No path means stdout. Returns what went wrong. */
  write(path: string | undefined, text: string): Diagnostic[] {
    if (path === undefined) {
      writeOutput(text);
      return [];
    }
    if (this.inputs.has(identityOf(path)))
      return [fileDiagnostic(path, "This file is an input, and will not be overwritten", "Name another output.")];
    return writeAtomically(path, text);
  }
}
