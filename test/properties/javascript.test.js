import fc from "fast-check";
import { expect, test } from "vitest";
import { generateProgram } from "../support/generate-program.js";
import { nodeOutput, page } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

test("a generated program prints what Node prints", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(300).map((each) => generateProgram(each)),
      fc.constantFrom(0, 7, 9),
      async (source, level) => {
        expect(await page(source, { language: "js", level })).toBe(nodeOutput(source));
      },
    ),
    runs(300, 10_000),
  ));
