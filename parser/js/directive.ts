/** Finds statements that are meant to choose the dialect, and do not. */
import type { IToken } from "chevrotain";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { strayDirective } from "../../grammar/diagnostics/syntax.js";
import { dialectMeantBy, directiveOf } from "../../grammar/js/dialects.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { breaksLine, endsOperand, tokenEnd } from "../../lexer/js/neighbours.js";
import * as t from "../../lexer/js/tokens.js";

/** `tokens` are those of one piece of the file. */
export function strayDirectives(file: SourceFile, piece: SourceFile, tokens: IToken[]): Problem[] {
  const chosen = directiveOf(file.text);
  const isBoundary = (before: IToken | undefined, after: IToken | undefined): boolean =>
    !before ||
    !after ||
    /^[;{]$/.test(before.image) ||
    /^[;}]$/.test(after.image) ||
    (endsOperand(before) && breaksLine(piece.text, tokenEnd(before), after.startOffset));
  return tokens.flatMap((first, at) => {
    const isTemplate = first.tokenType === t.TemplateStart && tokens[at + 2]?.tokenType === t.TemplateEnd;
    if (first.tokenType !== t.StringLiteral && !isTemplate) return [];
    const lastAt = isTemplate ? at + 2 : at;
    const written = piece.text.slice(first.startOffset, tokenEnd(tokens[lastAt]));
    const meant = dialectMeantBy(written.slice(1, -1));
    if (
      !meant ||
      meant === chosen ||
      !isBoundary(tokens[at - 1], first) ||
      !isBoundary(tokens[lastAt], tokens[lastAt + 1])
    )
      return [];
    const start = piece.base + first.startOffset;
    return strayDirective({ start, end: start + written.length }, meant, directiveOf(written) === meant);
  });
}
