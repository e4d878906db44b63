/** Walks the literal text of a program in order, with what surrounds each piece. */
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "../tree/nodes.js";
import { RawTracker } from "../tree/raw-text.js";
import { forEachBody } from "../tree/walk.js";

/** `untouched` is `esi:text` and the like; `raw` is `printraw`, outside or inside a block. */
export type TextKind = "print" | "untouched" | "raw" | "raw in block";

export function forEachText(body: ir.Statement[], visit: (text: string, at: Span, kind: TextKind) => void): void {
  const raw = new RawTracker();
  const visitRaw = (node: ir.Raw, inBlock: boolean): void => {
    // Raw text may open and close blocks itself, so it is taken tag by tag.
    for (const piece of node.text.split(/(?=<\/?esi:|<!--esi)|(?<=>|<!--esi)/)) {
      const isText = !raw.unfinishedTag && !raw.inVerbatim && raw.open.at(-1) !== "assign" && !/^<\/?esi:/.test(piece);
      if (isText) visit(piece, node, inBlock || raw.inBlock || raw.hidden ? "raw in block" : "raw");
      raw.feed(piece);
    }
  };
  const visitBody = (statements: ir.Statement[], inBlock: boolean): void => {
    for (const node of statements) {
      if (node.type === "Raw") visitRaw(node, inBlock);
      else if (node.type === "Verbatim" && node.tag === "text") visit(node.text, node, "untouched");
      else if (node.type === "Print")
        for (const part of node.parts) part.type === "Text" && visit(part.value, part, "print");
      const opensBlock = node.type !== "Section" || node.tag !== "inline";
      forEachBody(node, (inner) => visitBody(inner, inBlock || opensBlock));
    }
  };
  visitBody(body, false);
}
