/** The package's main entry: the functions on text, and those that take trees. */

import { printDocument } from "./emit/trees/esi/print.js";
import { type PrintedProgram, printProgram } from "./emit/trees/js/print.js";
import { rootOf, typeOf } from "./emit/trees/place.js";
import { mismatch } from "./emit/trees/shape.js";
import type * as Ast from "./grammar/js/ast.js";
import { dialectOf } from "./grammar/js/dialects.js";
import { type Output, onFile, type SourceOptions } from "./ir/pipeline/options.js";
import { type CompileOptions, compile as compileText, type SourceMap } from "./ir/pipeline/text.js";
import type * as Esi from "./ir/tree/nodes.js";

export { type HandlerOptions, handler } from "./ir/pipeline/handler.js";
export * from "./ir/pipeline/text.js";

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
