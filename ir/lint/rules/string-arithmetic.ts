import { stringArithmetic } from "../../../grammar/diagnostics/lint.js";
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { lookupRoot, ungroup } from "../../../grammar/js/ast-queries.js";
import { isArithmetic, isBitwise, mayGiveDefault, operatorOfCompound } from "../../../grammar/operators.js";
import { INTEGER, STRING } from "../../../grammar/types.js";
import type { Binding } from "../../bind/model.js";
import type { BuiltinRule } from "../rule.js";

/** How many variables a value is followed through. */
const MOST_STEPS = 8;

export const stringArithmeticRule: BuiltinRule = ({ scopes, types, sources, language }, report) => {
  const known = new Map<Binding, boolean>();
  const holdsRequestText = (binding: Binding, steps: number): boolean => {
    if (!known.has(binding)) {
      known.set(binding, false);
      const values = binding.writes.flatMap(({ by }) =>
        by.type === "Update" || (by.type === "Assignment" && by.operator !== "=")
          ? []
          : [by.type === "Declarator" || by.type === "Assignment" ? by.value : null],
      );
      known.set(binding, values.length > 0 && values.every((value) => value && isRequestText(value, steps + 1)));
    }
    return known.get(binding) === true;
  };
  const isRequestText = (source: ast.Expression, steps = 0): boolean => {
    const node = ungroup(source);
    if (node.type === "Binary" && mayGiveDefault(node.operator)) return isRequestText(node.operands[0], steps);
    const binding = scopes.variableOf.get(lookupRoot(node) as ast.Identifier);
    if (!binding || steps > MOST_STEPS) return false;
    return isRequestVariable(binding.esiName) || (node.type === "Identifier" && holdsRequestText(binding, steps));
  };
  const check = (operator: ast.Binary["operator"], operands: ast.Expression[], isTarget = false): void => {
    const isOrdering = /^[<>]=?$/.test(operator);
    if (!isOrdering && !isArithmetic(operator) && !(isBitwise(operator) && operator !== "|" && operator !== "&"))
      return;
    const suspects = operands.filter((operand) => isRequestText(operand));
    if (suspects.length === 0) return;
    // `+` joins text as well, and `<` compares it, so they count only beside a number.
    const others = operands.filter((operand) => !suspects.includes(operand)).map((operand) => types.likely(operand));
    if ((operator === "+" || isOrdering) && (others.includes(STRING) || !others.includes(INTEGER))) return;
    for (const suspect of suspects)
      report(
        stringArithmetic(
          suspect,
          sources.text(suspect),
          operator,
          language === "js" && !(isTarget && suspect === operands[0]),
        ),
      );
  };
  return {
    Binary: ({ operator, operands }) => check(operator, operands),
    Assignment: ({ operator, target, value }) =>
      operator === "=" || check(operatorOfCompound(operator), [target, value], true),
    Update: (node) =>
      check(
        node.operator === "++" ? "+" : "-",
        [node.target, { ...node, type: "IntegerLiteral", value: 1, raw: "1" }],
        true,
      ),
  };
};
