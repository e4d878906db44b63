import {
  type ClientCapabilities,
  createConnection,
  DidChangeWatchedFilesNotification,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { format } from "../../ir/pipeline/text.js";
import { reasonOf } from "../failure.js";
import { complete, hover } from "../lsp/assist.js";
import { diagnose, quickFixes } from "../lsp/diagnostics.js";
import { WATCHED_GLOBS } from "../lsp/file-types.js";
import { findReferences } from "../lsp/references.js";
import { isRenamable, rename } from "../lsp/rename.js";
import { definitionOf, documentSymbols, namedBy, nodeAt } from "../lsp/symbols.js";
import { type Analysis, pathOf, rangeOf, Workspace } from "../lsp/workspace.js";

const TYPING_PAUSE_MILLISECONDS = 60;

export function lsp(version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace(documents);
  const logError = (error: unknown): void => connection.console.error(reasonOf(error));

  let client: ClientCapabilities["workspace"];
  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    client = capabilities.workspace;
    workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    return {
      serverInfo: { name: "jslite", version },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        completionProvider: { triggerCharacters: ["."] },
        hoverProvider: true,
        definitionProvider: true,
        referencesProvider: true,
        renameProvider: { prepareProvider: true },
        documentSymbolProvider: true,
        documentFormattingProvider: true,
        codeActionProvider: true,
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  connection.onInitialized(() => {
    const watchers = WATCHED_GLOBS.map((globPattern) => ({ globPattern }));
    if (client?.didChangeWatchedFiles?.dynamicRegistration)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(logError);
    if (client?.workspaceFolders)
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = workspace.folders.filter((folder) => !removed.some(({ uri }) => pathOf(uri) === folder));
        workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))];
      });
  });

  // A change to one file may affect any other that imports it.
  let timer: NodeJS.Timeout | undefined;
  const publishAll = async (): Promise<void> => {
    for (const document of documents.all()) {
      const { uri, version } = document;
      const diagnostics = (await diagnose(workspace, document)).map(({ shown }) => shown);
      if (documents.get(uri)) await connection.sendDiagnostics({ uri, version, diagnostics });
    }
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => publishAll().catch(logError), TYPING_PAUSE_MILLISECONDS);
  };
  documents.onDidChangeContent(schedule);
  connection.onDidChangeWatchedFiles(schedule);
  documents.onDidClose(({ document }) => {
    schedule();
    return connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
  });

  const onDocument =
    <Params extends { textDocument: { uri: string } }, Result>(
      answer: (document: TextDocument, params: Params) => Result,
    ) =>
    (params: Params): Result | null => {
      const document = documents.get(params.textDocument.uri);
      if (!document) return null;
      workspace.focus(document);
      return answer(document, params);
    };
  /** An ESI page gets no answer. */
  const onProgram = <Params extends { textDocument: { uri: string } }, Result>(
    answer: (analysis: Analysis, document: TextDocument, params: Params) => Result | Promise<Result>,
  ) =>
    onDocument(async (document, params: Params) => {
      const analysis = await workspace.analyze(pathOf(document.uri), document.getText());
      return analysis ? answer(analysis, document, params) : null;
    });
  const atCursor = <Params extends TextDocumentPositionParams, Result>(
    answer: (analysis: Analysis, offset: number, params: Params) => Result | Promise<Result>,
  ) => onProgram((analysis, document, params: Params) => answer(analysis, document.offsetAt(params.position), params));

  connection.onCompletion(atCursor(complete));
  connection.onHover(atCursor(hover));
  connection.onCodeAction(onDocument((document, { range }) => quickFixes(workspace, document, range)));
  connection.onDocumentSymbol(onProgram(documentSymbols));
  connection.onDefinition(
    atCursor((analysis, offset) => {
      const { program, sources } = analysis.compilation;
      const identifier = nodeAt(analysis, offset, "Identifier");
      const named = identifier && namedBy(analysis, identifier);
      const statement = nodeAt(analysis, offset, "Import");
      const imported = statement && program.targets.get(statement)?.file.base;
      const target = named
        ? definitionOf(named)
        : imported === undefined
          ? undefined
          : { start: imported, end: imported };
      return target && workspace.locationOf(sources.locate(target));
    }),
  );
  connection.onReferences(
    atCursor(async (analysis, offset, { context }) => {
      const identifier = nodeAt(analysis, offset, "Identifier");
      const uses = identifier && (await findReferences(workspace, analysis, identifier)).uses;
      return uses
        ?.filter(({ isDeclaration }) => !isDeclaration || context?.includeDeclaration !== false)
        .map(({ location }) => location);
    }),
  );
  connection.onPrepareRename(
    atCursor(async (analysis, offset) => {
      const identifier = nodeAt(analysis, offset, "Identifier");
      if (!identifier) return null;
      const named = namedBy(analysis, identifier);
      // Only a name that this program does not define needs a search of the workspace.
      const isDefined =
        (named && definitionOf(named)) ||
        isRenamable(await findReferences(workspace, analysis, identifier), identifier);
      return isDefined ? rangeOf(analysis.compilation.sources.locate(identifier)) : null;
    }),
  );
  connection.onRenameRequest(
    atCursor((analysis, offset, { newName }) => {
      const identifier = nodeAt(analysis, offset, "Identifier");
      return identifier && rename(workspace, analysis, identifier, newName);
    }),
  );
  connection.onDocumentFormatting(
    onProgram(({ compilation }, document) => {
      const text = document.getText();
      const { code = text } = format(text, compilation.options);
      return code === text
        ? []
        : [{ range: { start: document.positionAt(0), end: document.positionAt(text.length) }, newText: code }];
    }),
  );

  documents.listen(connection);
  connection.listen();
}
