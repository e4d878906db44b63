import type { Problem } from "../grammar/diagnostics/diagnostic.js";
import { binaryInput, tooLarge } from "../grammar/diagnostics/syntax.js";
import { LIMITS } from "../grammar/limits.js";
import type { SourceFile } from "../grammar/source/sources.js";

const SAMPLE = 4096;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what marks a binary file
const CONTROL = /[\0-\x08\x0e-\x1a]/g;

/** A program may hold a control character or a table of them, but a binary file has NULs near its start and many more. */
function looksBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  return (
    sample.includes("\0") &&
    (sample.match(CONTROL)?.length ?? 0) > Math.max(sample.length / 16, 3) &&
    !/<esi:|^\s*[\w/#]+[ =(]/.test(sample)
  );
}

/** The reason, if any, not to read a file in either language. */
export function refuseInput({ text, base }: SourceFile): Problem | undefined {
  const start = { start: base, end: base };
  if (text.length > LIMITS.sourceCharacters) return tooLarge(start);
  return looksBinary(text) ? binaryInput(start) : undefined;
}
