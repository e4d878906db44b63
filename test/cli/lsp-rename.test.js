import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";
import { applied, at, connect, save } from "../support/lsp.js";

const SHARED = {
  "a.js": "old = 'dark';\n",
  "b.js": "print(old);\n",
  "main.js": "require('a.js');\nrequire('b.js');\n",
};

const placesOf = (uri, ranges) => ranges.map(({ range: { start } }) => `${uri} ${start.line}:${start.character}`);

/** In `files`, `old` marks what has to change, and `OLD` the same name where it has to stay. */
async function expectRename(files, from, { root, prepare, main = "main.js" } = {}) {
  const withName = (text, name) => text.replace(/\bold/g, name).replace(/\bOLD/g, "old");
  const site = project(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, withName(text, "old")])));
  prepare?.(site);
  const before = await site.jslite(["run", main]);
  expect(before).toMatchObject({ status: 0, stdout: expect.stringMatching(/\w/) });
  const { ask, on } = await (await connect(site, { root })).open(from);
  expect(await ask("prepareRename", on("old"))).toMatchObject({ start: on("old").position });
  const references = await ask("references", { ...on("old"), context: { includeDeclaration: true } });
  const edit = await ask("rename", { ...on("old"), newName: "fresh" });
  expect(references.flatMap((each) => placesOf(each.uri, [each])).sort()).toEqual(
    Object.entries(edit.changes)
      .flatMap(([uri, edits]) => placesOf(uri, edits))
      .sort(),
  );
  save(edit);
  for (const [name, text] of Object.entries(files)) expect(site.read(name), name).toBe(withName(text, "fresh"));
  expect(await site.jslite(["run", main])).toEqual(before);
  return Object.keys(edit.changes).map((uri) => uri.slice(uri.indexOf(site.folder) + site.folder.length + 1));
}

describe("rename and references reach", () => {
  test.each(["a.js", "b.js"])("a variable that a third file shares out, from %s", (from) =>
    expectRename({ ...SHARED, "apart.js": "require('c.js');\nOLD = 1;", "c.js": "print(OLD);" }, from),
  );

  test.each(["a.js", "b.js"])("a function that a third file shares out, from %s", (from) =>
    expectRename({ ...SHARED, "a.js": "function old() { return 1; }", "b.js": "print(old());" }, from),
  );

  test("the files that are tied to those in turn", () =>
    expectRename(
      {
        ...SHARED,
        "light.js": "old = 'light';",
        "parts/d.js": "print(old);",
        "parts/both.inc": "require('../light.js'); require('../b.js');",
        "second.js": "require('parts/both.inc'); require('parts/d.js');",
      },
      "a.js",
    ));

  test("files with capitals in their extensions", () =>
    expectRename(
      { "A.JS": "old = 1;", "B.Mjs": "print(old);", "MAIN.JS": "require('A.JS'); require('B.Mjs');" },
      "A.JS",
      { main: "MAIN.JS" },
    ));

  test.each(["a.js", "b.js"])("a folder that is opened through a link, by that link, from %s", async (from) => {
    const files = Object.fromEntries(Object.entries(SHARED).map(([name, text]) => [`real/${name}`, text]));
    const prepare = ({ path }) => symlinkSync("real", path("link"));
    const changed = await expectRename(files, `link/${from}`, { root: "link", prepare, main: "link/main.js" });
    expect(changed.sort()).toEqual(["link/a.js", "link/b.js"]);
  });

  test("a file with two names, once", () =>
    expectRename({ ...SHARED, "main.js": "require('alias.js'); require('b.js');" }, "a.js", {
      prepare: ({ path }) => symlinkSync("a.js", path("alias.js")),
    }));

  test("the neighbours of a file that is opened without a folder", () => expectRename(SHARED, "a.js", { root: null }));

  test.each([
    [
      "a loop's variables",
      "for (const old of [7, 8]) print(old, old_index);\nfor (const OLD of [1]) print(OLD_index);",
    ],
    ["them in a function", "for (old of [7, 8]) f();\nfunction f() { print(old, old_number); }"],
    ["a read after blocks", "if (GEO.city) { let old = 1; } else { let old = 2; }\nprint(old);"],
    ["a local, whatever ESI is outside", "function f(old) { return old; }\nprint(f(1));\nprintraw('$(OLD)');"],
    ["a name that raw text has only as a word", "old = 1;\nprint(old);\nprintraw('<p>OLD</p>');"],
  ])("%s", (_, text) => expectRename({ "main.js": text }, "main.js"));

  test("a module's private name, which an eval cannot know", () =>
    expectRename(
      {
        "lib.js": "const old = 1;\nexport const shown = old;",
        "main.js": "import { shown } from './lib.js';\neval('part.html');\nprint(shown);",
        "part.html": "<esi:vars>$(OLD)</esi:vars>",
      },
      "lib.js",
    ));
});

test("an exported alias is renamed in its importers", async () => {
  const files = { "lib.js": "const a = 1;\nexport { a as old };", "main.js": "import { old } from './lib.js';" };
  const site = project(files);
  const { ask, on } = await (await connect(site)).open("lib.js");
  save(await ask("rename", { ...on("old"), newName: "fresh" }));
  for (const [name, text] of Object.entries(files)) expect(site.read(name)).toBe(text.replace("old", "fresh"));
});

test("rename follows unsaved text in a folder that is opened through a link", async () => {
  const site = project({ "real/a.js": "old = 1;", "real/main.js": "require('a.js');\nprint(old);" });
  symlinkSync("real", site.path("link"));
  const { open, uri } = await connect(site, { root: "link" });
  await open("link/a.js", "\n\nold = 1; old++;");
  const { ask, on } = await open("link/main.js");
  const { changes } = await ask("rename", { ...on("old"), newName: "fresh" });
  expect(applied("\n\nold = 1; old++;", changes[uri("link/a.js")])).toBe("\n\nfresh = 1; fresh++;");
});

test("a folder that is added to the workspace is searched", async () => {
  const site = project({ "lib/a.js": "old = 1;", "site/main.js": "require('../lib/a.js');\nprint(old);" });
  const { open, uri, notify } = await connect(site, {
    root: "lib",
    capabilities: { workspace: { workspaceFolders: true } },
  });
  await notify("workspace/didChangeWorkspaceFolders", { event: { added: [{ uri: uri("site") }], removed: [] } });
  const { changes } = await (await open("lib/a.js")).ask("rename", { ...at(0, 0), newName: "fresh" });
  expect(Object.keys(changes)).toEqual([uri("lib/a.js"), uri("site/main.js")]);
});

test("references leave out the declaration when asked to", async () => {
  const { open, uri } = await connect(project({ ...SHARED, "a.js": "let old = 1;", "b.js": "old = 2;\nprint(old);" }));
  const { ask, on } = await open("b.js");
  const places = async (includeDeclaration) =>
    (await ask("references", { ...on("old"), context: { includeDeclaration } }))
      .flatMap((each) => placesOf(each.uri, [each]))
      .sort();
  const uses = [`${uri("b.js")} 0:0`, `${uri("b.js")} 1:6`];
  expect([await places(false), await places(true)]).toEqual([uses, [`${uri("a.js")} 0:4`, ...uses]]);
});

test.each([
  [{ "b.js": "\nprintraw('<esi:vars>$(old)</esi:vars>');" }, /`printraw` text at b\.js:2 may use `old`/],
  [{ "b.js": "printraw('<esi:vars>$(o'); printraw('ld)</esi:vars>');" }, /`printraw` text at b\.js:1/],
  [{ "b.js": "printraw('<esi:vars>$(fresh)</esi:vars>');" }, /may use `fresh`/],
  [{ "a.js": "for (const old of [1]) printraw('$(old_index)');" }, /`printraw` text at a\.js:1/],
  [{ "a.js": "function old() {}", "b.js": "printraw('<esi:vars>$old()</esi:vars>');" }, /`printraw` text/],
  [{ "b.js": "printraw('<esi:vars>' + `$(${'old'})</esi:vars>`);" }, /`printraw` text at b\.js:1/],
  [{ "b.js": "eval('/part');" }, /`eval` at b\.js:1/],
  [{ "b.js": "printraw('<esi:eval src=\"/part\"/>');" }, /`eval` at b\.js:1/],
  [{ "a.js": "function f(old) { eval('/part'); }" }, /`eval` at a\.js:1/],
  [{ "parent.js": "eval(src='/main.esi');\nprint(old);" }, /`eval` at parent\.js:1 may run this code/],
  [{ "P.SHTML": '<esi:eval src="a.esi"/><esi:vars>$(old)</esi:vars>' }, /`esi:eval` in P\.SHTML/],
  [{ "b.js": "print(old +);" }, /Fix the errors in b\.js/],
  [{ "c.js": "require('a.js';\nprint(old);" }, /Fix the errors in c\.js/],
  [{ "b.js": "print(fresh);" }, /already in use/],
  [{ "a.js": "function old() {}", "b.js": "fresh();" }, /already in use/],
  [{ "a.js": "for (const old of [1]) print(fresh_index);" }, /already in use/],
  [{ "a.js": "print(old);" }, /not defined/],
  [{ "a.js": "for ([1]) print(item);" }, /`item` is not defined/, "item"],
  [{ "a.js": "for (const row of [1]) print(row_index);" }, /`row_index` is not defined/, "row_index"],
])("rename is refused with %j", async (files, reason, name = "old") => {
  const { ask, on } = await (await connect(project({ ...SHARED, ...files }))).open("a.js");
  await expect(ask("rename", { ...on(name), newName: "fresh" })).rejects.toThrow(reason);
});

test.each([
  ["in the buffer", "\ufeff"],
  ["only on the disk", ""],
])("a byte-order mark %s moves no edit", async (_, mark) => {
  const source = "const name = 1; print(name);\nprint(name);";
  const { ask, on, uri } = await (await connect(project({ "a.ts": `\ufeff${source}` }))).open("a.ts", mark + source);
  const { changes } = await ask("rename", { ...on("name"), newName: "who" });
  expect(applied(mark + source, changes[uri("a.ts")])).toBe(mark + source.replaceAll("name", "who"));
});
