import { expect, onTestFinished, test } from "vitest";
import { probeFiles } from "../../cli/probe/pages/pages.ts";
import { FEATURE_LISTS } from "../../cli/probe/pages/question.ts";
import { engineOf } from "../../grammar/esi/targets/targets.ts";
import { project } from "../support/cli.js";
import { startEngine } from "../support/engines.js";
import { probeOrigin } from "../support/probe.js";

/** The base is left as `akamai`, so that nothing of the built-in data gets into the result. */
async function probe(name, srcPrefix) {
  const { address, stop } = await startEngine(name, new URL(await probeOrigin(probeFiles(srcPrefix))).port);
  onTestFinished(stop);
  const { status, stdout, stderr } = await project().jslite(`probe --url ${address}/probe/`);
  expect(status, stderr).toBe(0);
  return { found: JSON.parse(stdout), stderr };
}

function expectAgreement(found, name) {
  const engine = engineOf(name);
  for (const list of FEATURE_LISTS) expect.soft(found[list].toSorted(), list).toEqual(engine[list].toSorted());
  expect.soft(found.answers).toMatchObject(engine.answers);
  expect.soft(found.limits).toMatchObject(engine.limits);
}

test("Varnish is found to be as its built-in data says", async () => {
  const { found, stderr } = await probe("varnish");
  expectAgreement(found, "varnish");
  expect(stderr).toContain("This engine has no `assign`");
});

test("Traffic Server is found to be as its built-in data says", async () => {
  const { found } = await probe("trafficserver", "/probe/");
  expectAgreement(found, "trafficserver");
  expect(found.limits).toEqual({ includeDepth: 3 });
});

test("Traffic Server follows no relative src, so what rests on an include stays open", async () => {
  const { found, stderr } = await probe("trafficserver");
  expect(stderr).toContain("--src-prefix");
  expect(found.tags).toContain("include");
  expect(found.answers).not.toHaveProperty("include-failure");
  expect(found.answers["digit-comparison"]).toBe("numbers");
});
