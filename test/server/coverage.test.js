import { existsSync, rmSync } from "node:fs";
import { runFile, writeCoverage } from "jslite/node";
import { expect, test } from "vitest";
import { binPath, project } from "../support/cli.js";

const FILES = {
  "jslite.config.json": '{ "root": "site", "level": 9, "defines": { "STAGE": "live" } }',
  "lib.ts": `export function label(plan: string | undefined) {
  if (plan === 'pro') return 'Pro';
  return 'Free';
}
export const unused = () => 1;
`,
  "site/pages/index.tsx": `import { label } from '../../lib.ts';
print(<p>{HTTP_COOKIE.plan ? label(HTTP_COOKIE.plan) : STAGE}</p>);
include('/part.html', { dca: 'esi' });
include('/old.esi', { dca: 'esi' });
include('/api', { dca: 'none', onError: 'continue' });
`,
  "site/part.html": `<esi:choose>
<esi:when test="$(HTTP_COOKIE{'plan'})">a</esi:when>
</esi:choose>`,
  "site/old.js": "for (i of [1, 2, 3])\n  print(i > 1 ? 'y' : 'n');\n",
};

test("`runFile` takes in the config, the imports and the fragments, and `fetch` comes first", async () => {
  const { path } = project(FILES);
  const fetch = ({ url }) => (url.endsWith("/api") ? "[api]" : undefined);
  expect(await runFile(path("site/pages/index.tsx"), { fetch })).toMatchObject({
    body: "<p>live</p>nyy[api]",
    diagnostics: [],
  });
  expect(await runFile(path("gone.js"))).toMatchObject({ status: 500, diagnostics: [{ code: "file" }] });
});

test("coverage counts the source's lines, branches and functions, and several runs add up", async () => {
  const { path, read } = project(FILES);
  const runs = [{ headers: { cookie: "plan=pro" } }, { url: "/?a=1" }, {}];
  const results = await Promise.all(
    runs.map((each) => runFile(path("site/pages/index.tsx"), { ...each, coverage: true })),
  );
  await writeCoverage(results, path("report"));
  const counts = (name, kind) => {
    const record = read("report/lcov.info")
      .split("end_of_record")
      .find((each) => each.includes(`/${name}\n`));
    return [...record.matchAll(new RegExp(`^${kind}:(.*)`, "gm"))].map(([, line]) => line).join(" ");
  };
  expect(["DA", "BRDA", "FNDA"].map((kind) => counts("lib.ts", kind))).toEqual([
    "2,1 3,0 5,3",
    "2,0,0,1 2,0,1,0",
    "1,label 0,(anonymous)",
  ]);
  expect(counts("index.tsx", "BRDA")).toBe("2,0,0,1 2,0,1,2");
  expect([counts("part.html", "DA"), counts("part.html", "BRDA")]).toEqual(["1,3 2,1", "1,0,0,1 1,0,1,2"]);
  expect([counts("old.js", "DA"), counts("old.js", "BRDA")]).toEqual(["1,3 2,9", "2,0,0,6 2,0,1,3"]);
  expect(read("report/index.html")).toContain("site/pages");
  expect(read("report/base.css")).not.toBe("");
});

test("`jslite coverage` reports on whatever a command runs, and fails with it", async () => {
  const { jslite, read } = project({ ...FILES, "bad.js": "include('/gone');", "mine/index.html": "mine" });
  const covering = (...args) => jslite(["coverage", process.execPath, binPath(), ...args]);
  expect(await covering("run", "site/old.js", "-O0")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^nyy.*old\.js +\| +100 \| +100/s),
  });
  expect(read("coverage/lcov.info")).toContain("SF:site/old.js");
  expect((await covering("run", "bad.js")).status).toBe(1);
  expect(await covering("--version")).toMatchObject({ status: 1, stderr: expect.stringContaining("no page file ran") });
  expect((await jslite("coverage --out-dir mine true")).status).toBe(2);
});

const report = (folder, ...flags) => [
  ...["coverage", "--out-dir", folder, ...flags],
  ...[process.execPath, binPath(), "run", "site/old.js"],
];

test.each([
  ["a style sheet", "base.css", "mine"],
  ["another tool's counts", "lcov.info", "TN:\nSF:src/app.js\nend_of_record\n"],
  ["a page named after a source", "old.js.html", "mine"],
])("coverage leaves %s, and writes nothing beside it", async (_, name, content) => {
  const { jslite, read, path } = project({ ...FILES, [name]: content });
  expect(await jslite(report("."))).toMatchObject({ status: 1, stderr: expect.stringContaining(`${name}:`) });
  expect([read(name), existsSync(path("index.html"))]).toEqual([content, false]);
  expect((await jslite(report(".", "--force"))).status).toBe(0);
  expect(read(name)).not.toBe(content);
});

test("coverage replaces its own report, even one without a record, until somebody edits that", async () => {
  const { jslite, read, write, path } = project(FILES);
  for (const _ of [1, 2]) expect((await jslite(report("out"))).status).toBe(0);
  rmSync(path("out/.jslite-outputs.json"));
  expect((await jslite(report("out"))).status).toBe(0);
  write("out/old.js.html", `${read("out/old.js.html")} my notes`);
  expect((await jslite(report("out"))).stderr).toContain("has been edited");
  expect(await jslite(report("lib.ts"))).toMatchObject({ status: 2, stderr: "error: 'lib.ts' is not a folder\n" });
});

test("`writeCoverage` leaves a start page further down", async () => {
  const { path, read } = project({ ...FILES, "out/site/pages/index.html": "mine", "site/pages/a.js": "print(1);" });
  const result = await Promise.all(
    ["site/old.js", "site/pages/a.js"].map((name) => runFile(path(name), { coverage: true })),
  );
  await expect(writeCoverage(result, path("out"))).rejects.toThrow(/index\.html: .*left alone/);
  expect(read("out/site/pages/index.html")).toBe("mine");
});

test("no two functions of a file share a name, since `lcov` would count them as one", async () => {
  const { path, read } = project({
    "a.ts": `const [a, b] = [() => 1, () => 2];
function one() { function inner() { return a(); } return inner(); }
function two() { function inner() { return b(); } return inner(); }
print(one());`,
  });
  await writeCoverage(await runFile(path("a.ts"), { coverage: true }), path("report"));
  expect(
    read("report/lcov.info")
      .match(/(?<=^FNDA:).*/gm)
      .join(" "),
  ).toBe("1,(anonymous)@1:17 0,(anonymous)@1:26 1,one 1,inner@2:18 0,two 0,inner@3:18");
});
