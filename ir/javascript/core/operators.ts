/** What the operators give for numbers, and what types alone tell of a comparison. */

import { numberOf } from "./constants.js";
import type * as source from "./source.js";
import * as t from "./types.js";

export const ARITHMETIC: Readonly<Record<source.Arithmetic, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

export const ORDERS: Readonly<Record<source.Order, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export const MIRRORED: Readonly<Record<source.Order, source.Order>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** The members of a numeric type that can stand in an order. */
export const numbersIn = (type: t.Type): t.Type[] => t.membersOf(t.without(type, t.NAN | t.UNDEFINED));

const boundsOf = (member: t.Type): number[] =>
  member.kinds & t.INTEGER ? [member.low, member.high] : [numberOf({ type: member }) as number];

/** The outcome for all numbers of two numeric types, if it is the same. */
export function knownOrder(operator: source.Order, a: t.Type, b: t.Type): boolean | undefined {
  const [left, right] = [a, b].map((type) => numbersIn(type).flatMap(boundsOf));
  const outcomes = left.flatMap((x) => right.map((y) => ORDERS[operator](x, y)));
  if (!outcomes.includes(true)) return false;
  return outcomes.includes(false) || (a.kinds | b.kinds) & (t.NAN | t.UNDEFINED) ? undefined : true;
}

/** The members of two types that might hold one value. */
export function pairsOf(a: t.Type, b: t.Type): [t.Type, t.Type][] {
  const theirs = t.membersOf(b);
  return t
    .membersOf(t.without(a, t.NAN))
    .flatMap((member) => theirs.filter(t.isLike(member)).map((other): [t.Type, t.Type] => [member, other]));
}
