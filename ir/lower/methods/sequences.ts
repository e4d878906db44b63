/** Methods of lists, and those that lists and strings share. */
import { LIST } from "../../../grammar/types.js";
import { binary, builtin, integer, list, text } from "../../build.js";
import { modify } from "../assignments.js";
import { values } from "../order.js";
import { isFilledText, kindOf, type MethodLowering, operandsOf } from "./call.js";
import { directSlice, withoutRegex } from "./strings.js";

const FINDERS = { Text: "findText", List: "findItem", Any: "findAny" } as const;
const LAST_FINDERS = { Text: "findLastText", List: "findLastItem", Any: "findLastAny" } as const;

export const SEQUENCE_METHODS = {
  slice(cx, node, receiver) {
    const kind = kindOf(cx, receiver);
    const operands = operandsOf(cx, node, receiver, 0);
    if (operands.length === 1) operands.push(integer(node, 0));
    return (kind === "Text" && directSlice(node, operands)) || cx.helper(node, `slice${kind}`, ...operands);
  },

  indexOf: withoutRegex((cx, node, receiver) => {
    const operands = operandsOf(cx, node, receiver, 1);
    // As in js2esi, this is `$index` unless there is a sign that the receiver is a list.
    const mayBeList =
      (cx.types.likely(receiver) & LIST) !== 0 || (kindOf(cx, receiver) === "Any" && operands[1].type === "Integer");
    return operands.length === 2 && !mayBeList
      ? builtin(node, "index", ...operands)
      : cx.helper(node, FINDERS[kindOf(cx, receiver)], ...operands);
  }),

  lastIndexOf: withoutRegex((cx, node, receiver) => {
    const kind = kindOf(cx, receiver);
    const operands = operandsOf(cx, node, receiver, 1);
    const [, needle, from] = operands;
    const isOneCharacter = needle.type === "Text" && /^\p{ASCII}$/u.test(needle.value);
    return kind === "Text" && isOneCharacter && !from
      ? builtin(node, "rindex", ...operands)
      : cx.helper(node, LAST_FINDERS[kind], ...operands);
  }),

  includes: withoutRegex((cx, node, receiver) => {
    const kind = kindOf(cx, receiver);
    const operands = operandsOf(cx, node, receiver, 1);
    const [subject, needle, from] = operands;
    if (kind !== "Text" || from) return binary(cx.helper(node, FINDERS[kind], ...operands), ">=", integer(node, 0));
    return isFilledText(needle) ? binary(subject, "has", needle) : cx.helper(node, "contains", subject, needle);
  }),

  join(cx, node, receiver) {
    const [items, separator = text(node, ",")] = operandsOf(cx, node, receiver);
    return builtin(node, "join", items, separator);
  },

  /** `ownership.ts` has made sure that nothing else holds the list that this replaces. */
  push(cx, node, receiver) {
    const pushed = modify(cx, node, receiver, (old) => {
      // The arguments come first, since they may push to the same list.
      const items = list(node, values(cx, node.args));
      return binary(old, "+", items);
    });
    return builtin(node, "len", pushed);
  },
} satisfies Record<string, MethodLowering>;
