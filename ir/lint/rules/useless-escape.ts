import { uselessEscape } from "../../../grammar/diagnostics/lint.js";
import { isMatch } from "../../../grammar/operators.js";
import type { BuiltinRule } from "../rule.js";

const MEANINGFUL = /^(?:[nrt\\'"\r\n]|x[\da-f]{2}|u[\da-f]{4}|u\{)/i;

/** The strings of JS lite. For those of a page, its parser reports the same. */
export const uselessEscapeRule: BuiltinRule = ({ sources, language }, report) => ({
  StringLiteral(node, parent) {
    if (language === "esi" || !node.raw.some((piece) => piece.includes("\\"))) return;
    const inPattern = parent?.type === "Binary" && isMatch(parent.operator) && parent.operands[0] !== node;
    const text = sources.text(node);
    for (const { index, 1: character } of text.matchAll(/\\([\s\S])/gu)) {
      const start = node.start + index;
      const isMeaningful = !/[NRTXU]/.test(character) && MEANINGFUL.test(text.slice(index + 1, index + 6));
      if (!isMeaningful) report(uselessEscape({ start, end: start + 1 + character.length }, character, inPattern));
    }
  },
});
