/** The files as the editor has them, and their analysis. */
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location as LspLocation, Range, TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic, Location } from "../../grammar/diagnostics/diagnostic.js";
import { ParseCache } from "../../grammar/parse-cache.js";
import { SourceFile } from "../../grammar/sources.js";
import type { CheckOptions, Resolver } from "../../index.js";
import { Compilation } from "../../ir/compilation.js";
import type { Scopes } from "../../ir/scope/model.js";
import { parseJs } from "../../parser/parse-js.js";
import { checkOptionsFor } from "../check-options.js";
import { settingsFor } from "../settings.js";

/** Unlike a build's, it is made even for broken code, from the statements that do parse. */
export interface Analysis {
  compilation: Compilation;
  scopes: Scopes;
}

export const rangeOf = ({ line, column, endLine, endColumn }: Location): Range => ({
  start: { line: line - 1, character: column - 1 },
  end: { line: endLine - 1, character: endColumn - 1 },
});

export const pathOf = (uri: string): string => (uri.startsWith("file:") ? fileURLToPath(uri) : uri);

export class Workspace {
  folders: string[] = [];
  private readonly imports = new ParseCache(parseJs);

  constructor(readonly documents: TextDocuments<TextDocument>) {}

  openDocument(file: string): TextDocument | undefined {
    return this.documents.all().find(({ uri }) => resolve(pathOf(uri)) === resolve(file));
  }

  locationOf(location: Location): LspLocation {
    return {
      uri: this.openDocument(location.file)?.uri ?? pathToFileURL(location.file).href,
      range: rangeOf(location),
    };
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
    const language = /\.(esi|html?|xml)$/i.test(path) ? "esi" : "js";
    return {
      options: { ...options, language, resolve: Object.assign(withEdits, { canonical: onDisk?.canonical }) },
      problems,
    };
  }

  async analyze(path: string, text: string): Promise<Analysis> {
    const { options } = await this.optionsFor(path, text);
    const compilation = new Compilation(parseJs(new SourceFile(path, text, 0)), this.imports, options);
    return { compilation, scopes: compilation.analyze() };
  }
}
