/** Text for an engine that looks for ESI in other places than Akamai does. */
import { endOfOpaque } from "../../../grammar/esi/opaque-html.js";
import { assign, print, section, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { RawTracker } from "../../tree/raw-text.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { constantText } from "../../tree/template.js";
import type { Fitting } from "./fitting.js";
import { LONGEST_PIECE } from "./sizes.js";

/** Rewrites what is printed, except where raw text has opened an attribute or `esi:text` round it. */
function rewritePrints(body: ir.Statement[], rewrite: (node: ir.Print) => ir.Statement): ir.Statement[] {
  const raw = new RawTracker();
  return rewriteStatements(body, (node) => {
    if (node.type === "Raw") raw.feed(node.text);
    return node.type === "Print" && !raw.unfinishedTag && !raw.inVerbatim ? rewrite(node) : node;
  });
}

/** In a block, the printer escapes them. */
export function withDollarsInBlocks(body: ir.Statement[]): ir.Statement[] {
  const outsideBlocks = new Set(body);
  return rewritePrints(body, (node) =>
    outsideBlocks.has(node) && constantText(node.parts)?.includes("$") ? section(node, "vars", [node]) : node,
  );
}

/** The markers matter only to a reader without ESI. */
export const withoutHiding = (body: ir.Statement[]): ir.Statement[] =>
  rewriteStatements(body, (node) =>
    node.type === "Section" && node.tag === "hidden" ? section(node, "vars", node.body) : node,
  );

/** What the printer escapes, which such an engine would not see either. */
const ESCAPED = /[$\\]|<\/?esi:|<!--esi/;

/** The text, split at each `<` that starts no tag, or one that would hide a substitution, an escape or an ESI tag. */
function splitAtOpeners(value: string): string[] {
  const pieces: string[] = [];
  let [done, until, hides] = [0, 0, false];
  for (const { index } of value.matchAll(/</g)) {
    if (index >= until) {
      const end = endOfOpaque(value, index);
      until = end ?? index + 1;
      // A long one has to be cut into pieces.
      hides =
        end === undefined ||
        end > value.length ||
        end - index > LONGEST_PIECE ||
        ESCAPED.test(value.slice(index, until));
    }
    if (!hides) continue;
    pieces.push(value.slice(done, index));
    done = index + 1;
  }
  return [...pieces, value.slice(done)];
}

export function withVisibleSubstitutions(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  let opener: ir.Assign | undefined;
  const split = (part: ir.Expression): ir.Expression[] =>
    part.type !== "Text"
      ? [part]
      : splitAtOpeners(part.value).flatMap((piece, at) => {
          if (at === 0) return [text(part, piece)];
          opener ??= assign(part, fitting.names.fresh("jsl_lt"), text(part, "<"));
          return [variable(part, opener.name), text(part, piece)];
        });
  const fitted = rewritePrints(body, (node) => print(node, node.parts.flatMap(split)));
  return opener ? [opener, ...fitted] : body;
}
