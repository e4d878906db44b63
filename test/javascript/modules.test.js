import { expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { DIRECTIVE } from "../support/dialect.js";
import { codesOf, esi, fetcherOf, findings, output, page, resolverOf } from "../support/library.js";

const inDialect = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name,
      name.endsWith(".js") && !name.startsWith("old") ? DIRECTIVE + text : text,
    ]),
  );

const printed = (source, files, options) => output(source, { resolve: resolverOf(inDialect(files)), ...options });

test("every form of import and export", async () => {
  const files = {
    "a.js": "export let count = 0; export function raise() { count++; } export default { title: 'T' };",
    "b.js": "export * from './a.js'; export { default as settings } from './a.js'; export * as all from './a.js';",
    "c.ts": "export default function shout(text: string) { return text + '!'; } export type Name = string;",
    "d.json": '{ "list": [1, null, "x"], "deep": { "on": true } }',
  };
  const source = `${DIRECTIVE}import { count, raise as up, settings, all } from './b.js';
    import shout from './c'; import table from './d.json' with { type: 'json' }; import 'jslite/globals';
    up(); all.raise(); print(count, shout(settings.title), table.list, table.deep.on);`;
  expect(await printed(source, files)).toBe("2T!1,,xtrue");
});

test("a namespace lists its names in order, and is no text", async () => {
  const files = { "a.js": "export const z = 1, b = 2; export const f = 3;" };
  const start = `${DIRECTIVE}import * as all from './a.js';`;
  const source = `${start} const { z, ...rest } = all; for (const key in all) print(key);
    print(Object.keys(all), Object.values(all), JSON.stringify({ ...all }), rest.b, all instanceof Object);`;
  expect(await printed(source, files)).toBe('bfzb,f,z2,3,1{"b":2,"f":3,"z":1}2false');
  expect(await printed(`${start} print(JSON.stringify(all), 'z' in all, all[REQUEST_PATH]);`, files)).toBe(
    '{"b":2,"f":3,"z":1}trueundefined',
  );
  expect(compile(`${start} print(all);`, { resolve: resolverOf(inDialect(files)) }).diagnostics).toMatchObject([
    { code: "always-throws" },
  ]);
});

test("a name that two files give to export * is refused, unless it is one variable", async () => {
  const files = { "a.js": "export * from './b.js'; export * from './c.js';", "b.js": "export const x = 1;" };
  const source = `${DIRECTIVE}import { x } from './a.js'; print(x);`;
  expect(await printed(source, { ...files, "c.js": "export { x } from './b.js';" })).toBe("1");
  const resolve = resolverOf(inDialect({ ...files, "c.js": "export const x = 2;" }));
  expect(compile(source, { resolve }).diagnostics).toMatchObject([{ message: expect.stringContaining("two files") }]);
});

test("modules that import each other", async () => {
  const files = {
    "even.js": "import { odd } from './odd.js'; export const even = (k) => k === 0 || odd(k - 1);",
    "odd.js": "import { even } from './even.js'; export function odd(k) { return k !== 0 && even(k - 1); }",
  };
  expect(await printed(`${DIRECTIVE}import { even } from './even.js'; print(even(+QUERY_STRING.n || 0));`, files)).toBe(
    "false",
  );
});

test("the javascript dialect uses a js2esi file", async () => {
  const files = {
    "old.js":
      "print('[old]'); export const RULE = '-' * 3; export function half(n) return n / 2; export function hi(who) { print('Hi ', who); }",
  };
  const source = `${DIRECTIVE}import { RULE, half, hi } from './old.js'; hi('Ada'); print(RULE.length, half(+QUERY_STRING.n || 0) + 1);`;
  expect(await printed(source, files)).toBe("[old]Hi Ada33");
});

test("a list from other ESI arrives whole", async () => {
  const files = { "old.js": "export const names = ['a', 'b']; export function pair(n) return [n, n + 1];" };
  const source = `${DIRECTIVE}import { names, pair } from './old.js'; for (const n of names) print(n); print(pair(4).map(Number));`;
  expect(await printed(source, files)).toBe("ab4,5");
  const typed = esi("declare const ROWS: number[][]; print(JSON.stringify(ROWS));", { filename: "page.ts" });
  expect(await page(`<esi:assign name="ROWS" value="[[1,2],[3]]"/>${typed}`)).toBe("[[1,2],[3]]");
});

test("a js2esi file uses the javascript dialect", async () => {
  const files = {
    "new.js":
      "export const sizes = [3, 1].sort(); export const pad = (n) => String(n).padStart(3, '0'); export const isBig = (n) => n > 3;",
  };
  const source =
    "import { sizes, pad, isBig } from './new.js'; print(sizes[0], pad(7)); if (isBig(int(QUERY_STRING.n))) print('big');";
  expect(await printed(source, files)).toBe("1007big");
});

test("the option chooses the dialect of the files that do not", async () => {
  const resolve = resolverOf({ "a.js": "export const a = 1 < 2;", "b.js": "'use js2esi'; export const b = 7 / 2;" });
  const source = "import { a } from './a.js'; import { b } from './b.js'; print(a, b);";
  expect(await output(source, { resolve, dialect: "javascript" })).toBe("true3");
});

test("other ESI sees what the entry exports, with the types that it declares", async () => {
  const library = esi(
    "export const LIMIT = 3; export function next(n: number, by: number = 1): number { return n + by; }",
    { filename: "lib.ts", level: 9 },
  );
  expect(await page(`${library}<esi:vars>$(LIMIT) $next('4') $next(4,2)</esi:vars>`)).toBe("3 5 6");
  expect(codesOf(compile(`${DIRECTIVE}export function next(n) { return n + 1; }`))).toEqual(["untyped-export"]);
});

test("a fragment's variables cannot meet the page's own, unless they are exported", async () => {
  const fetch = fetcherOf({ "/part": '<esi:assign name="own" value="9"/><esi:vars>$(shown)</esi:vars>' });
  const source = `${DIRECTIVE}export const shown = 'x'; const own = QUERY_STRING.n; esi.eval('/part'); print(own);`;
  expect(await output(source, { fetch })).toBe("x5");
});

test("the edge's own variables are text, or what they are declared to be", async () => {
  const variables = { PLAN: "pro", VISITS: "41" };
  const source = "declare const VISITS: number; print(PLAN === 'pro', VISITS + 1, GONE ?? 'none');";
  expect(await output(source, { filename: "page.ts", globals: ["PLAN", "GONE"], variables })).toBe("true42none");
});

test("a fragment that fails throws, across calls", async () => {
  const source = `${DIRECTIVE}function part(src) { print('<'); include(src); print('>'); }
    try { part('/a'); part('/gone'); } catch (error) { print(error.message); }`;
  expect(await output(source, { fetch: fetcherOf({ "/a": "A" }) })).toBe("<A><The fragment failed");
});

test("a repeated parameter gives its first value, and URLSearchParams all of them", async () => {
  const source = `${DIRECTIVE}print(QUERY_STRING.t, new URLSearchParams(QUERY_STRING).getAll('t'), QUERY_STRING.e);`;
  expect(await output(source, { url: "/?at=0&t=a+1&t=b%21&e=" })).toBe("a+1a 1,b!undefined");
});

test("an uncaught error gives status 500, and the run says where; logs come in order", async () => {
  const source = `${DIRECTIVE}for (const k of [1, 1]) console.log('k', [k]);\nfunction f() {\n  throw new RangeError('no');\n}\nf();`;
  const { status, diagnostics } = await run(source, { language: "js" });
  expect(status).toBe(500);
  expect(diagnostics.map(({ line, message }) => `${line} ${message}`)).toEqual([
    "2 k [ 1 ]",
    "2 k [ 1 ]",
    "4 Uncaught RangeError: no",
  ]);
  expect(esi(`${DIRECTIVE}console.log(QUERY_STRING.a);`)).toBe("");
});

test.each([
  ["print(QUERY_STRING.a);", ["unescaped-input"]],
  ["const o = { q: HTTP_COOKIE.a ?? '' }; print(o.q.trim());", ["unescaped-input"]],
  ["print(new URLSearchParams(QUERY_STRING).get('a'));", ["unescaped-input"]],
  ["if (['a', 'b'].includes(QUERY_STRING.a)) print(QUERY_STRING.a);", []],
  ["print(html`${QUERY_STRING.a}`, Number(QUERY_STRING.b)); include('/x?' + encodeURIComponent(HTTP_COOKIE.c));", []],
  [
    "const spare = 1; export const kept = 2; print((+QUERY_STRING.a | 0) & 3, GEO.cty);",
    ["unused-variable", "legacy-operators", "unknown-key"],
  ],
])("check on %s", (source, codes) => expect(findings(DIRECTIVE + source)).toEqual(codes));
