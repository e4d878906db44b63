/** The one way in which commands write files. It refuses whatever would destroy somebody's work. */
import { dirname } from "node:path";
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { BANNER } from "../../grammar/esi/tags.js";
import { isUnicode, UTF8 } from "../../grammar/source/decode.js";
import { reasonOf } from "../failure.js";
import type { OutputFlags } from "../launch/options.js";
import type { Input } from "./inputs.js";
import type { Ledger } from "./ledger.js";
import { fileDiagnostic, readBytes, type Saved } from "./read.js";
import { identityOf, isInside, realPathOf, statOf } from "./stat.js";
import { isStdin, writeOutput } from "./streams.js";
import { replaceFile, targetOf } from "./write.js";

export interface OutputFile {
  /** Undefined for stdout. */
  path: string | undefined;
  content: string | Uint8Array;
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

function writeFile(path: string, content: Uint8Array): Diagnostic[] {
  try {
    replaceFile(targetOf(path), content);
    return [];
  } catch (error) {
    return [fileDiagnostic(path, `Cannot write this file: ${reasonOf(error)}`, "Check its path and its permissions.")];
  }
}

export class Destination {
  private readonly inputs = new Set<string | undefined>();
  private stdin: string | undefined;
  private readonly inputFolders = new Set<string>();
  private readonly searchedFolders = new Set<string>();
  private ledger: Ledger | undefined;

  /** `isSource` knows the names of the command's inputs. `isForEditing` says that people go on to change its outputs. */
  constructor(
    private readonly flags: OutputFlags,
    private readonly isSource: (path: string) => boolean = () => false,
    private readonly isForEditing = false,
  ) {}

  /** For a file that the command reads. */
  protect(path: string): void {
    this.inputs.add(identityOf(path) ?? path);
  }

  protectInput({ path, base, isFound }: Input): void {
    if (isStdin(path)) this.stdin = identityOf(0);
    else this.protect(path);
    if (this.flags.outDir === undefined) return;
    this.inputFolders.add(realPathOf(dirname(path)));
    if (isFound) this.searchedFolders.add(realPathOf(base));
  }

  /** Why a file at this path may be somebody's own: nobody chose its name, or the name is that of a source. */
  private async riskAt(path: string): Promise<string | undefined> {
    if (this.flags.outDir === undefined) return this.isSource(path) ? "is named like a source" : undefined;
    const folder = realPathOf(dirname(path));
    const isAmongInputs =
      this.inputFolders.has(folder) || [...this.searchedFolders].some((each) => isInside(each, folder));
    if (isAmongInputs) return "is in an input folder";
    return this.isForEditing && (await this.openLedger()).knows(path) ? "has been edited" : undefined;
  }

  private async openLedger(): Promise<Ledger> {
    this.ledger ??= new (await import("./ledger.js")).Ledger();
    return this.ledger;
  }

  private async isReplaceable(path: string, content: Buffer): Promise<boolean> {
    if (!statOf(path)?.isFile()) return true;
    const old = readBytes(path);
    if (!Buffer.isBuffer(old)) return false;
    return (
      old.length === 0 || old.equals(content) || isMarkedGenerated(old) || (await this.openLedger()).wrote(path, old)
    );
  }

  private async refusal(path: string, content: Buffer, risk: string | undefined): Promise<Diagnostic | undefined> {
    const identity = identityOf(path);
    if (identity && this.inputs.has(identity)) return fileDiagnostic(path, IS_INPUT, "Name another output.");
    if (this.flags.force) return undefined;
    if (identity && identity === this.stdin) return fileDiagnostic(path, IS_INPUT, FORCE_HINT);
    if (!risk || (await this.isReplaceable(path, content))) return undefined;
    return fileDiagnostic(
      path,
      `This file ${risk} and is not known to be jslite's output, so it is left alone`,
      FORCE_HINT,
    );
  }

  /** Writes a result and then what accompanies it, such as its source map. Returns what went wrong. */
  async write({ path, content }: OutputFile, ...companions: OutputFile[]): Promise<Diagnostic[]> {
    if (path === undefined) {
      writeOutput(content);
      return [];
    }
    const bytes = Buffer.from(content);
    const risk = await this.riskAt(path);
    const refusal = await this.refusal(path, bytes, risk);
    const problems = refusal ? [refusal] : writeFile(path, bytes);
    if (problems.length > 0) return problems;
    const isRecorded = risk || (this.isForEditing && this.flags.outDir !== undefined);
    if (isRecorded && !isMarkedGenerated(bytes)) (await this.openLedger()).note(path, bytes);
    return companions.flatMap((each) => writeFile(each.path as string, Buffer.from(each.content)));
  }

  /** Objects to each path that holds an input, or a file that is not `kind`, as `isOfKind` tells. */
  refusalsOf(paths: string[], kind: string, isOfKind: (old: string) => boolean): Diagnostic[] {
    return paths.flatMap((path) => {
      const identity = identityOf(path);
      if (!identity) return [];
      if (this.inputs.has(identity)) return [fileDiagnostic(path, IS_INPUT, "Name another output.")];
      const old = readBytes(path);
      if (this.flags.force || (Buffer.isBuffer(old) && (old.length === 0 || isOfKind(old.toString())))) return [];
      return [fileDiagnostic(path, `This file is not ${kind}, so it is left alone`, FORCE_HINT)];
    });
  }

  /** Writes files that belong together, or none if one of them is refused. */
  writeSet(files: { path: string; content: string }[], kind: string, isOfKind: (old: string) => boolean): Diagnostic[] {
    const paths = files.map(({ path }) => path);
    const refusals = this.refusalsOf(paths, kind, isOfKind);
    if (refusals.length > 0) return refusals;
    for (const { path, content } of files) {
      const problems = writeFile(path, Buffer.from(content));
      if (problems.length > 0) return problems;
    }
    return [];
  }

  /** To be called after the last write. */
  finish(): Diagnostic[] {
    return (this.ledger?.changes() ?? []).flatMap(([path, text]) => writeFile(path, Buffer.from(text)));
  }
}

/** Undefined if the character set lacks one of the characters. */
async function encodeLike(
  { charset, hasMark }: Pick<Saved, "charset" | "hasMark">,
  text: string,
): Promise<Uint8Array | undefined> {
  if (!isUnicode(charset)) return (await import("./charsets.js")).encodeAs(charset, text);
  const bytes = Buffer.from(hasMark ? `\ufeff${text}` : text, charset === UTF8 ? "utf8" : "utf16le");
  return charset === "utf-16be" ? bytes.swap16() : bytes;
}

/** Writes a changed source back, as it was saved unless `form` says otherwise. Never after a guess at its encoding. */
export async function rewriteSource(
  path: string,
  saved: Saved,
  text: string,
  form: Pick<Saved, "charset" | "hasMark"> = saved,
): Promise<Diagnostic[]> {
  const leave = (reason: string): Diagnostic[] => [
    fileDiagnostic(
      path,
      `This file is left as it is, because ${reason}`,
      "Save it as UTF-8, or name its real encoding with `--encoding`.",
    ),
  ];
  if (saved.problem) return leave("its encoding is in doubt");
  const bytes = await encodeLike(form, text);
  const keepsTheRest =
    form !== saved || Buffer.from(saved.bytes).equals((await encodeLike(saved, saved.text)) ?? Buffer.alloc(0));
  return bytes && keepsTheRest ? writeFile(path, bytes) : leave(`it cannot be written back in ${saved.charset}`);
}
