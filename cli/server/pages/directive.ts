/** Explains why a source is not taken for a page. */
import { closest } from "../../../grammar/diagnostics/suggest.js";
import { readText } from "../../io/read.js";

const DIRECTIVE = "use javascript";
const STRING_STATEMENT = /(?:^|;)[ \t]*((['"`])([^'"`\n]{9,20})\2)/gm;

export const ADD_THE_DIRECTIVE = `Put '${DIRECTIVE}'; before all else in that file, its imports too.`;

/** A statement that is the directive or nearly so, wherever it stands. */
export function attemptedDirective(text: string): { written: string; isExact: boolean; line: number } | undefined {
  for (const { 1: written, 2: quote, 3: words, index } of text.matchAll(STRING_STATEMENT))
    if (words === DIRECTIVE || closest(words, [DIRECTIVE]))
      return { written, isExact: words === DIRECTIVE && quote !== "`", line: text.slice(0, index).split("\n").length };
  return undefined;
}

export function whyNoPage(file: string): string {
  const attempt = attemptedDirective(readText(file).text ?? "");
  const reason = !attempt
    ? `its first statement is not '${DIRECTIVE}'`
    : attempt.isExact
      ? `'${DIRECTIVE}' on line ${attempt.line} is not its first statement`
      : `line ${attempt.line} says ${attempt.written} and not '${DIRECTIVE}'`;
  return `${file} is not a page, because ${reason}`;
}
