/** JSX has two more modes: inside a tag, and between tags. */
import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import { isOperandPlace } from "./operand-place.js";

export const Jsx: TokenType = createToken({ name: "JSX", pattern: Lexer.NA });
export const JsxOpen: TokenType = createToken({ name: "JSX_OPEN", label: "`<`", pattern: Lexer.NA, categories: Jsx });

const token = (name: string, label: string, pattern: RegExp, modes = {}): TokenType =>
  createToken({ name, label, pattern, categories: Jsx, ...modes });

/** `<T,>`, `<const T>` and `<T extends …>` open the type parameters of an arrow function. */
const ELEMENT_START = /<(?=[A-Za-z_$>])(?!const\s|[\w$]+\s*(?:,|=|\sextends\s))/y;

function matchStart(text: string, offset: number, earlier: IToken[]): RegExpExecArray | null {
  ELEMENT_START.lastIndex = offset;
  return isOperandPlace(earlier) ? ELEMENT_START.exec(text) : null;
}

export const JsxStart: TokenType = createToken({
  name: "JSX_START",
  pattern: matchStart,
  line_breaks: false,
  start_chars_hint: ["<"],
  push_mode: "tag",
  categories: JsxOpen,
});
export const JsxChild: TokenType = token("JSX_CHILD", "`<`", /</, { push_mode: "tag", categories: JsxOpen });
export const JsxName: TokenType = token("JSX_NAME", "a name", /[A-Za-z_$][\w$:.-]*/);
export const JsxEquals: TokenType = token("JSX_EQUALS", "`=`", /=/);
export const JsxString: TokenType = token("JSX_STRING", "a string", /"[^"]*"|'[^']*'/);
export const JsxEmptyEnd: TokenType = token("JSX_EMPTY_END", "`/>`", /\/\s*>/, { pop_mode: true });
export const JsxTagEnd: TokenType = token("JSX_TAG_END", "`>`", />/, { pop_mode: true, push_mode: "children" });
export const JsxClose: TokenType = token("JSX_CLOSE", "a closing tag", /<\/\s*[\w$:.-]*\s*>/, { pop_mode: true });
// biome-ignore lint/suspicious/noControlCharactersInRegex: Chevrotain needs the first character as an explicit range
export const JsxText: TokenType = token("JSX_TEXT", "text", /[\u0000-\uffff][^<{]*/);
