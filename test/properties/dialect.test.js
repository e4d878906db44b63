import fc from "fast-check";
import { expect, test } from "vitest";
import { randomTarget } from "../support/answers.js";
import { compareOnce } from "../support/dialect.js";
import { generateMixed, generateProject } from "../support/generate-project.js";
import { hideLiterals } from "../support/hide-literals.js";
import { decisions, runs } from "../support/property.js";

test("a program in the javascript dialect does what Node does, is refused, or is warned of", async () => {
  const counts = { match: 0, refused: 0, warned: 0 };
  const settings = runs(250, 100_000);
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        { arbitrary: decisions(130).map(generateProject), weight: 1 },
        { arbitrary: decisions(160).map(generateMixed), weight: 3 },
      ),
      fc.tuple(randomTarget, randomTarget, randomTarget),
      fc.integer({ min: 0, max: 3 }),
      async (made, targets, form) => {
        const source = form === 0 ? hideLiterals(made) : made;
        const { outcome, detail } = await compareOnce(source, { targets, trustsMatch: true });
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
  expect(counts.match / settings.numRuns).toBeGreaterThanOrEqual(0.75);
});
