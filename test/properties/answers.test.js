// Each program is built for Akamai, whose answers to the open points are unknown, and then run under some of them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, run } from "../../index.ts";
import { randomTarget } from "../support/answers.js";
import { generateEntangled } from "../support/generate-entangled.js";
import { generateProgram } from "../support/generate-program.js";
import { codesOf, esi, LEVELS, nodeOutput, page, URL } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

/** The code, and the target to run it on. Where the build warns of a point, that gets its usual answer. */
function built(source, level, target) {
  const result = compile(source, { banner: false, filename: "main.js", level });
  expect(result.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const warned = codesOf(result);
  const answers = Object.fromEntries(Object.entries(target.answers).filter(([point]) => !warned.includes(point)));
  return [result.code, { target: { ...target, answers }, language: "esi" }];
}

test("a generated program prints what Node prints under any answers", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(300).map((each) => generateProgram(each, false, true)),
      randomTarget,
      async (source, target) => {
        const expected = nodeOutput(source);
        for (const level of [0, 7, 9]) expect(await page(...built(source, level, target))).toBe(expected);
      },
    ),
    runs(100, 10_000),
  ));

test("a generated program with unset values responds at every level and under any answers as under the usual ones", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(300).map((each) => generateProgram(each, true, true)),
      randomTarget,
      async (source, target) => {
        const expected = await page(source, { language: "js" });
        for (const level of LEVELS) expect(await page(...built(source, level, target))).toBe(expected);
      },
    ),
    runs(60, 10_000),
  ));

test("a program whose statements all touch the same few names responds the same at every level under any answers", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(400).map((each) => generateEntangled(each, true)),
      randomTarget,
      async (source, target) => {
        const responses = [];
        for (const level of LEVELS) {
          const options = { url: URL, seed: 3, fetch: ({ url }) => url, target };
          const { status, headers, body, diagnostics } = await run(esi(source, { level }), options);
          // The text of a list that holds itself has no end, and unused text is rightly dropped.
          fc.pre(level > 0 || !diagnostics.some(({ code }) => code === "limit"));
          responses.push({ status, headers, body });
        }
        expect(responses).toEqual(LEVELS.map(() => responses[0]));
      },
    ),
    runs(300, 10_000),
  ));
