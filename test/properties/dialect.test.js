import fc from "fast-check";
import { expect, test } from "vitest";
import { randomTarget } from "../support/answers.js";
import { compareWithNode } from "../support/dialect.js";
import { generateProject } from "../support/generate-project.js";
import { decisions, runs } from "../support/property.js";

test("a program in the javascript dialect does what Node does, is refused, or is warned of", async () => {
  const counts = { match: 0, refused: 0, warned: 0 };
  const settings = runs(250, 100_000);
  await fc.assert(
    fc.asyncProperty(
      decisions(130).map(generateProject),
      fc.tuple(randomTarget, randomTarget, randomTarget),
      async (source, targets) => {
        const { outcome, detail } = await compareWithNode(source, { targets, trustsMatch: true });
        expect(outcome, detail).not.toBe("differs");
        counts[outcome === "throws" ? "warned" : outcome]++;
      },
    ),
    settings,
  );
  const shares = Object.entries(counts).map(
    ([name, count]) => `${name} ${((100 * count) / settings.numRuns).toFixed(1)}%`,
  );
  console.info(`Of ${settings.numRuns} programs: ${shares.join(", ")}`);
  expect(counts.match / settings.numRuns).toBeGreaterThanOrEqual(0.8);
});
