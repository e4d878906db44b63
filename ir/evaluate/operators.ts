import { exactArithmetic, isNegativeDivision, wrappingArithmetic } from "../../grammar/esi/arithmetic.js";
import type { EsiOperator } from "../../grammar/operators.js";
import {
  expectBytes,
  expectText,
  isCollection,
  isNumeric,
  isTrue,
  type Observer,
  toInteger,
  toText,
  type Value,
} from "./values.js";

function arithmetic(operator: string, left: number, right: number, observer: Observer): number {
  const exact = exactArithmetic(operator, left, right);
  if (exact !== undefined) return exact;
  if (right === 0) observer.fail("Division by zero", "Test the divisor first.");
  observer.unknown(isNegativeDivision(operator, left, right) ? "negative-division" : "overflow");
  return wrappingArithmetic(operator, left, right);
}

const isNumber = (value: Value): boolean => typeof value === "number" || typeof value === "boolean";

function add(left: Value, right: Value, observer: Observer): Value {
  if (Array.isArray(left) && Array.isArray(right)) {
    observer.spend(left.length + right.length, "items");
    return left.concat(right);
  }
  if (isNumber(left ?? right) && isNumber(right ?? left))
    return arithmetic("+", toInteger(left, observer), toInteger(right, observer), observer);
  const joined = expectText(left, observer) + expectText(right, observer);
  observer.spend(joined.length, "bytes");
  return joined;
}

function multiply(left: Value, right: Value, observer: Observer): Value {
  const isRepeatable = (value: Value): value is string | Value[] => typeof value === "string" || Array.isArray(value);
  if (!isRepeatable(left)) {
    if (!isRepeatable(right)) return arithmetic("*", toInteger(left, observer), toInteger(right, observer), observer);
    observer.unknown("mixed-operands");
    return multiply(right, left, observer);
  }
  const count = toInteger(right, observer);
  if (count < 0) observer.unknown("mixed-operands");
  const times = left.length > 0 ? Math.max(count, 0) : 0;
  observer.spend(left.length * times, typeof left === "string" ? "bytes" : "items");
  return typeof left === "string"
    ? left.repeat(times)
    : Array.from({ length: left.length * times }, (_, at) => left[at % left.length]);
}

/** Negative, zero or positive; NaN if either side is undefined. */
function order(left: Value, right: Value, ordered: boolean, observer: Observer): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (left === undefined || right === undefined || left === "" || right === "") observer.unknown("empty-comparison");
  if (left === undefined || right === undefined) return Number.NaN;
  const [a, b] = [left, right].map((value) => (ordered ? expectBytes(value, observer) : toText(value, observer)));
  if (isNumeric(a) && isNumeric(b) && !isCollection(left) && !isCollection(right)) {
    if (typeof left === "string" && typeof right === "string") {
      if (ordered || (a !== b && Number(a) === Number(b))) observer.unknown("digit-comparison");
    } else {
      observer.unknown("numeric-string");
      return Number(a) - Number(b);
    }
  }
  return a < b ? -1 : Number(a > b);
}

function contains(left: Value, right: Value, ignoresCase: boolean, observer: Observer): boolean {
  if (left === undefined || right === undefined || right === "") observer.unknown("empty-comparison");
  if (left === undefined || right === undefined) return false;
  const [text, needle] = [left, right].map((value) =>
    ignoresCase ? lowerAscii(expectBytes(value, observer)) : toText(value, observer),
  );
  observer.spend(text.length, "bytes");
  return text.includes(needle);
}

export const lowerAscii = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

function shift(operator: "<<" | ">>", value: number, count: number, observer: Observer): number {
  const result = operator === "<<" ? value << count : value >> count;
  if (count < 0 || count > 31 || (operator === "<<" && result >> count !== value)) observer.unknown("overflow");
  return result;
}

export type EagerOperator = Exclude<EsiOperator, "&&" | "||" | "matches" | "matches_i">;

export function applyOperator(
  operator: EagerOperator,
  left: Value,
  right: Value,
  legacy: boolean,
  observer: Observer,
): Value {
  switch (operator) {
    case "+":
      return add(left, right, observer);
    case "*":
      return multiply(left, right, observer);
    case "-":
    case "/":
    case "%":
      return arithmetic(operator, toInteger(left, observer), toInteger(right, observer), observer);
    case "==":
      return order(left, right, false, observer) === 0;
    case "!=":
      return order(left, right, false, observer) !== 0;
    case "<":
      return order(left, right, true, observer) < 0;
    case "<=":
      return order(left, right, true, observer) <= 0;
    case ">":
      return order(left, right, true, observer) > 0;
    case ">=":
      return order(left, right, true, observer) >= 0;
    case "has":
    case "has_i":
      return contains(left, right, operator === "has_i", observer);
    case "&":
    case "|":
      if (legacy || !isNumber(left) || !isNumber(right) || (typeof left === "boolean" && typeof right === "boolean")) {
        return operator === "&"
          ? isTrue(left, observer) && isTrue(right, observer)
          : isTrue(left, observer) || isTrue(right, observer);
      }
      return operator === "&"
        ? toInteger(left, observer) & toInteger(right, observer)
        : toInteger(left, observer) | toInteger(right, observer);
    case "^":
      return toInteger(left, observer) ^ toInteger(right, observer);
    default:
      return shift(operator, toInteger(left, observer), toInteger(right, observer), observer);
  }
}
