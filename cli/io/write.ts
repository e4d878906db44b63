import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { reasonOf } from "../failure.js";
import { fileDiagnostic } from "./read.js";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same for every path and link to one file. */
export function identityOf(path: string): string | undefined {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

function replaceFile(path: string, text: string): void {
  const old = statOf(path);
  // A device or a pipe must be written to, not replaced.
  if (old && !old.isFile()) return writeFileSync(path, text);
  const target = old ? realpathSync(path) : path;
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  if (!old) mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(temporary, text);
    if (old) chmodSync(temporary, old.mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The file ends up either as it was or wholly new. Returns what went wrong. */
export function writeAtomically(path: string, text: string): Diagnostic[] {
  try {
    replaceFile(path, text);
    return [];
  } catch (error) {
    return [fileDiagnostic(path, `Cannot write this file: ${reasonOf(error)}`, "Check its path and its permissions.")];
  }
}

/** Writes a changed source back, as UTF-8. A byte-order mark keeps a later `--encoding` from misreading it. */
export function rewriteSource(path: string, text: string, { encoding = "utf-8" }: { encoding?: string }): Diagnostic[] {
  return writeAtomically(path, encoding !== "utf-8" && /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text);
}
