import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { vi } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";

export const at = (line, character) => ({ position: { line, character } });
export const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);

/** Saves a workspace edit, for files whose text in the editor is that on disk. */
export function save({ changes }) {
  for (const [uri, edits] of Object.entries(changes))
    writeFileSync(fileURLToPath(uri), applied(readFileSync(fileURLToPath(uri), "utf8"), edits));
}

/** A real client, talking over stdio to the built server in a project. `root` is the folder it opens, or null. */
export async function connect({ start, path, read }, { root = ".", capabilities = {} } = {}) {
  const server = start("lsp --stdio");
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = (name) => pathToFileURL(path(name)).href;
  const published = new Map();
  const registrations = [];
  connection.onNotification("textDocument/publishDiagnostics", (params) =>
    published.set(`${params.uri} ${params.version}`, params.diagnostics),
  );
  connection.onRequest("client/registerCapability", (params) => void registrations.push(...params.registrations));
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: root && uri(root), capabilities });
  await connection.sendNotification("initialized", {});

  async function open(name, opening = read(name)) {
    const textDocument = { uri: uri(name) };
    let version = 1;
    let text = opening;
    await connection.sendNotification("textDocument/didOpen", {
      textDocument: { ...textDocument, languageId: "jslite", version, text },
    });
    const diagnostics = () => vi.waitUntil(() => published.get(`${textDocument.uri} ${version}`), { timeout: 60_000 });
    return {
      uri,
      diagnostics,
      ask: (method, params) => connection.sendRequest(`textDocument/${method}`, { textDocument, ...params }),
      /** Where this text first stands. */
      on: (word) => ({ position: TextDocument.create("", "", 0, text).positionAt(text.indexOf(word)) }),
      async type(typed) {
        text = typed;
        await connection.sendNotification("textDocument/didChange", {
          textDocument: { ...textDocument, version: ++version },
          contentChanges: [{ text }],
        });
        return diagnostics();
      },
    };
  }
  return { open, uri, registrations, notify: (method, params) => connection.sendNotification(method, params) };
}
