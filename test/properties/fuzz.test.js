import { readFileSync } from "node:fs";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { TARGETS } from "../../grammar/esi/targets/targets.ts";
import { check, compile, decompile, format, parse, parseEsi, run, tokenize } from "../../index.ts";
import { runs } from "../support/property.js";

const read = (...patterns) =>
  // A fixture that shows a limit would rightly reach it again.
  globSync(patterns, { ignore: "**/*-too-*" })
    .sort()
    .map((path) => readFileSync(path, "utf8"));
const programs = read("examples/**/*.js", "test/fixtures/**/*.js");
const javascript = [
  ...read("{examples,test/fixtures}/**/*.{ts,tsx,jsx}", "test/javascript/classics/*.js"),
  ...programs.filter((source) => source.includes("'use javascript'")),
];
const pages = read("examples/**/*.esi", "test/fixtures/**/*.esi");

const PIECES = [
  ..."(){}[]'\"`\\$/<>=;,.:|&!#*?-+ \n\r\0é“",
  "${",
  "=>",
  "..",
  "...",
  "/*",
  "//@esi-comment",
  "<esi:",
  "</esi:",
  "/>",
  "<!--esi",
  "-->",
  "$(",
  "'''",
  " as m",
  " in ",
  "__proto__",
  "constructor",
  "function ",
  "return ",
  "break",
  "inline ",
  "import ",
  "export ",
  "let ",
  "case ",
  "\ud800",
  "1.5",
  "99999999999",
];

const place = fc.noBias(fc.nat());

/** Most changes of a character only break the syntax. These leave programs that reach the later stages. */
const WORDS = [
  ...[
    "0",
    "-1",
    "255",
    "0x7fffffff",
    "1.5",
    "''",
    "'a'",
    "[]",
    "[a]",
    "({})",
    "null",
    "undefined",
    "true",
    "/a/g",
    "NaN",
  ],
  ...[
    "(() => 1)",
    "print",
    "Math",
    "Object",
    "QUERY_STRING",
    "QUERY_STRING.n",
    "Number(QUERY_STRING.n)",
    "length",
    "push",
  ],
  ...["(Number(QUERY_STRING.n) & 255)", "html`<b>`", "include('/a')", "new Map()"],
];
const OPERATORS = "+ - * / % & | ^ << >> >>> ** && || ?? = += ??= == === < >= , in instanceof ++".split(" ");
const TOKEN = /'[^'\n]*'|[\w$]+|[-+*/%&|^<>=?]+/g;

const reworded = (sources) =>
  fc
    .tuple(fc.constantFrom(...sources), fc.array(fc.tuple(place, place, fc.boolean()), { minLength: 1, maxLength: 2 }))
    .map(([source, edits]) =>
      edits.reduce((text, [where, what, isOwn]) => {
        const tokens = [...text.matchAll(TOKEN)];
        if (tokens.length === 0) return text;
        const { 0: token, index } = tokens[where % tokens.length];
        const isWord = (each) => /^[\w$']/.test(each);
        const others = !isWord(token) ? OPERATORS : isOwn ? tokens.map(([each]) => each).filter(isWord) : WORDS;
        return `${text.slice(0, index)} ${others[what % others.length]} ${text.slice(index + token.length)}`;
      }, source),
    );

const mutated = (sources) =>
  fc
    .tuple(
      fc.constantFrom(...sources),
      fc.array(fc.tuple(place, place, fc.nat(4), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 4 }),
    )
    .map(([source, edits]) =>
      edits.reduce((text, [first, second, kind, piece]) => {
        const at = first % (text.length + 1);
        const from = second % (text.length + 1);
        const [inserted, removed] = [
          [piece, 0],
          ["", second % 12],
          [piece, 1],
          [text.slice(from, from + 20), 0],
          ["", second % 7 === 0 ? text.length : 1],
        ][kind];
        return text.slice(0, at) + inserted + text.slice(at + removed);
      }, source),
    );

function expectLocated(source, { diagnostics }) {
  for (const { code, message, start, end, line, column } of diagnostics) {
    expect(start >= 0 && start <= end && end <= source.length && line >= 1 && column >= 1, message).toBe(true);
    expect(code).not.toBe("limit");
  }
  return diagnostics.some(({ severity }) => severity === "error");
}

test("mutated JS lite gives output or a located error, and the output parses", () =>
  fc.assert(
    fc.property(mutated(programs), fc.constantFrom(7, 9), (source, level) => {
      const result = compile(source, { level });
      expect(expectLocated(source, result)).toBe(result.code === undefined);
      if (result.code !== undefined && !source.includes("printraw"))
        expect(parseEsi(result.code).diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
      expectLocated(source, check(source));
      const { code } = format(source);
      if (code !== undefined) expect(format(code).code).toBe(code);
    }),
    runs(1000, 50_000),
  ));

test("mutated ESI gives a located error, or decompiles to JS lite that compiles", () =>
  fc.assert(
    fc.asyncProperty(mutated(pages), async (source) => {
      const result = decompile(source);
      expect(expectLocated(source, result)).toBe(result.code === undefined);
      if (result.code !== undefined && source.isWellFormed())
        expect(compile(result.code, { level: 0 }).diagnostics.filter(({ severity }) => severity === "error")).toEqual(
          [],
        );
      expectLocated(source, check(source, { language: "esi" }));
      expectLocated(source, await run(source));
    }),
    runs(1000, 50_000),
  ));

const changed = (sources) => fc.oneof({ weight: 3, arbitrary: reworded(sources) }, mutated(sources));
const fetch = () => "<b>part</b>";

test.each([
  ["js2esi", "page.js", programs],
  ["javascript", "page.tsx", javascript],
])("no change to a program of the %s dialect makes the library throw, for any target", (_, filename, sources) =>
  fc.assert(
    fc.asyncProperty(
      changed(sources),
      fc.constantFrom(...TARGETS),
      fc.constantFrom(0, 7, 9),
      async (source, target, level) => {
        const options = { filename, target, level };
        const { code, diagnostics } = compile(source, { ...options, sourceMap: true });
        expect(diagnostics.some(({ severity }) => severity === "error")).toBe(code === undefined);
        for (const stage of [tokenize, parse, format, check])
          expect(stage(source, options).diagnostics).toBeInstanceOf(Array);
        if (code !== undefined)
          expect((await run(source, { ...options, url: "/?n=5", fetch })).status).toBeGreaterThan(0);
      },
    ),
    runs(700, 40_000),
  ),
);

test("`push` on a namespace is no crash", () =>
  expect(compile("esi.push(() => { print('a'); });").diagnostics[0].severity).toBe("error"));

test("no change to a page makes the library throw, for any target", () =>
  fc.assert(
    fc.asyncProperty(changed(pages), fc.constantFrom(...TARGETS), async (source, target) => {
      expectLocated(source, check(source, { language: "esi", target }));
      expectLocated(source, decompile(source, { trim: true }));
      expect((await run(source, { target, url: "/?n=5", fetch })).status).toBeGreaterThan(0);
    }),
    runs(700, 40_000),
  ));
