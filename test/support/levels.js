import fc from "fast-check";
import { expect } from "vitest";
import { run } from "../../index.ts";
import { esi, LEVELS } from "./library.js";

/** For a property. Each fragment is its own URL. */
export async function expectSameAtEveryLevel(source, request) {
  const responses = [];
  for (const level of LEVELS) {
    const options = { ...request, seed: 3, fetch: ({ url }) => url };
    const { status, headers, body, diagnostics } = await run(esi(source, { level }), options);
    // The text of a list that holds itself has no end, and unused text is rightly dropped.
    fc.pre(level > 0 || !diagnostics.some(({ code }) => code === "run-limit"));
    responses.push({ status, headers, body });
  }
  expect(responses).toEqual(LEVELS.map(() => responses[0]));
}
