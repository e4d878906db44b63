import { existsSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support/cli.js";

test("a new project depends on the jslite that made it, and is formatted", async () => {
  const { jslite, read, path } = project();
  expect(await jslite("init shop")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("cd shop\n  npm install"),
  });
  const { devDependencies } = JSON.parse(read("shop/package.json"));
  expect(resolve(path("shop"), devDependencies.jslite.replace("file:", ""))).toBe(resolve("."));
  expect(await jslite("fmt shop/site shop/lib --check")).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("no file is overwritten, nor written through a link", async () => {
  const { jslite, read, path } = project({ "site/index.tsx": "mine", "package.json": "" });
  symlinkSync("elsewhere", path("tsconfig.json"));
  const { status, stdout } = await jslite("init");
  expect([status, stdout.match(/^kept .*/gm).length]).toEqual([0, 3]);
  expect([read("site/index.tsx"), read("package.json"), existsSync(path("elsewhere"))]).toEqual(["mine", "", false]);
  expect((await jslite("init")).stdout).not.toContain("created");
  expect((await jslite("init package.json")).status).toBe(2);
});
