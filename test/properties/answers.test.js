// Each program is built for Akamai, whose answers to the open points are unknown, and then run under some of them.

import fc from "fast-check";
import { expect, test } from "vitest";
import { randomTarget } from "../support/answers.js";
import { generateCrowded } from "../support/generate-crowded.js";
import { generateEntangled } from "../support/generate-entangled.js";
import { generateProgram } from "../support/generate-program.js";
import { expectSameAtEveryLevel } from "../support/levels.js";
import { esi, LEVELS, nodeOutput, page, URL } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const under = (target, source, level) => page(esi(source, { level }), { target, language: "esi" });

test("a generated program prints what Node prints under any answers", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(300).map((each) => generateProgram(each, false, true)),
      randomTarget,
      async (source, target) => {
        const expected = nodeOutput(source);
        for (const level of [0, 7, 9]) expect(await under(target, source, level)).toBe(expected);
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
        for (const level of LEVELS) expect(await under(target, source, level)).toBe(expected);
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

test("a program in the old style with many short-lived variables responds the same at every level under any answers", () =>
  fc.assert(
    fc.asyncProperty(decisions(900).map(generateCrowded), randomTarget, (source, target) =>
      expectSameAtEveryLevel(source, { url: URL, target }),
    ),
    runs(60, 3000),
  ));
