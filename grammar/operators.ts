/** How tightly each form binds. It drives both parsers and the brackets that the JS printer writes. */
export const PRECEDENCE = {
  sequence: 0,
  assignment: 1,
  "??": 2,
  "||": 3,
  "&&": 4,
  "|": 5,
  "^": 6,
  "&": 7,
  "==": 8,
  "!=": 8,
  "===": 8,
  "!==": 8,
  "<": 9,
  "<=": 9,
  ">": 9,
  ">=": 9,
  has: 9,
  has_i: 9,
  matches: 9,
  matches_i: 9,
  in: 9,
  instanceof: 9,
  "<<": 10,
  ">>": 10,
  ">>>": 10,
  "+": 11,
  "-": 11,
  "*": 12,
  "/": 12,
  "%": 12,
  "**": 13,
  unary: 14,
  postfix: 15,
} as const;

export type BinaryOperator = Exclude<keyof typeof PRECEDENCE, "sequence" | "assignment" | "unary" | "postfix">;
export type EsiOperator = Exclude<BinaryOperator, "??" | "===" | "!==" | "in" | ">>>" | "instanceof" | "**">;
export type UnaryOperator = "!" | "~" | "-" | "+" | "void" | "typeof" | "delete" | "await";
export type AssignmentOperator =
  "=" | `${"+" | "-" | "*" | "**" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | ">>>" | "&&" | "||" | "??"}=`;

export const WORD_OPERATORS: ReadonlySet<string> = new Set(["has", "has_i", "matches", "matches_i"]);

const operatorsRanked = (...ranks: number[]): ReadonlySet<string> =>
  new Set(Object.entries(PRECEDENCE).flatMap(([operator, rank]) => (ranks.includes(rank) ? operator : [])));
const COMPARISONS = operatorsRanked(PRECEDENCE["=="], PRECEDENCE["<"]);
const ARITHMETIC = operatorsRanked(PRECEDENCE["+"], PRECEDENCE["*"]);

export const isComparison = (operator: BinaryOperator): boolean => COMPARISONS.has(operator);

export const isLogical = (operator: string): operator is "&&" | "||" => operator === "&&" || operator === "||";

export const isMatch = (operator: string): boolean => operator === "matches" || operator === "matches_i";

export const isArithmetic = (operator: BinaryOperator): boolean => ARITHMETIC.has(operator);

export const isBitwise = (operator: string): boolean => ["&", "|", "^", "~", "<<", ">>", ">>>"].includes(operator);

/** `+` for `+=`. */
export const operatorOfCompound = (operator: AssignmentOperator): BinaryOperator =>
  operator.slice(0, -1) as BinaryOperator;

/** `??` always gives a default, and the other two do after a lookup. */
export const mayGiveDefault = (operator: BinaryOperator): boolean =>
  operator === "??" || operator === "||" || operator === "|";

type Comparison = <Side extends number | string>(left: Side, right: Side) => boolean;

/** For two numbers, or two strings. */
export const COMPARATORS: Readonly<Record<string, Comparison | undefined>> = {
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};
