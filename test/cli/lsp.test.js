import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { project } from "../support/cli.js";

const FILES = {
  "lib.js": "// Twice the amount.\nexport function twice(amount) {\n  return amount * 2;\n}\n",
  "other.js": "import { twice as double } from './lib.js';\nprint(double(1));\n",
  "main.js": "import { twice } from './lib.js';\nconst total = twice(2);\nprint(len({ total }));\n",
};

/** A real client, talking to the built server over stdio. */
async function connect() {
  const { start, path, folder } = project(FILES);
  const server = start("lsp --stdio");
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = (name) => pathToFileURL(path(name)).href;
  const published = new Map();
  connection.onNotification("textDocument/publishDiagnostics", (params) =>
    published.set(`${params.uri} ${params.version}`, params.diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri: uri("main.js"), languageId: "jslite", version: 1, text: FILES["main.js"] },
  });
  let version = 1;
  const textDocument = { uri: uri("main.js") };
  return {
    uri,
    ask: (method, params) => connection.sendRequest(`textDocument/${method}`, { textDocument, ...params }),
    async type(text) {
      await connection.sendNotification("textDocument/didChange", {
        textDocument: { ...textDocument, version: ++version },
        contentChanges: [{ text }],
      });
      return vi.waitUntil(() => published.get(`${textDocument.uri} ${version}`), { timeout: 60_000 });
    },
  };
}

const at = (line, character) => ({ position: { line, character } });
const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);

test("diagnostics follow the typing, and come with quick fixes", async () => {
  const { type, ask, uri } = await connect();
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
  const { type, ask } = await connect();
  await type("const total = 1;\nfunction f(amount) {\n  print(to\n}\nx = total.");
  const labels = async (place) => (await ask("completion", place)).map(({ label }) => label);
  expect(await labels(at(2, 10))).toEqual(
    expect.arrayContaining(["total", "amount", "f", "url_encode", "QUERY_STRING"]),
  );
  expect(await labels(at(4, 10))).toEqual(expect.arrayContaining(["toUpperCase", "length"]));
  expect(await labels(at(0, 0))).not.toContain("amount");
});

test("hover, definition, symbols and formatting", async () => {
  const { ask, uri, type } = await connect();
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
  const { ask, uri } = await connect();
  const renamed = async (place, newName, name) =>
    applied(FILES[name], (await ask("rename", { ...place, newName })).changes[uri(name)]);
  for (const name of Object.keys(FILES))
    expect(await renamed(at(1, 15), "times2", name)).toBe(FILES[name].replaceAll("twice", "times2"));
  expect(await renamed(at(1, 7), "sum", "main.js")).toContain("const sum = twice(2);\nprint(len({ total: sum }));");
  await expect(ask("rename", { ...at(1, 15), newName: "double" })).rejects.toThrow(/in use/);
  await expect(ask("rename", { ...at(1, 7), newName: "for" })).rejects.toThrow(/cannot be used/);
});
