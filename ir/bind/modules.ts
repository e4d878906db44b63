/** Gives each module a scope of its own, and ties imported names to exported ones. */

import { misplaced, missingExport } from "../../grammar/diagnostics/compile.js";
import { closest } from "../../grammar/diagnostics/suggest.js";
import type * as ast from "../../grammar/js/ast.js";
import { targetNames, ungroup } from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";
import { walk } from "../../grammar/js/walk.js";
import { isPaste, type LinkedProgram } from "./link.js";
import type { Binding, FunctionInfo, Scope, Scopes } from "./model.js";
import { addBinding, createScope } from "./table.js";

interface Exported {
  /** The name inside the module, or inside `from` for a re-export. */
  local: ast.Identifier;
  alias: ast.Identifier | null;
  from: ParsedFile | undefined;
}

interface Target {
  variable: Binding | undefined;
  functions: FunctionInfo[] | undefined;
}

const nameOf = (node: ast.Identifier): string => unquoteName(node.name);

const isFunctionDeclarator = ({ value }: ast.Declarator): boolean =>
  value !== null && ungroup(value).type === "FunctionExpression";

function declaredNames(node: ast.Statement): ast.Identifier[] {
  if (node.type === "FunctionDeclaration") return [node.name];
  return node.type === "Declaration" ? node.declarators.flatMap(({ target }) => targetNames(target)) : [];
}

export class Modules {
  readonly scopeOf: Map<ParsedFile, Scope> = new Map();
  private readonly exportsOf = new Map<ParsedFile, Map<string, Exported>>();
  private readonly importsOf = new Map<ParsedFile, ast.Import[]>();

  constructor(
    private readonly scopes: Scopes,
    private readonly program: LinkedProgram,
  ) {
    for (const module of program.modules) {
      const scope = module === program.entry ? scopes.global : createScope("module", scopes.global);
      this.scopeOf.set(module, scope);
      this.exportsOf.set(module, new Map());
      this.importsOf.set(module, []);
      this.collect(module, module);
    }
    // Names exist before any code is read, since modules may import each other.
    if (program.modules.length > 1) for (const [module, scope] of this.scopeOf) this.declareTopLevel(module, scope);
    for (const module of program.modules) this.bindImports(module);
  }

  /** Runs once all names are resolved. What the entry exports keeps its name in the output. */
  finish(): void {
    for (const [module, exports] of this.exportsOf) {
      for (const [name, { local, alias }] of exports) {
        const target = this.find(module, name, new Set());
        if (!this.tie([local, alias], target))
          this.scopes.problems.push(missingExport(local, local.name, "declared or exported there", undefined));
        if (module !== this.program.entry) continue;
        for (const item of [target.variable, ...(target.functions ?? [])]) if (item) item.exported = true;
      }
      for (const node of this.importsOf.get(module) ?? []) {
        const from = this.program.targets.get(node);
        for (const { name, alias } of (from && node.specifiers) || [])
          this.tie([name, alias], this.find(from as ParsedFile, nameOf(name), new Set()));
      }
    }
  }

  private tie(identifiers: (ast.Identifier | null)[], { variable, functions }: Target): boolean {
    for (const identifier of identifiers) {
      if (identifier && functions?.length) this.scopes.functionOf.set(identifier, functions[0]);
      else if (identifier && variable) this.scopes.variableOf.set(identifier, variable);
    }
    return Boolean(functions?.length || variable?.writes.length);
  }

  private collect(module: ParsedFile, file: ParsedFile): void {
    const exports = this.exportsOf.get(module) as Map<string, Exported>;
    for (const node of file.program.body) {
      if (node.type === "Export") {
        const from = this.program.targets.get(node);
        for (const local of node.declaration ? declaredNames(node.declaration) : [])
          exports.set(nameOf(local), { local, alias: null, from });
        for (const { name, alias } of node.specifiers) exports.set(nameOf(alias ?? name), { local: name, alias, from });
      } else if (node.type === "Import") {
        const pasted = isPaste(node) && this.program.targets.get(node);
        if (pasted) this.collect(module, pasted);
        else this.importsOf.get(module)?.push(node);
      }
    }
    const topLevel = file.imports.length > 0 ? new Set<ast.Node>(file.program.body) : undefined;
    for (const node of file.imports) {
      if (!isPaste(node) && !topLevel?.has(node))
        this.scopes.problems.push(
          misplaced(node, "An import or export of names", "at the top level", "Move it out of the block."),
        );
    }
  }

  private declareTopLevel(file: ParsedFile, scope: Scope): void {
    const variable = (node: ast.Identifier): void => {
      if (!scope.variables?.has(nameOf(node))) addBinding(this.scopes, scope, node.name);
    };
    const routine = (node: ast.Identifier): false => {
      scope.functions ??= new Map();
      if (!scope.functions.has(nameOf(node))) scope.functions.set(nameOf(node), []);
      return false;
    };
    const inBlocks = new Set<string>();
    const assigned: ast.Identifier[] = [];
    walk(file.program, {
      FunctionDeclaration: ({ name }) => routine(name),
      FunctionExpression: () => false,
      Assignment: ({ target }) => assigned.push(...targetNames(target)),
      Import: (node) => {
        const pasted = isPaste(node) && this.program.targets.get(node);
        if (pasted) this.declareTopLevel(pasted, scope);
      },
      Declaration: ({ kind, declarators }, parent) => {
        const isTopLevel = kind === "var" || parent?.type === "Program" || parent?.type === "Export";
        for (const declarator of declarators) {
          for (const name of targetNames(declarator.target)) {
            if (!isTopLevel) inBlocks.add(name.name);
            else if (isFunctionDeclarator(declarator)) routine(name);
            else variable(name);
          }
        }
      },
    });
    for (const name of assigned) if (!inBlocks.has(name.name)) variable(name);
  }

  private find(module: ParsedFile, name: string, seen: Set<Exported>): Target {
    const exported = this.exportsOf.get(module)?.get(name);
    if (!exported || seen.has(exported)) return { variable: undefined, functions: undefined };
    const local = nameOf(exported.local);
    if (exported.from) return this.find(exported.from, local, seen.add(exported));
    const scope = this.scopeOf.get(module);
    return { variable: scope?.variables?.get(local), functions: scope?.functions?.get(local) };
  }

  private bindImports(module: ParsedFile): void {
    const scope = this.scopeOf.get(module) as Scope;
    for (const node of this.importsOf.get(module) ?? []) {
      const from = this.program.targets.get(node);
      if (!from) continue;
      for (const { name, alias } of node.specifiers ?? []) {
        const { variable, functions } = this.find(from, nameOf(name), new Set());
        const local = nameOf(alias ?? name);
        const own = (variable && scope.variables?.get(local)) || (functions && scope.functions?.get(local));
        if (own && own !== variable && own !== functions) {
          this.scopes.problems.push(
            misplaced(
              alias ?? name,
              `\`${local}\``,
              "for one thing: it is imported here, and also declared or assigned in this file",
              "Import it under another name with `as`.",
            ),
          );
        } else if (!variable && !functions) {
          const suggestion = closest(name.name, this.exportsOf.get(from)?.keys() ?? []);
          this.scopes.problems.push(missingExport(name, name.name, `exported by ${from.file.name}`, suggestion));
        }
        if (variable) scope.variables = (scope.variables ?? new Map()).set(local, variable);
        if (functions) this.scopes.namesOfFunctions.add(local);
        if (functions) scope.functions = (scope.functions ?? new Map()).set(local, functions);
      }
    }
  }
}
