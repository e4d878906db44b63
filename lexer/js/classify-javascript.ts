/** As `classify.ts`, for the javascript dialect, whose keywords are JavaScript's own. */
import type { IToken, TokenType } from "chevrotain";
import { type Dialect, isTypeScriptFile } from "../../grammar/js/dialects.js";
import { WORD_OPERATORS } from "../../grammar/operators.js";
import { classify, is, retype } from "./classify.js";
import { breaksLine, endsOperand, startsOperand, tokenEnd } from "./neighbours.js";
import * as t from "./tokens.js";

const REFUSED = ["class", "this", "super", "await", "yield", "with", "enum", "debugger"];
const CONTEXTUAL = ["of", "as", "require", "except", ...WORD_OPERATORS];

let reserved: ReadonlyMap<string, TokenType> | undefined;

const reservedWords = (): ReadonlyMap<string, TokenType> =>
  new Map([
    ...[...t.KEYWORDS].filter(([word]) => !CONTEXTUAL.includes(word)),
    ...REFUSED.map((word): [string, TokenType] => [word, t.RefusedWord]),
    ...Object.entries({ new: t.New, throw: t.Throw, finally: t.Finally, instanceof: t.InstanceOf }),
    ...Object.entries({ typeof: t.Inspecting, delete: t.Inspecting }),
  ]);

const OPERATORS: Readonly<Record<string, TokenType>> = { "**": t.Power, "**=": t.PowerAssign, "?.": t.OptionalDot };

/** Angle brackets hold types if they close before a call's bracket, with nothing in them that only an expression has. */
function holdsTypes(tokens: IToken[], from: number): boolean {
  let angles = 0;
  let brackets = 0;
  for (let at = from; at < Math.min(tokens.length, from + 200); at++) {
    const { image, tokenType } = tokens[at];
    if (image === "<") angles++;
    else if (/^>+$/.test(image)) angles -= image.length;
    else if ("([{".includes(image)) brackets++;
    else if (")]}".includes(image)) brackets--;
    else if (image === ";" ? brackets === 0 : !/^[\w$'"`]|^(?:[,.|&:?=]|=>|\.\.\.)$/.test(image) || tokenType === t.If)
      return false;
    if (brackets < 0 || angles <= 0) return brackets === 0 && angles === 0 && tokens[at + 1]?.image === "(";
  }
  return false;
}

function contextualType(tokens: IToken[], at: number, text: string, hasTypes: boolean): TokenType | undefined {
  const [previous, token, next, afterNext] = [tokens[at - 1], tokens[at], tokens[at + 1], tokens[at + 2]];
  const word = token.image;
  const joins = (left: IToken | undefined, right: IToken | undefined): boolean =>
    left !== undefined && right !== undefined && !breaksLine(text, tokenEnd(left), right.startOffset);
  const isInfix = (): boolean => joins(previous, token) && (endsOperand(previous) || is(previous, t.NonNull));
  const followsType = (): boolean =>
    is(tokens[at - 2], t.As) ? previous.image === "const" : /^>+$/.test(previous?.image ?? "") && is(next, t.Name);
  if (word === "of")
    return endsOperand(previous) && startsOperand(next) && !is(next, t.LParen) ? t.Of : isInfix() ? t.Of : undefined;
  if (word === "as" || word === "satisfies")
    return isInfix() || (word === "as" && is(previous, t.Star, t.Default)) || (hasTypes && followsType())
      ? t.As
      : undefined;
  if (WORD_OPERATORS.has(word))
    return isInfix() && joins(token, next) && startsOperand(next) && !is(next, t.LParen)
      ? t.KEYWORDS.get(word)
      : undefined;
  if (word === "except") return is(previous, t.RBrace) && is(next, t.LBrace) ? t.KEYWORDS.get(word) : undefined;
  if (!joins(token, next)) return undefined;
  if (word === "async") return is(next, t.Name) && !["as", "in", "of"].includes(next.image) ? t.RefusedWord : undefined;
  if (!hasTypes || !is(next, t.Name) || is(previous, t.Import)) return undefined;
  if (word === "namespace" || word === "abstract")
    return is(afterNext, t.LBrace, t.Name) && next.image !== "as" ? t.RefusedWord : undefined;
  const declares =
    word === "declare"
      ? /^(?:const|let|var|function|global|module|namespace|type|interface)$/.test(next.image)
      : word === "type"
        ? /^[=<]$/.test(afterNext?.image ?? "")
        : word === "interface" && /^(?:[{<]|extends)$/.test(afterNext?.image ?? "");
  return declares ? t.TypeWord : undefined;
}

const CONTEXTUAL_WORD =
  /^(?:of|as|satisfies|has(?:_i)?|matches(?:_i)?|except|async|namespace|abstract|declare|type|interface)$/;

function classifyJavaScript(tokens: IToken[], text: string, hasTypes: boolean): boolean {
  reserved ??= reservedWords();
  const openParens: number[] = [];
  let braces = 0;
  let lastClosedParen = 0;
  /** Whether the token before this one ends a value, and not the head of a statement. */
  const followsValue = (at: number): boolean =>
    (endsOperand(tokens[at - 1]) || is(tokens[at - 1], t.NonNull)) &&
    !(is(tokens[at - 1], t.RParen) && is(tokens[lastClosedParen - 1], t.If, t.While, t.For));
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const { tokenType: type, image } = token;
    const previous = tokens[at - 1];
    if (type === t.Name) {
      if (is(previous, t.Dot, t.OptionalDot)) continue;
      const keyword =
        reserved.get(image) ?? (CONTEXTUAL_WORD.test(image) && contextualType(tokens, at, text, hasTypes));
      if (keyword) retype(token, keyword);
    } else if (type === t.LParen) openParens.push(at);
    else if (type === t.RParen) lastClosedParen = openParens.pop() ?? at;
    else if (type === t.LBrace || type === t.Substitution) braces++;
    else if (type === t.RBrace) braces--;
    else if (type === t.Refused) retype(token, OPERATORS[image]);
    else if (type === t.Arrow) {
      const head = is(previous, t.RParen) ? lastClosedParen : at - 1;
      if (is(tokens[head], t.Name, t.LParen)) retype(tokens[head], head === at - 1 ? t.ArrowParameter : t.ArrowParen);
      if (tokens[head - 1]?.image === "async") retype(tokens[head - 1], t.RefusedWord);
    } else if (hasTypes && type.name === "NOT") {
      if (followsValue(at) && !is(previous, t.RBrace) && !breaksLine(text, tokenEnd(previous), token.startOffset))
        retype(token, t.NonNull);
    } else if (hasTypes && type.name === "LESS" && holdsTypes(tokens, at))
      retype(token, followsValue(at) || is(previous, t.OptionalDot) ? t.TypeArguments : t.TypeParameters);
  }
  return openParens.length === 0 && braces === 0;
}

export const classifierFor = (filename: string, dialect: Dialect): typeof classify =>
  dialect === "js2esi" ? classify : (tokens, text) => classifyJavaScript(tokens, text, isTypeScriptFile(filename));
