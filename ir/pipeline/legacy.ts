/** The files of the js2esi dialect in a program that has both. They are lowered first, with a stand-in for each of the others. */

import { isEsiName } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { declaredNames } from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { contains } from "../../grammar/source/span.js";
import type { Defines } from "../bind/analyze.js";
import { analyzeScopes } from "../bind/analyze.js";
import type { LinkedProgram } from "../bind/link.js";
import { isPaste } from "../bind/link.js";
import type { Binding, FunctionInfo, Scopes } from "../bind/model.js";
import { createScopes } from "../bind/table.js";
import { type Found, Modules } from "../javascript/normalize/modules.js";
import { standInFor } from "./stand-ins.js";

export type Exports = Map<string, Binding | FunctionInfo>;

function exportedIdentifiers(program: LinkedProgram, { program: { body } }: ParsedFile): [string, ast.Identifier][] {
  return body.flatMap((node): [string, ast.Identifier][] => {
    const pasted = node.type === "Import" && isPaste(node) && program.targets.get(node);
    if (pasted) return exportedIdentifiers(program, pasted);
    if (node.type !== "Export") return [];
    const { declaration, specifiers } = node;
    const declared = declaredNames(declaration);
    return [
      ...declared.map((name): [string, ast.Identifier] => [name.name, name]),
      ...specifiers.map(({ name, alias }): [string, ast.Identifier] => [(alias ?? name).name, name]),
    ];
  });
}

export const modulesOf = (program: LinkedProgram): Modules =>
  new Modules(program, (file) => exportedIdentifiers(program, file).map(([name]) => unquoteName(name)));

export interface Legacy {
  /** With the stand-ins in it. */
  program: LinkedProgram;
  scopes: Scopes;
  /** What the js2esi dialect has made of each file's exports. */
  exports: Map<ParsedFile, Exports>;
}

/** Resolves their names. */
export function bindLegacy(modules: Modules, define: Defines | undefined): Legacy {
  const { program, files } = modules;
  if (files.length === program.modules.length) return { program, scopes: createScopes(), exports: new Map() };
  const isOwn = (node: ast.Node): boolean => files.some((file) => contains(file.program, node));
  const imported = new Set([...program.targets].flatMap(([node, target]) => (isOwn(node) ? [] : target)));
  const isFunction = (found: Found | undefined): boolean =>
    !!found &&
    typeof found.name !== "string" &&
    [...modules.of(found.file).names.routineOf.values()].some(({ name }) => name === found.name);
  const standIn = (file: ParsedFile): ParsedFile => {
    const names = imported.has(file) ? modules.exportedNames(file).filter(isEsiName) : [];
    return standInFor(
      file,
      names.map((name) => ({ name, isFunction: isFunction(modules.find(file, name)) })),
    );
  };
  const standIns = new Map(files.map((file) => [file, standIn(file)]));
  const replaced = (file: ParsedFile): ParsedFile => standIns.get(file) ?? file;
  const targets = new Map([...program.targets].map(([node, file]) => [node, replaced(file)]));
  const legacy: LinkedProgram = {
    ...program,
    entry: replaced(program.entry),
    modules: program.modules.map(replaced),
    targets,
  };
  const scopes = analyzeScopes(legacy, define);
  const exportsOf = (file: ParsedFile): Exports =>
    new Map(
      exportedIdentifiers(legacy, replaced(file)).flatMap(([name, node]) => {
        const item = scopes.functionOf.get(node) ?? scopes.variableOf.get(node);
        return item ? [[unquoteName(name), item] as const] : [];
      }),
    );
  return { program: legacy, scopes, exports: new Map(program.modules.map((file) => [file, exportsOf(file)])) };
}
