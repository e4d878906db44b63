// Which files a command takes, and in which language.
import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { get, project } from "../support/cli.js";

const WIDGET = "// <esi:vars>\nplace('$(GEO{city})');\n// </esi:vars>\n";

test("extensions count in any case of letters", async () => {
  const { jslite, read } = project({ "s/A.JS": "print(1);", "s/P.HTML": "p", "s/q.shtml": "q" });
  await jslite("build -w s --out-dir o");
  await jslite("decompile s --out-dir o");
  expect(["o/A.esi", "o/P.js", "o/q.js"].map(read)).toEqual(["1", "print('p');\n", "print('q');\n"]);
});

test.each([
  [["site [v2]/*.js"], "a;\nb;\n"],
  [["site [v2]/**/*.js", "!**/b.js"], "a;\nc;\n"],
  [["!site [v2]/lib", "site [v2]"], "a;\nb;\n"],
  [["site [v2]/a.js", "site [v2]/b.js", "!site [v2]/b*"], "a;\n"],
])("fmt %j", async (args, printed) => {
  const { jslite } = project({ "site [v2]/a.js": "a", "site [v2]/b.js": "b", "site [v2]/lib/c.js": "c" });
  expect((await jslite(["fmt", ...args])).stdout).toBe(printed);
});

test("the config's `ignore` holds for folders and globs, and not for a file that is named", async () => {
  const { jslite } = project({
    "jslite.config.json": '{ "ignore": ["pub/vendor", "**/*.min.js"] }',
    "pub/a.js": "a",
    "pub/b.min.js": "b",
    "pub/vendor/c.js": "c",
  });
  for (const input of ["pub", "pub/**/*.js"]) expect((await jslite(["fmt", input])).stdout).toBe("a;\n");
  expect((await jslite("fmt pub/b.min.js")).stdout).toBe("b;\n");
});

test("--language overrides a file's name", async () => {
  const { jslite, serve } = project({ "w.js": WIDGET, "page.txt": "print(1 + 1);", "plain.css": "a{}" });
  expect((await jslite("run w.js --language esi --geo city=OSLO")).stdout).toContain("place('OSLO')");
  expect((await jslite("run page.txt --language js")).stdout).toBe("2");
  expect((await jslite("check w.js --language esi")).stderr).not.toContain("place`");
  const address = await serve("serve --language esi --geo city=OSLO");
  expect((await get(address, "/w.js")).body).toContain("place('OSLO')");
  expect((await get(address, "/plain.css")).body).toBe("a{}");
});

test("the config gives languages by glob", async () => {
  const { jslite, serve, read } = project({
    "jslite.config.json": '{ "language": { "**/*.php": "esi", "s/widgets": "esi" } }',
    "s/widgets/w.js": WIDGET,
    "s/i.php": "<esi:vars>$(nope)!</esi:vars>",
    "s/a.js": "print(1);",
  });
  const address = await serve("serve s --geo city=OSLO");
  expect(await get(address, "/i.php")).toMatchObject({
    body: "!",
    headers: { "content-type": "text/html; charset=utf-8" },
  });
  expect(await get(address, "/widgets/w.js", { "sec-fetch-dest": "script" })).toMatchObject({
    body: expect.stringContaining("OSLO"),
    headers: { "content-type": "text/javascript; charset=utf-8" },
  });
  expect((await jslite("check s")).stderr).toMatch(/i\.php:1:\d+: warning\[undefined-variable\]/);
  expect((await jslite("build -w s")).stdout).toBe("1");
  await jslite("decompile s --out-dir o");
  expect(read("o/widgets/w.js")).toContain("GEO.city");
});

test.each([
  ["", ["/parts/typo.html"]],
  [" --root .", ["/api/cart", "/parts/typo.html"]],
  [" --origin http://127.0.0.1:1", []],
])("check%s misses the fragments that no origin is likely to have", async (flags, missing) => {
  const { jslite } = project({ "p.js": "include('/api/cart'); include('/parts/typo.html');", "parts/a.html": "" });
  const findings = JSON.parse((await jslite(`check p.js --format json${flags}`)).stdout);
  expect(findings.map(({ message }) => /`(.*)`/.exec(message)[1])).toEqual(missing);
});

test("a source map's sources are URLs", async () => {
  const { jslite, read } = project({ "my src/a#1.js": "x = 1;" });
  await jslite(["build", "my src/a#1.js", "-o", "out/a.esi", "--source-map"]);
  expect(JSON.parse(read("out/a.esi.map")).sources).toEqual(["../my%20src/a%231.js"]);
});

test("--watch sees a new config", async () => {
  const { start, write, read } = project({ "src/a.js": "print(STAGE);" });
  await once(start("build -w src/a.js -o a.esi --watch").stderr, "data");
  write("jslite.config.json", '{ "defines": { "STAGE": "live" } }');
  await vi.waitFor(() => expect(read("a.esi")).toBe("live"), { timeout: 20_000 });
});

test.each([
  ["-w -O10 a.js", "3"],
  ["-w -O -1 a.js", "<esi:vars>$str(1+2)</esi:vars>"],
  ["--no-warn --opt=3 --out - a.js", "3"],
  ["-w -O=3 -vv --lib . a.js", "3"],
  ["-l -n a.js", expect.stringMatching(/^\[1,1\] SYMBOL: 'print'/)],
])("js2esi %s", async (args, stdout) =>
  expect(await project({ "a.js": "print(1 + 2);" }).jslite(args, { bin: "js2esi" })).toMatchObject({
    status: 0,
    stdout,
  }),
);

test.each([
  ["gone.js", /no such file/],
  ["--l a.js", /--lex or --library/],
])("js2esi %s is wrong usage", async (args, message) =>
  expect(await project().jslite(args, { bin: "js2esi" })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  }),
);

test("a fragment that would land raw is reported by check and run, unless that is turned off", async () => {
  const { jslite, write } = project({
    "f.html": "<esi:vars>$time()</esi:vars>",
    "a.js": "include('/f.html');",
    "b.js": "// jslite-disable-next-line raw-fragment\ninclude('/f.html');",
    "c.html": '<!-- jslite-disable raw-fragment --><esi:include src="/f.html"/>',
    "d.html": '<esi:include src="/f.html"/>',
  });
  const warns = async (args) => /warning\[raw-fragment\]/.test((await jslite(args)).stderr);
  for (const command of ["check", "run"])
    expect(await Promise.all(["a.js", "b.js", "c.html", "d.html"].map((name) => warns([command, name])))).toEqual([
      true,
      false,
      false,
      true,
    ]);
  write("jslite.config.json", '{ "rules": { "raw-fragment": "off" } }');
  expect(await warns("run d.html")).toBe(false);
});

test("a `!**` glob also holds outside the working folder", async () => {
  const other = project({ "a.js": "a", "b.min.js": "b" });
  expect((await project().jslite(["fmt", other.folder, "!**/*.min.js"])).stdout).toBe("a;\n");
});
