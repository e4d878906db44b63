/** What both dialects write for a failure and for a fragment. */

import type { Span } from "../../grammar/source/span.js";
import { builtin, integer, print, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { normalizeTemplate } from "../tree/template.js";

export const respond = (message: ir.Expression): ir.Print =>
  print(message, [builtin(message, "set_response_code", integer(message, 500), message)]);

/** Only the file's name: the rest of its path is nobody's business at the edge. */
export const publicName = (file: string): string => file.replace(/^.*[\\/]/, "");

/** A chain of processors needs quotes of its own. */
export function quoteChain(at: Span, dca: ir.Template): ir.Template {
  const needsQuotes =
    dca.some((part) => part.type === "Text" && part.value.includes(">")) &&
    !(dca[0].type === "Text" && dca[0].value.startsWith("'"));
  return needsQuotes ? normalizeTemplate([text(at, "'"), ...dca, text(at, "'")]) : dca;
}
