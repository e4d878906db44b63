// What the first release offered. These lists, and the files in test/released/, are frozen: add to them, never edit.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeState } from "../cli/playground/state.ts";
import { project } from "./support/cli.js";
import { testFlags, testResponses } from "./support/released.js";

const OUTPUT = ["-o --output=out"];
const BANNER = ["-w --no-warning"];
const INSPECT = ["-l --lex", "-n --node", "--json"];
const COMMON = ["--encoding=cp1252", "--config=a.json", "--no-config", "-v --verbose", "-q --quiet"];
const COMPILE = ["-O --optimize=9", "-L --library=lib", "--define=A=1", "--keep=a,b", "--max-iterations=5"];
const LISTEN = ["--port=0", "--host=127.0.0.1"];
const REQUEST = [
  ...["--origin=http://127.0.0.1:1", "--allow-host=localhost", "--geo=city=BERN", "--var=a=1", "--now=1", "--seed=1"],
  ...["--dca=none", "--dca=esi", "--legacy-operators", "--trace"],
];
const WITHOUT_COMMAND = [...OUTPUT, ...BANNER, ...COMPILE, ...INSPECT, ...COMMON, "-d --decompile"];

/** Each flag with its short form, and with a value if it takes one. */
const FLAGS = {
  jslite: WITHOUT_COMMAND,
  js2esi: WITHOUT_COMMAND,
  esi2js: WITHOUT_COMMAND,
  "jslite build": [
    ...[...OUTPUT, ...BANNER, ...COMPILE, ...INSPECT, ...COMMON],
    ...["--out-dir=out", "--watch", "--check", "--source-map", "--stats", "--explain"],
  ],
  "jslite run": [
    ...[...REQUEST, ...COMPILE, ...BANNER, ...COMMON],
    ...["--url=/", "-H --header=A:1", "-X --request=POST", "-i --include", "--root=."],
  ],
  "jslite serve": [...LISTEN, ...REQUEST, ...COMPILE, ...COMMON],
  "jslite check": [
    ...[...COMPILE, ...COMMON, "--fix", "--format=text", "--format=json", "--format=sarif", "--max-warnings=0"],
    ...["--target=akamai", "--target=fastly", "--target=esi-1.0", "--target=varnish", "--root=."],
  ],
  "jslite decompile": [...OUTPUT, "--out-dir=out", ...INSPECT, ...COMMON],
  "jslite fmt": ["--write", "--check", ...COMMON],
  "jslite playground": [...LISTEN, ...OUTPUT],
};

const LINK =
  "N4IgNghgdg5grhGBTEAuEArAziANCLAezgCcBjFdABxIEsoAXACgHIBxEgH4H2kACFrj4BFAKoBRAEoBNAPoBlACqSAkgDk2AOihCAEosUAFWQGEA8mYDSK8ZqqQdfNuLOaytBgE8AlAG484EgAbkhgaACc+KRh6AD0APxQALwAjAEAFkgQACZIJDjoJoSEANa0SKh89tBJNIQByPXo7l5JAEJSaiAAvkA";

test("the library has its exports", async () => {
  const functions = (module) => Object.keys(module).filter((name) => typeof module[name] === "function");
  expect(functions(await import("jslite"))).toEqual(
    expect.arrayContaining(["check", "compile", "decompile", "format", "parse", "parseEsi", "run", "tokenize", "walk"]),
  );
  expect(functions(await import("jslite/node"))).toContain("fileResolver");
});

testFlags(FLAGS);

test("the version is printed, and the language server takes the flags that editors pass", async () => {
  const { jslite } = project();
  expect((await jslite("--version")).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  const request = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}';
  const server = project().start(`lsp --stdio --clientProcessId ${process.pid}`);
  server.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
  let reply = "";
  for await (const chunk of server.stdout) {
    reply += chunk;
    if (reply.includes("serverInfo")) break;
  }
  expect(reply).toContain('"name":"jslite"');
});

test("every key of the sample config has its effect", async () => {
  const { jslite } = project({
    "jslite.config.json": readFileSync("test/released/sample-config.json"),
    "lib/stage.js": "print(STAGE);",
    "public/part.html": " part",
    "page.js": "require('stage.js');\ntheme = 'dark';\nunused = 1;\ninclude(src='/part.html', dca='none');",
    "loop.js": "while (QUERY_STRING.n) print(1);",
    "risky.js": "printv(PMUSER_PLAN, int(QUERY_STRING.n) & 1, QUERY_STRING.q);",
  });
  expect((await jslite("run page.js")).stdout).toBe("live part");
  expect((await jslite("build page.js")).stdout).toMatch(/^(?!.*unused).*name="theme"/s);
  expect((await jslite("build loop.js")).stdout).toContain("200 iterations");
  expect(JSON.parse((await jslite("check risky.js --format json")).stdout)).toMatchObject([
    { code: "unescaped-input", severity: "error" },
  ]);
});

test("a playground link opens with its state", () =>
  expect(decodeState(LINK, {})).toMatchObject({
    language: "js",
    source: "print('Grüße ', QUERY_STRING.n, HTTP_COOKIE.plan, GEO.city);",
    level: 9,
    url: "/?n=1",
    headers: "Cookie: plan=pro",
    geo: "city=BERN",
  }));

testResponses("test/released");
