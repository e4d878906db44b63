/** What the inference on the AST works with: a type, and marks of its own that the lattice never sees. */
import type { BinaryOperator } from "../../grammar/operators.js";
import {
  BOOLEAN,
  EVERY_KIND,
  fixedTypeOf,
  LIST,
  OPAQUE,
  STRING,
  typeOfBinary,
  UNDEFINED,
  type ValueType,
} from "../../grammar/types.js";

/** The marks take the bits above the kinds, however many of those there are, so `|` joins both at once. */
export type Estimate = number;

/** The type comes from the calls in this program, though another script could pass something else. */
export const FROM_CALLS: Estimate = EVERY_KIND + 1;
/** A collection that has been seen to hold a list. */
export const HOLDS_LISTS: Estimate = FROM_CALLS << 1;
/** It is, or holds, the `''` that generated code gives where JavaScript has `undefined`. */
export const BLANK: Estimate = FROM_CALLS << 2;
/** A collection that has been seen to hold the result of a comparison, or an item of one. */
export const HOLDS_TRUTHS: Estimate = FROM_CALLS << 3;
export const HOLDS_TEXT: Estimate = FROM_CALLS << 4;
export const HOLDS_UNSET: Estimate = FROM_CALLS << 5;
/** The marks that pass between a collection and its items, at any depth. */
export const CARRIED: Estimate = BLANK | HOLDS_TRUTHS | HOLDS_TEXT | HOLDS_UNSET;

export const kindsOf = (estimate: Estimate): ValueType => estimate & EVERY_KIND;
export const marksOf = (estimate: Estimate): Estimate => estimate & ~EVERY_KIND;

export const holding = (content: Estimate): Estimate =>
  (content & (LIST | HOLDS_LISTS) ? HOLDS_LISTS : 0) |
  (content & BOOLEAN ? HOLDS_TRUTHS : 0) |
  (content & (STRING | OPAQUE) ? HOLDS_TEXT : 0) |
  (content & (UNDEFINED | OPAQUE) ? HOLDS_UNSET : 0) |
  (content & CARRIED);

export const itemOf = (collection: Estimate): Estimate =>
  (collection & HOLDS_LISTS ? OPAQUE | LIST | HOLDS_LISTS : OPAQUE) | (collection & CARRIED);

/** A result has the marks of the operands that its type rests on. */
export function combine(operator: BinaryOperator, left: Estimate, right: Estimate): Estimate {
  const type = typeOfBinary(operator, kindsOf(left), kindsOf(right));
  const isSettled = fixedTypeOf(operator) !== undefined || (operator === "+" && (left === STRING || right === STRING));
  return isSettled ? type : type | marksOf(left | right);
}
