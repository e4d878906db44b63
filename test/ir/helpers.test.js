// The generated helpers, run from their own sources against the JavaScript that they stand for.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { format, parse } from "../../index.ts";
import { helperSources } from "../../ir/js2esi/helpers/sources.ts";
import { esi, page } from "../support/library.js";
import { runs } from "../support/property.js";

const files = globSync("ir/js2esi/helpers/*.js").map((path) => [path, readFileSync(path, "utf8")]);

test.each(files)("%s is formatted, and each of its functions is found whole", (_, source) => {
  expect(format(source).code).toBe(source);
  for (const { name, start, end } of parse(source).ast.body)
    expect(helperSources().get(name.name)).toBe(source.slice(start, end));
});

const text = fc.string({ unit: fc.constantFrom(..."ab1 $&`/-"), maxLength: 5 });
const short = fc.string({ unit: fc.constantFrom(..."ab1$&"), maxLength: 2 });
const small = fc.integer({ min: -6, max: 6 });
const list = fc.array(fc.nat(3), { maxLength: 5 });
const library = esi(files.map(([, source]) => source).join("\n"));

test.each([
  ["sliceText", [text, small, small], (s, a, b) => s.slice(a, b)],
  ["sliceList", [list, small, small], (l, a, b) => l.slice(a, b)],
  ["substring", [text, small, small], (s, a, b) => s.substring(a, b)],
  ["findText", [text, short, small], (s, x, at) => s.indexOf(x, at)],
  ["findLastText", [text, short, small], (s, x, at) => s.lastIndexOf(x, at)],
  ["findItem", [list, small, small], (l, x, at) => l.indexOf(x, at)],
  ["findLastItem", [list, small, small], (l, x, at) => l.lastIndexOf(x, at)],
  ["startsWith", [text, short, small], (s, x, at) => Number(s.startsWith(x, at))],
  ["endsWith", [text, short, small], (s, x, at) => Number(s.endsWith(x, at))],
  ["split", [text, short], (s, x) => s.split(x)],
  ["replaceText", [text, short, short, fc.nat(1)], (s, x, y, all) => (all ? s.replaceAll(x, y) : s.replace(x, y))],
  ["readInteger", [text, fc.constantFrom(0, 2, 16)], (s, radix) => Number.parseInt(s, radix) || 0],
  ["encodeComponent", [text], encodeURIComponent],
])("%s agrees with JavaScript", (name, kinds, reference) =>
  fc.assert(
    fc.asyncProperty(fc.tuple(...kinds), async (args) => {
      const call = esi(`print(${name}(${args.map((each) => JSON.stringify(each))}));`);
      expect(await page(`${library}<esi:eval src="/call"/>`, { fetch: () => call })).toBe(String(reference(...args)));
    }),
    runs(60, 3000),
  ),
);
