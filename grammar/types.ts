/** The lattice of types, and the type of what each operation gives. The inferences on the AST and on the IR both use it. */
import { ALWAYS_SET } from "./esi/variables.js";
import { type BinaryOperator, type EsiOperator, isComparison, isLogical, type UnaryOperator } from "./operators.js";

/** The kinds of value that an expression may have, as a set of bits. */
export type ValueType = number;

/** No value has been seen yet. Every inference starts here. */
export const NOTHING: ValueType = 0;
export const INTEGER: ValueType = 1;
export const STRING: ValueType = 2;
export const LIST: ValueType = 4;
export const DICTIONARY: ValueType = 8;
/** The result of a comparison: how Akamai prints one or counts with it is unknown. */
export const BOOLEAN: ValueType = 16;
export const UNDEFINED: ValueType = 32;
/** A value from outside the program, which may be of any kind. */
export const OPAQUE: ValueType = 64;
/** The top of the lattice. A new kind takes the next bit, and is added here. */
export const EVERY_KIND: ValueType = INTEGER | STRING | LIST | DICTIONARY | BOOLEAN | UNDEFINED | OPAQUE;

export const join = (left: ValueType, right: ValueType): ValueType => left | right;

/** Whether every value of `type` is among `allowed`. */
export const isOnly = (type: ValueType, allowed: ValueType): boolean => type !== NOTHING && (type & ~allowed) === 0;

export const isDefined = (type: ValueType): boolean => type !== NOTHING && (type & (UNDEFINED | OPAQUE)) === 0;

export const isScalar = (type: ValueType): boolean => isOnly(type, INTEGER | STRING | BOOLEAN | UNDEFINED);

function typeOfSum(left: ValueType, right: ValueType): ValueType {
  if (left === STRING || right === STRING) return STRING;
  if (left === NOTHING || right === NOTHING) return NOTHING;
  if (isOnly(left | right, INTEGER | BOOLEAN)) return INTEGER;
  if ((left | right) === LIST) return LIST;
  return isOnly(left | right, INTEGER | STRING | BOOLEAN) ? INTEGER | STRING : (left | right | OPAQUE) & ~UNDEFINED;
}

/** `*` also repeats a string or a list. */
function typeOfProduct(left: ValueType, right: ValueType): ValueType {
  if (left === NOTHING || right === NOTHING) return NOTHING;
  if (right === INTEGER && (left === STRING || left === LIST)) return left;
  return isOnly(left | right, INTEGER | BOOLEAN) ? INTEGER : INTEGER | ((left | right) & (STRING | LIST | OPAQUE));
}

/** A value, or `fallback` where it is missing. */
export const typeOfDefault = (value: ValueType, fallback: ValueType): ValueType => join(value & ~UNDEFINED, fallback);

export const typeOfUnary = (operator: UnaryOperator): ValueType =>
  operator === "!" ? BOOLEAN : operator === "void" ? UNDEFINED : INTEGER;

/** What the operator gives whatever its operands are. Undefined if they matter. */
export function fixedTypeOf(operator: BinaryOperator): ValueType | undefined {
  if (operator === "+" || operator === "*" || operator === "??") return undefined;
  return isComparison(operator) || isLogical(operator) ? BOOLEAN : INTEGER;
}

export function typeOfBinary(operator: BinaryOperator, left: ValueType, right: ValueType): ValueType {
  if (operator === "+") return typeOfSum(left, right);
  if (operator === "*") return typeOfProduct(left, right);
  return fixedTypeOf(operator) ?? typeOfDefault(left, right);
}

/** A run of one operator in ESI, where `&` and `|` are also the old spellings of `&&` and `||`. */
export function typeOfEsiRun<Operand, Context>(
  operator: EsiOperator,
  operands: readonly Operand[],
  typeOf: (operand: Operand, context: Context) => ValueType,
  context: Context,
): ValueType {
  if (operator === "&" || operator === "|")
    for (const operand of operands) if (typeOf(operand, context) !== INTEGER) return INTEGER | BOOLEAN;
  const fixed = fixedTypeOf(operator);
  if (fixed !== undefined) return fixed;
  let type = typeOf(operands[0], context);
  for (let at = 1; at < operands.length; at++) type = typeOfBinary(operator, type, typeOf(operands[at], context));
  return type;
}

/** What a key or an index finds in `holder`. */
export function typeOfLookup(holder: ValueType): ValueType {
  if (holder === NOTHING) return NOTHING;
  return isOnly(holder, STRING | INTEGER | UNDEFINED) ? STRING | UNDEFINED : OPAQUE;
}

/** A part of the request, such as a header or a cookie, which it may lack. */
export const REQUEST_TEXT: ValueType = STRING | UNDEFINED;

export const typeOfRequestVariable = (name: string): ValueType => (ALWAYS_SET.has(name) ? STRING : REQUEST_TEXT);

/** All that a key of a request variable may find: a repeated parameter is a list, and a language is a test. */
export function typeOfRequestLookup(name: string): ValueType {
  if (name === "HTTP_ACCEPT_LANGUAGE") return OPAQUE;
  return name === "QUERY_STRING" ? join(REQUEST_TEXT, LIST) : REQUEST_TEXT;
}
