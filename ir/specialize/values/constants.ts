/** Values that are known while building. */
import { INTEGER_MAX, INTEGER_MIN } from "../../../grammar/limits.js";
import { integer, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import type { Static, Value, WideNumber } from "../core/model.js";
import * as t from "../types/lattice.js";
import { Shape } from "../types/shape.js";

export type Primitive = undefined | null | boolean | number | string;

const UNIT_VALUES: ReadonlyMap<number, Primitive> = new Map<number, Primitive>([
  [t.UNDEFINED, undefined],
  [t.NULL, null],
  [t.NAN, Number.NaN],
  [t.FALSE, false],
  [t.TRUE, true],
  [t.EMPTY, ""],
]);

export const typed = (type: t.Type, code: ir.Expression): Value => ({ type, code, stored: type });

export const ofKinds = (kinds: number, code: ir.Expression): Value => typed(t.ofKinds(kinds), code);

/** The value of a type that has only one, and so needs no code. */
export const unit = (cx: Context, type: t.Type): Value => typed(type, integer(cx.at, 1));

export const staticValue = (cx: Context, thing: Static): Value => unit(cx, t.ofThing(thing));

export function constant(cx: Context, value: Primitive): Value {
  if (typeof value === "string") return typed(t.ofText(value), text(cx.at, value));
  if (typeof value === "boolean") return ofKinds(value ? t.TRUE : t.FALSE, integer(cx.at, Number(value)));
  if (typeof value !== "number") return unit(cx, t.ofKinds(value === null ? t.NULL : t.UNDEFINED));
  if (Number.isNaN(value)) return unit(cx, t.ofKinds(t.NAN));
  if (Number.isInteger(value) && value >= INTEGER_MIN && value <= INTEGER_MAX)
    return typed(t.ofRange(value, value), integer(cx.at, value + 0));
  return staticValue(
    cx,
    cx.intern(value, () => cx.known("number", { value })),
  );
}

export const nothing = (cx: Context): Value => constant(cx, undefined);

export const isShape = (thing: t.Thing | undefined): thing is Shape => thing instanceof Shape;

/** The one thing that a type holds, if it is known while building. */
export function staticOf({ kinds, things }: t.Type): Static | undefined {
  return kinds === 0 && things.length === 1 && !isShape(things[0]) ? (things[0] as Static) : undefined;
}

export const isWide = (thing: t.Thing): thing is WideNumber => thing.kind === "number";

export const isList = ({ kinds, things }: t.Type): boolean =>
  kinds === 0 && things.length === 1 && things[0].kind === "list";

export const mayBeList = ({ things }: t.Type): boolean => things.some(({ kind }) => kind === "list");

/** The brand of a type's objects, if it holds nothing else: `''` for plain ones. */
export const holdsCollection = ({ things }: t.Type): boolean =>
  things.some((thing) => isShape(thing) && thing.brand !== "");

export const brandOf = ({ kinds, things }: t.Type): string | undefined =>
  kinds === 0 && things.length === 1 && things[0].kind === "record" ? (things[0] as Shape).brand : undefined;

/** An iterator can be gone through only once, which holds only if it is not kept. */
export const holdsIterator = ({ things }: t.Type): boolean => things.some(({ family }) => family === "recordIterator");

/** The one primitive that a type holds, in a list so that it may be `undefined`. */
export function constantOf(type: t.Type): [Primitive] | undefined {
  const { kinds, things, low, high } = type;
  if (things.length > 0) return kinds === 0 && things.length === 1 && isWide(things[0]) ? [things[0].value] : undefined;
  if (kinds === t.INTEGER) return low === high ? [low] : undefined;
  if (kinds === t.FILLED) return type.text === undefined ? undefined : [type.text];
  return UNIT_VALUES.has(kinds) ? [UNIT_VALUES.get(kinds)] : undefined;
}

export function integerOf({ type }: Value): number | undefined {
  return t.isOnly(type, t.INTEGER) && type.low === type.high ? type.low : undefined;
}

export function textOf({ type }: Value): string | undefined {
  const known = constantOf(type)?.[0];
  return typeof known === "string" ? known : undefined;
}

const KIND_NAMES: [number, string][] = [
  [t.BOOLEAN, "boolean"],
  [t.INTEGER, "number"],
  [t.STRING, "string"],
  [t.FOREIGN, "unknown"],
  [t.NAN, "NaN"],
  [t.NULL, "null"],
  [t.UNDEFINED | t.HOLE, "undefined"],
];
const MOST_SHOWN_KEYS = 8;

function describeShape(shape: Shape, depth: number): string {
  const { kind, brand, common, fields, required, keys } = shape.current;
  if (brand) return brand;
  if (depth === 0) return kind === "list" ? "…[]" : "{…}";
  const inner = (type: t.Type): string => describe(type, depth - 1);
  if (kind === "list") {
    const items = [...new Set((common ? [common] : [...fields.values()]).map(inner))];
    if (items.length > 1) return `[${[...fields.values()].slice(0, MOST_SHOWN_KEYS).map(inner).join(", ")}]`;
    return items[0]?.includes(" | ") ? `(${items[0]})[]` : `${items[0] ?? "never"}[]`;
  }
  if (common && !(keys && keys.length <= MOST_SHOWN_KEYS)) return `Record<string, ${inner(common)}>`;
  const entries = (keys ?? [...fields.keys()]).map(
    (key) => `${key}${required.has(key) ? "" : "?"}: ${inner(shape.typeAt(key))}`,
  );
  return `{ ${[...entries.slice(0, MOST_SHOWN_KEYS), ...(entries.length > MOST_SHOWN_KEYS ? ["…"] : [])].join("; ")} }`;
}

/** A type in the words of TypeScript. */
export function describe(type: t.Type, depth = 3): string {
  const ofThing = (thing: t.Thing): string =>
    isShape(thing)
      ? describeShape(thing, depth)
      : ({ number: "number", regex: "RegExp", request: "request variable" }[thing.kind] ?? "function");
  const names = [
    ...type.things.map(ofThing),
    ...KIND_NAMES.flatMap(([kinds, name]) => (type.kinds & kinds ? name : [])),
  ];
  return [...new Set(names)].join(" | ") || "never";
}

/** Unlike `join`, this leaves their shapes apart. */
export function describeAll(types: readonly t.Type[]): string {
  const things = types.flatMap((type) => type.things.map((thing) => describe(t.ofThing(thing))));
  const kinds = types.reduce((all, type) => all | type.kinds, 0);
  return [...new Set([...things, ...(kinds ? [describe(t.ofKinds(kinds))] : [])])].join(" | ");
}
