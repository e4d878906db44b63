import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { project } from "./support/cli.js";

const CONSUMER = `
import * as jslite from "jslite";
import { type Ast, type Diagnostic, compile, parse, print, run, walk } from "jslite";
import { esi, js } from "jslite/builders";
import { fileResolver } from "jslite/node";

const calls: Ast.Call[] = [];
walk(parse("f();").ast, { Call: (node) => calls.push(node) });
const { code, diagnostics } = compile("require('lib.js');", { filename: "main.js", resolve: fileResolver() });
const none: Diagnostic[] = diagnostics;
// @ts-expect-error: the types are not just \`any\`
compile("", { level: "high" });
// @ts-expect-error: nor are those of the second entry
fileResolver({ encoding: 1 });
none.push(...compile(js.program([js.call("print", 1)])).diagnostics, ...print(esi.document(["a"])).diagnostics);
// @ts-expect-error: nor those of the builders
esi.include("/a", { onError: "continue" });
run(code ?? "").then(({ body }) => console.log(typeof jslite.format, calls.length, none.length, body));
`;

/** Makes a later Node behave as those before 20.19 do. */
const WITHOUT_REQUIRE_OF_ESM = process.features.require_module ? ["--no-experimental-require-module"] : [];

function consumer(files) {
  const { folder, path } = project({ ...files, "lib.js": "print('ok');" });
  for (const name of ["dist", "package.json"])
    cpSync(name, path(`node_modules/jslite/${name}`), { recursive: true, filter: (file) => !file.includes(".cache") });
  return (...args) => {
    const { stdout, stderr } = spawnSync(process.execPath, [...WITHOUT_REQUIRE_OF_ESM, ...args], { cwd: folder });
    return `${stdout}${stderr}`;
  };
}

test.each([
  ["nodenext", "nodenext", "main.mts"],
  ["node16", "node16", "main.cts"],
  ["commonjs", "node10", "main.ts"],
  ["esnext", "bundler", "main.mts"],
])(
  "a strict TypeScript consumer with nothing else installed works with %s and %s, in %s",
  (module, resolution, file) => {
    const node = consumer({ [file]: CONSUMER });
    const flags = ["--strict", "--target", "es2022", "--module", module, "--moduleResolution", resolution];
    expect(node(resolve("node_modules/typescript/bin/tsc"), ...flags, "--skipDefaultLibCheck", file)).toBe("");
    expect(node(file.replace(/ts$/, "js"))).toBe("function 1 0 ok\n");
  },
);

test("`require` and `import` give the same names", () => {
  const node = consumer({
    "main.cjs": `
      const names = (module) => Object.keys(module).sort().join();
      (async () => {
        for (const entry of ["jslite", "jslite/node", "jslite/builders"]) console.log(names(require(entry)), names(await import(entry)));
      })();`,
  });
  const library = "check,compile,decompile,format,handler,parse,parseEsi,print,run,tokenize,walk";
  const ofNode = "fileResolver,middleware,runFile,writeCoverage";
  expect(node("main.cjs")).toBe(`${library} ${library}\n${ofNode} ${ofNode}\nesi,js esi,js\n`);
});

test("the examples pass `tsc --strict` with `jslite/globals`, which catches a misuse", () => {
  const files = globSync("**/*.{js,ts,tsx,json}", { cwd: "examples" });
  const node = consumer({
    ...Object.fromEntries(files.map((name) => [`edge/${name}`, readFileSync(`examples/${name}`)])),
    "edge/wrong.ts":
      "include('/a', { onerror: 'continue' });\nprint(QUERY_STRING.search.length, HTTP_COOKIE.a.length, GEO.cty);",
  });
  const errors = node(resolve("node_modules/typescript/bin/tsc"), "-p", "edge", "--skipDefaultLibCheck").match(
    /^\S+(?=: error)/gm,
  );
  expect(errors).toEqual(["edge/wrong.ts(1,17)", "edge/wrong.ts(2,35)", "edge/wrong.ts(2,61)"]);
});

test("the library imports nothing from Node", () =>
  expect(readFileSync("dist/index.js", "utf8")).not.toMatch(/["']node:/));
