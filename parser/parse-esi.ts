import { type Problem, Refusal } from "../grammar/diagnostics/diagnostic.js";
import { unterminated } from "../grammar/diagnostics/syntax.js";
import type { SourceFile } from "../grammar/sources.js";
import type { Document } from "../ir/nodes.js";
import { ElementReader } from "./esi-elements.js";
import { EsiExpressionParser } from "./esi-expressions.js";
import { type Markup, MarkupParser } from "./esi-markup.js";
import { refuseInput } from "./input-checks.js";

let markup: MarkupParser | undefined;
let expressions: EsiExpressionParser | undefined;

function lastMarker(nodes: Markup[]): (Markup & { type: "Marker" }) | undefined {
  for (const node of nodes.toReversed()) {
    const marker = node.type === "Element" ? lastMarker(node.children) : node;
    if (marker?.type === "Marker") return marker;
  }
  return undefined;
}

/** Always gives a document: what does not parse is reported and left out. */
export function parseEsiFile(file: SourceFile, carryForeign = false): { document: Document; problems: Problem[] } {
  const document: Document = { type: "Document", start: file.base, end: file.base + file.text.length, body: [] };
  const refusal = refuseInput(file);
  if (refusal) return { document, problems: [refusal] };
  markup ??= new MarkupParser(false);
  expressions ??= new EsiExpressionParser(false);
  const problems: Problem[] = [];
  try {
    const nodes = markup.parse(file);
    const marker = file.text.includes("<!--esi") ? lastMarker(nodes) : undefined;
    if (marker?.opens) problems.push(unterminated(marker, "`<!--esi`", "`-->`"));
    document.body = new ElementReader(file, expressions, problems, carryForeign).body(nodes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problems.push(error.problem);
  }
  return { document, problems };
}
