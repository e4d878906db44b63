/** Finds tags that the edge takes for text, because they are not in lower case. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { tagCase } from "../../grammar/diagnostics/esi.js";
import type { Excerpt } from "./nodes.js";

const TAG = /\\[\\<]|(<\/?esi:[\w:.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)|(<!--esi)(?![\w-])/gi;

const lowerNames = (attributes: string): string =>
  attributes.replace(/"[^"]*"|'[^']*'|([A-Z]+)/g, (whole, capitals) => capitals?.toLowerCase() ?? whole);

export function reportTagCase({ text, start }: Excerpt, isEvaluated: boolean, problems: Problem[]): void {
  if (!/<(?:\/?esi:|!--esi)/i.test(text)) return;
  TAG.lastIndex = 0;
  for (let match = TAG.exec(text); match; match = TAG.exec(text)) {
    const [whole, tag, attributes = "", marker] = match;
    const head = tag ?? marker;
    const at = start + match.index;
    // A backslash makes a tag plain text on purpose, but only in a block.
    if (head === undefined) TAG.lastIndex -= isEvaluated ? 0 : 1;
    else if (head !== head.toLowerCase()) {
      const fix = { start: at, end: at + whole.length, text: head.toLowerCase() + lowerNames(attributes), safe: false };
      problems.push(tagCase({ start: at, end: at + head.length }, head, fix));
    }
  }
}
