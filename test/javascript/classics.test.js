// Small programs in ordinary style. Each reads `n`, `z`, `m`, `s` or `e`, so that the build cannot work it all out.
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { format } from "../../index.ts";
import { compareWithNode, inNode, RIVAL_TARGETS, UNKNOWNS } from "../support/dialect.js";

test.each(globSync("test/javascript/classics/*.js").sort())("%s prints what Node prints, and formats", async (path) => {
  const source = UNKNOWNS + readFileSync(path, "utf8");
  expect(await compareWithNode(source, { targets: RIVAL_TARGETS.slice(1) })).toEqual({ outcome: "match" });
  const { code } = format(source, { dialect: "javascript" });
  expect(inNode(code)).toEqual(inNode(source));
  expect(format(code, { dialect: "javascript" }).code).toBe(code);
});
