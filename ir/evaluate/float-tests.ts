/** Tests as an engine with the quirk `float-tests` makes them. */

import { floatIn } from "../../grammar/esi/targets/basic-quirks.js";
import { COMPARATORS } from "../../grammar/operators.js";
import type * as ir from "../tree/nodes.js";
import { Machine } from "./machine.js";
import { toText } from "./values.js";

export class FloatTestMachine extends Machine {
  protected override test(node: ir.Expression): boolean {
    const textOf = (operand: ir.Expression): string => toText(this.evaluate(operand), this);
    if (node.type === "Variable" || node.type === "Text") {
      const text = textOf(node);
      return text !== "" && floatIn(text) !== 0;
    }
    const compare = node.type === "Binary" && node.operands.length === 2 && COMPARATORS[node.operator];
    if (!compare) return super.test(node);
    const [left, right] = node.operands.map(textOf);
    const [first, second] = [floatIn(left), floatIn(right)];
    if (first !== undefined && second !== undefined) return compare(first, second);
    return !(/[<>]/.test(node.operator) && (left === "" || right === "")) && compare(left, right);
  }
}
