/** Where JavaScript's tokens are not js2esi's. After lexing, each takes the type of its counterpart. */
import { createToken, type IToken, type TokenType } from "chevrotain";
import { isIdentifierName, unescapeName } from "../../grammar/js/names.js";
import { retype } from "./classify.js";
import { isOperandPlace } from "./operand-place.js";
import { RegexLiteral } from "./regex-token.js";
import * as t from "./tokens.js";

/** Chevrotain cannot analyse `\p{…}`, so this takes the blocks that hold letters, and `settleTypes` looks closer. */
const LETTER = String.raw`[A-Za-z_$\u00aa\u00b5\u00ba\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u167f\u1681-\u1fff\u2071-\u2188\u2c00-\u2dff\u3005-\u3007\u3021-\ufdfb\ufe00-\ufefc\uff10-\uffdc]`;
const LETTERS = String.raw`${LETTER.slice(0, -1)}0-9\u00b7\u200c\u200d\u203f\u2040\u2054]*`;
const ESCAPE = String.raw`\\u(?:[\da-fA-F]{4}|\{[\da-fA-F]+\})`;

const Name = createToken({
  name: "JS_SYMBOL",
  pattern: new RegExp(`#?(?:${LETTER}|${ESCAPE})${LETTERS}(?:${ESCAPE}${LETTERS})*`),
});

const Comment = createToken({
  name: "JS_COMMENT",
  pattern: /\/\/[^\r\n\u2028\u2029]*|#[^\r\n\u2028\u2029]*|\/\*[\s\S]*?\*\//,
  group: "comments",
});

/** `5.` is a number, but `[1..n]` is far more likely js2esi's range than a property of one. */
const NumberLiteral = createToken({
  name: "JS_NUMBER",
  pattern:
    /(?:0[xX][\da-fA-F_]+|0[bB][01_]+|0[oO][0-7_]+)n?|\d[\d_]*n|(?:\d[\d_]*(?:\.\d[\d_]*|\.(?!\.)|\.(?=\.\w+\())?|\.\d[\d_]*)(?:[eE][+-]?\d[\d_]*)?/,
});

const REGEX = /\/(?:[^\\/[\r\n\u2028\u2029]|\\.|\[(?:[^\\\]\r\n\u2028\u2029]|\\.){0,20000}\]){1,100000}\/[a-z]*/y;

function matchRegex(text: string, offset: number, earlier: IToken[]): RegExpExecArray | null {
  // `text matches /a/` is lexed as js2esi has it, to be refused by name.
  const followsMatches =
    /^matches(?:_i)?$/.test(earlier.at(-1)?.image ?? "") && !isOperandPlace(earlier, earlier.length - 2);
  REGEX.lastIndex = offset;
  return followsMatches || isOperandPlace(earlier) ? REGEX.exec(text) : null;
}

const Regex = createToken({ name: "JS_REGEX", pattern: matchRegex, line_breaks: false, start_chars_hint: ["/"] });

/** By the token of js2esi that each stands in for. */
export const JAVASCRIPT_TOKENS: ReadonlyMap<TokenType, TokenType> = new Map([
  [t.Name, Name],
  [t.Comment, Comment],
  [t.NumberLiteral, NumberLiteral],
  [RegexLiteral, Regex],
]);

const typeOfName = (name: string): TokenType =>
  !isIdentifierName(name.replace(/^#/, "")) ? t.Stray : name.startsWith("#") ? t.PrivateName : t.Name;

export function settleTypes(tokens: IToken[]): void {
  for (const token of tokens) {
    const { tokenType: type, image } = token;
    if (type === Name) retype(token, /^[\w$]+$/.test(image) ? t.Name : typeOfName(unescapeName(image)));
    else if (type === NumberLiteral) retype(token, t.NumberLiteral);
    else if (type === Regex) retype(token, RegexLiteral);
    else if (type === Comment) retype(token, t.Comment);
  }
}
