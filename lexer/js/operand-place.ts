/** Whether an operand may start at the next character, which makes a slash a regex and `<` a tag. Keywords are still names. */
import type { IToken, TokenType } from "chevrotain";
import { endsOperand, tokenEnd } from "./neighbours.js";
import * as t from "./tokens.js";

const BEFORE_AN_OPERAND =
  /^(?:return|case|else|void|typeof|throw|in|instanceof|new|delete|do|yield|await|default|extends)$/;
const BEFORE_A_HEAD = /^(?:if|while|for|with)$/;
/** After any other token, a brace opens a block or the body of a function. */
const BEFORE_AN_OBJECT = /^(?:[-+*/%&|^<=!~?,([]+|\$\{|\.\.\.|return|typeof|void|in|of|case|yield)$/;
/** Keeps deep brackets from taking quadratic time. */
const FARTHEST_OPENER = 2000;

const isKeyword = (tokens: IToken[], at: number, words: RegExp): boolean =>
  words.test(tokens[at]?.image ?? "") && !/^\??\.$/.test(tokens[at - 1]?.image ?? "");

/** The index of the token before the bracket that this one closes, or -1. */
function beforeOpener(tokens: IToken[], closer: number, ...openers: TokenType[]): number {
  let open = 0;
  for (let at = closer; at >= Math.max(closer - FARTHEST_OPENER, 0); at--) {
    const type = tokens[at].tokenType;
    open += Number(type === tokens[closer].tokenType) - Number(openers.includes(type));
    if (open === 0) return at - 1;
  }
  return -1;
}

/** By JavaScript's grammar. `last` is the index of the token before the place. */
export function isOperandPlace(tokens: IToken[], last = tokens.length - 1): boolean {
  const previous = tokens[last];
  switch (previous?.tokenType) {
    case undefined:
      return true;
    case t.RParen:
      return isKeyword(tokens, beforeOpener(tokens, last, t.LParen), BEFORE_A_HEAD);
    case t.RBrace:
      return !isKeyword(tokens, beforeOpener(tokens, last, t.LBrace, t.Substitution), BEFORE_AN_OBJECT);
  }
  // TypeScript's `x! / 2`.
  const asserted = previous.image === "!" && tokens[last - 1];
  if (asserted && endsOperand(asserted) && tokenEnd(asserted) === previous.startOffset)
    return isOperandPlace(tokens, last - 1);
  if (previous.image === "of") return endsOperand(tokens[last - 1]) && !isKeyword(tokens, last - 1, BEFORE_AN_OPERAND);
  return (
    !(endsOperand(previous) || /^JSX_(?:CLOSE|EMPTY_END)$/.test(previous.tokenType.name)) ||
    isKeyword(tokens, last, BEFORE_AN_OPERAND)
  );
}
