/** Finds text in which an engine sees ESI that is not meant, misses ESI that is, or cannot read on. */
import { endOfOpaque } from "../../grammar/esi/opaque-html.js";
import type { SourceFile } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "./nodes.js";
import { forEachBody } from "./walk.js";

const SPECIAL = /\\+|<(?!\/?esi:|!--esi)(?:\/?[A-Za-z]|!)?|\$(?:[A-Za-z_]\w*)?\(/g;

/** `page` is as it was parsed from the file. */
export function findMisreadText(
  { text, base }: SourceFile,
  page: ir.Statement[],
  skipsHtml: boolean,
  report: (quirk: "opaque-html" | "substitutes-everywhere" | "lone-less-than", at: Span) => void,
): void {
  let skippedUntil = 0;
  const check = (part: ir.Text, isEvaluated: boolean): void => {
    for (const { 0: found, index } of text.slice(part.start - base, part.end - base).matchAll(SPECIAL)) {
      const start = part.start + index;
      const at = { start, end: start + found.length };
      if (start < skippedUntil) continue;
      if (found[0] === "\\") {
        if (isEvaluated) skippedUntil = at.end + (found.length % 2);
      } else if (found[0] === "$") {
        if (!isEvaluated) report("substitutes-everywhere", at);
      } else if (skipsHtml) {
        const end = endOfOpaque(text, start - base);
        skippedUntil = base + Math.min(end ?? 0, text.length);
        if (end === undefined || end > text.length) report("lone-less-than", at);
        // Only a substitution or an ESI tag ends a piece of text.
        else if (skippedUntil > part.end || (isEvaluated && text.slice(start - base, end).includes("\\")))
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

export const printsNothing = (node: ir.Statement): boolean =>
  node.type === "Comment" || (node.type === "Verbatim" && node.tag === "remove");

/** The text of a page that has nothing else but comments before it, which `chunked-reading` loses. */
export function textAfterComments(body: ir.Statement[]): ir.Statement | undefined {
  const last = body.at(-1);
  const isText =
    last?.type === "Print" && last.parts.every((part) => part.type === "Text" && !part.value.includes("<"));
  return isText && body.length > 1 && body.slice(0, -1).every(printsNothing) ? last : undefined;
}
