import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { project } from "../support/cli.js";
import { output } from "../support/library.js";
import { applied, at, connect } from "../support/lsp.js";

const FILES = {
  "lib.js": "// Twice the amount.\nexport function twice(amount) {\n  return amount * 2;\n}\n",
  "other.js": "import { twice as double } from './lib.js';\nprint(double(1));\n",
  "main.js": "import { twice } from './lib.js';\nconst total = twice(2);\nprint(len({ total }));\n",
};

const openMain = async () => (await connect(project(FILES))).open("main.js");

test("diagnostics follow the typing, and come with quick fixes", async () => {
  const { type, ask, uri } = await openMain();
  expect(await type("total = ;\nprint(")).toMatchObject([
    { code: "syntax", range: { start: { line: 0, character: 8 } } },
    { code: "unterminated" },
  ]);
  const text = "export const total = 1;\nprint(totl);";
  const [{ range }] = await type(text);
  const actions = await ask("codeAction", { range, context: { diagnostics: [] } });
  const results = actions.map(({ edit }) => applied(text, edit.changes[uri("main.js")]));
  expect(results[0]).toBe("export const total = 1;\nprint(total);");
  expect(await type(results[1])).toEqual([]);
});

test("completion works in broken code", async () => {
  const { type, ask } = await openMain();
  await type("const total = 1;\nfunction f(amount) {\n  print(to\n}\nx = total.");
  const labels = async (place) => (await ask("completion", place)).map(({ label }) => label);
  expect(await labels(at(2, 10))).toEqual(
    expect.arrayContaining(["total", "amount", "f", "url_encode", "QUERY_STRING"]),
  );
  expect(await labels(at(4, 10))).toEqual(expect.arrayContaining(["toUpperCase", "length"]));
  expect(await labels(at(0, 0))).not.toContain("amount");
});

test("hover, definition, symbols and formatting", async () => {
  const { ask, uri, type } = await openMain();
  expect((await ask("hover", at(1, 15))).contents.value).toMatch(/function twice\(amount\)[\s\S]*Twice the amount\./);
  expect((await ask("hover", at(2, 7))).contents.value).toContain("len(value)");
  expect(await ask("definition", at(1, 15))).toMatchObject({
    uri: uri("lib.js"),
    range: { start: { line: 1, character: 16 } },
  });
  expect((await ask("documentSymbol")).map(({ name }) => name)).toEqual(["total"]);
  await type("a=1");
  expect(applied("a=1", await ask("formatting", { options: { tabSize: 2, insertSpaces: true } }))).toBe("a = 1;\n");
});

test("rename reaches every file, keeps aliases and keys, and refuses a clash", async () => {
  const { ask, uri } = await openMain();
  const renamed = async (place, newName, name) =>
    applied(FILES[name], (await ask("rename", { ...place, newName })).changes[uri(name)]);
  for (const name of Object.keys(FILES))
    expect(await renamed(at(1, 15), "times2", name)).toBe(FILES[name].replaceAll("twice", "times2"));
  expect(await renamed(at(1, 7), "sum", "main.js")).toContain("const sum = twice(2);\nprint(len({ total: sum }));");
  await expect(ask("rename", { ...at(1, 15), newName: "double" })).rejects.toThrow(/in use/);
  await expect(ask("rename", { ...at(1, 7), newName: "for" })).rejects.toThrow(/cannot be used/);
});

test("a rule is disabled before the statement, so the page stays as it was", async () => {
  const { type, ask, uri } = await openMain();
  const COMMENT = "// jslite-disable-next-line undefined-variable";
  for (const marked of [
    "§print(`<p>\n  ${unset}\n</p>`);",
    "§print('one\ntwo', unset);",
    "§print(`a\r\n${unset}`);\r\n",
    "§print(1,\n  2,\n  unset);",
    "if (GEO) {\n  print(1);\n  §print(html`\n${unset}`);\n}",
    "§if (GEO) print(1);\nelse if (unset) print(2);",
    "§if (GEO) { print(unset); }",
    "[1].forEach((n) => {\n  §print(`${n}\n${unset}`);\n});",
    "print(`a\nb`); ¶print(unset);",
    "/* a\nb */ ¶print(unset);",
  ]) {
    const text = marked.replace(/[§¶]/, "");
    const [{ range }] = await type(text);
    const actions = await ask("codeAction", { range, context: { diagnostics: [] } });
    const fixed = applied(text, actions.find(({ title }) => title.startsWith("Disable")).edit.changes[uri("main.js")]);
    const lineBreak = text.includes("\r") ? "\r\n" : "\n";
    expect(fixed).toBe(marked.replace(/( *)§/, `$1${COMMENT}${lineBreak}$1`).replace("¶", `\n${COMMENT}\n`));
    expect(await type(fixed)).toEqual([]);
    expect(await output(fixed)).toBe(await output(text));
  }
});

test("a file's name gives its language in either case, and an unknown name is JS lite unless it holds markup", async () => {
  const { open } = await connect(project());
  const page = "<esi:vars>$(unset)</esi:vars>";
  const script = "// <esi:vars>\nprint(unset);";
  for (const [text, fixes, names] of [
    [script, 1, ["A.JS", "b.Mjs", "c.jsl", "d"]],
    [page, 0, ["P.HTML", "q.shtml", "R.ESI", "s.xml", "t.php"]],
  ]) {
    for (const name of names) {
      const { diagnostics, ask } = await open(name, text);
      const found = await diagnostics();
      expect(found, name).toMatchObject([{ code: "undefined-variable" }]);
      expect(await ask("codeAction", { range: found[0].range, context: { diagnostics: [] } })).toHaveLength(fixes);
    }
  }
});

test("a page whose text could pass for JS lite is not navigated or formatted", async () => {
  const { ask } = await (await connect(project())).open("note.shtml", "total=1\ntotal");
  const params = { ...at(1, 1), newName: "sum", context: { includeDeclaration: true }, options: {} };
  const methods = "completion hover definition references prepareRename rename documentSymbol formatting";
  for (const method of methods.split(" ")) expect(await ask(method, params), method).toBeNull();
});

test("files are watched where the client can, and a change on disk renews the diagnostics", async () => {
  const site = project({ "main.js": "print(PLAN);" });
  const plain = await connect(site);
  await (await plain.open("main.js")).diagnostics();
  expect(plain.registrations).toEqual([]);

  const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
  const { open, registrations, notify, uri } = await connect(site, { capabilities });
  const { diagnostics } = await open("main.js");
  expect(await diagnostics()).toMatchObject([{ code: "undefined-variable" }]);
  expect(registrations).toMatchObject([{ method: "workspace/didChangeWatchedFiles" }]);
  const watched = ["A.JS", "a/b.mjs", "a/jslite.config.json", "main.js", "p.esi", "q.shtml", "x/P.HTML"];
  for (const name of [...watched, "logo.png"]) if (name !== "main.js") site.write(name, "{}");
  const globs = registrations[0].registerOptions.watchers.map(({ globPattern }) => globPattern);
  expect(globSync(globs, { cwd: site.folder }).sort()).toEqual(watched);

  site.write("jslite.config.json", '{ "globals": ["PLAN"] }');
  await notify("workspace/didChangeWatchedFiles", { changes: [{ uri: uri("jslite.config.json"), type: 1 }] });
  await expect.poll(diagnostics, { timeout: 60_000 }).toEqual([]);
});
