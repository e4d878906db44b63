import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { project } from "./support/cli.js";

const CONSUMER = `
import * as jslite from "jslite";
import { type Ast, type Diagnostic, compile, parse, run, walk } from "jslite";
import { fileResolver } from "jslite/node";

const calls: Ast.Call[] = [];
walk(parse("f();").ast, { Call: (node) => calls.push(node) });
const { code, diagnostics } = compile("require('lib.js');", { filename: "main.js", resolve: fileResolver() });
const none: Diagnostic[] = diagnostics;
// @ts-expect-error: the types are not just \`any\`
compile("", { level: "high" });
console.log(Object.keys(jslite).join(), calls.length, none.length, (await run(code ?? "")).body);
`;

test("a strict TypeScript consumer with nothing else installed can use the built package", () => {
  const { folder, path } = project({ "main.mts": CONSUMER, "lib.js": "print('ok');" });
  for (const name of ["dist", "package.json"])
    cpSync(name, path(`node_modules/jslite/${name}`), { recursive: true, filter: (file) => !file.includes(".cache") });
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(
    node(
      resolve("node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "main.mts",
    ),
  ).toBe("");
  expect(node("main.mjs")).toBe("check,compile,decompile,format,parse,parseEsi,run,tokenize,walk 1 0 ok\n");
});

test("the library imports nothing from Node", () =>
  expect(readFileSync("dist/index.js", "utf8")).not.toMatch(/["']node:/));
