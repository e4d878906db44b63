/** The one place where bytes become text. */

import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readFileSync } from "node:fs";
import type { Diagnostic, Problem } from "../../grammar/diagnostics/diagnostic.js";
import { fileError, guessedEncoding } from "../../grammar/diagnostics/files.js";
import { binaryInput, tooLarge } from "../../grammar/diagnostics/syntax.js";
import { LIMITS } from "../../grammar/limits.js";
import { SourceFile, Sources } from "../../grammar/sources.js";
import { FILE_START } from "../../grammar/span.js";
import { reasonOf } from "../failure.js";
import { readAll } from "./streams.js";

export const STDIN = "-";
export const STDIN_NAME = "<stdin>";

export interface TextFile {
  name: string;
  /** Absent if the file could not be read. */
  text?: string;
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

/** By its byte-order mark or, without one, by the zero byte that every ASCII character has in it. */
function detectUtf16(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 256);
  const zeros = [0, 0];
  for (let at = 0; at < 2 * pairs; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (bytes.length % 2 === 1 || Math.min(...zeros) > pairs / 20 || Math.max(...zeros) <= pairs / 2) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Streaming avoids a shortcut in some versions of Node that reads Windows-1252 as Latin-1. */
function decodeAs(encoding: string, bytes: Buffer): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function decodeText(name: string, bytes: Buffer, encoding: string | undefined): TextFile {
  const refused = (problem: Problem): TextFile => ({ name, diagnostics: [describeIn(name, "", problem)] });
  if (bytes.length > MOST_BYTES) return refused(tooLarge(FILE_START));
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const known = hasMark ? "utf-8" : (detectUtf16(bytes) ?? encoding);
  if ((known ?? "utf-8") === "utf-8" && isUtf8(bytes))
    return { name, text: bytes.toString("utf8", hasMark ? 3 : 0), diagnostics: [] };
  if (!known && bytes.includes(0)) return refused(binaryInput(FILE_START));
  try {
    const text = decodeAs(known ?? "windows-1252", bytes);
    const first = text.search(/\P{ASCII}/u);
    return {
      name,
      text,
      diagnostics: known ? [] : [describeIn(name, text, guessedEncoding({ start: first, end: first + 1 }))],
    };
  } catch {
    return refused(
      fileError(
        FILE_START,
        `This file is not valid ${known}`,
        "Save it as UTF-8, or name its real encoding with `--encoding`.",
      ),
    );
  }
}

function readBytes(path: string): Buffer {
  if (path === STDIN) return readAll(0, MOST_BYTES);
  const descriptor = openSync(path, "r");
  try {
    const stats = fstatSync(descriptor);
    return stats.isFile() && stats.size <= MOST_BYTES ? readFileSync(descriptor) : readAll(descriptor, MOST_BYTES);
  } finally {
    closeSync(descriptor);
  }
}

export function readText(path: string, encoding: string | undefined): TextFile {
  const name = path === STDIN ? STDIN_NAME : path;
  try {
    return decodeText(name, readBytes(path), encoding);
  } catch (error) {
    return {
      name,
      diagnostics: [
        fileDiagnostic(name, `Cannot read this file: ${reasonOf(error)}`, "Check its path and its permissions."),
      ],
    };
  }
}
