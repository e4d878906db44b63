import type { IToken, TokenType } from "chevrotain";
import * as t from "./tokens.js";

const VALUES: TokenType[] = [t.Name, t.NumberLiteral, t.StringLiteral];
const OPERAND_ENDS: ReadonlySet<TokenType> = new Set([
  ...VALUES,
  t.RParen,
  t.RBracket,
  t.RBrace,
  t.TemplateEnd,
  t.Step,
]);
const OPERAND_STARTS: ReadonlySet<TokenType> = new Set([...VALUES, t.LParen, t.LBracket, t.LBrace, t.TemplateStart]);
const isRegex = (token: IToken): boolean => token.tokenType.name === "REGEX";

export const endsOperand = (token: IToken | undefined): boolean =>
  token !== undefined &&
  (OPERAND_ENDS.has(token.tokenType) || token.image === "true" || token.image === "false" || isRegex(token));

const WORDS_BEFORE_AN_OPERAND: ReadonlySet<string> = new Set(["return", "case", "else", "void", "typeof", "throw"]);

/** While lexing, when words have not yet been told from keywords. */
export const expectsOperand = (previous: IToken | undefined): boolean =>
  !previous || !endsOperand(previous) || WORDS_BEFORE_AN_OPERAND.has(previous.image);

export const startsOperand = (token: IToken | undefined): boolean =>
  token !== undefined && (OPERAND_STARTS.has(token.tokenType) || /^[-+!~]$/.test(token.image) || isRegex(token));

export const tokenEnd = (token: IToken): number => token.startOffset + token.image.length;

/** Whether a line ends between two offsets of a text. */
export function breaksLine(text: string, from: number, to: number): boolean {
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || code === 13) return true;
  }
  return false;
}
