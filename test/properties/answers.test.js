// Each program is built for Akamai, whose answers to the open points are unknown, and then run under some of them.

import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../index.ts";
import { randomTarget } from "../support/answers.js";
import { generateEntangled } from "../support/generate-entangled.js";
import { generateProgram } from "../support/generate-program.js";
import { expectSameAtEveryLevel } from "../support/levels.js";
import { codesOf, LEVELS, nodeOutput, page, URL } from "../support/library.js";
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
      (source, target) => expectSameAtEveryLevel(source, { url: URL, target }),
    ),
    runs(300, 10_000),
  ));
