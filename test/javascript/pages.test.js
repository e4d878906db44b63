import { expect, test } from "vitest";
import { fileResolver } from "../../cli/node.ts";
import { compile, run } from "../../index.ts";
import { measurePage, PAGES } from "../support/pages.js";

test.each(PAGES)("%s responds as its reference does, and is about as small and as quick", async (name) => {
  const [plain, { diagnostics, built, direct }] = await Promise.all(
    [0, 9].map((level) => measurePage(name, { compile, run, fileResolver }, level)),
  );
  expect([diagnostics, plain.built.responses, built.responses]).toEqual([[], direct.responses, direct.responses]);
  // The allowances pay for not relying on open points, as the references do.
  expect(built.bytes).toBeLessThanOrEqual(direct.bytes * 1.25 + 300);
  expect(built.steps).toBeLessThanOrEqual(direct.steps * 2 + 25);
});
