/** Reads files. `grammar/source/decode.ts` turns their bytes into text. */
import { closeSync, fstatSync, openSync, readFileSync } from "node:fs";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { fileError } from "../../grammar/diagnostics/files.js";
import { tooLarge } from "../../grammar/diagnostics/syntax.js";
import { LIMITS } from "../../grammar/limits.js";
import {
  type Decoded,
  type DecodeOptions,
  decodeFile,
  isUnicode,
  mayDeclareCharset,
} from "../../grammar/source/decode.js";
import { SourceFile, Sources } from "../../grammar/source/sources.js";
import { FILE_START } from "../../grammar/source/span.js";
import { reasonOf } from "../failure.js";
import { isStdin, readAll } from "./streams.js";

export const STDIN_NAME = "<stdin>";

/** A file as it was saved. */
export interface Saved extends Decoded {
  bytes: Uint8Array;
}

export interface TextFile {
  name: string;
  /** Both are absent if the file could not be read. */
  text?: string;
  saved?: Saved;
  diagnostics: Diagnostic[];
}

/** UTF-16 takes two bytes a character. */
const MOST_BYTES = 2 * LIMITS.sourceCharacters + 2;

export function describeIn(name: string, text: string, problem: Problem): Diagnostic {
  const sources = new Sources();
  sources.add(new SourceFile(name, text, 0));
  return sources.describe(problem);
}

export const fileDiagnostic = (name: string, message: string, hint: string): Diagnostic =>
  describeIn(name, "", fileError(FILE_START, message, hint));

function readDescriptor(descriptor: number): Buffer {
  const stats = fstatSync(descriptor);
  return stats.isFile() && stats.size <= MOST_BYTES ? readFileSync(descriptor) : readAll(descriptor, MOST_BYTES);
}

/** The bytes of a file, or why there are none. */
export function readBytes(path: string): Buffer | Problem {
  let descriptor: number | undefined;
  try {
    if (!isStdin(path)) descriptor = openSync(path, "r");
    const bytes = descriptor === undefined ? readAll(0, MOST_BYTES) : readDescriptor(descriptor);
    return bytes.length > MOST_BYTES ? tooLarge(FILE_START) : bytes;
  } catch (error) {
    return fileError(FILE_START, `Cannot read this file: ${reasonOf(error)}`, "Check its path and its permissions.");
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function textFileOf(path: string, bytes: Buffer | Problem, options: DecodeOptions): TextFile {
  const name = isStdin(path) ? STDIN_NAME : path;
  if (!Buffer.isBuffer(bytes)) return { name, diagnostics: [describeIn(name, "", bytes)] };
  const saved = { ...decodeFile(bytes, options), bytes };
  const { text, problem } = saved;
  const diagnostics = problem ? [describeIn(name, text, problem)] : [];
  return diagnostics.some(isError) ? { name, diagnostics } : { name, text, saved, diagnostics };
}

/** For a source that has to be read at once, as an import has. */
export const readText = (path: string, options: DecodeOptions = {}): TextFile =>
  textFileOf(path, readBytes(path), options);

/** Loads the tables of character sets if this file needs them. */
export async function readInput(path: string, encoding: string | undefined, isPage: boolean): Promise<TextFile> {
  const bytes = readBytes(path);
  const needsTables =
    (encoding !== undefined && !isUnicode(encoding)) ||
    (isPage && Buffer.isBuffer(bytes) && mayDeclareCharset(bytes.toString("latin1")));
  return textFileOf(path, bytes, {
    encoding,
    isPage,
    charsets: needsTables ? await import("./charsets.js") : undefined,
  });
}

export function hasMarkup(path: string): boolean {
  const bytes = readBytes(path);
  return Buffer.isBuffer(bytes) && (bytes.includes("<esi:") || bytes.includes("<!--esi"));
}
