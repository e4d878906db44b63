/** `check --fix`. */

import { type Diagnostic, isError } from "../../grammar/diagnostics/diagnostic.js";
import { type CheckOptions, check, parse, parseEsi } from "../../ir/pipeline/text.js";

/** One fix may uncover the next, as when a statement parses for the first time. */
const MOST_ROUNDS = 50;

export interface Checked {
  text: string;
  diagnostics: Diagnostic[];
}

function applySafeFixes({ text, diagnostics }: Checked, filename: string | undefined): string {
  const fixes = diagnostics.flatMap(({ file, fix }) => (file === filename && fix?.safe ? fix : []));
  let fixed = "";
  let done = 0;
  for (const fix of fixes.sort((a, b) => a.start - b.start)) {
    if (fix.start < done) continue;
    fixed += text.slice(done, fix.start) + fix.text;
    done = fix.end;
  }
  return fixed + text.slice(done);
}

/** The tree without its places and spellings. Undefined if the text does not parse. */
function meaningOf(text: string, options: CheckOptions): string | undefined {
  const { ast, diagnostics } = options.language === "esi" ? parseEsi(text) : parse(text, options);
  if (diagnostics.some(isError)) return undefined;
  return JSON.stringify(ast, function (this: { type?: string }, key, value: unknown) {
    if (key === "start" || key === "end" || key === "raw") return undefined;
    return key === "name" && this.type === "NamedArgument" ? String(value).toLowerCase() : value;
  });
}

/** Applies the safe fixes, provided that the result parses, and means the same if the source did. */
export function checkAndFix(source: string, options: CheckOptions): Checked {
  const checked = (text: string): Checked => ({ text, diagnostics: check(text, options).diagnostics });
  const original = checked(source);
  let result = original;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const fixed = applySafeFixes(result, options.filename);
    if (fixed === result.text) break;
    result = checked(fixed);
  }
  if (result === original) return original;
  const after = meaningOf(result.text, options);
  return after !== undefined && (meaningOf(source, options) ?? after) === after ? result : original;
}
