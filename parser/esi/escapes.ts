/** Reports backslashes that their author meant to keep. Nothing after the parser can see them. */
import type { IToken } from "chevrotain";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { lostBackslash } from "../../grammar/diagnostics/esi.js";
import { uselessEscape } from "../../grammar/diagnostics/lint.js";
import { idleBackslashes, SPECIAL_IN_STRING, SPECIAL_IN_TEXT } from "../../grammar/esi/escapes.js";
import * as t from "../../lexer/esi/expression.js";
import type { Excerpt } from "./nodes.js";

export function reportBackslashes({ text, start }: Excerpt, tokens: IToken[], problems: Problem[]): void {
  if (!text.includes("\\")) return;
  const spanAt = (offset: number, character: string) => ({
    start: start + offset,
    end: start + offset + 1 + character.length,
  });
  const inText = new Map(idleBackslashes(text, SPECIAL_IN_TEXT).map(({ index, character }) => [index, character]));
  let inPattern = false;
  for (const { tokenType, image, startOffset } of tokens) {
    const lost = tokenType === t.Characters && inText.get(startOffset);
    if (lost) problems.push(lostBackslash(spanAt(startOffset, lost), lost, true));
    else if (tokenType === t.QuotedString) {
      for (const { index, character } of idleBackslashes(image, SPECIAL_IN_STRING))
        problems.push(uselessEscape(spanAt(startOffset + index, character), character, inPattern));
    } else if (tokenType !== t.LParen && tokenType !== t.RawString)
      inPattern = tokenType === t.WordOperator && image.startsWith("matches");
  }
}
