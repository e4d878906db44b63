/** The functions of the standard library, in the core. Each is normalized when it is first needed, once in a process. */

import type * as ast from "../../../grammar/js/ast.js";
import { FILE_START } from "../../../grammar/source/span.js";
import type { LexicalNames, Name } from "../../bind/lexical.js";
import { createRoutine, literal } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Routine } from "../core/source.js";
import { parsedLibraryFile } from "../library/parse.js";
import { ClassBuilder } from "./classes.js";
import { globalOperand } from "./globals.js";
import { type Link, type Module, moduleOf } from "./modules.js";

/** Where a function of the library is, or one of the compiler's own, whose file is `edge`. */
export interface LibraryPlace {
  file: string;
  member: string;
}

const placeOf = ({ statement, name }: Link): LibraryPlace => ({
  file: (statement.source as ast.StringLiteral).value.slice("./".length, -".js".length),
  member: name,
});

/** A file of the library is never run: it holds only functions and constants. */
class LibraryFile extends ClassBuilder {
  protected readonly isLibrary = true;
  protected readonly hasOutside = false;
  protected readonly names: LexicalNames;
  private readonly module: Module;
  private readonly routines = new Map<Name, Routine>();

  constructor(
    private readonly file: string,
    private readonly program: ast.Program,
  ) {
    super(createRoutine(file, FILE_START, undefined, true));
    this.module = moduleOf(program);
    this.names = this.module.names;
  }

  protected undeclared(): undefined {
    return undefined;
  }

  protected isGlobal(node: ast.Identifier): boolean {
    return !this.names.nameOf.has(node);
  }

  protected outerName(node: ast.Identifier, name: Name | undefined): core.Operand {
    if (!name) return globalOperand(node.name, (operation) => this.compute(operation, []));
    const link = this.module.imports.get(name);
    // Within a file, a function goes by a name that no export can have.
    const place = link ? placeOf(link) : name.function && { file: this.file, member: `#${name.name}` };
    if (place) return this.compute({ name: "library", ...place }, []);
    const declarators = this.program.body.flatMap((each) => (each.type === "Declaration" ? each.declarators : []));
    const { value } = declarators.find(({ target }) => target === name.declaration) as ast.Declarator;
    return literal((value as ast.StringLiteral).value);
  }

  find(member: string): Routine | LibraryPlace {
    const own = (member.startsWith("#") ? this.names.topLevel.get(member.slice(1)) : this.module.exports.get(member)) as
      | Name
      | Link;
    const link = "statement" in own ? own : this.module.imports.get(own);
    if (link) return placeOf(link);
    const name = own as Name;
    if (!this.routines.has(name)) this.routines.set(name, this.routineOf(name.function as ast.FunctionNode));
    return this.routines.get(name) as Routine;
  }
}

const files = new Map<string, LibraryFile>();

/** The function at a place, or the name of one of the compiler's own. */
export function libraryFunction({ file, member }: LibraryPlace): Routine | string {
  if (file === "edge") return member;
  if (!files.has(file)) files.set(file, new LibraryFile(file, parsedLibraryFile(file)));
  const found = (files.get(file) as LibraryFile).find(member);
  return "member" in found ? libraryFunction(found) : found;
}
