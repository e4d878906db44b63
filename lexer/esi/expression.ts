/** Lexes ESI expressions, and text with substitutions in it. */

import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import { lexerOptions } from "../options.js";
import { symbol } from "../symbol.js";

export const Operator: TokenType = createToken({ name: "OPERATOR", pattern: Lexer.NA });
export const Word: TokenType = createToken({
  name: "WORD",
  pattern: /[A-Za-z_\u00c0-\ufefe][\w\u00c0-\ufefe]*(?:[-.][\w\u00c0-\ufefe]+)*|\d+(?:\.\d+|[A-Za-z_]\w*)+(?:[-.]\w+)*/,
});
export const WordOperator: TokenType = createToken({
  name: "WORD_OPERATOR",
  pattern: /(?:has|matches)(?:_i)?(?![\w.-])/,
  categories: Operator,
});
export const Integer: TokenType = createToken({ name: "NUMBER", pattern: /\d+/, label: "a number" });
export const RawString: TokenType = createToken({ name: "RAW_STRING", pattern: /'''[\s\S]*?'''(?!')/ });
export const QuotedString: TokenType = createToken({ name: "STRING", pattern: /'[^'\\]*(?:\\[\s\S][^'\\]*)*'/ });
export const PlainString: TokenType = createToken({ name: "PLAIN_STRING", pattern: /'[^']*'/ });
export const VariableStart: TokenType = createToken({
  name: "VARIABLE",
  pattern: /\$\(\s*[A-Za-z_]\w*/,
  push_mode: "expression",
});
export const CallStart: TokenType = createToken({ name: "CALL", pattern: /\$[A-Za-z_]\w*\(/, push_mode: "expression" });
export const LParen: TokenType = symbol("LPAREN", "(", { push_mode: "expression" });
export const RParen: TokenType = symbol("RPAREN", ")", { pop_mode: true });
export const LBracket: TokenType = symbol("LBRACKET", "[");
export const RBracket: TokenType = symbol("RBRACKET", "]");
export const LBrace: TokenType = symbol("LBRACE", "{");
export const RBrace: TokenType = symbol("RBRACE", "}");
export const Comma: TokenType = symbol("COMMA", ",");
export const Colon: TokenType = symbol("COLON", ":");
export const DotDot: TokenType = symbol("RANGE", "..");
export const Pipe: TokenType = symbol("PIPE", "|", { categories: Operator });
export const Minus: TokenType = symbol("MINUS", "-", { categories: Operator });
export const Not: TokenType = symbol("NOT", "!");
export const Complement: TokenType = symbol("BITNOT", "~");
export const Dollar: TokenType = symbol("DOLLAR", "$");
const Symbolic = createToken({
  name: "SYMBOLIC_OPERATOR",
  pattern: /\|\||&&|<<|>>|[=!<>]=|[<>+*/%&^]/,
  categories: Operator,
});
const Space = createToken({ name: "SPACE", pattern: /[ \t\r\n\f\v\u00a0]+/, group: Lexer.SKIPPED });
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: Chevrotain needs the first character as an explicit range
export const Characters: TokenType = createToken({ name: "TEXT", pattern: /(?:\\[\s\S]|[\u0000-\uffff])[^$\\]*/ });
export const PlainCharacters: TokenType = createToken({ name: "PLAIN_TEXT", pattern: /[\u0000-\uffff][^$]*/ });
const Stray = createToken({ name: "STRAY", pattern: /[\u0000-\uffff]/ });
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

const modes = {
  text: [VariableStart, CallStart, Dollar, Characters],
  expression: [
    ...[Space, VariableStart, CallStart, RawString, QuotedString, WordOperator, Word, Integer, LParen, RParen],
    ...[
      LBracket,
      RBracket,
      LBrace,
      RBrace,
      Comma,
      Colon,
      DotDot,
      Symbolic,
      Pipe,
      Minus,
      Not,
      Complement,
      Stray,
      Operator,
    ],
  ],
};

/** For an engine to which a backslash is a character like any other. */
const modesWithoutEscapes = {
  text: modes.text.map((token) => (token === Characters ? PlainCharacters : token)),
  expression: modes.expression.map((token) => (token === QuotedString ? PlainString : token)),
};

export const EXPRESSION_VOCABULARY: TokenType[] = [
  ...new Set([...modes.text, ...modes.expression, PlainCharacters, PlainString]),
];

export const createExpressionLexer = (validate: boolean, escapes = true): Lexer =>
  new Lexer({ modes: escapes ? modes : modesWithoutEscapes, defaultMode: "expression" }, lexerOptions(validate));

const lexers = new Map<boolean, Lexer>();

export function lexExpression(text: string, mode: keyof typeof modes, escapes = true): IToken[] {
  const lexer = lexers.get(escapes) ?? createExpressionLexer(false, escapes);
  lexers.set(escapes, lexer);
  return lexer.tokenize(text, mode).tokens;
}
