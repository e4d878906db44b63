/** Methods of lists, and those that lists and strings share. */

import type * as ast from "../../../grammar/js/ast.js";
import { LIST } from "../../../grammar/types.js";
import { assign, binary, builtin, integer, list, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Lowering } from "../context.js";
import { noteSearch } from "../equality.js";
import type { HelperName } from "../helpers/sources.js";
import { values } from "../order.js";
import { placeOf, readable, readableAfter, valueFor } from "../places.js";
import { isFilledText, kindOf, type MethodLowering, operandsOf, textOperandsOf } from "./call.js";
import { directSlice, withoutRegex } from "./strings.js";

const FINDERS = { Text: "findText", List: "findItem", Any: "findAny" } as const;
const LAST_FINDERS = { Text: "findLastText", List: "findLastItem", Any: "findLastAny" } as const;

/** Most searches start at 0, and then need far less code. */
function finderFor(kind: keyof typeof FINDERS, [, needle, from]: ir.Expression[]): HelperName {
  if (from || kind !== "Any") return FINDERS[kind];
  return needle.type === "Integer" || isFilledText(needle) ? "indexOfFilled" : "indexOfAny";
}

function noteSearchOf(cx: Lowering, node: ast.Call, receiver: ast.Expression, value: ir.Expression): void {
  if (kindOf(cx, receiver) !== "Text") noteSearch(cx, receiver, { node: node.args[0], value });
}

/** `ownership.ts` has made sure that nothing else holds the list that this replaces. If `isUsed`, the result is the new one. */
export function lowerPush(cx: Lowering, node: ast.Call, receiver: ast.Expression, isUsed: boolean): ir.Expression {
  // The arguments come before the old list is read, since they may push to it too.
  const [place, items] = valueFor(cx, readable(cx, placeOf(cx, receiver)), () => list(node, values(cx, node.args)));
  const written = isUsed ? readableAfter(cx, place, items) : place;
  const statement = assign(node, written.name, binary(written, "+", items), written.key);
  cx.pushes.add(statement);
  cx.emit(statement);
  return written;
}

export const SEQUENCE_METHODS = {
  slice(cx, node, receiver) {
    const kind = kindOf(cx, receiver);
    const operands = (kind === "Text" ? textOperandsOf : operandsOf)(cx, node, receiver, 0);
    if (operands.length === 1) operands.push(integer(node, 0));
    return (kind === "Text" && directSlice(node, operands)) || cx.helper(node, `slice${kind}`, ...operands);
  },

  indexOf: withoutRegex((cx, node, receiver) => {
    const operands = operandsOf(cx, node, receiver, 1);
    // As in js2esi, this is `$index` unless there is a sign that the receiver is a list.
    const mayBeList =
      (cx.types.likely(receiver) & LIST) !== 0 || (kindOf(cx, receiver) === "Any" && operands[1].type === "Integer");
    if (operands.length === 2 && !mayBeList) return builtin(node, "index", ...operands);
    noteSearchOf(cx, node, receiver, operands[1]);
    return cx.helper(node, finderFor(kindOf(cx, receiver), operands), ...operands);
  }),

  lastIndexOf: withoutRegex((cx, node, receiver) => {
    const kind = kindOf(cx, receiver);
    const operands = operandsOf(cx, node, receiver, 1);
    const [, needle, from] = operands;
    noteSearchOf(cx, node, receiver, needle);
    const isOneCharacter = needle.type === "Text" && /^\p{ASCII}$/u.test(needle.value);
    return kind === "Text" && isOneCharacter && !from
      ? builtin(node, "rindex", ...operands)
      : cx.helper(node, LAST_FINDERS[kind], ...operands);
  }),

  includes: withoutRegex((cx, node, receiver) => {
    const kind = kindOf(cx, receiver);
    const operands = operandsOf(cx, node, receiver, 1);
    const [subject, needle, from] = operands;
    noteSearchOf(cx, node, receiver, needle);
    if (kind !== "Text" || from) return binary(cx.helper(node, FINDERS[kind], ...operands), ">=", integer(node, 0));
    return isFilledText(needle) ? binary(subject, "has", needle) : cx.helper(node, "contains", subject, needle);
  }),

  join(cx, node, receiver) {
    const [items, separator = text(node, ",")] = operandsOf(cx, node, receiver);
    return builtin(node, "join", items, separator);
  },

  push: (cx, node, receiver) => builtin(node, "len", lowerPush(cx, node, receiver, true)),
} satisfies Record<string, MethodLowering>;
