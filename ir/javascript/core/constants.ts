/** Types that hold one primitive. */
import { INTEGER_MAX, INTEGER_MIN } from "../../../grammar/limits.js";
import { FILE_START, type Span } from "../../../grammar/source/span.js";
import * as t from "./types.js";

export type Primitive = undefined | null | boolean | number | string;

/** A constant with a fraction, or beyond 32 bits. */
export interface WideNumber extends t.Thing {
  kind: "number";
  value: number;
}

/** A longer string is kept in a variable, and not written out at each use. */
export const LONGEST_REPEATED = 12;

const UNIT_VALUES: ReadonlyMap<number, Primitive> = new Map<number, Primitive>([
  [t.UNDEFINED, undefined],
  [t.NULL, null],
  [t.NAN, Number.NaN],
  [t.FALSE, false],
  [t.TRUE, true],
  [t.EMPTY, ""],
]);

export const isWide = (thing: t.Thing): thing is WideNumber => thing.kind === "number";

export function typeOfConstant(value: Primitive, origin: Span = FILE_START): t.Type {
  if (typeof value === "string") return t.ofText(value);
  if (typeof value === "boolean") return t.ofKinds(value ? t.TRUE : t.FALSE);
  if (typeof value !== "number") return t.ofKinds(value === null ? t.NULL : t.UNDEFINED);
  if (Number.isNaN(value)) return t.ofKinds(t.NAN);
  if (Number.isInteger(value) && value >= INTEGER_MIN && value <= INTEGER_MAX) return t.ofRange(value, value);
  const wide: WideNumber = { kind: "number", family: `number ${value}`, origin, value };
  return t.ofThing(wide);
}

/** The one primitive that a type holds, in a list so that it may be `undefined`. */
export function constantOf(type: t.Type): [Primitive] | undefined {
  const { kinds, things, low, high } = type;
  if (things.length > 0) return kinds === 0 && things.length === 1 && isWide(things[0]) ? [things[0].value] : undefined;
  if (kinds === t.INTEGER) return low === high ? [low] : undefined;
  if (kinds === t.FILLED) return type.text === undefined ? undefined : [type.text];
  return UNIT_VALUES.has(kinds) ? [UNIT_VALUES.get(kinds)] : undefined;
}

export const integerOf = ({ type }: { type: t.Type }): number | undefined =>
  t.isOnly(type, t.INTEGER) && type.low === type.high ? type.low : undefined;

export function textOf({ type }: { type: t.Type }): string | undefined {
  const known = constantOf(type)?.[0];
  return typeof known === "string" ? known : undefined;
}

export function numberOf({ type }: { type: t.Type }): number | undefined {
  const known = constantOf(type);
  return known && Number(known[0]);
}

/** Whether it holds only numbers, and perhaps `more` kinds. */
export const isNumeric = (type: t.Type, more = 0): boolean =>
  (type.kinds & ~(t.INTEGER | t.NAN | more)) === 0 && type.things.every(isWide);

/** Whether the type says which value it is: a primitive, a gap, or a thing such as a function. */
export function isSingle(type: t.Type): boolean {
  const [thing, second] = type.things;
  if (!thing) return type.kinds === t.HOLE || constantOf(type) !== undefined;
  return type.kinds === 0 && !second && thing.kind !== "list" && thing.kind !== "record";
}

/** Whether it is single, and the edge has no value of its own for it. */
export const isUnit = (type: t.Type): boolean => !(type.kinds & (t.BOOLEAN | t.INTEGER | t.STRING)) && isSingle(type);

export const isLongText = ({ kinds, things, text = "" }: t.Type): boolean =>
  kinds === t.FILLED && things.length === 0 && text.length > LONGEST_REPEATED;
