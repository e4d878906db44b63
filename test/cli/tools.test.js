import { resolve } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support/cli.js";

test("fmt prints, checks and writes", async () => {
  const { jslite, read } = project({ "a.js": "a=1", "bad.js": "a=" });
  expect((await jslite("fmt a.js")).stdout).toBe("a = 1;\n");
  expect(await jslite("fmt a.js --check")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/-a=1[\s\S]*\+a = 1;/),
  });
  expect((await jslite("fmt . --write")).status).toBe(1);
  expect([read("a.js"), read("bad.js")]).toEqual(["a = 1;\n", "a="]);
  expect((await jslite("fmt a.js --check")).status).toBe(0);
});

test("decompile takes folders, and shows tokens and trees", async () => {
  const { jslite, read } = project({ "pages/a.html": "<esi:debug/>" });
  await jslite("decompile pages --out-dir src");
  expect(read("src/a.js")).toBe("esi.debug();\n");
  expect((await jslite("decompile pages --lex")).stdout).toContain("[1,1] TAG_OPEN: '<esi:debug'");
  expect((await jslite("decompile pages --node")).stdout).toBe("Document\n  body:\n    - Debug\n");
});

test("check fails on errors, and on warnings past --max-warnings", async () => {
  const { jslite, write } = project({ "a.js": "print(a);" });
  expect(await jslite("check a.js")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/undefined-variable[\s\S]*0 errors and 1 warning in 1 file/),
  });
  expect((await jslite("check a.js --max-warnings 0")).status).toBe(1);
  write("jslite.config.json", '{ "rules": { "undefined-variable": "error" } }');
  expect((await jslite("check a.js")).status).toBe(1);
});

test("check --fix applies only the safe fixes", async () => {
  const { jslite, read } = project({ "a.js": "total = “a”;\ninclude(src='/a.js', onerror='continue');\nprint(totl);" });
  expect(await jslite("check a.js --fix")).toMatchObject({ status: 0, stderr: expect.stringMatching(/1 warning/) });
  expect(read("a.js")).toBe(`total = "a";\ninclude(src='/a.js', onError='continue');\nprint(totl);`);
});

test("check reports as JSON and as SARIF", async () => {
  const { jslite } = project({
    "my site/a.js": "\ninclude('gone.html'); include('here.html');",
    "my site/here.html": "",
  });
  expect(JSON.parse((await jslite("check . --format json")).stdout)).toMatchObject([
    { code: "missing-fragment", file: "my site/a.js", line: 2 },
  ]);
  const physicalLocation = { artifactLocation: { uri: "my%20site/a.js" }, region: { startLine: 2, startColumn: 9 } };
  expect(JSON.parse((await jslite("check . --format sarif")).stdout)).toMatchObject({
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { rules: [{ id: "missing-fragment" }] } },
        results: [{ ruleId: "missing-fragment", level: "warning", locations: [{ physicalLocation }] }],
      },
    ],
  });
});

test("the examples are clean and formatted", async () => {
  const { jslite } = project();
  expect(await jslite(["check", resolve("examples")])).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(await jslite(["fmt", "--check", resolve("examples")])).toEqual({ status: 0, stdout: "", stderr: "" });
});
