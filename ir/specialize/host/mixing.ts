/** A program in both dialects. The js2esi files are lowered first, with a stand-in for each file of the other dialect. */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { Names } from "../../../grammar/esi/names.js";
import { isEsiName } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { targetNames } from "../../../grammar/js/ast-queries.js";
import { ESI_COMMENT_MARKER, quoteName, unquoteName } from "../../../grammar/js/keywords.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { contains } from "../../../grammar/source/span.js";
import { join, NOTHING } from "../../../grammar/types.js";
import { analyzeScopes } from "../../bind/analyze.js";
import type { Name } from "../../bind/lexical.js";
import { isPaste, type LinkedProgram } from "../../bind/link.js";
import type { Binding, FunctionInfo, Scopes } from "../../bind/model.js";
import { createScopes } from "../../bind/table.js";
import { TypeInference } from "../../bind/types.js";
import type { Lowered } from "../../lower/lower.js";
import type * as ir from "../../tree/nodes.js";
import type { SpecializeOptions } from "../core/context.js";
import type { Variable } from "../core/model.js";
import type { Published } from "./exports.js";
import { LegacyFiles, meaningOf } from "./legacy.js";
import { type Found, type Legacy, Modules } from "./modules.js";

export interface Mixed {
  legacy: Legacy;
  scopes: Scopes;
  /** What the js2esi dialect has made of each file's exports. */
  exports: ReadonlyMap<ParsedFile, Exports>;
  /** The functions of the js2esi files, and the rest of their code: what runs before each javascript file, and after the last. */
  definitions: ir.Statement[];
  segments: ir.Statement[][];
  names: Names;
  functionNames: Names;
  generated: string[];
  problems: Problem[];
  published(modules: Modules, file: ParsedFile): Published[];
  /** The names that other ESI may use. */
  exported(modules: Modules): string[];
}

type Exports = Map<string, Binding | FunctionInfo>;

function exportedIdentifiers(program: LinkedProgram, { program: { body } }: ParsedFile): [string, ast.Identifier][] {
  return body.flatMap((node): [string, ast.Identifier][] => {
    const pasted = node.type === "Import" && isPaste(node) && program.targets.get(node);
    if (pasted) return exportedIdentifiers(program, pasted);
    if (node.type !== "Export") return [];
    const { declaration, specifiers } = node;
    const declared =
      declaration?.type === "FunctionDeclaration"
        ? [declaration.name]
        : declaration?.type === "Declaration"
          ? declaration.declarators.flatMap(({ target }) => targetNames(target))
          : [];
    return [
      ...declared.map((name): [string, ast.Identifier] => [name.name, name]),
      ...specifiers.map(({ name, alias }): [string, ast.Identifier] => [(alias ?? name).name, name]),
    ];
  });
}

const exportsOf = (program: LinkedProgram, scopes: Scopes, file: ParsedFile): Exports =>
  new Map(
    exportedIdentifiers(program, file).flatMap(([name, node]) => {
      const item = scopes.functionOf.get(node) ?? scopes.variableOf.get(node);
      return item ? [[unquoteName(name), item] as const] : [];
    }),
  );

function isFunction(modules: Modules, { file, name }: Found): boolean {
  return (
    typeof name !== "string" && [...modules.of(file).names.routineOf.values()].some((routine) => routine.name === name)
  );
}

/** It marks the file's place, and gives each export a value of no known kind. */
function standInText(modules: Modules, file: ParsedFile, isImported: boolean): string {
  const lines = (isImported ? modules.exportedNames(file) : []).filter(isEsiName).map((name) => {
    const found = modules.find(file, name);
    return found && isFunction(modules, found)
      ? `export function ${quoteName(name)}() { return ARGS[0][0]; }`
      : `export let ${quoteName(name)} = ARGS[0];`;
  });
  return `'use js2esi';\n${ESI_COMMENT_MARKER}\n${lines.join("\n")}`;
}

const publishing = (
  modules: Modules,
  found: Found | undefined,
  esiName: string,
  passed?: ast.TypeMeaning[],
): Published[] =>
  found && typeof found.name !== "string"
    ? [{ esiName, passed, variable: () => modules.variableOf(found) as Variable }]
    : [];

/** The exports of the entry, and the names that the user asks to keep. */
function ofEntry(modules: Modules, entry: ParsedFile, keep: readonly string[]): Published[] {
  const { topLevel } = modules.of(entry).names;
  const kept = [...topLevel].filter(
    ([name, { kind }]) => kind !== "import" && (keep.includes(name) || keep.includes("*")),
  );
  const found = new Map<string, Found | undefined>(
    kept.map(([name, own]: [string, Name]) => [name, { file: entry, name: own }]),
  );
  for (const name of modules.exportedNames(entry)) if (name !== "default") found.set(name, modules.find(entry, name));
  return [...found].flatMap(([name, each]) => (isEsiName(name) ? publishing(modules, each, name) : []));
}

export function mixDialects(
  program: LinkedProgram,
  options: SpecializeOptions,
  lower: (program: LinkedProgram, scopes: Scopes) => Lowered,
): Mixed {
  const { entry } = program;
  const files = program.modules.filter((file) => file.program.dialect);
  let fromEntry: Published[] | undefined;
  const entryExports = (modules: Modules): Published[] => {
    fromEntry ??= entry.program.dialect ? ofEntry(modules, entry, options.keep) : [];
    return fromEntry;
  };
  const empty = createScopes();
  const alone: Mixed = {
    legacy: new LegacyFiles(empty, new Map(), []),
    scopes: empty,
    exports: new Map(),
    definitions: [],
    segments: [...files, entry].map(() => []),
    names: new Names(),
    functionNames: new Names(),
    generated: [],
    problems: [],
    published: (modules, file) => (file === entry ? entryExports(modules) : []),
    exported: (modules) => entryExports(modules).map(({ esiName }) => esiName),
  };
  if (files.length === program.modules.length) return alone;

  const namesOnly = new Modules(program, {
    ...alone.legacy,
    valueOf: alone.legacy.valueOf,
    exportedNames: (file) => exportedIdentifiers(program, file).map(([name]) => name),
  });
  const isOwn = (node: ast.Node): boolean => files.some((file) => contains(file.program, node));
  const imported = new Set([...program.targets].flatMap(([node, target]) => (isOwn(node) ? [] : target)));
  const standIns = new Map(
    files.map((file) => [file, options.parseStandIn(standInText(namesOnly, file, imported.has(file)))]),
  );
  const replaced = (file: ParsedFile): ParsedFile => standIns.get(file) ?? file;
  const legacy: LinkedProgram = {
    ...program,
    entry: replaced(entry),
    modules: program.modules.map(replaced),
    targets: new Map([...program.targets].map(([node, file]) => [node, replaced(file)])),
  };
  const scopes = analyzeScopes(legacy, options.define);
  const exports = new Map(program.modules.map((file) => [file, exportsOf(legacy, scopes, replaced(file))]));
  const ownExports = [...scopes.bindings, ...scopes.functions]
    .filter(({ exported }) => exported)
    .map(({ esiName }) => esiName);
  // An inline function that is exported is also defined, where that is possible.
  for (const [node, file] of program.targets)
    if (isOwn(node)) for (const item of exports.get(file)?.values() ?? []) item.exported = true;
  const lowered = lower(legacy, scopes);
  const isStandIn = (node: ir.Statement): boolean =>
    [...standIns.values()].some((file) => contains(file.program, node));
  const segments: ir.Statement[][] = [[]];
  for (const node of lowered.body) {
    if (node.type === "Comment" && isStandIn(node)) segments.push([]);
    else if (node.type !== "Function" && !isStandIn(node)) segments[segments.length - 1].push(node);
  }
  const definitions = lowered.body.filter((node) => node.type === "Function" && !isStandIn(node));
  const types = new TypeInference(scopes);
  const passedTo = ({ calls }: FunctionInfo): ast.TypeMeaning[] =>
    Array.from({ length: Math.max(...calls.map(({ args }) => args.length)) }, (_, at) =>
      meaningOf(calls.reduce((all, { args }) => join(all, args[at] ? types.likely(args[at]) : NOTHING), NOTHING)),
    );
  const byFile = new Map<ParsedFile, Published[]>();
  const toLegacy = (modules: Modules, file: ParsedFile): Published[] =>
    [...(exports.get(file) ?? [])].flatMap(([name, item]) => {
      const isUsed = "node" in item ? item.calls.length > 0 : item.reads.length > 0;
      return isUsed
        ? publishing(modules, modules.find(file, name), item.esiName, "node" in item ? passedTo(item) : undefined)
        : [];
    });
  return {
    legacy: new LegacyFiles(scopes, exports, [...definitions, ...segments.flat()]),
    scopes,
    exports,
    definitions,
    segments,
    names: scopes.names,
    functionNames: scopes.functionNames,
    generated: lowered.generated,
    problems: [...scopes.problems, ...lowered.problems],
    published(modules, file) {
      if (!byFile.has(file)) byFile.set(file, [...toLegacy(modules, file), ...alone.published(modules, file)]);
      return byFile.get(file) as Published[];
    },
    exported: (modules) => [...(entry.program.dialect ? [] : ownExports), ...alone.exported(modules)],
  };
}
