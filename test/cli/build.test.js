import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { project } from "../support/cli.js";

const A = '<esi:assign name="a" value="1"/>';

test("stdin goes to stdout", async () => {
  expect(await project().jslite("build -w -", { input: "a = 1" })).toEqual({ status: 0, stdout: A, stderr: "" });
});

test("a diagnostic has a place, a code, a frame and a hint", async () => {
  const { status, stderr } = await project({ "a.js": "include(src='/a', onerror='continue');" }).jslite("build a.js");
  expect(status).toBe(1);
  expect(stderr).toBe(
    "a.js:1:19: error[unknown-parameter]: `include` has no parameter `onerror`\n  1 │ include(src='/a', onerror='continue');\n    │                   ^^^^^^^\n  hint: Did you mean `onError`?\n\n",
  );
});

test("colour can be forced, and NO_COLOR wins", async () => {
  const { jslite } = project({ "a.js": "a = ;" });
  expect((await jslite("build a.js", { env: { FORCE_COLOR: "1", NO_COLOR: "" } })).stderr).toContain("\x1b[");
  expect((await jslite("build a.js", { env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stderr).not.toContain("\x1b[");
});

test("folders and globs are mirrored under --out-dir, and one bad file does not stop the rest", async () => {
  const { jslite, read, path } = project({ "src/a.js": "a = 1", "src/deep/b c.js": "a = 1", "src/bad.js": "a = ;" });
  expect((await jslite("build src -w --out-dir out")).status).toBe(1);
  expect([read("out/a.esi"), read("out/deep/b c.esi"), existsSync(path("out/bad.esi"))]).toEqual([A, A, false]);
  await jslite("build src/*/*.js -w --out-dir globbed");
  expect(read("globbed/deep/b c.esi")).toBe(A);
});

test("a failed build leaves the old output, and a good one keeps its mode", async () => {
  const { jslite, read, path, folder } = project({ "bad.js": "a = ;", "good.js": "a = 1", "out.esi": "old" });
  chmodSync(path("out.esi"), 0o640);
  await jslite("build bad.js -o out.esi");
  expect(read("out.esi")).toBe("old");
  await jslite("build good.js -w -o out.esi");
  expect([read("out.esi"), statSync(path("out.esi")).mode & 0o777, readdirSync(folder).length]).toEqual([A, 0o640, 3]);
});

test.each(["a.js", "lib.js", "link.js"])("the input %s is never overwritten", async (target) => {
  const { jslite, read, path } = project({ "a.js": "require('lib.js');", "lib.js": "a = 1" });
  symlinkSync("a.js", path("link.js"));
  expect(await jslite(`build a.js -o ${target}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/is an input/),
  });
  expect([read("a.js"), read("lib.js")]).toEqual(["require('lib.js');", "a = 1"]);
});

test("--check prints a diff by tag and writes nothing", async () => {
  const { jslite, read, write } = project({ "a.js": "a = 1; b = 2", "a.esi": A });
  expect(await jslite("build a.js -w -o a.esi --check")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/\n <esi:assign name="a".*\n\+<esi:assign name="b"/),
  });
  expect(read("a.esi")).toBe(A);
  write("a.js", "a = 1");
  expect(await jslite("build a.js -w -o a.esi --check")).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("--stats, --explain and --source-map", async () => {
  const { jslite, read } = project({ "a.js": "unused = 1; print(GEO);" });
  const { stderr } = await jslite("build a.js -w -O8 -o out/a.esi --stats --explain --source-map");
  expect(stderr).toMatch(
    /after dead-stores[\s\S]*\n-<esi:assign name="unused"[\s\S]*out\/a\.esi: 27 bytes, 1 tag \(vars 1\)/,
  );
  expect(JSON.parse(read("out/a.esi.map"))).toMatchObject({ version: 3, file: "a.esi", sources: ["../a.js"] });
});

test("--watch follows imports, even one that does not exist yet", async () => {
  const { start, write, read } = project({ "a.js": "require('lib.js');" });
  await once(start("build a.js -w -o a.esi --watch").stderr, "data");
  for (const text of ["one", "three"]) {
    write("lib.js", `print('${text}')`);
    await vi.waitFor(() => expect(read("a.esi")).toBe(text), { timeout: 60_000 });
  }
});

test("a closed pipe ends quietly", async () => {
  const child = project({ "a.js": "a = 1;".repeat(20_000) }).start("build a.js");
  child.stdout.destroy();
  expect(await Promise.all([child.stderr.toArray(), once(child, "exit")])).toEqual([[], [0, null]]);
});

test("imports are found by JSLIB, then -L, then the config, then beside the importer", async () => {
  const names = ["env", "flag", "config", "src"];
  const files = Object.fromEntries(
    names.flatMap((folder, at) =>
      names.slice(0, at + 1).map((name) => [`${folder}/${name}.js`, `print('${folder} ')`]),
    ),
  );
  const { jslite } = project({
    ...files,
    "src/a.js": names.map((name) => `require('${name}.js');`).join(""),
    "jslite.config.json": '{ "libraryPaths": ["config"] }',
  });
  expect((await jslite("build -w -L flag src/a.js", { env: { JSLIB: "env" } })).stdout).toBe("env flag config src ");
});

test("flags win over the config, whose errors have a place", async () => {
  const { jslite, write } = project({
    "a.js": "a = 1; print(X, Y)",
    "jslite.config.json": '{ "level": 9, "defines": { "X": 1, "Y": 2 } }',
  });
  expect((await jslite("build -w a.js --define Y='3'")).stdout).toBe("13");
  write("jslite.config.json", '{\n  "levle": 9,\n  "target": "nginx"\n}');
  expect(await jslite("build a.js")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/json:2:3[\s\S]*`level`[\s\S]*json:3:13/),
  });
});

describe("js2esi's command line", () => {
  test("compiles, lexes, parses and decompiles", async () => {
    const { jslite } = project({ "a.js": "a = 1", "a.esi": A });
    expect((await jslite("-w a.js")).stdout).toBe(A);
    expect((await jslite("-w -O 0", { bin: "js2esi", input: "a = 1" })).stdout).toBe(A);
    expect((await jslite("-l a.js")).stdout).toBe("[1,1] SYMBOL: 'a'\n[1,3] ASSIGN: '='\n[1,5] NUMBER: 1\n");
    expect((await jslite("-n a.js")).stdout).toMatch(/^Program\n[\s\S]* {8}target: Identifier name="a"/);
    expect(JSON.parse((await jslite("build --node --json a.js")).stdout).type).toBe("Program");
    expect((await jslite("-d a.esi")).stdout).toBe("a = 1;\n");
    expect((await jslite("a.esi", { bin: "esi2js" })).stdout).toBe("a = 1;\n");
  });

  test("the old bins exit with 100 plus the number of errors", async () => {
    expect((await project({ "a.js": "a = ;\nb = ;" }).jslite("a.js", { bin: "js2esi" })).status).toBe(102);
  });
});

test.each([
  "build",
  "build a.js b.js",
  "build a.js -O 10",
  "build a.js --check",
  "build a.js --json",
  "build a.js --encoding nope",
  "biuld a.js",
  "-w build a.js",
  "build *.txt",
])("`jslite %s` is wrong usage", async (args) => {
  expect(await project({ "a.js": "", "b.js": "" }).jslite(args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^error: /),
  });
});

describe("files as people save them", () => {
  const source = "# café\nprint('é\n“');\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["a byte-order mark", `\ufeff${source}`],
    ["UTF-16", utf16(`\ufeff${source}`)],
    ["big-endian UTF-16", utf16(`\ufeff${source}`).swap16()],
    ["UTF-16 without a mark", utf16(source)],
    ["CRLF", source.replaceAll("\n", "\r\n")],
    ["CR", source.replaceAll("\n", "\r")],
    ["Windows-1252", Buffer.from(source.replace("“", "\x93"), "latin1")],
  ])("%s, in an import and in every command", async (kind, bytes) => {
    const { jslite } = project({ "a.js": "require('déjà vu.js');", "déjà vu.js": bytes });
    const [built, ran, formatted] = await Promise.all([
      jslite("build -w a.js"),
      jslite("run a.js"),
      jslite(["fmt", "déjà vu.js"]),
    ]);
    expect([built.stdout, ran.stdout, formatted.stdout]).toEqual(["é\n“", "é\n“", source]);
    expect(built.stderr).toMatch(kind === "Windows-1252" ? /déjà vu\.js:1:6: warning[\s\S]*--encoding/ : /^$/);
  });

  test("a page keeps its own line ends", async () =>
    expect((await project({ "a.esi": "a\r\nb\r" }).jslite("run a.esi")).stdout).toBe("a\r\nb\r"));

  test.each([
    ["a.png", /binary/],
    ["gone.js", /no such file/],
    ["a.png/b.js", /not a folder/],
  ])("%s is refused with its cause", async (name, stderr) => {
    expect(await project({ "a.png": Buffer.from([0x89, 0x50, 0, 0, 0xff]) }).jslite(`build ${name}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(stderr),
    });
  });
});

test("a code cache that V8 rejects is replaced", () => {
  const { path } = project({ "a.js": "a = 1" });
  cpSync("dist", path("dist"), { recursive: true, filter: (name) => !/\.cache\.\d+$/.test(name) });
  const caches = readdirSync(path("dist/cli"))
    .filter((name) => /^build\..*\.cache$/.test(name))
    .map((name) => path(`dist/cli/${name}`));
  for (const cache of caches) writeFileSync(cache, "from another V8");
  expect(execFileSync(process.execPath, [path("dist/bin/jslite.cjs"), "-w", path("a.js")], { encoding: "utf8" })).toBe(
    A,
  );
  expect(caches.some((cache) => statSync(cache).size > 1000)).toBe(true);
});
