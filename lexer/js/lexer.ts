import { type IToken, Lexer, type TokenType } from "chevrotain";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { curlyQuotes, strayCharacter, unterminated } from "../../grammar/diagnostics/syntax.js";
import { isJsxFile } from "../../grammar/js/dialects.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { lexerOptions } from "../options.js";
import { lexerFrom } from "../recorded-lexer.js";
import * as recordings from "../recordings.js";
import { classify } from "./classify.js";
import * as jsx from "./jsx-tokens.js";
import { tokenEnd } from "./neighbours.js";
import { RegexLiteral } from "./regex-token.js";
import * as t from "./tokens.js";

const modes = {
  code: [
    ...[
      t.Space,
      t.RareSpace,
      t.Name,
      t.Comment,
      t.OpenComment,
      RegexLiteral,
      t.StringLiteral,
      t.OpenString,
      t.TemplateStart,
    ],
    ...[...t.PUNCTUATION, t.CurlyString, t.Stray, ...t.CATEGORIES],
  ],
  template: [t.TemplateEnd, t.Substitution, t.TemplateText],
};

const jsxModes = {
  ...modes,
  code: [jsx.JsxStart, ...modes.code],
  tag: [
    t.Space,
    t.RareSpace,
    t.Comment,
    jsx.JsxName,
    jsx.JsxEquals,
    jsx.JsxString,
    t.LBrace,
    jsx.JsxEmptyEnd,
    jsx.JsxTagEnd,
    t.Stray,
  ],
  children: [jsx.JsxClose, jsx.JsxChild, t.LBrace, jsx.JsxText],
};

export const JS_VOCABULARY: TokenType[] = [...new Set([...Object.values(jsxModes).flat(), jsx.Jsx, jsx.JsxOpen])];

export const createJsLexer = (validate: boolean): Lexer =>
  new Lexer({ modes, defaultMode: "code" }, lexerOptions(validate));

export const createJsxLexer = (validate: boolean): Lexer =>
  new Lexer({ modes: jsxModes, defaultMode: "code" }, lexerOptions(validate));

const lexers = new Map<typeof createJsLexer, Lexer>();

/** Offsets in the result are relative to the file. */
export function lexJs(
  file: SourceFile,
  classifier = classify,
): { tokens: IToken[]; comments: IToken[]; isBalanced: boolean } {
  const create = isJsxFile(file.name) ? createJsxLexer : createJsLexer;
  const recording = create === createJsLexer ? recordings.code : recordings.codeWithJsx;
  const lexer = lexers.get(create) ?? (recording ? lexerFrom(recording, JS_VOCABULARY, "code") : create(false));
  lexers.set(create, lexer);
  // Every character matches some token, so the only error is an unmatched `}`, which the parser reports.
  const { tokens, groups } = lexer.tokenize(file.text);
  return { tokens, comments: groups.comments, isBalanced: classifier(tokens, file.text) };
}

/** What is wrong with a token that stands for a mistake. */
export function tokenProblem(token: IToken, base: number): Problem | undefined {
  const { image } = token;
  const span = { start: base + token.startOffset, end: base + tokenEnd(token) };
  const opening = { start: span.start, end: span.start + 1 };
  switch (token.tokenType) {
    case t.Stray:
      return strayCharacter(span, image);
    case t.OpenString:
      return unterminated(opening, "string", `a matching \`${image[0]}\``);
    case t.OpenComment:
      return unterminated(opening, "comment", "`*/`");
    case t.CurlyString: {
      const quote = "“”„".includes(image[0]) ? '"' : "'";
      const text = image.slice(1, -1);
      // Where the text holds an apostrophe or a backslash, its end is only a guess.
      return curlyQuotes(
        span,
        quote + text.replaceAll(quote, `\\${quote}`) + quote,
        !(quote === "'" ? /['’]|\\$/ : /\\$/).test(text),
      );
    }
    default:
      return undefined;
  }
}
