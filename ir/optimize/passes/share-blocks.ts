/** Puts one `esi:vars` around several pieces of top-level text, where that is shorter than one around each. */
import { section } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { keepIfSame } from "../../tree/rewrite.js";
import type { Pass } from "../pass.js";
import { TAG_SIZE } from "../size.js";

const isDynamic = (node: ir.Statement): boolean => node.type === "Print" && !node.parts.every(isLiteral);

/** The bytes that a statement gains inside a block. Infinite for one that has to stay outside. */
function costInBlock(node: ir.Statement): number {
  if (node.type === "Print")
    return node.parts.reduce(
      (cost, part) => cost + (part.type === "Text" ? part.value.split(/[$\\]/).length - 1 : 0),
      0,
    );
  return ["Assign", "Choose", "Foreach", "Comment"].includes(node.type) ? 0 : Number.POSITIVE_INFINITY;
}

export const shareBlocks: Pass = {
  name: "share-blocks",
  level: 8,
  run(body) {
    const result: ir.Statement[] = [];
    for (let first = 0; first < body.length; first++) {
      let last = first;
      for (let at = first + 1, cost = 0; isDynamic(body[first]) && at < body.length && cost < TAG_SIZE.vars; at++) {
        if (isDynamic(body[at])) [last, cost] = [at, 0];
        else cost += costInBlock(body[at]);
      }
      result.push(last > first ? section(body[first], "vars", body.slice(first, last + 1)) : body[first]);
      first = last;
    }
    return keepIfSame(body, result);
  },
};
