import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as library from "../../index.ts";
import * as builders from "../../ir/pipeline/builders.ts";
import { codesOf, fetcherOf, page, resolverOf } from "../support/library.js";

const { compile, parse, parseEsi, print, walk } = library;
const { esi, js } = builders;
const [a, b, c] = ["a", "b", "c"].map(js.id);

function printed(tree, options) {
  const { code, diagnostics } = print(tree, options);
  expect(diagnostics).toEqual([]);
  return code;
}

function changed(source, visitors, options) {
  const { ast } = parse(source, options);
  walk(ast, visitors);
  return printed(ast, { source }).trimEnd();
}

const set = (fields) => (node) => void Object.assign(node, fields);

describe("a changed tree", () => {
  test.each([
    ["f(0x10, 1_0);", {}, "f(0x10, 1_0);"],
    ["f(0x10.a);", { IntegerLiteral: set({ value: -2 }) }, "f((-2).a);"],
    ["f('a' 'b');", { StringLiteral: set({ value: "'); g('\n" }) }, String.raw`f('\'); g(\'\n');`],
    ["f('a');", { StringLiteral: set({ raw: ["'a'); g('a'"] }) }, "f('a');"],
    ["f(`a`);", { TemplateLiteral: ({ texts }) => set({ value: "`$" + "{g()}" })(texts[0]) }, "f(`\\`\\$" + "{g()}`);"],
    ["f(/a/);", { RegexLiteral: set({ pattern: "/);g(/[/]\n" }) }, String.raw`f(/\/);g(\/[/]\n/);`],
    ["f(a.b);", { Member: set({ property: "b); g(" }) }, "f(a['b); g(']);"],
    ["v = { a };", { Identifier: set({ name: "b" }) }, "b = { a: b };"],
    ["v = { a: 1 };", { Entry: ({ key }) => set({ value: "a b" })(key) }, "v = { 'a b': 1 };"],
    ["a + b * c;", { Binary: (node) => set({ operator: node.operator === "+" ? "*" : "+" })(node) }, "a * (b + c);"],
    ["//@esi-comment a", { EsiComment: set({ lines: ["a\nf();"] }) }, "//@esi-comment a\n//@esi-comment f();"],
  ])("%s", (source, visitors, expected) => expect(changed(source, visitors)).toBe(expected));

  test("keeps its comments around a new statement", () => {
    const insert = ({ body }) => void body.splice(1, 0, js.statement(js.call("added")));
    expect(changed("// one\nf(); // two\n\n// three\ng();\n// four", { Program: insert })).toBe(
      "// one\nf(); // two\nadded();\n\n// three\ng();\n// four",
    );
  });

  test("keeps an `else` with its own `if`", () => {
    const { ast } = parse("if (a) f(); else h();");
    ast.body[0].branches[0].body = parse("while (c) if (b) g();").ast.body[0];
    expect(printed(ast)).toBe("if (a) {\n  while (c) if (b) g();\n} else h();\n");
  });

  test("is not changed by printing, and may hold one node twice", () => {
    const sum = js.binary(a, "+", -1);
    const tree = js.program([js.binary(sum, "*", sum)]);
    const before = structuredClone(tree);
    expect(printed(tree)).toContain("(a + -1) * (a + -1);");
    expect(tree).toEqual(before);
  });
});

test.each([
  [js.member(js.object({}), "a"), "({}.a);"],
  [js.arrow([], js.object({})), "() => ({});"],
  [js.call(js.arrow([], 1)), "(() => 1)();"],
  [js.binary(js.binary(a, "**", b), "**", c), "(a ** b) ** c;"],
  [js.binary(-1, "**", c), "(-1) ** c;"],
  [js.binary(js.binary(a, "||", b), "??", c), "(a || b) ?? c;"],
  [js.binary(js.binary(a, "-", b), "-", js.binary(b, "-", c)), "a - b - (b - c);"],
  [js.for(js.let("i", js.binary(a, "in", b)), null, null, []), "for (let i = (a in b);;) {}"],
  [js.if(a, [], js.if(b, [], [])), "if (a) {} else if (b) {} else {}"],
  [
    js.const("v", js.value(JSON.parse('{"type":"Call","__proto__":[1.5,null]}'))),
    "const v = { type: 'Call', ['__proto__']: [1.5, null] };",
  ],
])("a made tree prints as %$", (node, expected) =>
  expect(printed(js.program([node])).replace(/.*\n+/, "")).toBe(`${expected}\n`),
);

describe("a malformed tree is refused", () => {
  const loop = js.unary("!", a);
  loop.operand = loop;
  const inJs = (node) => js.program([node, js.call("after")]);
  const inEsi = (node) => esi.document(["before", node]);
  const typed = { type: "Cast", expression: a, operator: "as", annotation: { text: "T; g()" } };
  const include = esi.include("/a");

  test.each([
    ["tree", null],
    ["tree", "f();"],
    ["tree", a],
    ["tree.body", { type: "Program" }],
    ["tree.body[0]", { type: "Program", body: [a] }],
    ["tree.body[0]", { type: "Program", body: [{ type: "constructor" }] }],
    ["tree.comments[0].text", { type: "Program", body: [], comments: [{ type: "Comment", text: "//\ng()" }] }],
    ["tree.body[1].expression.callee.name", inJs(js.call("g(); f"))],
    ["tree.body[1].expression.name", inJs(js.id("true"))],
    ["tree.body[1].expression.operator", inJs(js.binary(a, "; g() +", b))],
    ["tree.body[1].expression.args[0].value", inJs(js.call("f", Number.NaN))],
    ["tree.body[1].expression.operand", inJs(loop)],
    ["tree.body[1].expression", inJs(js.spread(a))],
    ["tree.body[1].expression", inJs(js.template(["a", "b"]))],
    ["tree.body[1].expression.annotation", inJs(typed)],
    ["tree.body[1]", js.program([js.throw(1), js.call("after")], "js2esi")],
    ["tree.body[1].name", inEsi(esi.assign('a"/><esi:debug', 1))],
    ["tree.body[1].parts[0].name", inEsi(esi.variable("a)$(b"))],
    ["tree.body[1].parts[0].value", inEsi(1.5)],
    ["tree.body[1].attributes[1].name", inEsi(esi.include("/a", { 'x="" alt': "/b" }))],
    ["tree.body[1].foreign[0].name", inEsi({ ...include, foreign: [{ name: "alt", value: "$(a)" }] })],
    ["tree.body[1].foreign[0].value", inEsi({ ...include, foreign: [{ name: "x", value: `"' alt='/b` }] })],
    ["tree.body[1]", inEsi({ ...include, attributes: [] })],
    ["tree.body[1]", inEsi(esi.remove("</esi:remove><esi:debug/><esi:remove>"))],
    ["tree.body[1]", inEsi(esi.break())],
    ["tree.body[1]", inEsi({ type: "Raw", text: "<esi:include " })],
    ["tree.body[1]", inEsi({ type: "Raw", text: "<esi:include/>" })],
  ])("at %s (%$)", (path, tree) => {
    const { code, diagnostics } = print(tree);
    expect([code, diagnostics.map(({ code, message }) => [code, message.split("`")[1]])]).toEqual([
      undefined,
      [["invalid-tree", path]],
    ]);
  });

  test("with its place in the source", () => {
    const source = "f();\n  g();";
    const { ast } = parse(source);
    ast.body[1].expression.args = 7;
    expect(print(ast, { source }).diagnostics).toMatchObject([
      { line: 2, column: 3, message: "`tree.body[1].expression.args` must be a list, but is 7" },
    ]);
  });

  test("as is one too deep to print", () => {
    let node = a;
    for (let depth = 0; depth < 20_000; depth++) node = js.list([node]);
    expect(Object.keys(print(js.program([node])))).toEqual(["diagnostics"]);
  });
});

test("a long chain prints", () => {
  const source = `v = ${Array.from({ length: 5000 }, (_, at) => `a == ${at} ? ${at} : `).join("")}0;`;
  expect(printed(parse(source).ast)).toContain("? 4999");
});

describe("compile", () => {
  test("takes the dialect from the tree, and leaves that of imports alone", async () => {
    const { ast } = parse("import { f } from './old.js'; print(Number(f(1)) > 0);", { dialect: "javascript" });
    const resolve = resolverOf({ "old.js": "export function f(x) return x;" });
    expect(await page(compile(ast, { resolve }).code)).toBe("true");
  });

  test("takes TypeScript", async () =>
    expect(await page(compile(parse("const n: number = 2; print(n);", { filename: "a.ts" }).ast).code)).toBe("2"));

  test("refuses what is not a program", () => {
    for (const tree of [parseEsi("a").ast, undefined]) expect(codesOf(compile(tree))).toEqual(["invalid-tree"]);
  });
});

test("the builders of JS lite make a program that runs", async () => {
  const say = (...values) => js.call("print", ...values);
  const [i, n] = ["i", "n"].map(js.id);
  const tree = js.program([
    js.import(["twice"], "./lib.js"),
    js.let("n"),
    js.assign("n", js.call("twice", 2)),
    js.for(js.let("i", 0), js.binary(i, "<", n), js.assign("i", 1, "+="), [
      js.switch(
        i,
        [
          [0, [js.continue()]],
          [1, [say("one"), js.break()]],
        ],
        [say(i)],
      ),
    ]),
    js.while(js.binary(n, ">", 3), [js.assign("n", 1, "-=")]),
    js.forIn("k", js.object({ x: 1 }), [say(js.template`[${js.id("k")}]`)]),
    js.forOf("v", js.list([js.spread(js.value(["a", "b"]))]), [
      say(js.conditional(js.call(js.member(js.regex(/a/), "test"), js.id("v")), "y", js.member(js.id("v"), 0))),
    ]),
    js.try([js.throw(js.new("Error", "!"))], [say(js.member(js.id("e"), "message"), n)], "e"),
  ]);
  const lib = js.program([js.export(js.function("twice", ["n"], [js.return(js.binary(n, "*", 2))]))]);
  expect(await page(compile(tree, { resolve: resolverOf({ "lib.js": printed(lib) }) }).code)).toBe("one23[x]yb!3");
});

test("the builders of ESI make a page that runs", async () => {
  const i = esi.variable("i");
  const tree = esi.document([
    esi.comment("unseen"),
    esi.remove("unseen"),
    esi.function("twice", [esi.return(esi.binary(esi.variable("ARGS", 0), "*", 2))]),
    esi.assign("d", esi.dictionary({ k: "v" })),
    esi.assign("d", esi.list([1, 2]), "l"),
    esi.foreach("i", esi.range(1, 9), [
      esi.choose([esi.when(esi.unary("!", esi.binary(i, "<", 3)), [esi.break()])], [esi.call("twice", i)]),
    ]),
    esi.hidden([esi.variable("d", "k")]),
    esi.include(["/", esi.variable("d", "k")], { setheader: ["A: 1", ["B: ", 2]], alt: undefined }),
    esi.try([esi.eval("/gone")], ["!"]),
  ]);
  expect(printed(tree)).toContain(`<esi:include src="/$(d{'k'})" setheader="A: 1" setheader="B: 2"/>`);
  expect(await page(printed(tree), { fetch: fetcherOf({ "/v": "F" }) })).toBe("24vF!");
});

describe("the manual", () => {
  const samples = [...readFileSync("docs/library.md", "utf8").matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

  function exportsOf(name) {
    const sample = samples.find((code) => code.includes(name));
    const names = [...sample.matchAll(/^export \w+ (\w+)/gm)].map((match) => match[1]);
    const body = sample.replace(/^import (.*) from (".*");/gm, "const $1 = modules[$2];").replace(/^export /gm, "");
    return new Function("modules", `${body}return { ${names} };`)({ jslite: library, "jslite/builders": builders });
  }

  test("has a codemod that works", async () => {
    const source = "// The menu\ninclude('/menu'); // may be down\n\nprint('rest');\n";
    const { code } = exportsOf("tolerateFailures").tolerateFailures(source);
    expect(code).toBe(source.replace("'/menu'", "'/menu', { onError: 'continue' }"));
    expect(await page(code, { language: "js", dialect: "javascript" })).toBe("rest");
  });

  test("builds the same page twice", async () => {
    for (const { code } of Object.values(exportsOf("esi.document")))
      expect(await page(code, { headers: { cookie: "name=<b>" } })).toBe("Hi &lt;b&gt;");
  });

  test("lists every builder", () => {
    const manual = readFileSync("docs/library.md", "utf8").split("| Root")[1].split("\n\n")[0];
    for (const name of [...Object.keys(js), ...Object.keys(esi)]) expect(manual).toMatch(new RegExp(`[\` ]${name}\\b`));
  });
});
