/** Finds every file of a program. */

import { importCycle, importNotFound, misplaced } from "../../grammar/diagnostics/compile.js";
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../grammar/diagnostics/syntax.js";
import type { Export, Import } from "../../grammar/js/ast.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { LIMITS } from "../../grammar/limits.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";

export interface ResolvedFile {
  /** The same for every path to the same file. It is also shown in diagnostics. */
  name: string;
  text: string;
}

export interface Resolver {
  /** Finds what `importer` imports as `path`. `error` explains a failure to the user. */
  (path: string, importer: string): ResolvedFile | { error: string } | undefined;
  /** The name that the resolver would give to the entry file, so that an import of it is recognised. */
  canonical?: (name: string) => string;
}

export interface Loader {
  resolve: Resolver | undefined;
  /** `copy` asks for nodes of its own, for a file that appears in the program more than once. */
  parse(file: ResolvedFile, copy: boolean): ParsedFile;
}

export interface LinkedProgram {
  entry: ParsedFile;
  /** The modules in the order in which they run, the entry last. */
  modules: ParsedFile[];
  /** The module that a statement imports from, or the file that it pastes. */
  targets: Map<Import | Export, ParsedFile>;
  importers: Map<SourceFile, Span>;
  problems: Problem[];
}

/** TypeScript names a file by what it will be called, or leaves the extension out. */
function otherSpellings(path: string): string[] {
  const [, stem, extension] = /^(.*?)(\.(?:m?js|jsx))?$/s.exec(path) as string[];
  if (!extension)
    return [".ts", ".tsx", ".js", ".jsx", ".mjs", "/index.ts", "/index.js"].map((ending) => path + ending);
  return [stem + extension.replace("j", "t"), `${stem}.tsx`];
}

export const isPaste = (node: Import | Export): node is Import => node.type === "Import" && node.specifiers === null;

export function link(entry: ParsedFile, loader: Loader): LinkedProgram {
  const program: LinkedProgram = {
    entry,
    modules: [],
    targets: new Map(),
    importers: new Map(),
    problems: [...entry.problems],
  };
  const entryName = entry.imports.length > 0 ? (loader.resolve?.canonical?.(entry.file.name) ?? entry.file.name) : "";
  const modules = new Map([[entryName, entry]]);
  const used = new Set([entryName]);
  const open: string[] = [];
  let characters = entry.file.text.length;

  function load(found: ResolvedFile, site: Import | Export): ParsedFile | undefined {
    if (characters > LIMITS.sourceCharacters) return undefined;
    // Every file costs something, so that forced imports of tiny files cannot multiply for long.
    characters += found.text.length + 1000;
    if (open.length > LIMITS.importDepth || characters > LIMITS.sourceCharacters) {
      const what =
        open.length > LIMITS.importDepth
          ? `Imports nest past the depth limit of ${LIMITS.importDepth}`
          : "With its imports, the program is past the size limit";
      program.problems.push(overLimit(site, what, "Import the files from one place, each once."));
      return undefined;
    }
    const parsed = loader.parse(found, used.has(found.name));
    used.add(found.name);
    program.importers.set(parsed.file, site);
    program.targets.set(site, parsed);
    program.problems.push(...parsed.problems);
    return parsed;
  }

  /** `pasted` holds the files that are already in the current module. */
  function visit(parsed: ParsedFile, name: string, pasted: Set<string>): void {
    open.push(name);
    for (const node of parsed.imports) {
      if (!node.source) continue;
      let found = loader.resolve?.(node.source.value, parsed.file.name);
      for (const path of parsed.program.dialect && (!found || "error" in found)
        ? otherSpellings(node.source.value)
        : []) {
        const other = found && "text" in found ? undefined : loader.resolve?.(path, parsed.file.name);
        if (other && "text" in other) found = other;
      }
      if (!found || "error" in found) {
        const reason = loader.resolve ? "There is no such file." : "Pass a `resolve` option to read imports.";
        program.problems.push(importNotFound(node.source, node.source.value, found?.error ?? reason));
      } else if (!isPaste(node)) importModule(found, node);
      else if (node.force && open.includes(found.name)) program.problems.push(importCycle(node, node.source.value));
      else if (node.force || !pasted.has(found.name)) {
        pasted.add(found.name);
        const target = load(found, node);
        if (target?.program.dialect)
          program.problems.push(
            misplaced(node, "Pasting a file", "on one in the js2esi dialect", "Write `import { name } from '…'`."),
          );
        else if (target) visit(target, found.name, pasted);
      }
    }
    open.pop();
  }

  function importModule(found: ResolvedFile, site: Import | Export): void {
    const known = modules.get(found.name);
    const target = known ?? load(found, site);
    if (!target) return;
    program.targets.set(site, target);
    if (known) return;
    modules.set(found.name, target);
    visit(target, found.name, new Set([found.name]));
    program.modules.push(target);
  }

  visit(entry, entryName, new Set([entryName]));
  program.modules.push(entry);
  return program;
}
