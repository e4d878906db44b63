/** Finds text in which an engine sees ESI that is not meant, or misses ESI that is. */
import { endOfOpaque } from "../../../grammar/esi/opaque-html.js";
import type { SourceFile } from "../../../grammar/source/sources.js";
import type { Span } from "../../../grammar/source/span.js";
import type * as ir from "../../tree/nodes.js";
import { forEachBody } from "../../tree/walk.js";

const OPENER_OR_SUBSTITUTION = /<(?!\/?esi:|!--esi)(?:\/?[A-Za-z]|!)|\$(?:[A-Za-z_]\w*)?\(/g;

export function findMisreadText(
  { text, base }: SourceFile,
  page: ir.Statement[],
  skipsHtml: boolean,
  report: (quirk: "opaque-html" | "substitutes-everywhere", at: Span) => void,
): void {
  let opaqueUntil = 0;
  const check = (part: ir.Text, isEvaluated: boolean): void => {
    for (const match of text.slice(part.start - base, part.end - base).matchAll(OPENER_OR_SUBSTITUTION)) {
      const start = part.start + match.index;
      const at = { start, end: start + match[0].length };
      if (start < opaqueUntil) continue;
      if (match[0].startsWith("$")) {
        if (!isEvaluated) report("substitutes-everywhere", at);
      } else if (skipsHtml) {
        opaqueUntil = base + Math.min(endOfOpaque(text, start - base), text.length);
        // Only a substitution or an ESI tag ends a piece of text.
        if (opaqueUntil > part.end || (isEvaluated && text.slice(start - base, opaqueUntil - base).includes("\\")))
          report("opaque-html", at);
      }
    }
  };
  const visit = (body: ir.Statement[], isEvaluated: boolean): void => {
    for (const node of body) {
      if (node.type === "Print") for (const part of node.parts) if (part.type === "Text") check(part, isEvaluated);
      forEachBody(node, (inner) => visit(inner, isEvaluated || node.type !== "Section" || node.tag !== "inline"));
    }
  };
  visit(page, false);
}
