/** The files as the editor has them, and their analysis. */

import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location as LspLocation, Range, TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic, Location } from "../../grammar/diagnostics/diagnostic.js";
import { SourceFile } from "../../grammar/source/sources.js";
import type { Scopes } from "../../ir/bind/model.js";
import type { Compilation } from "../../ir/pipeline/compilation.js";
import { linked } from "../../ir/pipeline/compile.js";
import { scopesForEditor } from "../../ir/pipeline/editor.js";
import type { CheckOptions, Resolver } from "../../ir/pipeline/text.js";
import { parseJs } from "../../parser/js/parse.js";
import { isInside, realPathOf } from "../io/stat.js";
import { checkOptionsFor } from "../settings/check-options.js";
import { settingsFor } from "../settings/settings.js";
import { languageInEditor } from "./file-types.js";

/** Unlike a build's, it is made even for broken code, from the statements that do parse. */
export interface Analysis {
  compilation: Compilation;
  scopes: Scopes;
}

export const analysisOf = (compilation: Compilation): Analysis => ({
  compilation,
  scopes: compilation.hasJavaScript ? scopesForEditor(compilation) : compilation.analyze(),
});

/** On the first line an editor counts a byte-order mark, as an offset does and a column does not. */
export const rangeOf = ({ start, end, line, column, endLine, endColumn }: Location): Range => ({
  start: { line: line - 1, character: line === 1 ? start : column - 1 },
  end: { line: endLine - 1, character: endLine === 1 ? end : endColumn - 1 },
});

export const pathOf = (uri: string): string => (uri.startsWith("file:") ? fileURLToPath(uri) : uri);

export class Workspace {
  folders: string[] = [];
  /** The real path of each open document, by its URI, the one in use last. */
  private readonly realPaths = new Map<string, string>();

  constructor(readonly documents: TextDocuments<TextDocument>) {
    documents.onDidChangeContent(({ document }) => this.focus(document));
    documents.onDidClose(({ document }) => this.realPaths.delete(document.uri));
  }

  /** If a file is open under two paths, this document stands for it from now on. */
  focus({ uri }: TextDocument): void {
    this.realPaths.delete(uri);
    this.realPaths.set(uri, realPathOf(pathOf(uri)));
  }

  openDocument(file: string): TextDocument | undefined {
    const wanted = realPathOf(file);
    const open = [...this.realPaths].findLast(([, path]) => path === wanted);
    return open && this.documents.get(open[0]);
  }

  /** By the path that the editor knows, since it would take any other for a second file. */
  uriOf(file: string): string {
    const path = realPathOf(file);
    const folder = this.folders.find((each) => isInside(realPathOf(each), path));
    return (
      this.openDocument(path)?.uri ??
      pathToFileURL(folder ? join(folder, relative(realPathOf(folder), path)) : path).href
    );
  }

  locationOf(location: Location): LspLocation {
    return { uri: this.uriOf(location.file), range: rangeOf(location) };
  }

  /** `problems` are those of the config. With a broken one, the defaults hold. */
  async optionsFor(path: string, text: string): Promise<{ options: CheckOptions; problems: Diagnostic[] }> {
    const problems: Diagnostic[] = [];
    const listener = { report: (found: Diagnostic[]) => problems.push(...found) };
    const settings = (await settingsFor(path, {}, listener)) ?? (await settingsFor(path, { config: false }, listener));
    const options = settings ? checkOptionsFor(path, text, settings) : {};
    const onDisk = options.resolve;
    const withEdits: Resolver = (imported, importer) => {
      const found = onDisk?.(imported, importer);
      return found && "name" in found
        ? { name: found.name, text: this.openDocument(found.name)?.getText() ?? found.text }
        : found;
    };
    const language = settings?.options.language ?? languageInEditor(path, text, options.language);
    return {
      options: { ...options, language, resolve: Object.assign(withEdits, { canonical: onDisk?.canonical }) },
      problems,
    };
  }

  /** Undefined for an ESI page. */
  async link(path: string, text: string): Promise<Compilation | undefined> {
    const { options } = await this.optionsFor(path, text);
    if (options.language !== "js") return undefined;
    return linked(parseJs(new SourceFile(path, text, 0), undefined, options.dialect), options);
  }

  /** Undefined for an ESI page. */
  async analyze(path: string, text: string): Promise<Analysis | undefined> {
    const compilation = await this.link(path, text);
    return compilation && analysisOf(compilation);
  }
}
