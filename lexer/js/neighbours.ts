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
  t.PrivateName,
]);
const OPERAND_STARTS: ReadonlySet<TokenType> = new Set([...VALUES, t.LParen, t.LBracket, t.LBrace, t.TemplateStart]);
/** The types that are defined in terms of these tests, and so are known by name. */
const OTHER_VALUES: ReadonlySet<string> = new Set(["REGEX", "JS_REGEX", "JS_SYMBOL", "JS_NUMBER"]);
const isOtherValue = (token: IToken): boolean => OTHER_VALUES.has(token.tokenType.name);

export const endsOperand = (token: IToken | undefined): boolean =>
  token !== undefined &&
  (OPERAND_ENDS.has(token.tokenType) || token.image === "true" || token.image === "false" || isOtherValue(token));

export const startsOperand = (token: IToken | undefined): boolean =>
  token !== undefined && (OPERAND_STARTS.has(token.tokenType) || /^[-+!~]$/.test(token.image) || isOtherValue(token));

export const tokenEnd = (token: IToken): number => token.startOffset + token.image.length;

/** Whether a line ends between two offsets of a text that `layoutOf` gave. */
export function breaksLine(text: string, from: number, to: number): boolean {
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || code === 13) return true;
  }
  return false;
}
