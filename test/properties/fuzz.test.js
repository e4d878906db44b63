import { readFileSync } from "node:fs";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { check, compile, decompile, format, parseEsi, run } from "../../index.ts";
import { runs } from "../support/property.js";

const read = (...patterns) =>
  // A fixture that shows a limit would rightly reach it again.
  globSync(patterns, { ignore: "**/*-too-*" })
    .sort()
    .map((path) => readFileSync(path, "utf8"));
const programs = read("examples/**/*.js", "test/fixtures/**/*.js");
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
