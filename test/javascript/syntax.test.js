// Corners of JavaScript's and TypeScript's syntax: each must run as under Node, before and after formatting.
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { compile, format, parse, print, run } from "../../index.ts";
import { inNode } from "../support/dialect.js";

const JAVASCRIPT = {
  "U+2028 ends a comment": "// note\u2028print('a');\nprint('b'); // more\u2029print('c');",
  "U+2029 ends a statement": "let a = 1\u2029print(a)",
  "U+2028 after return": "function f() { return\u2028 1; }\nprint(f());",
  "U+2028 in a comment after return": "function f() { return /*\u2028*/ 1; }\nprint(f());",
  "U+2028 before ++": "let a = 1, b = 1;\na\u2028++b\nprint(a, b);",
  "U+2028 after a backslash": "print('a\\\u2028b', `c\\\u2029d`, 'e\u2028f');",
  "a number that ends in a point": "print(5., 5.e1, 5..toString(), 1_0.0_0, [1., 2.].length);",
  "a regex after a head": "if (1) /a/.test('a') && print(1);\nfor (const a of [1]) /[/]/.test('/') && print(2);",
  "a regex after a block": "{ print(1); }\n/a/.test('a') && print(2);\nfunction f() {}\n/b/.test('b') && print(3);",
  "a regex after a word": "for (const a of /a/.exec('a')) print(a);\ndo /b/.test('b') && print(2); while (0);",
  "a division after a bracket or a keyword that is a key":
    "const o = { return: 8, if: (n) => n, of: 8 }, of = 8, g = 2;\nprint(o.return / 2 /g, o.if(8) / 2 /g, (8) / 2 /g, of / 2 /g);",
  "escapes in names": "const \\u0061 = 1, b\\u{63} = { \\u0064: 2 }; print(a, bc.d, bc.\\u0064, { \\u0061 }.a);",
  "names beyond the common scripts": "const 𠮷 = 1, ℮ = 2, a·b = 3, ｘ = 4; print(𠮷, ℮, a·b, ｘ);",
  "a comma where brackets enclose it":
    "print([1, 2][0, 1]); switch (2) { case 1, 2: print('c'); } for (const k in 0, { a: 1 }) print(k);",
  "new with an expression": "print(new (Set)([1]).size);",
};

const TYPESCRIPT = {
  "`>=` after type arguments": "const a: Array<number>= [1], b: Array<Array<number>>= [[2]]; print(a, b);",
  "a comparison that starts like a type": "const a = 1, b = 2, c = 0; print(c ? (a) : a < b >= c, a < b > c);",
  "type arguments without a call":
    "const id = <T,>(x: T) => x;\nconst f = id<number>;\nconst g = id<string>\nprint(f(1), g('a'), [id<-1>].length);",
  "type arguments of every kind": "const id = <T>(x: T) => x; print(id<`a${string}`>('a'), id<{ a: -1; b?: 2 }>(1));",
  "a type for this":
    "function f(this: void, a: number) { return a; }\nconst g = function (this: unknown) { return 2; };\nprint(f(1), g());",
  "declared enums and classes": `declare enum A { B = 1 << 2 }
declare const enum C { D }
declare class E<T extends { a: 1 }> extends F<{ b: 2 }> implements G, H { constructor(a: T); }
export declare abstract class I { abstract j(): void }
declare namespace K.L { const m: number }
declare module 'n';
declare module 'o' { export const p: 1 }
declare const q = 3;
print(1);`,
  "a namespace of types":
    "namespace A.B { export type C = 1; export namespace D { interface E {} } }\nexport namespace F {}\nconst a: A.B.C = 1; print(a);",
  "an abstract constructor":
    "type A = abstract new (...all: unknown[]) => object; type B = new <T>(a: T) => T; print(1);",
  "a generic function type after extends": "type A<T> = T extends <V>() => V ? 1n : 2; print(1);",
  variance: "interface A<in out T, out U, in V> {}\nconst f = <const T,>(a: T) => a; print(f(1));",
  "an assertion in angle brackets": "const a = <number>(<unknown>2) * 3, b = <Array<number>>[1]; print(a, b);",
  "an assertion before a division": "const a: number | undefined = 8, g = 2; print(a!/2/g);",
  "names that only look like declarations":
    "let namespace = 1, module = 2, abstract = 3, declare = 4;\nnamespace\nmodule\n{ print(abstract, declare) }",
};

const erased = (source) =>
  ts.transpile(source, { target: "esnext", module: "preserve" }).replace(/^export \{\};$/m, "");

test.each([
  ...Object.entries(JAVASCRIPT).map(([name, source]) => [name, "a.js", source, source]),
  ...Object.entries(TYPESCRIPT).map(([name, source]) => [name, "a.ts", source, erased(source)]),
])("%s", async (_, filename, source, plain) => {
  const options = { filename, dialect: "javascript" };
  const { body, thrown } = inNode(plain);
  expect([thrown, body.length > 0]).toEqual([undefined, true]);
  const formatted = format(source, options).code;
  for (const text of [source, formatted, print(parse(source, options).ast, options).code])
    expect(await run(text, options)).toMatchObject({ body, diagnostics: [] });
  expect(format(formatted, options).code).toBe(formatted);
});

test("the js2esi dialect keeps U+2028 as a space", async () =>
  expect((await run("// a\u2028print(1);\nx = 2\u2028+ 1; print(x);", { language: "js" })).body).toBe("3"));

test.each([
  ["let a = 1; [a]++;", "invalid-target"],
  ["({})--;", "invalid-target"],
  ["let a; [a] += 1;", "invalid-target"],
  ["let a; ({ a }) ??= 1;", "invalid-target"],
  ["let a; ([a]) = [1];", "invalid-target"],
  ["namespace A { export const b = 1; }", "not-supported"],
  ["const f = async (a: 1): Promise<void> => {}; f(1);", "not-supported"],
  ["export = 1;", "not-supported"],
  ["import a = require('a');", "not-supported"],
  ["print([1..3]);", "not-javascript"],
  ["const n = 3; print([1..n]);", "not-javascript"],
  ["const a😀 = 1;", "stray-character"],
  ["const \\u0031a = 1;", "stray-character"],
])("`%s` is refused", (source, code) =>
  expect(compile(source, { filename: "a.ts" }).diagnostics).toMatchObject([{ code }]),
);

describe("imports", () => {
  const respond = (files) => {
    const resolve = (path) => {
      const name = path.replace("./", "");
      return name in files ? { name, text: files[name] } : undefined;
    };
    return run(format(files["a.ts"], { filename: "a.ts" }).code, { filename: "a.ts", resolve });
  };

  test.each([
    "import { type T } from './types';",
    "import { T } from './types.js';",
    "import { type T, type type as as } from './types.d.ts';",
    "import { type T } from 'not-installed';",
    "import type T = require('not-installed');",
    "export { type T } from './types';",
  ])("`%s` needs no code", async (line) => {
    const types = "export const size: number; export class T { #private }\nexport = T;";
    expect(await respond({ "a.ts": `${line} print(1);`, "types.d.ts": types })).toMatchObject({
      body: "1",
      diagnostics: [],
    });
  });

  test("a value from a file of declarations is refused", async () =>
    expect(
      (await respond({ "a.ts": "import { size } from './b'; print(size);", "b.d.ts": "export const size: 1;" }))
        .diagnostics,
    ).toMatchObject([{ severity: "error", column: 7, line: 2 }]));

  test("any text names an export, and a default function may be overloaded", async () => {
    const files = {
      "a.ts": "import f, { 'a-b' as c } from './b'; print(f(c));",
      "b.ts":
        "const a = 2; export { a as 'a-b' };\nexport default function (a: 1): 1;\nexport default function (a: any) { return a; }",
    };
    expect(await respond(files)).toMatchObject({ body: "2", diagnostics: [] });
  });
});
