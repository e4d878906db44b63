import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../index.ts";
import { generateRegex, generateSubject } from "../support/generate-regex.js";
import { codesOf, nodeOutput } from "../support/library.js";
import { decisions, literal, runs } from "../support/property.js";

const cases = decisions(300).map((each) => {
  const choose = each.chooser();
  return { regex: generateRegex(choose), subjects: choose.some(12, 12, () => literal(generateSubject(choose))) };
});

test.each([
  ["matches", (regex) => `print(${regex}.test(s) ? 'y' : 'n');`],
  ["captures", (regex) => `const m = s.match(${regex}); print(m ? m.join('~') : 'n', '#');`],
])("a generated regex %s as in Node, unless it is refused or warned of", async (_, use) => {
  const counts = { ran: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(cases, async ({ regex, subjects }) => {
      const source = `for (const s of [${subjects}]) { ${use(regex)} }`;
      const result = await run(source, { language: "js" });
      const isRefused = codesOf(result).some((code) => code === "unsupported-javascript" || code === "regex-captures");
      counts[isRefused ? "refused" : "ran"]++;
      if (!isRefused) expect(result.body).toBe(nodeOutput(source));
    }),
    runs(800, 20_000),
  );
  expect(counts.ran).toBeGreaterThan(10 * counts.refused);
});
