import { createToken, type IToken, type TokenType } from "chevrotain";
import { isMatch } from "../../grammar/operators.js";
import { endsOperand, expectsOperand, tokenEnd } from "./neighbours.js";

const REGEX = /\/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]\r\n]|\\.){0,1000}\]){1,10000}\/[a-z]*/y;

/** A slash after an operand divides. Anywhere else it opens a regex. */
function matchRegex(text: string, offset: number, earlier: IToken[]): RegExpExecArray | null {
  const previous = earlier.at(-1);
  // TypeScript's `x! / 2`.
  const asserted = previous?.image === "!" && earlier.at(-2);
  if (asserted && endsOperand(asserted) && tokenEnd(asserted) === previous.startOffset && text[offset + 1] === " ")
    return null;
  if (previous && !expectsOperand(previous)) {
    if (!isMatch(previous.image) || !endsOperand(earlier.at(-2))) return null;
  }
  REGEX.lastIndex = offset;
  return REGEX.exec(text);
}

export const RegexLiteral: TokenType = createToken({
  name: "REGEX",
  pattern: matchRegex,
  line_breaks: false,
  start_chars_hint: ["/"],
});
