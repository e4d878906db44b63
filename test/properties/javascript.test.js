import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../index.ts";
import { generateProgram } from "../support/generate-program.js";
import { generateSharing } from "../support/generate-sharing.js";
import { codesOf, nodeOutput, page, URL } from "../support/library.js";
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

test("a program that shares lists prints what Node prints, or its `push` is refused", async () => {
  const counts = { ran: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(decisions(200).map(generateSharing), fc.constantFrom(7, 9), async (source, level) => {
      const result = await run(source, { language: "js", url: URL, level });
      const isRefused = codesOf(result).includes("shared-list");
      counts[isRefused ? "refused" : "ran"]++;
      if (!isRefused) expect(result.body).toBe(nodeOutput(source));
    }),
    runs(600, 10_000),
  );
  expect(counts.ran).toBeGreaterThan(2 * counts.refused);
});
