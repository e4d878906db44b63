/** The package's main entry: `index.ts`, and the functions that take trees, which the command line does not load. */
import type * as Ast from "./grammar/js/ast.js";
import { dialectOf } from "./grammar/js/dialects.js";
import { type CompileOptions, compile as compileText, type SourceMap } from "./index.js";
import type * as Esi from "./ir/tree/nodes.js";
import { type Output, onFile, type SourceOptions } from "./options.js";
import { printDocument } from "./trees/esi/print.js";
import { type PrintedProgram, printProgram } from "./trees/js/print.js";
import { rootOf, typeOf } from "./trees/place.js";
import { mismatch } from "./trees/shape.js";

export { type HandlerOptions, handler } from "./handler.js";
export * from "./index.js";

export interface PrintOptions extends SourceOptions {
  /** The text that the tree was parsed from. With it, JS lite keeps its comments and empty lines. */
  source?: string;
}

/** A tree of either language to its text. The tree is not changed. */
export function print(tree: Ast.Program | Esi.Document, options: PrintOptions = {}): Output {
  return onFile<Partial<Output>>(options.source ?? "", options, {}, () => {
    if (typeOf(tree) === "Document") return { code: printDocument(tree) };
    if (typeOf(tree) === "Program") return { code: printProgram(tree, options).code };
    return mismatch(rootOf(tree), "a node of type `Program` or `Document`");
  });
}

/** JS lite to ESI. A tree is printed first, and places in the result are places in that text. */
export function compile(
  source: string | Ast.Program,
  options: CompileOptions & PrintOptions = {},
): Output & { map?: SourceMap } {
  if (typeof source === "string") return compileText(source, options);
  const { printed, diagnostics } = onFile<{ printed?: PrintedProgram }>(options.source ?? "", options, {}, () => ({
    printed: printProgram(source, options),
  }));
  if (!printed) return { diagnostics };
  const { code, dialect, extension } = printed;
  const { filename = extension === ".js" ? "<input>" : `<input>${extension}` } = options;
  // The option `dialect` would hold for the imports too.
  const isChosen = dialectOf(filename, code, options.dialect) === dialect;
  return compileText(isChosen ? code : `'use ${dialect}'; ${code.replace(/^#!/, "//")}`, { ...options, filename });
}
