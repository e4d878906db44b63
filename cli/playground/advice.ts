/** The compiler's hints are written for a terminal and a config file, and the playground has neither. */
import type { Diagnostic } from "../../ir/pipeline/text.js";

const OF_THE_COMMAND_LINE = /`jslite |[` ]--[a-z]|jslite\.config\.json/;

const turnOff = (code: string): string => `put \`jslite-disable ${code}\` in a comment above`;

/** By code, what to say in the place of a sentence that speaks of the command line. */
const INSTEAD: Record<string, string> = {
  "wrong-language": "Set the direction to “ESI → JS lite” to run it and to translate it.",
  "undefined-variable": `If the edge or a parent page sets it, ${turnOff("undefined-variable")}.`,
  "undefined-function": `Import it or, if another script defines it, ${turnOff("undefined-function")}.`,
  "legacy-operators": `Turn that setting off in the property, then ${turnOff("legacy-operators")}.`,
  "missing-slash": "End it with `/>`, and give it no end tag.",
  "binary-file": "Remove its control characters.",
};

export function adviceFor({ code, hint }: Diagnostic): string {
  if (!OF_THE_COMMAND_LINE.test(hint)) return hint;
  const sentences = hint
    .replace(/, or use `jslite run[^`]*`/, "")
    .split(/(?<=\.) (?=[A-Z`])/)
    .map((sentence) => (OF_THE_COMMAND_LINE.test(sentence) ? INSTEAD[code] : sentence));
  return [...new Set(sentences.filter(Boolean))].join(" ");
}
