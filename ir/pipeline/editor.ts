/** The names of a program with files in the javascript dialect, in the form that the language server knows. */

import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import type { Name, Routine } from "../bind/lexical.js";
import type { Binding, FunctionInfo, Scope, Scopes } from "../bind/model.js";
import { addBinding, addFunction, createScope } from "../bind/table.js";
import type { Found, Modules } from "../javascript/normalize/modules.js";
import type { Compilation } from "./compilation.js";
import { bindLegacy, modulesOf } from "./legacy.js";

type Named = Binding | FunctionInfo;

function note(scopes: Scopes, identifier: ast.Identifier, named: Named | undefined): void {
  scopes.functionOf.delete(identifier);
  scopes.variableOf.delete(identifier);
  if (named && "node" in named) scopes.functionOf.set(identifier, named);
  else if (named) scopes.variableOf.set(identifier, named);
}

function declareAll(scopes: Scopes, modules: Modules, file: ParsedFile, top: Scope, declared: Map<Name, Named>): void {
  const { names } = modules.of(file);
  const scopeOf = new Map<Routine, Scope>();
  const homeOf = (routine: Routine | undefined): Scope => (routine && scopeOf.get(routine)) ?? top;
  // A function comes before those inside it.
  for (const routine of names.routineOf.values()) {
    const { name, node, parent } = routine;
    const outer = homeOf(parent);
    // Each gets a table of its own, since two blocks may each have a function of one name.
    const home = name && outer === top && !top.functions?.has(name.name) ? top : createScope("block", outer);
    const info = name && addFunction(scopes, home, outer, name.declaration, node as ast.FunctionNode);
    if (info) declared.set(name, info);
    scopeOf.set(routine, info ? createScope("function", outer, info) : createScope("callback", outer));
  }
  for (const name of new Set(names.nameOf.values())) {
    if (declared.has(name) || name.kind === "import") continue;
    const home = homeOf(name.owner);
    const scope = home === top && names.topLevel.get(name.name) !== name ? createScope("block", top) : home;
    const kind = name.kind === "function" ? "const" : name.kind;
    declared.set(
      name,
      Object.assign(addBinding(scopes, scope, name.name), { kind, declaration: name.declaration, certain: true }),
    );
  }
}

export function scopesForEditor(compilation: Compilation): Scopes {
  const { program } = compilation;
  const modules = modulesOf(program);
  const { scopes, exports } = bindLegacy(modules, compilation.options.define);
  const files = program.modules.filter((file) => file.program.dialect);
  const declared = new Map<Name, Named>();
  for (const file of files)
    declareAll(scopes, modules, file, file === program.entry ? scopes.global : createScope("module", null), declared);
  const behind = (found: Found | undefined): Named | undefined =>
    found && (typeof found.name === "string" ? exports.get(found.file)?.get(found.name) : declared.get(found.name));

  const standIns = new Map<Named, Named | undefined>(
    files.flatMap((file) =>
      [...(exports.get(file) ?? [])].map(([name, item]) => [item, behind(modules.find(file, name))]),
    ),
  );
  for (const [identifier, item] of [...scopes.variableOf, ...scopes.functionOf])
    if (standIns.has(item)) note(scopes, identifier, standIns.get(item));

  for (const file of files) {
    const { names, imports } = modules.of(file);
    const imported = (statement: ast.Import | ast.Export, name: string): Named | undefined => {
      const from = program.targets.get(statement);
      return behind(from && modules.find(from, name));
    };
    const namedOf = (name: Name | undefined): Named | undefined => {
      const link = name && imports.get(name);
      return link ? imported(link.statement, link.name) : name && declared.get(name);
    };
    for (const [identifier, name] of names.nameOf) note(scopes, identifier, namedOf(name));
    for (const { node } of names.unresolved.filter((each) => isRequestVariable(each.node.name)))
      note(scopes, node, scopes.global.variables?.get(node.name) ?? addBinding(scopes, scopes.global, node.name));
    for (const node of file.program.body) {
      if (node.type !== "Import" && node.type !== "Export") continue;
      for (const { name, alias } of node.specifiers ?? [])
        for (const identifier of alias ? [name, alias] : [name])
          note(scopes, identifier, node.source ? imported(node, name.name) : namedOf(names.topLevel.get(name.name)));
    }
  }
  return scopes;
}
