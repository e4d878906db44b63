import { badArguments } from "../../../grammar/diagnostics/compile.js";
import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type { BuiltinName } from "../../../grammar/esi/builtins.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isAscii } from "../../../grammar/source/ascii.js";
import { assign, binary, builtin, choose, integer, list, negate, text, variable, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { comparedValue } from "../branches.js";
import type { Lowering } from "../context.js";
import { asText } from "../conversions.js";
import { isEmptyText } from "../equality.js";
import { sequence } from "../order.js";
import { matchOfEmpty, matchRegex, testRegex } from "../regexes.js";
import { lookUp, regexOf } from "../variables.js";
import { isFilledText, type MethodLowering, operandsOf, textOperandsOf } from "./call.js";

const viaBuiltin =
  (name: BuiltinName): MethodLowering =>
  (cx, node, receiver) =>
    builtin(node, name, cx.value(receiver));

/** For methods that JavaScript also lets take a regex. */
export const withoutRegex =
  (lower: MethodLowering): MethodLowering =>
  (cx, node, receiver) =>
    node.args[0] && regexOf(cx, node.args[0])
      ? cx.fail(unsupported(node.args[0], "regex-replace"))
      : lower(cx, node, receiver);

/** How many bytes a literal has depends on the page's character set, unless it is ASCII. */
const lengthOf = (node: ir.Expression): ir.Expression =>
  node.type === "Text" && isAscii(node.value) ? integer(node, node.value.length) : builtin(node, "len", node);

/** `substr` means the same as `slice` for these literal bounds. */
export function directSlice(node: ast.Call, [subject, from, to]: ir.Expression[]): ir.Expression | undefined {
  if (from?.type !== "Integer" || from.value < 0) return undefined;
  if (!to) return builtin(node, "substr", subject, from);
  if (to.type !== "Integer" || (to.value >= 0 && to.value <= from.value)) return undefined;
  return builtin(node, "substr", subject, from, to.value < 0 ? to : integer(to, to.value - from.value));
}

function replace(all: boolean): MethodLowering {
  return withoutRegex((cx, node, receiver) => {
    const [subject, old, by] = sequence(
      cx,
      () => cx.value(receiver),
      ...node.args.map((argument) => () => {
        const value = cx.value(argument);
        return value.type === "Integer" ? text(value, String(value.value)) : asText(cx, argument, value);
      }),
    );
    if (!isFilledText(old) || !isLiteral(by) || /\$[$&`']/.test(String(by.value)))
      return cx.helper(node, "replaceText", subject, old, by, integer(node, Number(all)));
    return builtin(node, "replace", subject, old, text(by, String(by.value)), ...(all ? [] : [integer(node, 1)]));
  });
}

const needsRegex = (cx: Lowering, node: ast.Call, name: string, example: string): ir.Expression =>
  cx.fail(badArguments(node, name, "needs a regex literal, or a constant that holds one", example));

export const STRING_METHODS = {
  toUpperCase: viaBuiltin("upper"),
  toLowerCase: viaBuiltin("lower"),
  toString: (cx: Lowering, _: ast.Call, receiver: ast.Expression) => asText(cx, receiver),
  trim: viaBuiltin("strip"),
  trimStart: viaBuiltin("lstrip"),
  trimEnd: viaBuiltin("rstrip"),
  replace: replace(false),
  replaceAll: replace(true),

  charAt: (cx, node, receiver) => lookUp(cx, node, receiver, () => cx.value(node.args[0])),

  substring(cx, node, receiver) {
    const operands = textOperandsOf(cx, node, receiver, 0);
    const [subject, from, to] = operands;
    if (!from) return subject;
    return (
      (!(to?.type === "Integer" && to.value < 0) && directSlice(node, operands)) ||
      cx.helper(node, "substring", ...operands)
    );
  },

  split: withoutRegex((cx, node, receiver) => {
    const [subject, separator, limit] = operandsOf(cx, node, receiver, 1);
    if (!separator) return list(node, [subject]);
    const pieces = isFilledText(separator)
      ? builtin(node, "string_split", subject, separator)
      : cx.helper(node, "split", subject, separator);
    return limit && !(limit.type === "Integer" && limit.value < 0)
      ? cx.helper(node, "sliceList", pieces, integer(node, 0), limit)
      : pieces;
  }),

  // `has` on a piece of the same length is equality, without the chance that digits compare as numbers.
  startsWith: withoutRegex((cx, node, receiver) => {
    const operands = textOperandsOf(cx, node, receiver, 1);
    const [subject, needle, from] = operands;
    if (from || !isFilledText(needle)) return cx.helper(node, "startsWith", ...operands);
    return binary(builtin(node, "substr", subject, integer(node, 0), lengthOf(needle)), "has", needle);
  }),

  endsWith: withoutRegex((cx, node, receiver) => {
    const operands = textOperandsOf(cx, node, receiver, 1);
    const [subject, needle, to] = operands;
    const length = lengthOf(needle);
    if (to || !isFilledText(needle) || length.type !== "Integer") return cx.helper(node, "endsWith", ...operands);
    return binary(builtin(node, "substr", subject, integer(node, -length.value)), "has", needle);
  }),

  repeat(cx, node, receiver) {
    const [subject, count] = operandsOf(cx, node, receiver, 0, (value) => asText(cx, receiver, value));
    return binary(subject, "*", count);
  },

  test(cx, node, receiver) {
    const regex = regexOf(cx, receiver);
    if (!regex) return needsRegex(cx, node, "test", "/^a/.test(text)");
    return testRegex(cx, node.args[0], regex);
  },

  match(cx, node, receiver) {
    const regex = regexOf(cx, node.args[0]);
    if (!regex) return needsRegex(cx, node, "match", "text.match(/^(a+)/)");
    const ofEmpty = matchOfEmpty(cx, regex);
    const subject = ofEmpty ? cx.comparable(comparedValue(cx, receiver)) : cx.value(receiver);
    const expression = matchRegex(cx, subject, regex, { isCaptured: true });
    // What a failed match leaves in its captures is unknown, so they are copied only after a match.
    const result = cx.store(text(node, ""));
    const matchName = cx.temporary();
    const giving = (captures: ir.Expression): ir.Statement[] => [assign(node, result.name, captures)];
    const whens = [when(expression, expression, giving(variable(node, matchName)), matchName)];
    if (ofEmpty) {
      const isEmpty = isEmptyText(cx, { node: receiver, value: subject });
      const captures = ofEmpty.map((group) => (group === undefined ? variable(node, cx.temporary()) : text(node, "")));
      whens.unshift(
        when(node, isEmpty, giving(list(node, captures))),
        when(node, negate(builtin(node, "len", subject)), []),
      );
    }
    cx.emit(choose(expression, whens));
    return result;
  },
} satisfies Record<string, MethodLowering>;
