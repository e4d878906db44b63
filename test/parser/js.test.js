import { expect, onTestFinished, test } from "vitest";
import { LIMITS } from "../../grammar/limits.ts";
import { compile, parse, walk } from "../../index.ts";
import { EsiExpressionParser } from "../../parser/esi/expressions.ts";
import { MarkupParser } from "../../parser/esi/markup.ts";
import { JavaScriptParser } from "../../parser/js/javascript/parser.ts";
import { JsParser } from "../../parser/js/parser.ts";
import { codesOf, output } from "../support/library.js";

function groupBy(items, keyOf) {
  const groups = Object.create(null);
  for (const item of items) groups[keyOf(item)] = [...(groups[keyOf(item)] ?? []), item];
  return groups;
}

test.each([JsParser, JavaScriptParser, MarkupParser, EsiExpressionParser])(
  "Chevrotain validates the grammar of %o",
  (Parser) => {
    // Validation calls `Object.groupBy`, which Node 20 lacks. No other test may have it, since the product must do without.
    if (!Object.groupBy) {
      Object.groupBy = groupBy;
      onTestFinished(() => delete Object.groupBy);
    }
    expect(new Parser(true).definitionErrors).toEqual([]);
  },
);

test("the tree is plain data with spans", () => {
  const { ast } = parse("a = b + 1 + c; // note");
  expect(JSON.parse(JSON.stringify(ast))).toEqual(ast);
  expect(ast.body[0].expression.value).toMatchObject({
    type: "Binary",
    operator: "+",
    start: 4,
    end: 13,
    operands: { length: 3 },
  });
  expect(ast.comments).toEqual([{ type: "Comment", start: 15, end: 22, text: "// note" }]);
});

test("walk goes in source order, and skips what a visitor declines", () => {
  const seen = [];
  walk(parse("if (a) b(c); function f(d) { e; }").ast, {
    Identifier: ({ name }, parent) => seen.push(`${name} in ${parent.type}`),
    FunctionDeclaration: () => false,
  });
  expect(seen).toEqual(["a in Branch", "b in Call", "c in Call"]);
});

test("every broken statement is reported, and the others stay in the tree", () => {
  const { ast, diagnostics } = parse(
    "a = ;\nb = 1\nfunction f() {\n  c = )\n  d = 2\n}\nfor (e = 0; ]; e++) g();\nh = 3",
  );
  expect(diagnostics.map(({ line, column }) => [line, column])).toEqual([
    [1, 5],
    [4, 7],
    [7, 13],
  ]);
  expect(ast.body.map(({ type }) => type)).toEqual([
    "ExpressionStatement",
    "FunctionDeclaration",
    "ExpressionStatement",
  ]);
});

test.each([
  ["x = 'abc\ny = 'd';", "unterminated", 5],
  ["if (a) { x = 1", "unterminated", 8],
  ["/* x", "unterminated", 1],
  ["fucntion f() {}", "misspelt-keyword", 1],
  ["x = “a”;", "curly-quotes", 5],
  ["x = “a;", "stray-character", 5],
  ["x = @;", "stray-character", 5],
  ["x = 1.5;", "fraction", 5],
  ["x = 2147483648;", "integer-range", 5],
  ["x = '\\ud800';", "invalid-escape", 5],
  ["<p>hello</p>", "wrong-language", 1],
  ["Hello <esi:include src='a'/>", "wrong-language", 7],
  ["\0\x01\x02\x03", "binary-file", 1],
])("%j is refused", (source, code, column) => {
  expect(compile(source).diagnostics[0]).toMatchObject({ code, severity: "error", line: 1, column });
});

test.each([
  ["class A {}", /class/],
  ["x = new Date()", /`new`/],
  ["x = this.a", /`this`/],
  ["async function f() {}", /async/],
  ["x = await y", /await/],
  ["throw 'x'", /throw/],
  ["try {} finally {}", /finally/],
  ["x = typeof y", /typeof/],
  ["x = a ** 2", /\*\*/],
  ["x = a?.b", /optional chaining/],
  ["x = [...a]", /\.\.\./],
  ["function* f() {}", /generators/],
  ["function f(a) { const g = () => a; return g(); }", /closure/],
  ["let n = 0; const up = () => n++;", /closure/],
  ["function f() {} x = f;", /functions as values/],
  ["function f(g) { return g(); }", /functions as values/],
  ["x = Math.floor(a)", /only integers/],
  ["x = a >>> 0", /signed/],
  ["x = /[é]/i.test(a)", /bytes/],
  ["import * as m from 'm'", /module as an object/],
])("%s is refused by name", (source, wording) => {
  expect(compile(source).diagnostics).toMatchObject([
    { code: "unsupported-javascript", message: expect.stringMatching(wording) },
  ]);
});

test("words that js2esi did not reserve are still names", async () => {
  const names =
    "default in from case class new while do switch of as has continue export void this typeof catch let var".split(
      " ",
    );
  const source = `${names.map((name, at) => `${name} = ${at};`).join("\n")} print(${names.join(", ")});`;
  expect(await output(source)).toBe(names.map((_, at) => at).join(""));
});

test("so is an operator's word, as the item of a loop", async () => {
  expect(await output("for (const as of [1, 2]) print(as);")).toBe("12");
});

test("a value on the line after `return` counts only in js2esi's style, with its semicolon", async () => {
  expect(await output("function f() { return\n5 } print('[', f(), ']')")).toBe("[]");
  expect(await output("function f() { return\n5; } print(f());")).toBe("5");
  expect(codesOf(parse("function f() { return\n5; }"))).toEqual(["return-line-break"]);
});

test.each(["a + f(", "a ? b : c + a.m("])("%j nested to the limit fits on the stack", (level) => {
  expect(parse(`x = ${level.repeat(LIMITS.nesting)}1${")".repeat(LIMITS.nesting)};`).diagnostics).toEqual([]);
});
