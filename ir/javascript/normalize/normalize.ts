/** From the files of a program to one page in the core. */

import { missingExport } from "../../../grammar/diagnostics/compile.js";
import { isError, type Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { undeclaredName } from "../../../grammar/diagnostics/javascript.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import { isEsiName } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isAnonymous, unwrap } from "../../../grammar/js/ast-queries.js";
import { isJsxFile } from "../../../grammar/js/dialects.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { LIMITS } from "../../../grammar/limits.js";
import type { LexicalNames, Name } from "../../bind/lexical.js";
import type * as esi from "../../tree/nodes.js";
import { createBinding, createRoutine, literal, use } from "../core/build.js";
import type { Primitive } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import type { Outside, Program, Publication, Routine, Statement } from "../core/source.js";
import { globalNames, isGlobalName } from "../library/globals.js";
import { ClassBuilder } from "./classes.js";
import { globalOperand } from "./globals.js";
import type { Found, Modules } from "./modules.js";

/** A value of the program that other ESI sees. */
export interface Shown extends Pick<Publication, "esiName" | "passed"> {
  found: Found;
}

/** All that lies outside the files of this dialect. */
export interface Surroundings {
  define: Readonly<Record<string, Primitive>>;
  /** The names that the edge or other ESI defines. */
  globals: readonly string[];
  /** An export of a file in the js2esi dialect. */
  legacyExport(file: ParsedFile, name: string): Outside;
  /** The code of js2esi files that runs before a file or, without one, after the last. */
  codeBefore(file: ParsedFile | undefined): esi.Statement[];
  shownBy(file: ParsedFile): Shown[];
  /** Picks the nodes of the syntax tree that get a `mark`. */
  isMarked?(node: object): boolean;
}

const NO_MEANING: ast.TypeMeaning = { kind: "other" };

class PageBuilder extends ClassBuilder {
  protected readonly isLibrary = false;
  protected names!: LexicalNames;
  protected readonly hasOutside: boolean;
  readonly typeNames = new Map<string, ast.TypeMeaning>();
  readonly declared = new Map<string, Outside>();
  /** Each is an error only if it can run. */
  readonly undeclaredNames: Problem[] = [];
  private file!: ParsedFile;
  private usesEsi = false;
  private readonly page: Routine;
  private readonly namespaces = new Map<ParsedFile, core.Binding>();
  private readonly topLevel = new Set<core.Binding>();

  constructor(
    private readonly modules: Modules,
    private readonly surroundings: Surroundings,
  ) {
    const { start } = modules.program.entry.program;
    super(createRoutine("", { start, end: start }, undefined, false), surroundings.isMarked);
    this.page = this.routine;
    for (const esiName of surroundings.globals)
      this.declared.set(esiName, { esiName, as: "either", meaning: () => NO_MEANING });
    for (const node of modules.files.flatMap(({ program }) => program.body))
      for (const { name, as, meaning } of node.type === "TypeDeclaration" ? node.declares : []) {
        const isOfRequest = !isEsiName(name) || /^(?:HTTP_|QUERY_STRING$|GEO$|RE(?:QUEST|MOTE)_)/.test(name);
        if (as === "type") this.typeNames.set(name, meaning);
        else if (as === "function" || !isOfRequest)
          this.declared.set(name, { esiName: name, as, meaning: () => meaning });
      }
    this.hasOutside =
      this.declared.size > 0 ||
      modules.files.length < modules.program.modules.length ||
      modules.files.some((file) => surroundings.shownBy(file).length > 0);
  }

  private enter(file: ParsedFile): void {
    [this.file, this.names, this.hasJsx] = [file, this.modules.of(file).names, isJsxFile(file.file.name)];
  }

  protected isGlobal(node: ast.Identifier): boolean {
    const { name } = node;
    return !this.names.nameOf.has(node) && !Object.hasOwn(this.surroundings.define, name) && !this.declared.has(name);
  }

  protected undeclared(node: ast.Identifier): Problem | undefined {
    const { name } = node;
    if (!this.isGlobal(node) || isGlobalName(name)) return undefined;
    const use =
      this.undeclaredNames.length < LIMITS.reportedErrors
        ? this.names.unresolved.find((each) => each.node === node)
        : undefined;
    const problem = undeclaredName(node, name, use && closest(name, [...use.visible(), ...globalNames()]));
    if (use) this.undeclaredNames.push({ ...problem, severity: "warning" });
    return problem;
  }

  private valueOfExport({ file, name }: Found): core.Operand {
    if (typeof name !== "string") return use(this.reaching(this.bindings.get(name) as core.Binding));
    if (name !== "*") return this.compute({ name: "outside", outside: this.surroundings.legacyExport(file, name) }, []);
    if (!this.namespaces.has(file))
      this.namespaces.set(file, { ...createBinding(this.page, this.at, "module"), isCaptured: true });
    return use(this.reaching(this.namespaces.get(file) as core.Binding));
  }

  protected outerName(node: ast.Identifier, name: Name | undefined): core.Operand {
    if (name) {
      const link = this.modules.of(this.file).imports.get(name);
      const found =
        link && this.modules.find(this.modules.program.targets.get(link.statement) as ParsedFile, link.name);
      return found
        ? this.valueOfExport(found)
        : this.refuse(missingExport(node, node.name, "a value, but a type", undefined));
    }
    const { define } = this.surroundings;
    if (Object.hasOwn(define, node.name)) return literal(define[node.name]);
    const outside = this.declared.get(node.name);
    if (outside) return this.compute({ name: "outside", outside }, []);
    const problem = this.undeclared(node);
    if (problem) return this.refuse(problem);
    this.usesEsi ||= node.name === "esi" || node.name === "printraw";
    return globalOperand(node.name, (operation) => this.compute(operation, []));
  }

  /** `import * as names`. Making one may bring up another. */
  private makeNamespaces(): Statement[] {
    const made = this.collect(() => {
      for (const [file, binding] of this.namespaces) {
        const exports = this.modules
          .exportedNames(file)
          .sort()
          .flatMap((key) => {
            const found = this.modules.find(file, key);
            return found ? { key, found } : [];
          });
        const getters = exports.map(({ found }) => {
          const getter = createRoutine("", this.at, this.page, false);
          const routine = this.withBody(getter, () => this.leaveWith(this.valueOfExport(found)));
          return this.compute({ name: "closure", routine }, []);
        });
        const keys = exports.map(({ key }) => key);
        this.initialize(binding, this.compute({ name: "namespace", keys, file: file.file.name }, getters));
      }
    });
    const declared = this.collect(() => {
      for (const binding of this.namespaces.values()) this.perform({ name: "declare" }, [], binding);
    });
    for (const binding of this.namespaces.values()) this.topLevel.add(binding);
    return [...declared, ...made];
  }

  /** After a statement, other ESI gets what that may have set. At the end of a file it gets all. */
  private publish(shown: readonly Shown[], after: ast.Statement | undefined): void {
    const due = shown.flatMap(({ found: { file, name }, esiName, passed }) => {
      const binding = typeof name === "string" ? undefined : this.bindings.get(name);
      if (!binding || typeof name === "string") return [];
      const { start } = name.declaration;
      const isSet = file !== this.file || !after || (start < after.end && (binding.isMutable || start >= after.start));
      return isSet ? { binding, publication: { esiName, passed, isUnread: name.reads === 0 } } : [];
    });
    if (due.length === 0) return;
    const publications = due.map(({ publication }) => publication);
    this.perform(
      { name: "publish", publications, isEnd: !after },
      due.map(({ binding }) => use(binding)),
    );
  }

  private legacyCode(before: ParsedFile | undefined): void {
    const body = this.surroundings.codeBefore(before);
    if (body.length > 0) this.perform({ name: "esi", body }, []);
  }

  private runFile(file: ParsedFile): void {
    const shown = this.surroundings.shownBy(file);
    this.legacyCode(file);
    this.enter(file);
    for (const node of file.program.body) {
      const statement = (node.type === "Export" && node.declaration) || node;
      if (node.type === "Export" && statement.type === "ExpressionStatement") {
        const binding = this.bindings.get(this.names.defaultExport(node)) as core.Binding;
        if (isAnonymous(statement.expression)) this.names.givenNames.set(unwrap(statement.expression), "default");
        this.on(statement, () => this.initialize(binding, this.value(statement.expression)));
      } else this.statement(statement);
      if (!/^(?:FunctionDeclaration|TypeDeclaration|Import)$/.test(statement.type)) this.publish(shown, node);
    }
    this.publish(shown, undefined);
  }

  build(): Program {
    const { files } = this.modules;
    const inEachFile = (work: (file: ParsedFile) => void): Statement[] =>
      this.collect(() => {
        for (const file of files) {
          this.enter(file);
          work(file);
        }
      });
    // Files may import each other, so all have their variables and functions before any runs.
    const declarations = inEachFile(({ program }) => {
      for (const name of [...this.names.namesOf(program), ...this.names.unnamed]) this.topLevel.add(this.declare(name));
    });
    const functions = inEachFile(({ program }) => this.hoistFunctions(program.body));
    const code = this.collect(() => {
      for (const file of files) this.runFile(file);
      this.legacyCode(undefined);
    });
    this.page.body = [...declarations, ...this.makeNamespaces(), ...functions, ...code];
    const { page, topLevel, typeNames, size } = this;
    return {
      page,
      topLevel,
      typeNames,
      size,
      hasForeignCode: files.length < this.modules.program.modules.length || this.usesEsi,
      readsErrors: files.some((file) => this.modules.of(file).names.readsErrors),
    };
  }
}

/** There is no program after an error. */
export function normalize(modules: Modules, surroundings: Surroundings): { program?: Program; problems: Problem[] } {
  const problems = modules.problems();
  if (problems.some(isError)) return { problems };
  const builder = new PageBuilder(modules, surroundings);
  return { program: builder.build(), problems: [...problems, ...builder.undeclaredNames] };
}
