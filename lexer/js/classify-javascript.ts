/** As `classify.ts`, for the javascript dialect, whose keywords are JavaScript's own. */
import type { IToken, TokenType } from "chevrotain";
import { WORD_OPERATORS } from "../../grammar/operators.js";
import { is, retype } from "./classify.js";
import { breaksLine, endsOperand, startsOperand, tokenEnd } from "./neighbours.js";
import * as t from "./tokens.js";

const CONTEXTUAL = ["of", "as", "require", "except", ...WORD_OPERATORS];

let reserved: ReadonlyMap<string, TokenType> | undefined;

const reservedWords = (): ReadonlyMap<string, TokenType> =>
  new Map([
    ...[...t.KEYWORDS].filter(([word]) => !CONTEXTUAL.includes(word)),
    ...Object.entries({ class: t.Class, enum: t.Enum, yield: t.Yield, with: t.RefusedWord }),
    ...Object.entries({ new: t.New, throw: t.Throw, finally: t.Finally, instanceof: t.InstanceOf }),
    ...Object.entries({ typeof: t.Inspecting, delete: t.Inspecting, await: t.Inspecting }),
  ]);

const OPERATORS: Readonly<Record<string, TokenType>> = { "**": t.Power, "**=": t.PowerAssign, "?.": t.OptionalDot };

const IN_TYPES = /^[\w$'"`\u0080-\uffff]|^(?:[,.|&:?=-]|=>|\.\.\.)$/;

/** The index of the token after angle brackets that have nothing in them that only an expression has, or 0. */
function afterTypes(tokens: IToken[], from: number): number {
  let angles = 0;
  let brackets = 0;
  for (let at = from; at < Math.min(tokens.length, from + 1000); at++) {
    const { image, tokenType } = tokens[at];
    if (tokenType === t.TemplateText) continue;
    if (image === "<") angles++;
    else if (/^>+$/.test(image)) angles -= image.length;
    else if (/^(?:[([{]|\$\{)$/.test(image)) brackets++;
    else if (/^[)\]}]$/.test(image)) brackets--;
    else if (image === ";" || image === "+" ? brackets === 0 : !IN_TYPES.test(image)) return 0;
    if (brackets < 0 || angles <= 0) return brackets === 0 && angles === 0 ? at + 1 : 0;
  }
  return 0;
}

/** What a `<` is in TypeScript. After a value, it holds types unless an operand follows them, as in `a < b > c`. */
function angleType(tokens: IToken[], at: number, text: string, followsValue: boolean): TokenType | undefined {
  const after = afterTypes(tokens, at);
  if (after === 0) return undefined;
  if (!followsValue) return t.TypeParameters;
  const next = tokens[after];
  const endsExpression =
    !next ||
    /^(?:[(`)\]},;:?]|\?[.?]|[!=]==?|&&|\|\||as|satisfies)$/.test(next.image) ||
    (is(next, t.Name) && breaksLine(text, tokenEnd(tokens[after - 1]), next.startOffset));
  return endsExpression ? t.TypeArguments : undefined;
}

/** Whether the bracket opens the parameters of `(…): T =>`. */
function isTypedArrow(tokens: IToken[], from: number): boolean {
  let open = 0;
  const closer = tokens.slice(from, from + 1000).findIndex(({ image }) => {
    open += Number(image === "(") - Number(image === ")");
    return open === 0;
  });
  return (
    tokens[from + closer + 1]?.image === ":" && tokens[from - 2]?.image !== "?" && tokens[from - 2]?.image !== "case"
  );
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
  if (word === "async" && is(next, t.LParen))
    return hasTypes && isTypedArrow(tokens, at + 1) ? t.AsyncArrow : undefined;
  if (word === "async")
    return next.image === "function"
      ? t.AsyncFunction
      : hasTypes && next.image === "<" && afterTypes(tokens, at + 1) > 0
        ? t.AsyncArrow
        : undefined;
  if (!hasTypes || !is(next, t.Name) || is(previous, t.Import)) return undefined;
  if (word === "abstract") return next.image === "class" ? t.Class : undefined;
  const declares =
    word === "declare"
      ? /^(?:const|let|var|function|async|global|module|namespace|type|interface|enum|class|abstract)$/.test(next.image)
      : word === "type"
        ? /^[=<]$/.test(afterNext?.image ?? "")
        : word === "interface"
          ? /^(?:[{<]|extends)$/.test(afterNext?.image ?? "")
          : /^[{.]$/.test(afterNext?.image ?? "") && !/^(?:as|in|of|satisfies|instanceof)$/.test(next.image);
  return declares ? t.TypeWord : undefined;
}

/** A keyword that the next token makes part of something else: `new.target`, `import(…)`, `const enum`. */
function startsOther(word: string, next: IToken | undefined): TokenType | undefined {
  if (word === "const") return next?.image === "enum" ? t.Enum : undefined;
  return (word === "new" && is(next, t.Dot)) || (word === "import" && is(next, t.Dot, t.LParen)) ? t.Name : undefined;
}

const CONTEXTUAL_WORD =
  /^(?:of|as|satisfies|has(?:_i)?|matches(?:_i)?|except|async|namespace|module|abstract|declare|type|interface)$/;

export function classifyJavaScript(tokens: IToken[], text: string, hasTypes: boolean): boolean {
  reserved ??= reservedWords();
  const openParens: number[] = [];
  let braces = 0;
  let lastClosedParen = 0;
  /** Whether the token before this one ends a value, and not the head of a statement. */
  const followsValue = (at: number): boolean =>
    tokens[at - 1]?.image !== "extends" &&
    (endsOperand(tokens[at - 1]) || is(tokens[at - 1], t.NonNull)) &&
    !(is(tokens[at - 1], t.RParen) && is(tokens[lastClosedParen - 1], t.If, t.While, t.For));
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const { tokenType: type, image } = token;
    const previous = tokens[at - 1];
    if (type === t.Name) {
      if (is(previous, t.Dot, t.OptionalDot)) continue;
      const keyword =
        startsOther(image, tokens[at + 1]) ??
        reserved.get(image) ??
        (CONTEXTUAL_WORD.test(image) && contextualType(tokens, at, text, hasTypes));
      if (keyword) retype(token, keyword);
    } else if (type === t.LParen) openParens.push(at);
    else if (type === t.RParen) lastClosedParen = openParens.pop() ?? at;
    else if (type === t.LBrace || type === t.Substitution) braces++;
    else if (type === t.RBrace) braces--;
    else if (type === t.Refused) retype(token, OPERATORS[image]);
    else if (type === t.Arrow) {
      const head = is(previous, t.RParen) ? lastClosedParen : at - 1;
      if (is(tokens[head], t.Name, t.LParen)) retype(tokens[head], head === at - 1 ? t.ArrowParameter : t.ArrowParen);
      if (
        tokens[head - 1]?.image === "async" &&
        !breaksLine(text, tokenEnd(tokens[head - 1]), tokens[head].startOffset)
      )
        retype(tokens[head - 1], t.AsyncArrow);
    } else if (hasTypes && type.name === "NOT") {
      if (followsValue(at) && !is(previous, t.RBrace) && !breaksLine(text, tokenEnd(previous), token.startOffset))
        retype(token, t.NonNull);
    } else if (hasTypes && type.name === "LESS")
      retype(token, angleType(tokens, at, text, followsValue(at) || is(previous, t.OptionalDot)) ?? type);
  }
  return openParens.length === 0 && braces === 0;
}
