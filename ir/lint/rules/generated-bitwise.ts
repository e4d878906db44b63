import { legacyOperators } from "../../../grammar/diagnostics/lint.js";
import { isBitwise } from "../../../grammar/operators.js";
import { contains } from "../../../grammar/source/span.js";
import { walkExpressions } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

/** `legacy-operators` for the javascript dialect, where `x | 0` leaves no operator and `Math.imul` does. Once a line. */
export const generatedBitwiseRule: BuiltinRule = ({ body, trees, engine, sources }, report) => {
  const files = trees.filter(({ dialect }) => dialect);
  if (files.length === 0 || !engine.operators.includes("^")) return undefined;
  const lines = new Set<number>();
  walkExpressions(body, (node) => {
    const usesBits =
      (node.type === "Binary" && isBitwise(node.operator)) || (node.type === "Unary" && node.operator === "~");
    if (!usesBits || !files.some((file) => contains(file, node))) return;
    const line = sources.restOfLine(node.start).end;
    if (!lines.has(line)) report(legacyOperators(node));
    lines.add(line);
  });
  return undefined;
};
