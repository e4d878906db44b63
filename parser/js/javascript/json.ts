import { createTokenInstance } from "chevrotain";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import { literalKey } from "../../../grammar/js/ast-queries.js";
import type { ParsedFile } from "../../../grammar/js/parsed-file.js";
import { walk } from "../../../grammar/js/walk.js";
import { lexJs } from "../../../lexer/js/lexer.js";
import * as t from "../../../lexer/js/tokens.js";
import type { ProgramRules } from "../parser.js";

/** A JSON file is a module whose default export is its value. */
export function parseJsonModule(parsed: ParsedFile, parser: ProgramRules): ParsedFile {
  const { file, program, problems } = parsed;
  const { tokens } = lexJs(file, "javascript");
  const opening = [t.Export, t.Default].map((type) => createTokenInstance(type, "", 0, 0, 1, 1, 1, 1));
  program.body = parser.parse(file, [...opening, ...tokens], [], problems).body;
  // In JSON it is a key like any other.
  if (file.text.includes("proto"))
    walk(program, {
      Entry(node) {
        if (literalKey(node.key) === "__proto__") node.style = "computed";
      },
    });
  try {
    JSON.parse(file.text.replace(/^\ufeff/, ""));
  } catch (error) {
    const start = file.base + Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0);
    const hint = "JSON has double quotes round keys and strings, no comments, and no comma before a closing bracket.";
    if (problems.length === 0) problems.push(unexpected({ start, end: start + 1 }, "JSON", "something else", hint));
  }
  return parsed;
}
