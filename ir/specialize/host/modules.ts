/** The files of a program and of the library, and what their imports stand for. */
import { missingExport } from "../../../grammar/diagnostics/compile.js";
import { type Problem, Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { badDeclaration, undeclaredName } from "../../../grammar/diagnostics/javascript.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import type * as ast from "../../../grammar/js/ast.js";
import { targetNames } from "../../../grammar/js/ast-queries.js";
import { isDeclarationFile } from "../../../grammar/js/dialects.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { LexicalNames, type Name } from "../../bind/lexical.js";
import type { LinkedProgram } from "../../bind/link.js";
import type { Context } from "../core/context.js";
import { createFrame } from "../core/frames.js";
import type { Frame, Unit, Value, Variable } from "../core/model.js";
import { exportsOf, LIBRARY_SOURCES } from "../library/sources.js";
import { constant, staticValue } from "../values/constants.js";
import { closureOf, read } from "../values/variables.js";
import { globalNames, globalValue, isGlobalName } from "./globals.js";
import { intrinsic } from "./intrinsics.js";

/** A name of another file. `*` is the whole of it. */
interface Link {
  statement: ast.Import | ast.Export;
  name: string;
  at: ast.Identifier;
}

export interface Module extends Unit {
  program: ast.Program;
  imports: Map<Name, Link>;
  exports: Map<string, Name | Link>;
  /** The statements `export * from …`. */
  stars: ast.Export[];
  /** The names of its types, which may be imported and exported too. */
  types: Set<string>;
}

const modulesByProgram = new WeakMap<ast.Program, Module>();

function moduleOf(name: string, program: ast.Program, isLibrary: boolean): Module {
  const known = modulesByProgram.get(program);
  if (known) return known;
  const names = new LexicalNames(program);
  const module: Module = {
    name,
    names,
    isLibrary,
    program,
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
    if (declaration?.type === "FunctionDeclaration")
      module.exports.set(isDefault ? "default" : declaration.name.name, nameOf(declaration.name));
    else if (declaration?.type === "Declaration")
      for (const each of declaration.declarators.flatMap(({ target }) => targetNames(target)))
        module.exports.set(each.name, nameOf(each));
    else if (declaration) module.exports.set("default", names.defaultExport(statement));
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

/** What the js2esi dialect has made of its own files. */
export interface Legacy {
  exportedNames(file: ParsedFile): string[];
  valueOf(cx: Context, file: ParsedFile, name: string): Value;
}

export type Found = { file: ParsedFile; name: Name | string };

export class Modules {
  private readonly frames = new Map<Unit, Frame>();
  private readonly files = new Map<Unit, ParsedFile>();
  /** What `declare` says of the edge's own variables and functions. */
  readonly declared: Map<string, (cx: Context) => Value> = new Map();

  constructor(
    private readonly program: LinkedProgram,
    private readonly legacy: Legacy,
  ) {
    for (const file of program.modules) if (file.program.dialect) this.files.set(this.of(file), file);
  }

  of({ file, program }: ParsedFile): Module {
    return moduleOf(file.name, program, false);
  }

  frameOf(unit: Unit): Frame {
    if (!this.frames.has(unit)) this.frames.set(unit, createFrame(undefined, unit));
    return this.frames.get(unit) as Frame;
  }

  exportedNames(file: ParsedFile, seen = new Set<ParsedFile>()): string[] {
    if (!file.program.dialect) return this.legacy.exportedNames(file);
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
      return name === "*" || this.legacy.exportedNames(file).includes(name) ? { file, name } : undefined;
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
  problems(isDefined: (name: string) => boolean): Problem[] {
    return [...this.files].flatMap(([unit, file]) => {
      const { names, imports, exports } = this.of(file);
      const links = [...imports.values(), ...[...exports.values()].filter((each) => "statement" in each)];
      const missing = links.flatMap(({ statement, name, at }) => {
        const from = this.program.targets.get(statement) as ParsedFile;
        const isType = isDeclarationFile(from.file.name) || (from.program.dialect && this.of(from).types.has(name));
        return isType || this.find(from, name)
          ? []
          : missingExport(at, name, `exported by ${from.file.name}`, closest(name, this.exportedNames(from)));
      });
      const undeclared = unit.names.unresolved.filter(
        ({ node: { name } }) => !isDefined(name) && !this.declared.has(name) && !isGlobalName(name),
      );
      return [
        ...names.problems,
        ...missing,
        ...undeclared
          .slice(0, 100)
          .map(({ node, visible }) =>
            undeclaredName(node, node.name, closest(node.name, [...visible(), ...globalNames()])),
          ),
      ];
    });
  }

  variableOf({ file, name }: Found): Variable | undefined {
    return typeof name === "string" ? undefined : (this.frameOf(this.of(file)).bindings.get(name) as Variable);
  }

  valueOf(cx: Context, found: Found): Value {
    const { file, name } = found;
    if (typeof name !== "string") return read(cx, this.variableOf(found) as Variable);
    if (name !== "*") return this.legacy.valueOf(cx, file, name);
    const member = (key: string): Value => {
      const inner = this.find(file, key);
      return inner
        ? this.valueOf(cx, inner)
        : cx.refuse(missingExport(cx.at, key, `exported by ${file.file.name}`, closest(key, this.exportedNames(file))));
    };
    const keys = (): string[] =>
      this.exportedNames(file)
        .filter((key) => this.find(file, key))
        .sort();
    return staticValue(
      cx,
      cx.intern(file, () => cx.known("native", { name: "module", member, keys })),
    );
  }

  private libraryModule(cx: Context, file: string): Module {
    return cx.intern(`library ${file}`, () =>
      moduleOf(file, cx.options.parseLibrary(`${file}.js (library)`, LIBRARY_SOURCES[file]), true),
    );
  }

  library(cx: Context, file: string, name: string): Value | undefined {
    if (file === "edge") return intrinsic(cx, name);
    if (!exportsOf(file).includes(name)) return undefined;
    const module = this.libraryModule(cx, file);
    return this.ofLibrary(cx, module, module.exports.get(name) as Name | Link);
  }

  /** A file of the library is never run: it holds only functions and constants. */
  private ofLibrary(cx: Context, module: Module, own: Name | Link): Value {
    const link = "statement" in own ? own : module.imports.get(own);
    if (link)
      return this.library(
        cx,
        link.statement.source?.value.slice("./".length, -".js".length) as string,
        link.name,
      ) as Value;
    const { function: declaration, declaration: identifier } = own as Name;
    if (declaration) return staticValue(cx, closureOf(cx, declaration, this.frameOf(module)));
    const declarators = module.program.body.flatMap((node) => (node.type === "Declaration" ? node.declarators : []));
    const { value } = declarators.find(({ target }) => target === identifier) as ast.Declarator;
    return constant(cx, (value as ast.StringLiteral).value);
  }

  outerName(cx: Context, node: ast.Identifier): Value {
    const module = cx.place.frame.unit as Module;
    const name = module.names.nameOf.get(node);
    if (name && module.isLibrary) return this.ofLibrary(cx, module, name);
    if (name) {
      const link = module.imports.get(name);
      const found = link && this.find(this.program.targets.get(link.statement) as ParsedFile, link.name);
      if (found) return this.valueOf(cx, found);
      throw new Refusal(missingExport(node, node.name, "a value, but a type", undefined));
    }
    const { define } = cx.options;
    if (!module.isLibrary && Object.hasOwn(define, node.name)) return constant(cx, define[node.name]);
    return (!module.isLibrary && this.declared.get(node.name)?.(cx)) || globalValue(cx, node.name);
  }
}
