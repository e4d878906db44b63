/** The files of a program, and what their imports stand for. */

import { missingExport } from "../../../grammar/diagnostics/compile.js";
import { type Problem, Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { badDeclaration } from "../../../grammar/diagnostics/javascript.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import type * as ast from "../../../grammar/js/ast.js";
import { declaredNames } from "../../../grammar/js/ast-queries.js";
import { isDeclarationFile } from "../../../grammar/js/dialects.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { LexicalNames, type Name } from "../../bind/lexical.js";
import type { LinkedProgram } from "../../bind/link.js";
import { earlyErrors } from "./early-errors.js";

/** A name of another file. `*` is the whole of it. */
export interface Link {
  statement: ast.Import | ast.Export;
  name: string;
  at: ast.Identifier;
}

export interface Module {
  names: LexicalNames;
  imports: Map<Name, Link>;
  exports: Map<string, Name | Link>;
  /** The statements `export * from …`. */
  stars: ast.Export[];
  /** The names of its types, which may be imported and exported too. */
  types: Set<string>;
}

const modulesByProgram = new WeakMap<ast.Program, Module>();

export function moduleOf(program: ast.Program): Module {
  const known = modulesByProgram.get(program);
  if (known) return known;
  const names = new LexicalNames(program);
  names.problems.push(...earlyErrors(program));
  const module: Module = {
    names,
    imports: new Map(),
    exports: new Map(),
    stars: [],
    types: new Set(),
  };
  const nameOf = (node: ast.Identifier): Name => names.nameOf.get(node) as Name;
  for (const statement of program.body) {
    if (statement.type === "TypeDeclaration") for (const each of statement.declares) module.types.add(each.name);
    if (statement.type === "Import") {
      const { defaultName, namespace, specifiers } = statement;
      if (defaultName) module.imports.set(nameOf(defaultName), { statement, name: "default", at: defaultName });
      if (namespace) module.imports.set(nameOf(namespace), { statement, name: "*", at: namespace });
      for (const { name: at, alias, isType } of specifiers ?? [])
        if (!isType) module.imports.set(nameOf(alias ?? at), { statement, name: at.name, at });
    }
    if (statement.type !== "Export") continue;
    const { declaration, isDefault, star, specifiers, source } = statement;
    for (const each of declaredNames(declaration)) module.exports.set(isDefault ? "default" : each.name, nameOf(each));
    if (declaration?.type === "ExpressionStatement") module.exports.set("default", names.defaultExport(statement));
    if (star) module.exports.set(star.name, { statement, name: "*", at: star });
    else if (star === null) module.stars.push(statement);
    for (const { name: at, alias, isType } of specifiers) {
      const target = source ? { statement, name: at.name, at } : names.topLevel.get(at.name);
      if (target && !isType) module.exports.set((alias ?? at).name, target);
      else if (isType || module.types.has(at.name)) module.types.add((alias ?? at).name);
      else names.problems.push(missingExport(at, at.name, "declared here", closest(at.name, names.topLevel.keys())));
    }
  }
  // Other files may read these at any time.
  for (const target of module.exports.values()) if ("kind" in target) target.isCaptured = target.isExported = true;
  modulesByProgram.set(program, module);
  return module;
}

export type Found = { file: ParsedFile; name: Name | string };

export class Modules {
  /** `legacyNames` gives the exports of a file in the js2esi dialect. */
  constructor(
    readonly program: LinkedProgram,
    private readonly legacyNames: (file: ParsedFile) => string[],
  ) {}

  /** The files in this dialect, in the order in which they run. */
  get files(): ParsedFile[] {
    return this.program.modules.filter((file) => file.program.dialect);
  }

  of({ program }: ParsedFile): Module {
    return moduleOf(program);
  }

  exportedNames(file: ParsedFile, seen = new Set<ParsedFile>()): string[] {
    if (!file.program.dialect) return this.legacyNames(file);
    const { exports, stars } = this.of(file);
    const others = seen.has(file)
      ? []
      : stars
          .flatMap((star) => this.program.targets.get(star) ?? [])
          .flatMap((whole) => this.exportedNames(whole, seen.add(file)));
    return [...new Set([...exports.keys(), ...others.filter((name) => name !== "default")])];
  }

  /** The declaration behind an export. A string is an export of a js2esi file, or `*`. */
  find(file: ParsedFile, name: string, seen = new Set<string>()): Found | undefined {
    if (name === "*" || !file.program.dialect)
      return name === "*" || this.legacyNames(file).includes(name) ? { file, name } : undefined;
    const question = `${file.file.base} ${name}`;
    if (seen.has(question)) return undefined;
    seen.add(question);
    const { exports, imports, stars } = this.of(file);
    const own = exports.get(name);
    const link = own && ("statement" in own ? own : imports.get(own));
    const from = link && this.program.targets.get(link.statement);
    if (link) return from && this.find(from, link.name, seen);
    if (own) return { file, name: own as Name };
    let first: Found | undefined;
    for (const star of name === "default" ? [] : stars) {
      const whole = this.program.targets.get(star);
      const found = whole && this.find(whole, name, seen);
      if (first && found && (first.file !== found.file || first.name !== found.name))
        throw new Refusal(
          badDeclaration(star, name, "ambiguous", typeof first.name === "string" ? star : first.name.declaration),
        );
      first ??= found;
    }
    return first;
  }

  /** What is wrong with the names of the files, wherever they stand. */
  problems(): Problem[] {
    return this.files.flatMap((file) => {
      const { names, imports, exports } = this.of(file);
      const links = [...imports.values(), ...[...exports.values()].filter((each) => "statement" in each)];
      const missing = links.flatMap(({ statement, name, at }) => {
        const from = this.program.targets.get(statement) as ParsedFile;
        const isType = isDeclarationFile(from.file.name) || (from.program.dialect && this.of(from).types.has(name));
        return isType || this.find(from, name)
          ? []
          : missingExport(at, name, `exported by ${from.file.name}`, closest(name, this.exportedNames(from)));
      });
      return [...names.problems, ...missing];
    });
  }
}
