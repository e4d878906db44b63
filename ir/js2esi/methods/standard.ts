/** The functions of JavaScript's standard library. */

import type * as ast from "../../../grammar/js/ast.js";
import type { StandardFunctionName } from "../../../grammar/js/methods.js";
import { INTEGER } from "../../../grammar/types.js";
import { builtin, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Lowering } from "../context.js";
import { asInteger, asText } from "../conversions.js";
import { pairsOf } from "../loops.js";
import { foldLeft, inOrder } from "../order.js";
import { operandsOf } from "./call.js";

type FunctionLowering = (cx: Lowering, node: ast.Call) => ir.Expression;

const extreme =
  (helper: "min" | "max"): FunctionLowering =>
  (cx, node) =>
    foldLeft(
      cx,
      inOrder(cx, node.args, (argument) => asInteger(cx, argument)),
      (left, right) => cx.helper(node, helper, left, right),
    );

const listing =
  (helper: "keys" | "values" | "entries"): FunctionLowering =>
  (cx, node) =>
    cx.helper(node, helper, pairsOf(cx, node.args[0]));

const toText: FunctionLowering = (cx, { args }) => asText(cx, args[0], cx.value(args[0]));

export const STANDARD_LOWERINGS: Readonly<Record<StandardFunctionName, FunctionLowering>> = {
  "Math.min": extreme("min"),
  "Math.max": extreme("max"),
  "Math.abs": (cx, node) => cx.helper(node, "abs", asInteger(cx, node.args[0])),
  "Math.trunc": (cx, node) => asInteger(cx, node.args[0]),
  "Object.keys": listing("keys"),
  "Object.values": listing("values"),
  "Object.entries": listing("entries"),
  "html.raw": toText,
  String: toText,
  encodeURIComponent: (cx, node) => cx.helper(node, "encodeComponent", cx.value(node.args[0])),
  // Whether `url_decode` turns a plus into a space is unknown, so it never sees one.
  decodeURIComponent: (cx, node) =>
    builtin(node, "url_decode", builtin(node, "replace", cx.value(node.args[0]), text(node, "+"), text(node, "%2B"))),
  // `int` gives 0 for '12px', where `parseInt` gives 12.
  parseInt(cx, node) {
    const [subject, ...radix] = node.args;
    if (radix.length === 0 && cx.types.certain(subject) === INTEGER) return cx.value(subject);
    return cx.helper(node, "readInteger", ...operandsOf(cx, { ...node, args: radix }, subject, 0));
  },
};
