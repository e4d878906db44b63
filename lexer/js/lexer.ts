import { type IToken, Lexer, type TokenType } from "chevrotain";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { curlyQuotes, strayCharacter, unterminated } from "../../grammar/diagnostics/syntax.js";
import { type Dialect, isJsxFile, isTypeScriptFile, layoutOf } from "../../grammar/js/dialects.js";
import { isIdentifierName, unescapeName } from "../../grammar/js/names.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import { lexerOptions } from "../options.js";
import { lexerFrom } from "../recorded-lexer.js";
import { javascript, javascriptWithJsx, js2esi } from "../recordings.js";
import { classify } from "./classify.js";
import { classifyJavaScript } from "./classify-javascript.js";
import { JAVASCRIPT_TOKENS, settleTypes } from "./javascript-tokens.js";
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

const inJavaScript = (types: TokenType[]): TokenType[] => types.map((type) => JAVASCRIPT_TOKENS.get(type) ?? type);

const MODES = {
  js2esi: modes,
  javascript: { ...modes, code: inJavaScript(modes.code) },
  javascriptWithJsx: {
    ...modes,
    code: [jsx.JsxStart, ...inJavaScript(modes.code)],
    tag: [
      ...inJavaScript([t.Space, t.RareSpace, t.Comment]),
      ...[jsx.JsxName, jsx.JsxEquals, jsx.JsxString, t.LBrace, jsx.JsxEmptyEnd, jsx.JsxTagEnd, t.Stray],
    ],
    children: [jsx.JsxClose, jsx.JsxChild, t.LBrace, jsx.JsxText],
  },
};

type LexerName = keyof typeof MODES;

export const LEXER_NAMES = Object.keys(MODES) as LexerName[];

export const JS_VOCABULARY: TokenType[] = [
  ...new Set([...modes.code, ...Object.values(MODES.javascriptWithJsx).flat(), jsx.Jsx, jsx.JsxOpen]),
];

export const createJsLexer = (name: LexerName, validate: boolean): Lexer =>
  new Lexer({ modes: MODES[name], defaultMode: "code" }, lexerOptions(validate));

const lexers = new Map<LexerName, Lexer>();

/** Offsets in the result are relative to the file. */
export function lexJs(
  file: SourceFile,
  dialect: Dialect,
): { tokens: IToken[]; comments: IToken[]; isBalanced: boolean } {
  const name = dialect === "javascript" && isJsxFile(file.name) ? "javascriptWithJsx" : dialect;
  const recording = { js2esi, javascript, javascriptWithJsx }[name];
  const lexer =
    lexers.get(name) ?? (recording ? lexerFrom(recording, JS_VOCABULARY, "code") : createJsLexer(name, false));
  lexers.set(name, lexer);
  // Every character matches some token, so the only error is an unmatched `}`, which the parser reports.
  const { tokens, groups } = lexer.tokenize(file.text);
  const { comments } = groups;
  if (dialect === "js2esi") return { tokens, comments, isBalanced: classify(tokens, file.text) };
  settleTypes(tokens);
  settleTypes(comments);
  const isBalanced = classifyJavaScript(tokens, layoutOf(file.text, dialect), isTypeScriptFile(file.name));
  return { tokens, comments, isBalanced };
}

/** What is wrong with a token that stands for a mistake. */
export function tokenProblem(token: IToken, base: number): Problem | undefined {
  const { image } = token;
  const span = { start: base + token.startOffset, end: base + tokenEnd(token) };
  const opening = { start: span.start, end: span.start + 1 };
  switch (token.tokenType) {
    case t.Stray: {
      // A name is a stray if one of its characters is.
      const characters = [...unescapeName(image)];
      const stray = characters.find((each, at) => !isIdentifierName(at === 0 ? each : `a${each}`));
      return strayCharacter(span, stray ?? characters[0]);
    }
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
