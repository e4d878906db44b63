import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../index.ts";
import { generateEntangled } from "../support/generate-entangled.js";
import { FRAGMENTS, generateProgram } from "../support/generate-program.js";
import { expectSameAtEveryLevel } from "../support/levels.js";
import { esi, fetcherOf, LEVELS } from "../support/library.js";
import { decisions, runs } from "../support/property.js";

const URLS = ["/?n=5&z=0&s=Hello", "/?n=0&z=1&s=", "/?n=-7&s=12&s=a"];

test("a generated program responds the same at every level, and level 9 is never larger than 8", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(300).map((each) => generateProgram(each, true)),
      async (source) => {
        const pages = LEVELS.map((level) => esi(source, { level }));
        expect(pages[3].length).toBeLessThanOrEqual(pages[2].length);
        for (const url of URLS) {
          const responses = [];
          for (const code of pages) {
            const { status, headers, body } = await run(code, { url, seed: 3, fetch: fetcherOf(FRAGMENTS) });
            responses.push({ status, headers, body });
          }
          expect(responses).toEqual(LEVELS.map(() => responses[0]));
        }
      },
    ),
    runs(150, 10_000),
  ));

test("a program whose statements all touch the same few names responds the same at every level", () =>
  fc.assert(
    fc.asyncProperty(
      decisions(400).map((each) => generateEntangled(each)),
      (source) => expectSameAtEveryLevel(source, { url: URLS[0] }),
    ),
    runs(600, 10_000),
  ));
