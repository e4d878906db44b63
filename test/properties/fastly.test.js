// Each program is built for Akamai and for Fastly, and each build is run on the model of its engine.
import fc from "fast-check";
import { expect, test } from "vitest";
import { TARGETS } from "../../grammar/esi/targets/targets.ts";
import { compile, run } from "../../index.ts";
import { DIRECTIVE, REQUEST } from "../support/dialect.js";
import { echoFragment, generateIncluding } from "../support/generate-fragments.js";
import { generateJavaScript } from "../support/generate-javascript.js";
import { generateProgram } from "../support/generate-program.js";
import { generateRegex, generateSubject } from "../support/generate-regex.js";
import { LEVELS } from "../support/library.js";
import { decisions, literal, runs } from "../support/property.js";

// An overflow, or a recursion past the limit on calls, is no fault of the build.
const FASTLY = { version: 1, base: "fastly", limits: { callDepth: null }, answers: { overflow: "wraps" } };

const including = decisions(120).map(generateIncluding);
const javascript = decisions(110).map((each) => DIRECTIVE + generateJavaScript(each));
const js2esi = decisions(300).map((each) => generateProgram(each, true));

const regexes = decisions(300).map((each) => {
  const choose = each.chooser();
  const regex = generateRegex(choose);
  const subjects = choose.some(8, 8, () => literal(generateSubject(choose)));
  return `for (const s of [${subjects}]) { const m = s.match(${regex}); print(m ? m.join('~') : 'n', '#'); }`;
});

async function respond(code, target) {
  const { status, headers, body } = await run(code, { ...REQUEST, fetch: echoFragment, seed: 1, target });
  return { status, headers, body };
}

test.each([
  ["includes, `try` and captures", including, runs(120, 10_000), 0.99],
  ["the javascript dialect", javascript, runs(50, 10_000), 0.8],
  ["a regex", regexes, runs(150, 10_000), 0.5],
])(
  "a program with %s responds as for Akamai, unless the build says otherwise",
  async (_, programs, settings, share) => {
    let compared = 0;
    await fc.assert(
      fc.asyncProperty(programs, fc.constantFrom(...LEVELS), async (source, level) => {
        const { code, diagnostics } = compile(source, { level, target: "fastly" });
        if (code === undefined || diagnostics.some((each) => each.code === "unsupported-on-target")) return;
        compared++;
        expect(await respond(code, FASTLY)).toEqual(await respond(compile(source, { level }).code));
      }),
      settings,
    );
    expect(compared).toBeGreaterThanOrEqual(share * settings.numRuns);
  },
);

test("every program builds for every target, or gets an error", () =>
  fc.assert(
    fc.property(
      fc.oneof(including, javascript, js2esi),
      fc.constantFrom(...TARGETS),
      fc.constantFrom(...LEVELS),
      (source, target, level) => {
        const { code, diagnostics } = compile(source, { target, level });
        expect(diagnostics.some(({ severity }) => severity === "error")).toBe(code === undefined);
      },
    ),
    runs(60, 10_000),
  ));
