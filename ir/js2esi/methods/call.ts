import type * as ast from "../../../grammar/js/ast.js";
import { isOnly, LIST, STRING, UNDEFINED } from "../../../grammar/types.js";
import type * as ir from "../../tree/nodes.js";
import { comparedValue } from "../branches.js";
import type { Lowering } from "../context.js";
import { asInteger, orEmpty } from "../conversions.js";
import { inOrder } from "../order.js";

/** Lowers `receiver.method(…)`. The number of arguments has been checked. */
export type MethodLowering = (cx: Lowering, node: ast.Call, receiver: ast.Expression) => ir.Expression;

/** Lowers the receiver and the arguments in order. The arguments from `firstInteger` on are converted to integers. */
export const operandsOf = (
  cx: Lowering,
  node: ast.Call,
  receiver: ast.Expression,
  firstInteger = node.args.length,
  prepare = (value: ir.Expression): ir.Expression => value,
): ir.Expression[] =>
  inOrder(cx, [...[receiver, ...node.args].entries()], ([at, operand]) =>
    at > firstInteger ? asInteger(cx, operand) : at === 0 ? prepare(cx.value(operand)) : comparedValue(cx, operand),
  );

/** Lowers a receiver that `substr` may get, which fails on an unset value on some engines, and then the arguments. */
export const textOperandsOf = (
  cx: Lowering,
  node: ast.Call,
  receiver: ast.Expression,
  firstInteger: number,
): ir.Expression[] => operandsOf(cx, node, receiver, firstInteger, (value) => orEmpty(cx, value));

/** For methods that strings and lists both have. `Any` is decided at the edge. */
export function kindOf(cx: Lowering, receiver: ast.Expression): "Text" | "List" | "Any" {
  const type = cx.types.likely(receiver) & ~UNDEFINED;
  return isOnly(type, STRING) ? "Text" : isOnly(type, LIST) ? "List" : "Any";
}

export const isFilledText = (node: ir.Expression): boolean => node.type === "Text" && node.value !== "";
