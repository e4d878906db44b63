/** The tests that prove request data harmless: those that find it in, or equal to, something the client has no say in. */
import { COMPARATORS } from "../../../grammar/operators.js";
import { BOOLEAN, INTEGER, isOnly } from "../../../grammar/types.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, typeOf } from "../../tree/queries.js";
import { both, either, isImpossible, NO_PLACES, PLAIN, type Proof, proving, type Value } from "./value.js";

/** The ways to say "at the very end". */
const plainEnd = (pattern: string): string => pattern.replace(/(?:\\z|\$\(\?!\\n\)|\$?\(\?!\[\\s\\S\]\))$/, "$");

/** Whether everything that the pattern can match is made of harmless characters. */
export const isTamePattern = (pattern: ir.Expression): pattern is ir.Text =>
  pattern.type === "Text" &&
  /^[\w^$()[\]{},|?*+-]*$/.test(plainEnd(pattern.value).replace(/\\[dw.-]|\(\?:/g, "")) &&
  !pattern.value.includes("[^");

const coversWholeSubject = ({ value }: ir.Text): boolean =>
  /^\^[^|]*\$$/.test(plainEnd(value).replace(/\([^()]*\)/g, ""));

const negation = ({ proves }: Value): Value => proving({ true: proves.false, false: proves.true });

export const vetUnary = ({ operator }: ir.Unary, operand: Value): Value =>
  operator === "!" ? negation(operand) : proving({ true: operand.proves.found });

/** What `subject`, on one side of a comparison, gives away. `compare` is its result for a given number on that side. */
function vetSide(
  operator: string,
  [subject, value]: [ir.Expression, Value],
  [other, otherValue]: [ir.Expression, Value],
  compare: (number: number) => boolean,
): Record<"true" | "false", Proof> {
  const proofs: Record<"true" | "false", Proof> = { true: NO_PLACES, false: NO_PLACES };
  const add = (outcome: boolean, proof: Proof): void => {
    proofs[`${outcome}`] = both(proofs[`${outcome}`], proof);
  };
  // `!=` may also fail because its other side is not set.
  const isEquality =
    operator === "==" || (operator === "!=" && (isLiteral(other) || isImpossible(otherValue.proves.false)));
  if (isEquality && !otherValue.taint) add(operator === "==", value.holds);
  if (operator === "==" && isLiteral(other) && Number(other.value) !== 0) add(true, value.proves.true);
  if (other.type !== "Integer") return proofs;
  add(!compare(-1), value.proves.found);
  if (isOnly(typeOf(subject), INTEGER | BOOLEAN)) {
    add(!compare(0), value.proves.true);
    if (isEquality && other.value === 0) add(operator === "==", value.proves.false);
  }
  return proofs;
}

export function vetBinary({ operator, operands }: ir.Binary, values: Value[]): Value {
  if (/^(&&?|\|\|?)$/.test(operator)) {
    // Beside a number, `&` and `|` may work on bits.
    if (operator.length === 1 && operands.some((operand) => typeOf(operand) === INTEGER)) return PLAIN;
    const isAnd = operator.startsWith("&");
    return proving({
      true: values.map(({ proves }) => proves.true).reduce(isAnd ? both : either),
      false: values.map(({ proves }) => proves.false).reduce(isAnd ? either : both),
    });
  }
  if (operands.length > 2) return PLAIN;
  const [[left, right], [a, b]] = [operands, values];
  if (operator.startsWith("has")) return a.taint ? PLAIN : proving({ true: b.holds });
  if (operator.startsWith("matches"))
    return isTamePattern(right) && coversWholeSubject(right) ? proving({ true: a.holds }) : PLAIN;
  const compare = COMPARATORS[operator];
  if (!compare) return PLAIN;
  const numberOf = (node: ir.Expression): number => (node as ir.Integer).value;
  const first = vetSide(operator, [left, a], [right, b], (number) => compare(number, numberOf(right)));
  const second = vetSide(operator, [right, b], [left, a], (number) => compare(numberOf(left), number));
  return proving({ true: both(first.true, second.true), false: both(first.false, second.false) });
}

/** `result` is the value of the call as far as its taint goes. */
export function vetBuiltin(name: string, [first, second]: Value[], result: Value): Value {
  if (!first) return result;
  if (name === "exists") return proving({ true: first.proves.set, false: first.holds });
  if (name === "is_empty") return proving({ true: first.holds });
  if (name === "len") return proving({ false: first.holds });
  if (/^r?index$/.test(name)) return second && !first.taint ? proving({ found: second.holds }) : result;
  return /^(lower|upper|str|[lr]?strip)$/.test(name) ? { ...result, holds: first.holds } : result;
}
