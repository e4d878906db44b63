import { expect, test } from "vitest";
import { SourceFile } from "../../grammar/source/sources.ts";
import { tokenize } from "../../index.ts";
import { createExpressionLexer } from "../../lexer/esi/expression.ts";
import { createMarkupLexer } from "../../lexer/esi/markup.ts";
import { createJsLexer, LEXER_NAMES } from "../../lexer/js/lexer.ts";
import { parseJs } from "../../parser/js/parse.ts";

const typesOf = (source, options) =>
  tokenize(source, options)
    .tokens.map(({ type }) => type)
    .join(" ");

test.each([
  ...LEXER_NAMES.map((name) => [name, (validate) => createJsLexer(name, validate)]),
  ["markup", createMarkupLexer],
  ["expressions", createExpressionLexer],
])("Chevrotain validates the lexer of %s", (_, create) => {
  expect(create(true).lexerDefinitionErrors).toEqual([]);
});

test.each([
  ["a / b / c", "SYMBOL DIVIDE SYMBOL DIVIDE SYMBOL"],
  ["a = /b/i", "SYMBOL ASSIGN REGEX"],
  ["[1..5]", "LBRACKET NUMBER RANGE NUMBER RBRACKET"],
  ["has has has", "SYMBOL HAS SYMBOL"],
  ["var = in", "SYMBOL ASSIGN SYMBOL"],
  ["`a${{}}`", "TEMPLATE_START TEMPLATE_TEXT SUBSTITUTION LBRACE RBRACE RBRACE TEMPLATE_END"],
  ["# a\n//@esi-comment b", "ESICOMMENT"],
])("%s", (source, types) => expect(typesOf(source)).toBe(types));

test("a token has its value and its place", () => {
  expect(tokenize("\r\n  'a\\n'").tokens).toEqual([
    { type: "STRING", value: "a\n", start: 4, end: 9, line: 2, column: 3 },
  ]);
});

test("a page is split at its tags", () => {
  expect(typesOf('a<esi:include src="b"/>', { language: "esi" })).toBe("TEXT TAG_OPEN ATTRIBUTE EQUALS VALUE TAG_END");
});

test("lexing in pieces gives the same tree, wherever a semicolon only seems to end a statement", () => {
  const source =
    "a = 'x;\nb';\nc = `;\nd${e};\nf`;\n/*;\ng*/\nif (a) b = 1;\nelse {\nh = 1;\ni = 2;\n}\n// j;\nfor (k = 0;\nk < 1;\nk++) l();\ndo m();\nwhile (0);\nn = ;\no = 1;\n";
  const file = new SourceFile("a.js", source, 0);
  expect(parseJs(file).program.body).toHaveLength(6);
  for (let size = 1; size < source.length; size++) expect(parseJs(file, size)).toEqual(parseJs(file));
});
