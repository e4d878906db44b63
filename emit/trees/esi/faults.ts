/** What can be wrong with a node of ESI whose fields are each in order. */
import { FETCH_PARAMETERS } from "../../../grammar/esi/tags.js";
import { RawTracker } from "../../../ir/tree/raw-text.js";
import type { EsiNode } from "../../../ir/tree/walk-document.js";
import { outwards, type Place, typeOf } from "../place.js";

/** The nearest of these types of node around a place. */
function enclosing({ parent }: Place, ...types: unknown[]): unknown {
  for (const { value } of outwards(parent)) if (types.includes(typeOf(value))) return typeOf(value);
  return undefined;
}

export function faultOf(node: EsiNode, place: Place): string | undefined {
  switch (node.type) {
    case "Break":
      return enclosing(place, "Foreach", "Function") === "Foreach" ? undefined : "must be inside a `Foreach`";
    case "Return":
      return enclosing(place, "Function") ? undefined : "must be inside a `Function`";
    case "Function":
      return enclosing(place, "Function") ? "cannot be inside another `Function`" : undefined;
    case "Fetch": {
      const count = (wanted: string): number => node.attributes.filter(({ name }) => name === wanted).length;
      const repeated = FETCH_PARAMETERS.find(({ attribute, repeats }) => !repeats && count(attribute) > 1);
      if (repeated) return `can have only one \`${repeated.attribute}\``;
      return count("src") === 0 ? "needs a `src` among its `attributes`" : undefined;
    }
    case "Section":
      if (node.tag !== "inline") return node.attributes.length > 0 ? "can have no `attributes`" : undefined;
      return node.attributes.some(({ name }) => name === "name") ? undefined : "needs a `name` among its `attributes`";
    case "Verbatim":
      return node.text.includes(`</esi:${node.tag}`) ? "holds its own end tag, which nothing can escape" : undefined;
    case "Raw": {
      // No escape would keep the text of the next node from adding to the tag, or from ending it.
      const raw = new RawTracker();
      raw.feed(node.text);
      const isOpen = raw.unfinishedTag || raw.inVerbatim || raw.open.includes("assign");
      return isOpen ? "ends inside a tag, or inside `esi:text`, `esi:remove` or `esi:assign`" : undefined;
    }
    default:
      return undefined;
  }
}
