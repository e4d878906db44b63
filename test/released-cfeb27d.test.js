// What the second release added, and what it wrote. This and test/released/cfeb27d/ are frozen: add to them, never edit.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { project } from "./support/cli.js";
import { testFlags, testResponses } from "./support/released.js";

const RELEASE = "test/released/cfeb27d";
const stored = (name) => readFileSync(`${RELEASE}/${name}`);

const DIALECT = ["--dialect=javascript", "--dialect=js2esi"];
const TARGETS = ["akamai", "fastly", "esi-1.0", "varnish", "trafficserver", "edge.json"].map(
  (each) => `--target=${each}`,
);
const COMPILE = [...DIALECT, ...TARGETS];
const LANGUAGE = ["--language=js", "--language=esi"];
const SITE = [...COMPILE, ...LANGUAGE, "--alias=www.example.com", "-H --header=A:1", "--timeout=5"];

testFlags({
  jslite: [...COMPILE, "--force"],
  js2esi: [...COMPILE, "--force"],
  "jslite init": [],
  "jslite build": [...COMPILE, "--force", "--pretty"],
  "jslite run": [...SITE, "-d --data=a=1", "--all-answers"],
  "jslite serve": SITE,
  "jslite coverage": ["--out-dir=report"],
  "jslite check": [...COMPILE, ...LANGUAGE, "--origin=http://127.0.0.1:1"],
  "jslite decompile": ["--force", "--trim"],
  "jslite fmt": DIALECT,
  "jslite probe": [
    ...["-o --output=p", "--force", "--src-prefix=/p/", "--url=http://127.0.0.1:1/", "-H --header=A:1"],
    ...["--timeout=5", "--target=fastly"],
  ],
});

testResponses(RELEASE);

test("the library has its exports", async () => {
  const { esi, js } = await import("jslite/builders");
  const EXPORTS = [
    [await import("jslite"), "handler print"],
    [await import("jslite/node"), "middleware runFile writeCoverage"],
    [await import("jslite/vite"), "default"],
    [esi, "document value variable call unary binary list range dictionary print assign when choose foreach break try"],
    [esi, "function return include eval comment remove hidden"],
    [js, "program id value list object template html regex spread member call new unary binary conditional assign"],
    [js, "arrow statement block const let if switch for forOf forIn while break continue function return throw try"],
    [js, "import export"],
  ];
  for (const [module, names] of EXPORTS)
    expect(names.split(" ").filter((name) => typeof module[name] !== "function")).toEqual([]);
});

test("a program that uses its types and options compiles, and does the same", () => {
  const { folder, path } = project({ "main.mts": stored("consumer.ts"), "page.js": "print('file');" });
  for (const name of ["dist", "package.json"]) cpSync(name, path(`node_modules/jslite/${name}`), { recursive: true });
  const node = (...args) => {
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder });
    return `${stdout}${stderr}`;
  };
  const flags = "--strict --target es2022 --module nodenext --skipDefaultLibCheck".split(" ");
  expect(node(resolve("node_modules/typescript/bin/tsc"), ...flags, "main.mts")).toBe("");
  expect(node("main.mjs")).toBe(stored("consumer.txt").toString());
});

test("its sample config and a target file from its probe open whole", async () => {
  const { jslite } = project({
    "jslite.config.json": stored("sample-config.json"),
    "edge.json": stored("target.json"),
    "page.js": "const deep = (n) => (n > 0 ? deep(n - 1) + 1 : 0);\nprint(STAGE, deep(Number(QUERY_STRING.n)));",
    "public/index.html": "",
  });
  expect(await jslite("run page.js --url /?n=3 --target edge.json")).toEqual({
    status: 0,
    stdout: "live3",
    stderr: "",
  });
  expect((await jslite("run page.js --url /?n=30 --target edge.json")).stderr).toContain("(9 calls)");
});

test("its probe pages are still understood, and are known for the probe's own", async () => {
  const pages = Object.entries(JSON.parse(gunzipSync(stored("probe-pages.json.gz"))));
  const { jslite, serve } = project({
    ...Object.fromEntries(pages.map(([name, page]) => [`site/probe/${name}`, page])),
    "edge.json": stored("target.json"),
  });
  const address = await serve("serve site --target edge.json");
  const { answers, limits } = JSON.parse(stored("target.json"));
  expect(JSON.parse((await jslite(`probe --url ${address}/probe/`)).stdout)).toMatchObject({ answers, limits });
  expect((await jslite("probe -o site/probe")).status).toBe(0);
});

test("its record of outputs still marks them as jslite's own", async () => {
  const { jslite, folder, read, write } = project();
  cpSync(`${RELEASE}/decompiled`, folder, { recursive: true });
  write("a.html", '<esi:assign name="x" value="2"/>');
  expect((await jslite("decompile a.html --out-dir .")).status).toBe(0);
  expect(read("a.js")).toContain("x = 2;");
});
