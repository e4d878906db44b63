/**
 * The one way in which commands write files; the lint rules keep the rest of `cli/` from any other. Unless a command
 * says otherwise of a file, it replaces only what jslite wrote.
 */
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { BANNER } from "../../grammar/esi/tags.js";
import { reasonOf } from "../failure.js";
import type { Ledger } from "./ledger.js";
import { fileDiagnostic, readBytes } from "./read.js";
import { identityOf } from "./stat.js";
import { isStdin } from "./streams.js";
import { replaceFiles } from "./write.js";

/** Files that can be told by their content, and so need no record. */
export interface FileKind {
  /** Completes "This file is not …". */
  name: string;
  matches(old: Buffer): boolean;
  hint?: string;
}

export interface OutputFile {
  path: string;
  content: string | Uint8Array;
  /** Whether the user has given this path over to output, whatever stands there. See `consent.ts`. */
  isAsked?: boolean;
  kind?: FileKind;
}

const IS_INPUT = "This file is an input, and will not be overwritten";
const FORCE_HINT = "Name another output, or add `--force` to replace it.";

const GENERATED = Buffer.from(`<esi:comment text="${BANNER}"/>`);

/** A checkout may have changed the line ends. */
const isMarkedGenerated = (content: Buffer): boolean =>
  content
    .toString("latin1", 0, GENERATED.length + 2)
    .replaceAll("\r", "")
    .startsWith(GENERATED.toString());

function save(files: readonly { path: string; bytes: Uint8Array }[]): Diagnostic[] {
  const failure = replaceFiles(files);
  if (!failure) return [];
  const message = `Cannot write this file: ${reasonOf(failure.error)}`;
  return [fileDiagnostic(failure.path, message, "Check its path and its permissions.")];
}

export class Destination {
  private readonly inputs = new Set<string>();
  private stdin: string | undefined;
  private ledger: Ledger | undefined;

  constructor(private readonly flags: { force?: boolean } = {}) {}

  /** For a file that the command reads. */
  protect(path: string): void {
    if (isStdin(path)) this.stdin = identityOf(0);
    else this.inputs.add(identityOf(path) ?? path);
  }

  /** Takes a file for jslite's own, though there is no record of it. */
  async adopt(path: string, content: Uint8Array): Promise<void> {
    const ledger = await this.openLedger();
    if (!ledger.knows(path)) ledger.note(path, content);
  }

  private async openLedger(): Promise<Ledger> {
    this.ledger ??= new (await import("./ledger.js")).Ledger();
    return this.ledger;
  }

  /** Why the file may not be written, if so. A command that works long can ask before it starts. */
  async refusalOf({ path, content, isAsked, kind }: OutputFile): Promise<Diagnostic[]> {
    const refuse = (message: string, hint = FORCE_HINT): Diagnostic[] => [fileDiagnostic(path, message, hint)];
    const identity = identityOf(path);
    if (!identity) return [];
    if (this.inputs.has(identity)) return refuse(IS_INPUT, "Name another output.");
    if (this.flags.force) return [];
    if (identity === this.stdin) return refuse(IS_INPUT);
    if (isAsked) return [];
    const old = readBytes(path);
    if (!Buffer.isBuffer(old)) return refuse("This file cannot be read, so it is left alone");
    if (old.length === 0 || old.equals(Buffer.from(content))) return [];
    if (kind) return kind.matches(old) ? [] : refuse(`This file is not ${kind.name}, so it is left alone`, kind.hint);
    if (isMarkedGenerated(old)) return [];
    const ledger = await this.openLedger();
    if (ledger.wrote(path, old)) return [];
    const fault = ledger.knows(path) ? "has been edited since jslite wrote it" : "is not known to be jslite's output";
    return refuse(`This file ${fault}, so it is left alone`);
  }

  /** Writes files that belong together: all of them, or none. Returns what went wrong. */
  async write(files: readonly OutputFile[]): Promise<Diagnostic[]> {
    const refusals: Diagnostic[] = [];
    for (const file of files) refusals.push(...(await this.refusalOf(file)));
    if (refusals.length > 0) return refusals;
    const encoded = files.map((file) => ({ ...file, bytes: Buffer.from(file.content) }));
    const problems = save(encoded);
    if (problems.length > 0) return problems;
    for (const { path, bytes, isAsked, kind } of encoded)
      if (!isAsked && !kind && !isMarkedGenerated(bytes)) (await this.openLedger()).note(path, bytes);
    return [];
  }

  /** Saves the record of what was written. To be called after the last write. */
  finish(): Diagnostic[] {
    return save((this.ledger?.changes() ?? []).map(([path, text]) => ({ path, bytes: Buffer.from(text) })));
  }
}
