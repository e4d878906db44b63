/** The types of the javascript dialect: sets of values, as fine as is useful for choosing code. */
import { INTEGER_MAX, INTEGER_MIN } from "../../../grammar/limits.js";
import type { Span } from "../../../grammar/source/span.js";

export const UNDEFINED = 1;
export const NULL = 2;
export const NAN = 4;
/** A gap in a list. It reads as `undefined`, but most methods skip it. */
export const HOLE = 8;
export const FALSE = 16;
export const TRUE = 32;
export const INTEGER = 64;
export const EMPTY = 128;
export const FILLED = 256;
/** A value from the js2esi dialect or the edge, of which nothing is proved. */
export const FOREIGN = 512;
/** Text that is not escaped again. It is as true as that text. */
export const MARKUP = 1024;

export const BOOLEAN: number = FALSE | TRUE;
export const STRING: number = EMPTY | FILLED;
export const NULLISH: number = UNDEFINED | NULL;
export const UNITS: number = NULLISH | NAN | HOLE;

/** What a type holds besides primitives: the shape of some lists or objects, or one thing that is known while building. */
export interface Thing {
  readonly kind: string;
  /** Things of one family become one when they meet in a type. */
  readonly family: string;
  /** Where it is made. */
  readonly origin: Span;
  meet?(other: Thing): void;
}

export interface Type {
  readonly kinds: number;
  readonly things: readonly Thing[];
  /** The bounds of its integers. */
  readonly low: number;
  readonly high: number;
  /** Its one string. */
  readonly text: string | undefined;
}

const NO_THINGS: readonly Thing[] = [];

const create = (kinds: number, things = NO_THINGS, low = INTEGER_MIN, high = INTEGER_MAX, text?: string): Type => ({
  kinds,
  things,
  low,
  high,
  text,
});

const byKinds: Type[] = [];

export function ofKinds(kinds: number): Type {
  byKinds[kinds] ??= create(kinds);
  return byKinds[kinds];
}

/** No value: code that would get one is never reached. */
export const NEVER: Type = /* @__PURE__ */ ofKinds(0);

export const ofRange = (low: number, high: number): Type =>
  low > high ? NEVER : create(INTEGER, NO_THINGS, Math.max(low, INTEGER_MIN) + 0, Math.min(high, INTEGER_MAX) + 0);

export const ofText = (text: string): Type => create(text ? FILLED : EMPTY, NO_THINGS, INTEGER_MIN, INTEGER_MAX, text);

export const ofThing = (thing: Thing): Type => create(0, [thing]);

export const isNever = ({ kinds, things }: Type): boolean => kinds === 0 && things.length === 0;

export const isOnly = ({ kinds, things }: Type, allowed: number): boolean =>
  (kinds & ~allowed) === 0 && things.length === 0;

export const withKinds = (type: Type, kinds: number): Type =>
  kinds === type.kinds ? type : create(kinds, type.things, type.low, type.high, kinds & STRING ? type.text : undefined);

export const without = (type: Type, kinds: number): Type => withKinds(type, type.kinds & ~kinds);

/** The part of a type that has these kinds, and those of its things that `keeps` accepts. */
export const part = (type: Type, kinds: number, keeps?: (thing: Thing) => boolean): Type =>
  create(
    type.kinds & kinds,
    keeps ? type.things.filter(keeps) : NO_THINGS,
    type.low,
    type.high,
    kinds & STRING ? type.text : undefined,
  );

export function withRange(type: Type, low: number, high: number): Type {
  if (!(type.kinds & INTEGER) || (low <= type.low && high >= type.high)) return type;
  const [from, to] = [Math.max(low, type.low), Math.min(high, type.high)];
  return from > to ? without(type, INTEGER) : create(type.kinds, type.things, from + 0, to + 0, type.text);
}

function joinThings(left: readonly Thing[], right: readonly Thing[]): readonly Thing[] {
  let things = left;
  for (const thing of right) {
    const kin = things.find(({ family }) => family === thing.family);
    if (!kin) things = [...things, thing];
    else if (kin !== thing) kin.meet?.(thing);
  }
  return things;
}

/** `left` itself if it holds all of `right`. Shapes that meet here are merged for good. */
export function union(left: Type, right: Type): Type {
  if (left === right || isNever(right)) return left;
  if (isNever(left)) return right;
  const kinds = left.kinds | right.kinds;
  const things = joinThings(left.things, right.things);
  let { low, high, text } = left;
  if (!(left.kinds & INTEGER)) ({ low, high } = right.kinds & INTEGER ? right : left);
  else if (right.kinds & INTEGER) [low, high] = [Math.min(low, right.low), Math.max(high, right.high)];
  if (right.kinds & STRING) text = left.kinds & STRING && text !== right.text ? undefined : right.text;
  const isSame =
    kinds === left.kinds && things === left.things && low === left.low && high === left.high && text === left.text;
  return isSame ? left : create(kinds, things, low, high, text);
}

/** As `union`, but a bound that moves goes on to one of a few values, so that whatever feeds itself settles soon. */
export function widen(before: Type, added: Type): Type {
  const after = union(before, added);
  if (after === before || !(before.kinds & INTEGER)) return after;
  const low = after.low === before.low ? after.low : after.low >= 1 ? 1 : after.low >= -1 ? after.low : INTEGER_MIN;
  return create(after.kinds, after.things, low, after.high === before.high ? after.high : INTEGER_MAX, after.text);
}

const MEMBER_KINDS = [UNDEFINED, NULL, NAN, HOLE, BOOLEAN, INTEGER, STRING, MARKUP, FOREIGN];

/** The parts of a union that need different code. */
export function membersOf(type: Type): Type[] {
  const members: Type[] = [];
  for (const kinds of MEMBER_KINDS) if (type.kinds & kinds) members.push(part(type, kinds));
  for (const thing of type.things) members.push(ofThing(thing));
  return members.length === 1 ? [type] : members;
}

/** The same for two members that need the same code. */
export const familyOf = ({ kinds, things }: Type): string =>
  things[0]?.family ?? String(MEMBER_KINDS.findIndex((each) => each & kinds));

/** A test for the members that need the same code as this one. */
export const isLike =
  (member: Type) =>
  (other: Type): boolean =>
    familyOf(other) === familyOf(member);

/** The members of `type` for which `keeps` holds. */
export function filter(type: Type, keeps: (member: Type) => boolean): Type {
  const members = membersOf(type);
  const kept = members.filter(keeps);
  if (kept.length === members.length) return type;
  return part(
    type,
    kept.reduce((kinds, member) => kinds | member.kinds, 0),
    (thing) => kept.some(({ things }) => things[0] === thing),
  );
}

export function truthyPart(type: Type): Type {
  const rest = without(type, UNITS | FALSE | EMPTY);
  return rest.low === 0 ? withRange(rest, 1, INTEGER_MAX) : rest.high === 0 ? withRange(rest, INTEGER_MIN, -1) : rest;
}

export const falsyPart = (type: Type): Type => withRange(part(type, ~(TRUE | FILLED)), 0, 0);

/** The values of `type` that `other` may have too. */
export function intersection(type: Type, other: Type): Type {
  if (type === other) return type;
  const isShared = (thing: Thing): boolean => other.things.some(({ family }) => family === thing.family);
  const text = type.text ?? (type.kinds & other.kinds & STRING ? other.text : undefined);
  const isWhole = !(type.kinds & ~other.kinds) && text === type.text && type.things.every(isShared);
  const shared = isWhole ? type : { ...part(type, other.kinds, isShared), text };
  return other.kinds & INTEGER ? withRange(shared, other.low, other.high) : shared;
}
