import { uselessEscape } from "../../../grammar/diagnostics/lint.js";
import { isMatch } from "../../../grammar/operators.js";
import type { BuiltinRule } from "../rule.js";

const MEANINGFUL = { js: /^(?:[nrt\\'"\r\n]|x[\da-f]{2}|u[\da-f]{4}|u\{)/i, esi: /^[\\'$<>/!e]/ };

export const uselessEscapeRule: BuiltinRule = ({ sources, language }, report) => ({
  StringLiteral(node, parent) {
    const inPattern = parent?.type === "Binary" && isMatch(parent.operator) && parent.operands[0] !== node;
    // In a page, only a quoted pattern is looked at: its other text has other escapes.
    if (language === "esi" ? !inPattern : !node.raw.some((piece) => piece.includes("\\"))) return;
    const text = sources.text(node);
    if (language === "esi" && text.startsWith("'''")) return;
    for (const { index, 1: character } of text.matchAll(/\\([\s\S])/gu)) {
      const start = node.start + index;
      const isMeaningful = !/[NRTXU]/.test(character) && MEANINGFUL[language].test(text.slice(index + 1, index + 6));
      if (!isMeaningful) report(uselessEscape({ start, end: start + 1 + character.length }, character, inPattern));
    }
  },
});
