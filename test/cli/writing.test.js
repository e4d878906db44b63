// No command may destroy a file that somebody wrote.
import { execFileSync } from "node:child_process";
import { chownSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { binPath, project } from "../support/cli.js";

const bytes = (text) => Buffer.from(text, "latin1");
const ASSIGN = '<esi:assign name="x" value="1"/>';
const shell = (folder, line) =>
  execFileSync("sh", ["-c", `jslite() { "$0" "${binPath()}" "$@"; }; ${line}; echo $? >status`, process.execPath], {
    cwd: folder,
    stdio: "pipe",
  });

test.each([
  ["fmt after a guess", "fmt --write a.js", { "a.js": bytes('print( "Gr\xc3\xbc" ) // \xa9\n') }, /in doubt/],
  ["fixing after a guess", "check --fix a.js", { "a.js": bytes('print("\x95\x5c\x8e\xa6");\n') }, /in doubt/],
  ["a flag that the file contradicts", "fmt --write --encoding latin1 a.js", { "a.js": 'print( "é" )' }, /contradicts/],
  ["a script beside a page", "decompile s --out-dir s", { "s/a.html": ASSIGN, "s/a.js": "start();" }, /--force/],
  ["a script below the pages", "decompile s --out-dir s/js", { "s/a.html": ASSIGN, "s/js/a.js": "go();" }, /--force/],
  ["a page beside a source", "build s/a.js --out-dir s", { "s/a.js": "x = 1;", "s/a.esi": "<p>" }, /--force/],
  ["a script in another folder", "decompile t --out-dir src", { "t/a.html": ASSIGN, "src/a.js": "go();" }, /--force/],
  [
    "a file named like the map",
    "build s --out-dir s --source-map",
    { "s/a.js": "x = 1;", "s/a.esi.map": "mine" },
    /map/,
  ],
  [
    "another tool's map, and the output that would go with it",
    "build a.js -o a.esi --source-map",
    { "a.js": "x = 1;", "a.esi": "old", "a.esi.map": '{"version":3,"file":"a.esi","sources":[],"mappings":""}' },
    /not jslite's source map/,
  ],
  ["a source after -o", "build -o a.js b.js", { "a.js": "x = 1;", "b.js": "y = 2;" }, /--force/],
  ["a page after -o", "decompile -o a.html b.html", { "a.html": "<p>", "b.html": ASSIGN }, /--force/],
  ["an input, even by force", "build a.js -o a.js --force", { "a.js": "x = 1;" }, /is an input/],
  ["a fix that leaves the file broken", "check --fix a.js", { "a.js": "x = ‘dogs’ bowls’;" }, /error/],
  ["a fix of a string with an apostrophe", "check --fix a.js", { "a.js": "x = ‘it’s here’;" }, /'it’s here'/],
  [
    "a config whose `ignore` cannot be read",
    "fmt --write .",
    { "a.js": "x=1", "jslite.config.json": '{ "ignore": "a.js" }' },
    /valid `ignore`/,
  ],
])("%s is refused", async (_, args, files, message) => {
  const { jslite, path } = project(files);
  expect(await jslite(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  for (const [name, content] of Object.entries(files)) expect(readFileSync(path(name))).toEqual(Buffer.from(content));
});

test("a number that a browser reads as octal is not fixed", async () => {
  const { jslite, read } = project({ "a.js": "print(0755, 089);" });
  await jslite("check --fix a.js");
  expect(read("a.js")).toBe("print(0755, 89);");
});

test("--force replaces a hand-written file", async () => {
  const { jslite, read } = project({ "s/a.html": ASSIGN, "s/a.js": "start();" });
  expect((await jslite("decompile s --out-dir s --force")).status).toBe(0);
  expect(read("s/a.js")).toBe("x = 1;\n");
});

test.each([
  ["build s --out-dir s", "s/a.js", "s/a.esi"],
  ["build s --out-dir s --source-map", "s/a.js", "s/a.esi.map"],
  ["build -w s --out-dir s", "s/a.js", "s/a.esi"],
  ["build -w s/a.js -o s/b.js", "s/a.js", "s/b.js"],
  ["decompile s --out-dir s", "s/a.html", "s/a.js"],
  ["decompile s --out-dir o", "s/a.html", "o/a.js"],
])("`%s` replaces its own output until somebody rewrites that", async (args, input, output) => {
  const { jslite, read, write } = project();
  for (const word of ["one", "two"]) {
    write(input, `print('${word}');`);
    expect((await jslite(args)).status).toBe(0);
    expect(read(output)).toContain(word);
  }
  write(output, "mine");
  expect((await jslite(args)).status).toBe(1);
  expect(read(output)).toBe("mine");
});

test("outside the input folders, an output is replaced and nothing else is left there", async () => {
  const { jslite, read, path } = project({ "a.js": "x = 1;", "dist/a.esi": "old" });
  await jslite("build -w a.js --out-dir dist");
  expect([read("dist/a.esi"), readdirSync(path("dist"))]).toEqual([ASSIGN, ["a.esi"]]);
});

describe.skipIf(process.platform === "win32")("special files", () => {
  test("the file behind stdin is an input", () => {
    const { folder, read } = project({ b: "x = 1;" });
    shell(folder, "jslite build - -o b < b");
    expect([read("b"), read("status")]).toEqual(["x = 1;", "1\n"]);
  });

  test.each(["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "link >> log"])(
    "-o %s appends",
    (output) => {
      const { folder, read, path } = project({ "a.js": "x = 1;", log: "old\n" });
      symlinkSync("/dev/stdout", path("link"));
      shell(folder, `jslite build -w a.js -o ${output}`);
      expect(read("log")).toBe(`old\n${ASSIGN}`);
    },
  );

  test("files that belong together are written whole or not at all", () => {
    const { folder, read, path } = project();
    // With this limit a file can be made, but not filled.
    shell(folder, "(ulimit -f 0; trap '' XFSZ; jslite init shop 2>&1)");
    expect([read("status"), readdirSync(folder)]).toEqual(["1\n", ["status"]]);
    shell(folder, "jslite init shop");
    expect(statSync(path("shop/site/index.tsx")).size).toBeGreaterThan(0);
  });

  test("/dev/stdin is stdin", async () =>
    expect((await project().jslite("build -w /dev/stdin", { input: "x = 1;" })).stdout).toBe(ASSIGN));

  test("a dangling link is followed", async () => {
    const { jslite, read, path } = project({ "a.js": "x = 1;" });
    symlinkSync("live/a.esi", path("a.esi"));
    await jslite("build -w a.js -o a.esi");
    expect([lstatSync(path("a.esi")).isSymbolicLink(), read("live/a.esi")]).toEqual([true, ASSIGN]);
  });

  test.runIf(process.getuid?.() === 0)("root leaves a file to its owner", async () => {
    const { jslite, read, path } = project({ "a.js": "x=1" });
    chownSync(path("a.js"), 1234, 4321);
    await jslite("fmt --write a.js");
    expect(read("a.js")).toBe("x = 1;\n");
    expect(statSync(path("a.js"))).toMatchObject({ uid: 1234, gid: 4321 });
  });
});
