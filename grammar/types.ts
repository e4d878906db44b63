/** The kinds of value that an expression may have, as a set of bits. */
export type ValueType = number;

export const INTEGER: ValueType = 1;
export const STRING: ValueType = 2;
export const LIST: ValueType = 4;
export const DICTIONARY: ValueType = 8;
/** The result of a comparison: how Akamai prints one or counts with it is unknown. */
export const BOOLEAN: ValueType = 16;
export const UNDEFINED: ValueType = 32;
/** A value from outside the program, which may be of any kind. */
export const OPAQUE: ValueType = 64;

/** Whether every value of `type` is among `allowed`. */
export const isOnly = (type: ValueType, allowed: ValueType): boolean => type !== 0 && (type & ~allowed) === 0;

export const isDefined = (type: ValueType): boolean => type !== 0 && (type & (UNDEFINED | OPAQUE)) === 0;

export const isScalar = (type: ValueType): boolean => isOnly(type, INTEGER | STRING | BOOLEAN | UNDEFINED);

export function typeOfSum(left: ValueType, right: ValueType): ValueType {
  if (left === STRING || right === STRING) return STRING;
  if (left === 0 || right === 0) return 0;
  if (isOnly(left | right, INTEGER | BOOLEAN)) return INTEGER;
  if ((left | right) === LIST) return LIST;
  return isOnly(left | right, INTEGER | STRING | BOOLEAN) ? INTEGER | STRING : (left | right | OPAQUE) & ~UNDEFINED;
}

/** `*` also repeats a string or a list. */
export function typeOfProduct(left: ValueType, right: ValueType): ValueType {
  if (left === 0 || right === 0) return 0;
  if (right === INTEGER && (left === STRING || left === LIST)) return left;
  return isOnly(left | right, INTEGER | BOOLEAN) ? INTEGER : INTEGER | ((left | right) & (STRING | LIST | OPAQUE));
}
