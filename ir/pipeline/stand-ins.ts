/** A file of the javascript dialect as the js2esi dialect sees it. */

import { ARGUMENTS } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { quoteName } from "../../grammar/js/keywords.js";
import type { ParsedFile } from "../../grammar/js/parsed-file.js";

/** It marks the file's place with a comment, and gives each export a value of no known kind. */
export function standInFor(
  { file, program }: ParsedFile,
  exports: readonly { name: string; isFunction: boolean }[],
): ParsedFile {
  const span = { start: program.start, end: Math.max(program.end, program.start + 1) };
  const identifier = (name: string): ast.Identifier => ({ type: "Identifier", ...span, name });
  const first = (object: ast.Expression): ast.Index => ({
    type: "Index",
    ...span,
    object,
    index: { type: "IntegerLiteral", ...span, value: 0, raw: "0" },
  });
  const unknown = (): ast.Expression => first(identifier(ARGUMENTS));
  const declarationOf = (name: ast.Identifier, isFunction: boolean): ast.Statement =>
    isFunction
      ? {
          type: "FunctionDeclaration",
          ...span,
          name,
          parameters: [],
          inline: null,
          body: { type: "Block", ...span, body: [{ type: "Return", ...span, value: first(unknown()) }] },
        }
      : {
          type: "Declaration",
          ...span,
          kind: "let",
          declarators: [{ type: "Declarator", ...span, target: name, value: unknown() }],
        };
  const body = exports.map(
    ({ name, isFunction }): ast.Statement => ({
      type: "Export",
      ...span,
      specifiers: [],
      source: null,
      declaration: declarationOf(identifier(quoteName(name)), isFunction),
    }),
  );
  return {
    file,
    imports: [],
    problems: [],
    program: { type: "Program", ...span, comments: [], body: [{ type: "EsiComment", ...span, lines: [""] }, ...body] },
  };
}
