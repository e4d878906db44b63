/** Integer arithmetic, for the interpreter and for folding alike. */

/** The result before it is cut to 32 bits. Division by zero gives NaN. */
export function unbounded(operator: string, left: number, right: number): number {
  if (operator === "+") return left + right;
  if (operator === "-") return left - right;
  if (operator === "*") return left * right;
  if (right === 0) return Number.NaN;
  return operator === "/" ? Math.trunc(left / right) : left % right;
}

export const isNegativeDivision = (operator: string, left: number, right: number): boolean =>
  (operator === "/" || operator === "%") && (left < 0 || right < 0);

/** The result, if it is certain at the edge. */
export function exactArithmetic(operator: string, left: number, right: number): number | undefined {
  const result = unbounded(operator, left, right);
  return result === (result | 0) && !isNegativeDivision(operator, left, right) ? result | 0 : undefined;
}

export const wrappingArithmetic = (operator: string, left: number, right: number): number =>
  operator === "*" ? Math.imul(left, right) : unbounded(operator, left, right) | 0;
