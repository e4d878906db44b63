/** What the inference on the AST works with: a type, and marks of its own that the lattice never sees. */
import type { BinaryOperator } from "../../grammar/operators.js";
import { EVERY_KIND, fixedTypeOf, LIST, OPAQUE, STRING, typeOfBinary, type ValueType } from "../../grammar/types.js";

/** The marks take the bits above the kinds, however many of those there are, so `|` joins both at once. */
export type Estimate = number;

/** The type comes from the calls in this program, though another script could pass something else. */
export const FROM_CALLS: Estimate = EVERY_KIND + 1;
/** A collection that has been seen to hold a list. */
export const HOLDS_LISTS: Estimate = FROM_CALLS << 1;

export const kindsOf = (estimate: Estimate): ValueType => estimate & EVERY_KIND;
export const marksOf = (estimate: Estimate): Estimate => estimate & ~EVERY_KIND;

export const holding = (content: Estimate): Estimate => (content & (LIST | HOLDS_LISTS) ? HOLDS_LISTS : 0);

export const itemOf = (collection: Estimate): Estimate =>
  collection & HOLDS_LISTS ? OPAQUE | LIST | HOLDS_LISTS : OPAQUE;

/** A result has the marks of the operands that its type rests on. */
export function combine(operator: BinaryOperator, left: Estimate, right: Estimate): Estimate {
  const type = typeOfBinary(operator, kindsOf(left), kindsOf(right));
  const isSettled = fixedTypeOf(operator) !== undefined || (operator === "+" && (left === STRING || right === STRING));
  return isSettled ? type : type | marksOf(left | right);
}
