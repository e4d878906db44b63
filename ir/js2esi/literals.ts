/** Lists, dictionaries and templates. */

import { escaped } from "../../grammar/html/escape.js";
import type * as ast from "../../grammar/js/ast.js";
import { calleeName, ungroup } from "../../grammar/js/ast-queries.js";
import { DICTIONARY, INTEGER, LIST, STRING } from "../../grammar/types.js";
import { binary, builtin, dictionary, list, range, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { normalizeTemplate, templateAsSum } from "../tree/template.js";
import { lowerConditional } from "./branches.js";
import type { Lowering } from "./context.js";
import { orEmpty, printable } from "./conversions.js";
import { footprintOf } from "./footprint.js";
import { inOrder, values } from "./order.js";

export function lowerList(cx: Lowering, node: ast.ListLiteral): ir.Expression {
  const lowerItem = (item: ast.Expression): ir.Expression => {
    if (item.type !== "Range") return cx.value(item);
    const [from, to] = values(cx, [item.from, item.to]);
    return range(item, from, to);
  };
  return list(node, inOrder(cx, node.items, lowerItem));
}

export function lowerDictionary(cx: Lowering, node: ast.DictionaryLiteral): ir.Expression {
  const lowered = values(
    cx,
    node.entries.flatMap(({ key, value }) => [key, value]),
  );
  return dictionary(
    node,
    node.entries.map((_, at) => ({ key: lowered[2 * at], value: lowered[2 * at + 1] })),
  );
}

const isTrusted = (node: ast.Expression): boolean =>
  (node.type === "TemplateLiteral" && node.html) || (node.type === "Call" && calleeName(node) === "html.raw");

/** ESI's `html_encode` leaves single quotes alone, which would end an attribute that is written with them. */
function escapeHtml(cx: Lowering, source: ast.Expression): ir.Expression {
  const node = ungroup(source);
  if (node.type === "Conditional") return lowerConditional(cx, node, (outcome) => escapeHtml(cx, outcome));
  const value = printable(cx, node);
  if (isTrusted(node) || cx.types.certain(node) === INTEGER) return value;
  if (value.type === "Text") return text(value, escaped(value.value));
  return builtin(value, "replace", builtin(value, "html_encode", value), text(value, "'"), text(value, escaped("'")));
}

interface Piece {
  lower(): ir.Expression;
  /** Its source, if JavaScript makes text of it at once, as in a template, and not after all the arguments of a call. */
  joined?: ast.Expression;
}

const showsCollection = (cx: Lowering, node: ast.Expression): boolean =>
  (cx.types.likely(node) & (LIST | DICTIONARY)) !== 0;

const lowerPieces = (cx: Lowering, pieces: Piece[]): ir.Expression[] =>
  inOrder(
    cx,
    pieces,
    (piece) => piece.lower(),
    (parts, from, to) => {
      for (let at = from; at < to; at++) {
        const { joined } = pieces[at];
        if (!joined || !showsCollection(cx, joined)) continue;
        // `join` makes `''` of an unset value on every engine, and needs no statement here.
        parts[at] = cx.isSet(parts[at])
          ? binary(text(joined, ""), "+", parts[at])
          : builtin(joined, "join", list(joined, [parts[at]]));
      }
    },
  );

function addTemplatePieces(cx: Lowering, node: ast.TemplateLiteral, pieces: Piece[]): Piece[] {
  for (const [at, { value }] of node.texts.entries()) {
    const substitution = node.substitutions[at];
    if (value) pieces.push({ lower: () => text(node, value) });
    if (substitution)
      pieces.push({
        lower: () => (node.html ? escapeHtml(cx, substitution) : printable(cx, substitution)),
        joined: substitution,
      });
  }
  return pieces;
}

export function lowerTemplate(cx: Lowering, node: ast.TemplateLiteral): ir.Expression {
  const pieces = addTemplatePieces(cx, node, []).map((piece) => ({
    ...piece,
    lower: () => orEmpty(cx, piece.lower()),
  }));
  return templateAsSum(node, lowerPieces(cx, pieces));
}

/** In `list + text`, the list becomes text only once the other operand has been evaluated. */
const changesItsStart = (cx: Lowering, operands: ast.Expression[], firstString: number): boolean =>
  firstString === 1 && showsCollection(cx, operands[0]) && footprintOf(cx.scopes, operands[1]).mutates;

/** A sum is plain text only from its first operand that is known to be a string. */
function addTextPieces(cx: Lowering, source: ast.Expression, pieces: Piece[], isOperand = false): void {
  const node = ungroup(source);
  if (node.type === "TemplateLiteral") {
    addTemplatePieces(cx, node, pieces);
    return;
  }
  const operands = node.type === "Binary" && node.operator === "+" ? node.operands : [];
  const firstString = operands.findIndex((operand) => cx.types.certain(operand) === STRING);
  if (node.type !== "Binary" || firstString < 0 || changesItsStart(cx, operands, firstString))
    pieces.push({ lower: () => cx.value(node), joined: isOperand ? node : undefined });
  else {
    if (firstString > 1) pieces.push({ lower: () => cx.value({ ...node, operands: operands.slice(0, firstString) }) });
    for (const operand of operands.slice(firstString > 1 ? firstString : 0)) addTextPieces(cx, operand, pieces, true);
  }
}

/** Lowers several runs of expressions, each to text with substitutions, keeping one order of evaluation across them all. */
export function lowerTexts(cx: Lowering, runs: readonly (readonly ast.Expression[])[]): ir.Template[] {
  const pieces: Piece[] = [];
  const ends = runs.map((nodes) => {
    for (const node of nodes) addTextPieces(cx, node, pieces);
    return pieces.length;
  });
  const parts = lowerPieces(cx, pieces);
  return ends.map((end, at) => normalizeTemplate(parts.slice(ends[at - 1] ?? 0, end)));
}
