import { createToken, type IToken, type TokenType } from "chevrotain";
import { isMatch } from "../../grammar/operators.js";
import { endsOperand } from "./neighbours.js";

const REGEX = /\/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]\r\n]|\\.){0,1000}\]){1,10000}\/[a-z]*/y;

const WORDS_BEFORE_AN_OPERAND: ReadonlySet<string> = new Set(["return", "case", "else", "void", "typeof", "throw"]);

/** In the js2esi dialect, a slash after an operand divides. Anywhere else it opens a regex. */
function matchRegex(text: string, offset: number, earlier: IToken[]): RegExpExecArray | null {
  const previous = earlier.at(-1);
  if (previous && endsOperand(previous) && !WORDS_BEFORE_AN_OPERAND.has(previous.image)) {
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
