/** What the build puts in the place of each `recordings.ts`. */
import { createJsLexer, LEXER_NAMES } from "../lexer/js/lexer.js";
import { recordLexer } from "../lexer/recorded-lexer.js";
import { EsiExpressionParser } from "./esi/expressions.js";
import { MarkupParser } from "./esi/markup.js";
import { JavaScriptParser } from "./js/javascript/parser.js";
import { JsParser } from "./js/parser.js";

export const record = (): Record<"lexer" | "parser", Record<string, object>> => ({
  lexer: Object.fromEntries(LEXER_NAMES.map((name) => [name, recordLexer(createJsLexer(name, false))])),
  parser: {
    js2esi: new JsParser(false).recording(),
    javascript: new JavaScriptParser(false).recording(),
    markup: new MarkupParser(false).recording(),
    expressions: new EsiExpressionParser(false).recording(),
  },
});
