import { type Problem, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../grammar/esi/targets/engine.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Document } from "../../ir/tree/nodes.js";
import { AKAMAI_DIALECT, dialectOf } from "../../lexer/esi/dialect.js";
import { refuseInput } from "../input-checks.js";
import { ElementReader } from "./elements.js";
import { EsiExpressionParser } from "./expressions.js";
import { MarkupParser } from "./markup.js";

let markup: MarkupParser | undefined;
let expressions: EsiExpressionParser | undefined;

/** Always gives a document: what does not parse is reported and left out. */
export function parseEsiFile(
  file: SourceFile,
  carryForeign = false,
  engine?: Engine,
): { document: Document; problems: Problem[] } {
  const document: Document = { type: "Document", start: file.base, end: file.base + file.text.length, body: [] };
  const refusal = refuseInput(file);
  if (refusal) return { document, problems: [refusal] };
  markup ??= new MarkupParser(false);
  expressions ??= new EsiExpressionParser(false);
  const problems: Problem[] = [];
  const dialect = engine ? dialectOf(engine) : AKAMAI_DIALECT;
  expressions.escapes = dialect.escapes;
  try {
    const nodes = markup.parse(file, problems, dialect);
    document.body = new ElementReader(file, expressions, problems, carryForeign, dialect).page(nodes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problems.push(error.problem);
  }
  return { document, problems: problems.sort((a, b) => a.span.start - b.span.start) };
}
