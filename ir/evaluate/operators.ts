import { exactArithmetic, isNegativeDivision, unbounded, wrappingArithmetic } from "../../grammar/esi/arithmetic.js";
import type { EsiOperator } from "../../grammar/operators.js";
import {
  expectBytes,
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
  if (isNegativeDivision(operator, left, right) && observer.unknown("negative-division") === "floors") {
    const quotient = Math.floor(left / right);
    return operator === "/" ? quotient + 0 : left - quotient * right;
  }
  return withinRange(unbounded(operator, left, right) + 0, wrappingArithmetic(operator, left, right), observer);
}

function withinRange(exact: number, wrapped: number, observer: Observer): number {
  if (exact === wrapped) return wrapped;
  const answer = observer.unknown("overflow");
  if (answer === "fails") observer.fail("Integer overflow", "Keep every result within 32 bits.");
  return answer === "grows" ? exact : wrapped;
}

const isNumber = (value: Value): boolean => typeof value === "number" || typeof value === "boolean";

function add(left: Value, right: Value, observer: Observer): Value {
  if (Array.isArray(left) && Array.isArray(right)) {
    observer.spend(left.length + right.length, "items");
    return left.concat(right);
  }
  const isSum = isNumber(left ?? right) && isNumber(right ?? left);
  const unset =
    (left === undefined || right === undefined) && observer.unknown("undefined-operand") === "word" ? "undefined" : "";
  if (isSum && unset) return "NaN";
  const hasWord =
    (typeof left === "boolean" || typeof right === "boolean") && observer.unknown("boolean-value") === "word";
  if (isSum && !hasWord) return arithmetic("+", toInteger(left, observer), toInteger(right, observer), observer);
  const joined = toText(left ?? unset, observer) + toText(right ?? unset, observer);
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

/** Where a side is unset or empty: whether that makes the comparison false, or only the sides unequal. */
export function emptyOutcome(left: Value, right: Value, observer: Observer): "false" | "unequal" | undefined {
  const isUnset = left === undefined || right === undefined;
  if (!isUnset && left !== "" && right !== "") return undefined;
  const answer = observer.unknown("empty-comparison");
  return answer === "false" ? answer : isUnset && answer === "unset-differs" ? "unequal" : undefined;
}

function comparesAsNumbers(left: Value, right: Value, matters: boolean, observer: Observer): boolean {
  if (typeof left !== "string" && typeof right !== "string") return true;
  if (typeof left === "string" && typeof right === "string")
    return matters && observer.unknown("digit-comparison") === "numbers";
  const answer = observer.unknown("numeric-string");
  return answer === "numbers" || (answer === "left-type" && typeof left !== "string");
}

/** Negative, zero or positive. */
function order(left: Value, right: Value, ordered: boolean, observer: Observer): number {
  const [a, b] = [left ?? "", right ?? ""].map((value) =>
    ordered ? expectBytes(value, observer) : toText(value, observer),
  );
  const areDigits = isNumeric(a) && isNumeric(b) && !isCollection(left) && !isCollection(right);
  if (areDigits && comparesAsNumbers(left, right, ordered || (a !== b && Number(a) === Number(b)), observer))
    return Number(a) - Number(b);
  return a < b ? -1 : Number(a > b);
}

function compare(
  operator: "==" | "!=" | "<" | "<=" | ">" | ">=",
  left: Value,
  right: Value,
  observer: Observer,
): boolean {
  const outcome = emptyOutcome(left, right, observer);
  if (outcome) return outcome === "unequal" && operator === "!=";
  const isEquality = operator === "==" || operator === "!=";
  const sign =
    typeof left === "number" && typeof right === "number" ? left - right : order(left, right, !isEquality, observer);
  if (isEquality) return (sign === 0) === (operator === "==");
  return sign === 0 ? operator.endsWith("=") : sign < 0 === operator.startsWith("<");
}

/** The value of a logical operator, given the operand that decides it. */
export const logicalResult = (decider: Value, observer: Observer): Value =>
  typeof decider !== "boolean" && observer.unknown("logical-value") === "operand" ? decider : isTrue(decider, observer);

function contains(left: Value, right: Value, ignoresCase: boolean, observer: Observer): boolean {
  // No answer finds something in nothing.
  if ((left === undefined || left === "") && typeof right === "string" && right !== "") return false;
  if (emptyOutcome(left, right, observer)) return false;
  const [text, needle] = [left ?? "", right ?? ""].map((value) =>
    ignoresCase ? lowerAscii(expectBytes(value, observer)) : toText(value, observer),
  );
  observer.spend(text.length, "bytes");
  return text.includes(needle);
}

export const lowerAscii = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

function shift(operator: "<<" | ">>", value: number, count: number, observer: Observer): number {
  const result = operator === "<<" ? value << count : value >> count;
  if (count < 0 || count > 31) observer.unknown("overflow");
  return operator === "<<" ? withinRange(value * 2 ** (count & 31), result, observer) : result;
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
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return compare(operator, left, right, observer);
    case "has":
    case "has_i":
      return contains(left, right, operator === "has_i", observer);
    case "&":
    case "|":
      if (legacy || !isNumber(left) || !isNumber(right) || (typeof left === "boolean" && typeof right === "boolean"))
        return logicalResult(isTrue(left, observer) === (operator === "|") ? left : right, observer);
      return operator === "&"
        ? toInteger(left, observer) & toInteger(right, observer)
        : toInteger(left, observer) | toInteger(right, observer);
    case "^":
      return toInteger(left, observer) ^ toInteger(right, observer);
    default:
      return shift(operator, toInteger(left, observer), toInteger(right, observer), observer);
  }
}
