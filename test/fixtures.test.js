// A new case is a new file in fixtures/. Its snapshots sit beside it; `npm test -- -u` writes them.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { decompile } from "../index.ts";
import { esi, output, page } from "./support/library.js";

const fixtures = (pattern) =>
  globSync(pattern, { ignore: "**/*.out.*" })
    .sort()
    .map((path) => ({
      path,
      source: readFileSync(path, "utf8"),
      beside: (suffix) => resolve(path.replace(/\w+$/, suffix)),
    }));

test.each(fixtures("test/fixtures/programs/*.js"))("$path", async ({ source, beside }) => {
  await expect(esi(source)).toMatchFileSnapshot(beside("out.esi"));
  await expect(await output(source)).toMatchFileSnapshot(beside("out.txt"));
});

test.each(fixtures("test/fixtures/pages/*.esi"))("$path", async ({ source, beside }) => {
  const { code } = decompile(source);
  const body = await page(source);
  await expect(code).toMatchFileSnapshot(beside("out.js"));
  await expect(body).toMatchFileSnapshot(beside("out.txt"));
  expect(await output(code)).toBe(body);
});
