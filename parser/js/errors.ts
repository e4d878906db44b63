/** Words syntax errors for people, and finds where parsing can go on. */

import { EOF, type IToken, type TokenType, tokenMatcher } from "chevrotain";
import { type Problem, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { notJavaScript, notSupported } from "../../grammar/diagnostics/javascript.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import { misspeltKeyword, unexpected, unterminated } from "../../grammar/diagnostics/syntax.js";
import { type Feature, unsupported } from "../../grammar/diagnostics/unsupported.js";
import type { Span } from "../../grammar/source/span.js";
import { tokenProblem } from "../../lexer/js/lexer.js";
import { breaksLine, endsOperand, tokenEnd } from "../../lexer/js/neighbours.js";
import * as t from "../../lexer/js/tokens.js";

export const END_OF_STATEMENT = "the end of the statement";

const CLOSERS: ReadonlyMap<TokenType, string> = new Map([
  [t.LParen, "`)`"],
  [t.ArrowParen, "`)`"],
  [t.LBracket, "`]`"],
  [t.LBrace, "`}`"],
  [t.Substitution, "`}`"],
  [t.TemplateStart, "a backtick"],
]);
const CLOSING: ReadonlySet<TokenType> = new Set([t.RParen, t.RBracket, t.RBrace, t.TemplateEnd]);
const STATEMENT_WORDS = ["function", "return", "const", "let", "var", "else", "while", "switch", "import", "export"];

export interface Failure {
  tokens: IToken[];
  /** The index of the failed statement's first token, and of the token that did not fit. */
  first: number;
  at: number;
  expected: string;
  text: string;
  base: number;
}

function innermostOpen({ tokens, first, at }: Failure): IToken | undefined {
  const open: IToken[] = [];
  for (const token of tokens.slice(first, at)) {
    if (CLOSERS.has(token.tokenType)) open.push(token);
    else if (CLOSING.has(token.tokenType)) open.pop();
  }
  return open.at(-1);
}

function hintFor({ expected, text }: Failure, token: IToken | undefined, previous: IToken | undefined): string {
  if (token?.tokenType === t.Else) return "This `else` has no `if`. Check the braces and semicolons before it.";
  if (token && tokenMatcher(token, t.Handler)) return `This \`${token.image}\` has no \`try\`.`;
  if (
    token?.image === "<" &&
    /^(?:an expression|a statement)/.test(expected) &&
    /[A-Za-z>]/.test(text.charAt(token.startOffset + 1))
  )
    return "For JSX, name the file `.jsx` or `.tsx`, and start it with `'use javascript';`.";
  if (token?.tokenType === t.DotDot) return "A range stands inside a list: `[1..5]`.";
  if (token && tokenMatcher(token, t.Word) && token.tokenType !== t.Name && /a name|an expression/.test(expected)) {
    return `\`${token.image}\` is a keyword here. For an ESI name spelt that way, write \`$${token.image}\`.`;
  }
  if (expected === END_OF_STATEMENT || expected === "a statement") {
    if (token && CLOSING.has(token.tokenType)) return "It closes nothing. Remove it, or add the bracket that opens it.";
    return "Put an operator between two values, and a `;` or a line break between two statements.";
  }
  return previous ? `Something is missing after ${quoted(previous.image)}.` : "Remove it.";
}

export function explainFailure(failure: Failure): Problem {
  const { tokens, first, at, expected, text, base } = failure;
  const spanOf = (token: IToken): Span => ({ start: base + token.startOffset, end: base + tokenEnd(token) });
  const token: IToken | undefined = tokens[at];
  const previous: IToken | undefined = tokens[at - 1];
  if (!token) {
    const open = innermostOpen(failure);
    if (open)
      return unterminated(
        spanOf(open),
        open.tokenType === t.TemplateStart ? "template" : quoted(open.image),
        CLOSERS.get(open.tokenType) ?? "",
      );
    const end = base + (previous ? tokenEnd(previous) : 0);
    return unexpected({ start: end, end }, expected, "the end of the file", hintFor(failure, token, previous));
  }
  const own = tokenProblem(token, base);
  if (own) return own;
  if (token.tokenType === t.Refused) return unsupported(spanOf(token), token.image.replace("=", "") as Feature);
  if (token.tokenType === t.PrivateName)
    return notJavaScript({ start: spanOf(token).start, end: spanOf(token).start + 1 }, "A `#` comment", "//");
  if (token.tokenType === t.RefusedWord) return notSupported(spanOf(token), "with");
  if (token.tokenType === t.Require || token.tokenType === t.Import)
    return unsupported(spanOf(token), "dynamic-import");
  // Strings may span lines, so a forgotten quote swallows everything up to the next one.
  const runaway = tokens
    .slice(Math.max(first, at - 8), at)
    .find((each) => each.tokenType === t.StringLiteral && breaksLine(text, each.startOffset, tokenEnd(each)));
  if (runaway && tokens.at(-1)?.tokenType === t.OpenString) {
    return unterminated(
      { start: base + runaway.startOffset, end: base + runaway.startOffset + 1 },
      "string",
      "a quote on the same line",
    );
  }
  const keyword = at === first + 1 && previous.tokenType === t.Name && closest(previous.image, STATEMENT_WORDS);
  if (keyword) return misspeltKeyword(spanOf(previous), previous.image, keyword);
  return unexpected(spanOf(token), expected, quoted(token.image), hintFor(failure, token, previous));
}

/** The index of the first token of the statement after the failed one. Always past `first`. */
export function resumePoint({ tokens, first, at, text }: Failure): number {
  const inLoopHead = tokens[first].tokenType === t.For;
  let braces = 0;
  const brackets: IToken[] = [];
  for (let index = first; index < tokens.length; index++) {
    const token = tokens[index];
    const type = token.tokenType;
    const previous = tokens[index - 1];
    if (index > first && index >= at && braces === 0) {
      if (type === t.RBrace) return index;
      const ended = previous.tokenType === t.Semicolon && !(inLoopHead && brackets.length > 0);
      const lineEnded =
        endsOperand(previous) &&
        (brackets.length === 0 || index === at) &&
        tokenMatcher(token, t.Word) &&
        breaksLine(text, tokenEnd(previous), token.startOffset);
      const continues = type === t.Else || token.image === "finally" || tokenMatcher(token, t.Handler);
      if ((ended || lineEnded) && !continues) return index;
    }
    if (type === t.LBrace || type === t.Substitution) braces++;
    else if (type === t.RBrace) braces = Math.max(braces - 1, 0);
    else if (CLOSERS.has(type)) brackets.push(token);
    else if (
      CLOSING.has(type) &&
      (index !== at || CLOSERS.get(brackets[brackets.length - 1]?.tokenType) === quoted(token.image))
    )
      brackets.pop();
  }
  return tokens.length;
}

export const isEnd = (token: IToken): boolean => token.tokenType === EOF;
