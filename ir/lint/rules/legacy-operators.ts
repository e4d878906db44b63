import { legacyOperators } from "../../../grammar/diagnostics/lint.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isBitwise, operatorOfCompound } from "../../../grammar/operators.js";
import { BOOLEAN, INTEGER } from "../../../grammar/types.js";
import { countDefaulted } from "../../bind/defaults.js";
import type { BuiltinRule } from "../rule.js";

export const legacyOperatorsRule: BuiltinRule = ({ scopes, types, engine, language }, report) => {
  if (!engine.operators.includes("^")) return undefined;
  let reportedUntil = -1;
  let reportedFrom = -1;
  const note = (node: ast.Expression, operator: string): void => {
    // One finding covers the operators inside it.
    if (node.start >= reportedFrom && node.end <= reportedUntil) return;
    [reportedFrom, reportedUntil] = [node.start, node.end];
    report(legacyOperators(node, operator));
  };
  const usesBits = (node: ast.Binary): boolean => {
    if (node.operator !== "&" && node.operator !== "|") return isBitwise(node.operator);
    const operands = node.operands
      .slice(node.operator === "|" ? countDefaulted(scopes, types, node) : 0)
      .map((operand) => types.likely(operand));
    // Between comparisons they mean the same in both modes, and a page written by hand is likely to mean that.
    return operands.length > 1 && !operands.includes(BOOLEAN) && (language === "js" || operands.includes(INTEGER));
  };
  return {
    Binary: (node) => !usesBits(node) || note(node, node.operator),
    Unary: (node) => node.operator !== "~" || note(node, "~"),
    Assignment: (node) => !isBitwise(operatorOfCompound(node.operator)) || note(node, node.operator),
  };
};
