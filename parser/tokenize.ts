/** Tokens for people and tools, as plain data. */
import type { IToken } from "chevrotain";
import type { Problem } from "../grammar/diagnostics/diagnostic.js";
import { type Dialect, dialectOf } from "../grammar/js/dialects.js";
import type { Token } from "../grammar/js/token.js";
import type { SourceFile } from "../grammar/source/sources.js";
import { lexMarkup } from "../lexer/esi/markup.js";
import { lexJs, tokenProblem } from "../lexer/js/lexer.js";
import * as t from "../lexer/js/tokens.js";
import { refuseInput } from "./input-checks.js";
import { isEsiComment, normalizeLineBreaks, numberValueOf, stringValueOf } from "./js/literals.js";

const TYPE_NAMES = new Map([
  [t.ArrowParameter, t.Name.name],
  [t.ArrowParen, t.LParen.name],
  [t.Comment, "ESICOMMENT"],
]);

function plainToken({ tokenType, image, startOffset }: IToken, file: SourceFile): Token {
  const value =
    tokenType === t.StringLiteral
      ? stringValueOf(normalizeLineBreaks(image))
      : tokenType === t.NumberLiteral
        ? numberValueOf(image)
        : image;
  return {
    type: TYPE_NAMES.get(tokenType) ?? tokenType.name,
    value,
    start: startOffset,
    end: startOffset + image.length,
    ...file.position(startOffset),
  };
}

/** The file must be the first of its compilation, so that its offsets start at 0. */
export function tokenizeFile(
  file: SourceFile,
  language: "js" | "esi",
  preferred?: Dialect,
): { tokens: Token[]; problems: Problem[] } {
  const refusal = refuseInput(file);
  if (refusal) return { tokens: [], problems: [refusal] };
  if (language === "esi") return { tokens: lexMarkup(file.text).map((token) => plainToken(token, file)), problems: [] };
  const { tokens, comments } = lexJs(file, dialectOf(file.name, file.text, preferred));
  const all = [...tokens, ...comments.filter(({ image }) => isEsiComment(image))].sort(
    (a, b) => a.startOffset - b.startOffset,
  );
  return {
    tokens: all.map((token) => plainToken(token, file)),
    problems: tokens.flatMap((token) => tokenProblem(token, 0) ?? []),
  };
}
