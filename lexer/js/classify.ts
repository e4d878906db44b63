/** Decides which words are keywords and which brackets open arrow functions, so that the parser needs one token of lookahead. */
import type { IToken, TokenType } from "chevrotain";
import { REFUSED_WORDS, RESERVED_WORDS } from "../../grammar/js/keywords.js";
import { WORD_OPERATORS } from "../../grammar/operators.js";
import { breaksLine, endsOperand, startsOperand, tokenEnd } from "./neighbours.js";
import * as t from "./tokens.js";

interface Place {
  previous: IToken | undefined;
  next: IToken | undefined;
  afterNext: IToken | undefined;
  /** Whether the next token is on the word's line. */
  sameLine: boolean;
  inSwitch: boolean;
}

type Test = (place: Place) => boolean;

export const is = (token: IToken | undefined, ...types: TokenType[]): boolean =>
  token !== undefined && types.includes(token.tokenType);
const INFIX_WORDS: ReadonlySet<string> = new Set([...WORD_OPERATORS, "in", "of", "as", "instanceof"]);

const startsStatement: Test = ({ previous }) =>
  !previous ||
  endsOperand(previous) ||
  is(previous, t.Semicolon, t.LBrace, t.Colon, t.Else, t.Do, t.Try) ||
  ["break", "continue", "return", "catch", "except"].includes(previous.image);
/** A name follows, and is not itself an operator as in `class has 'x'`. */
const beforeName: Test = ({ next, afterNext }) =>
  next?.tokenType === t.Name && !(INFIX_WORDS.has(next.image) && startsOperand(afterNext));
const beforeValue: Test = (place) =>
  place.sameLine && (beforeName(place) || is(place.next, t.NumberLiteral, t.StringLiteral, t.TemplateStart, t.LBrace));
const beforeParen: Test = ({ next }) => is(next, t.LParen);
const infix: Test = ({ previous, next }) => endsOperand(previous) && startsOperand(next);
const opensStatement: Test = (place) => startsStatement(place) && (beforeName(place) || is(place.next, t.LBrace));
const declares: Test = (place) =>
  beforeName(place) ||
  (is(place.next, t.Name) && place.afterNext?.image === "of") ||
  is(place.next, t.LBrace) ||
  // `var[0] = 1` sets a key of a variable named `var`.
  (is(place.next, t.LBracket) &&
    !is(place.afterNext, t.NumberLiteral, t.StringLiteral) &&
    (startsStatement(place) || is(place.previous, t.LParen, t.Export)));

const TESTS: ReadonlyMap<string, Test> = new Map<string, Test>([
  ...RESERVED_WORDS.map((word): [string, Test] => [word, () => true]),
  ...REFUSED_WORDS.map((word): [string, Test] => [word, beforeValue]),
  ...[...INFIX_WORDS].map((word): [string, Test] => [word, infix]),
  ["let", declares],
  ["var", declares],
  ["const", declares],
  ["while", (place) => startsStatement(place) && beforeParen(place)],
  ["switch", (place) => startsStatement(place) && beforeParen(place)],
  ["do", (place) => opensStatement(place) || (startsStatement(place) && is(place.next, t.Semicolon))],
  ["case", (place) => place.inSwitch && startsStatement(place) && startsOperand(place.next)],
  ["default", (place) => (place.inSwitch && is(place.next, t.Colon)) || is(place.previous, t.Export)],
  [
    "continue",
    (place) =>
      startsStatement(place) && (!place.next || is(place.next, t.Semicolon, t.RBrace, t.Name) || !place.sameLine),
  ],
  ["catch", (place) => opensStatement(place) || (startsStatement(place) && beforeParen(place))],
  ["except", (place) => opensStatement(place) || (startsStatement(place) && beforeParen(place))],
  ["finally", opensStatement],
  ["class", (place) => beforeValue(place) || (place.sameLine && is(place.next, t.LBrace))],
  ["async", (place) => beforeValue(place) || (beforeParen(place) && is(place.previous, t.Assign, t.LParen))],
  ["typeof", (place) => beforeValue(place) || beforeParen(place)],
  ["with", (place) => startsStatement(place) && beforeParen(place) && !is(place.afterNext, t.RParen)],
  ["void", (place) => beforeValue(place) || beforeParen(place)],
  ["import", (place) => beforeName(place) || is(place.next, t.LParen, t.StringLiteral, t.LBrace, t.Star)],
  ["require", beforeParen],
  ["export", (place) => opensStatement(place) || (startsStatement(place) && is(place.next, t.Star))],
]);

export function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
}

/** Returns whether every round and curly bracket is closed. */
export function classify(tokens: IToken[], text: string): boolean {
  const openParens: number[] = [];
  const braceIsSwitch: boolean[] = [];
  let lastClosedParen = 0;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const type = token.tokenType;
    if (type === t.Name) {
      const test = TESTS.get(token.image);
      if (!test) continue;
      const previous = tokens[at - 1];
      const next = tokens[at + 1];
      if (is(previous, t.Dot, t.FunctionKeyword)) continue;
      const sameLine = next !== undefined && !breaksLine(text, tokenEnd(token), next.startOffset);
      const inSwitch = braceIsSwitch.at(-1) === true;
      if (test({ previous, next, afterNext: tokens[at + 2], sameLine, inSwitch })) {
        retype(token, t.KEYWORDS.get(token.image) ?? t.Refused);
      }
    } else if (type === t.LParen) openParens.push(at);
    else if (type === t.RParen) lastClosedParen = openParens.pop() ?? at;
    else if (type === t.LBrace || type === t.Substitution) {
      braceIsSwitch.push(is(tokens[at - 1], t.RParen) && is(tokens[lastClosedParen - 1], t.Switch));
    } else if (type === t.RBrace) braceIsSwitch.pop();
    else if (type === t.Arrow) {
      if (is(tokens[at - 1], t.Name)) retype(tokens[at - 1], t.ArrowParameter);
      else if (is(tokens[at - 1], t.RParen) && is(tokens[lastClosedParen], t.LParen))
        retype(tokens[lastClosedParen], t.ArrowParen);
    }
  }
  return openParens.length === 0 && braceIsSwitch.length === 0;
}
