/** Keeps each tag and text short enough for an engine that reads a page in chunks. */
import { endOfOpaque } from "../../../grammar/esi/opaque-html.js";
import { CHUNK_BYTES } from "../../../grammar/esi/targets/full-quirks.js";
import { encode } from "../../evaluate/bytes.js";
import { print, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { constantText } from "../../tree/template.js";
import { deeply, forEachOwnExpression, someStatement, walkStatements } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";

/** In characters, of which none takes more than three bytes. Two such pieces still fit in a chunk. */
export const LONGEST_PIECE: number = Math.floor(CHUNK_BYTES / 7);

/** Roughly the bytes that they print as, and rather more than fewer. */
export function sizeOf(body: ir.Statement[]): number {
  let size = 0;
  const add = deeply((node) => {
    size += 6 + (node.type === "Text" ? encode(node.value).length : "name" in node ? node.name.length : 4);
  });
  walkStatements(body, (node) => {
    size += 50 + ("text" in node ? node.text.length : 0) + (node.type === "Choose" ? 40 * node.whens.length : 0);
    forEachOwnExpression(node, add);
  });
  return size;
}

/** Cuts no tag or character in two. */
function piecesOf(part: ir.Expression): ir.Expression[] {
  if (part.type !== "Text" || part.value.length <= LONGEST_PIECE) return [part];
  const { value } = part;
  const pieces: ir.Expression[] = [];
  let done = 0;
  for (let at = 0; at < value.length; ) {
    if (at - done >= LONGEST_PIECE && !/[\udc00-\udfff]/.test(value[at])) {
      pieces.push(text(part, value.slice(done, at)));
      done = at;
    }
    at = (value[at] === "<" && endOfOpaque(value, at)) || at + 1;
  }
  return [...pieces, text(part, value.slice(done))];
}

function shorter(node: ir.Statement): ir.Statement[] {
  if (sizeOf([node]) < CHUNK_BYTES / 2) return [node];
  if (node.type === "Section" && node.tag === "vars" && !someStatement(node.body, ({ type }) => type === "Raw"))
    return node.body.flatMap(shorter);
  if (node.type !== "Print") return [node];
  const groups: ir.Expression[][] = [];
  let size = Number.POSITIVE_INFINITY;
  for (const part of node.parts.flatMap(piecesOf)) {
    const own = sizeOf([print(node, [part])]);
    if (size + own > CHUNK_BYTES / 2) {
      groups.push([]);
      size = 0;
    }
    groups[groups.length - 1].push(part);
    size += own;
  }
  // Text runs on until the next tag.
  const apart: ir.Comment = { type: "Comment", start: node.start, end: node.end, text: "" };
  return groups.flatMap((parts) =>
    constantText(parts)?.includes("<") === false ? [print(node, parts), apart] : print(node, parts),
  );
}

export const inShortPieces = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  fitting.boundary.opaque ? body : body.flatMap(shorter);
