/** From a tree of ESI that anyone may have made to a page that means the same. */

import { isError } from "../../../grammar/diagnostics/diagnostic.js";
import { SourceFile } from "../../../grammar/source/sources.js";
import { print, text } from "../../../ir/tree/build.js";
import type * as ir from "../../../ir/tree/nodes.js";
import type { EsiNode } from "../../../ir/tree/walk-document.js";
import { parseEsiFile } from "../../../parser/esi/parse.js";
import { printEsi } from "../../esi.js";
import type { Mark } from "../../esi-writer.js";
import { refuse } from "../place.js";
import { checkedCopy } from "../shape.js";
import { faultOf } from "./faults.js";
import { document } from "./shapes.js";

/** `esi:text` cannot hold its own end tag, but escaped text can. */
function textAsPrint(node: EsiNode): void {
  if (node.type === "Verbatim" && node.tag === "text" && node.text.includes("</esi:text"))
    Object.assign(node, print(node, [text(node, node.text)]));
}

export function printDocument(given: unknown): string {
  const { tree, places } = checkedCopy<ir.Document>(given, document);
  const origins = [...places];
  for (const [at, [node, place]] of origins.entries()) {
    textAsPrint(node as EsiNode);
    const fault = faultOf(node as EsiNode, place);
    if (fault) refuse(place, fault);
    // The printer's marks then say which node wrote each part of the page.
    Object.assign(node, { start: at });
  }
  const marks: Mark[] = [];
  const code = printEsi(tree.body, marks);
  const error = parseEsiFile(new SourceFile("tree.esi", code, 0)).problems.find(isError);
  if (!error) return code;
  const [, place] = origins[marks.findLast(({ generated }) => generated <= error.span.start)?.source ?? 0];
  return refuse(place, `would be written as ESI that is not valid. ${error.message}`);
}
