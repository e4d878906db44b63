/** Finds every file of a program. */

import { importCycle, importNotFound, misplaced, notAModule } from "../../grammar/diagnostics/compile.js";
import { isError, type Problem } from "../../grammar/diagnostics/diagnostic.js";
import { overLimit } from "../../grammar/diagnostics/syntax.js";
import type { Export, Import } from "../../grammar/js/ast.js";
import { literalKey, stringValue } from "../../grammar/js/ast-queries.js";
import { isJsonFile } from "../../grammar/js/dialects.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { LIMITS } from "../../grammar/limits.js";
import { isJsFile, type SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { findImport, type ResolvedFile, type Resolver } from "./find-import.js";

export type { Resolver };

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

/** The extension of a file that holds something else than code, as far as can be seen. Code may have any. */
function foreignExtension({ file, program, problems }: ParsedFile, site: Import | Export): string | undefined {
  if (isJsFile(file.name) || isJsonFile(file.name) || /\.c[jt]s$/i.test(file.name)) return undefined;
  const looksLikeCode = /\b(?:export|function|require)\b/.test(file.text);
  const isEmptyHanded = !isPaste(site) && !program.body.some(({ type }) => type === "Export");
  return !looksLikeCode && (isEmptyHanded || problems.some(isError)) ? /\.\w+$/.exec(file.name)?.[0] : undefined;
}

export const isPaste = (node: Import | Export): node is Import => node.type === "Import" && node.specifiers === null;

const isTextImport = (node: Import | Export): boolean =>
  node.type === "Import" &&
  !!node.attributes?.entries.some(({ key, value }) => literalKey(key) === "type" && stringValue(value) === "text");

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
    const extension = site.source && foreignExtension(parsed, site);
    if (extension) return void program.problems.push(notAModule(site.source ?? site, found.name, extension));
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
      const found = loader.resolve && findImport(node, node.source, parsed, loader.resolve, program.problems);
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

  function importModule(file: ResolvedFile, site: Import | Export): void {
    // A text is the module that has it as its default export, as a JSON file of one string is.
    const found = isTextImport(site) ? { name: `${file.name}?text.json`, text: JSON.stringify(file.text) } : file;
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
