/** Types in the words of TypeScript, for messages and editors. */
import { isShape, type Shape } from "./shape.js";
import * as t from "./types.js";

const KIND_NAMES: [number, string][] = [
  [t.MARKUP, "Markup"],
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
  const { kind, brand } = shape;
  if (brand) return brand;
  if (depth === 0) return kind === "list" ? "…[]" : "{…}";
  const { fields, required, keys } = shape;
  const inner = (type: t.Type): string => describe(type, depth - 1);
  const types = fields ? [...fields.values()] : [shape.typeAt(undefined)];
  if (kind === "list") {
    const items = [...new Set(types.map(inner))];
    if (items.length > 1) return `[${types.slice(0, MOST_SHOWN_KEYS).map(inner).join(", ")}]`;
    return items[0]?.includes(" | ") ? `(${items[0]})[]` : `${items[0] ?? "never"}[]`;
  }
  if (!fields && !(keys && keys.length <= MOST_SHOWN_KEYS)) return `Record<string, ${inner(types[0])}>`;
  const names = keys ?? [...(fields?.keys() ?? [])];
  const entries = names
    .slice(0, MOST_SHOWN_KEYS)
    .map((key) => `${key}${required.has(key) ? "" : "?"}: ${inner(shape.typeAt(key))}`);
  return `{ ${[...entries, ...(names.length > MOST_SHOWN_KEYS ? ["…"] : [])].join("; ")} }`;
}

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

/** Unlike `union`, this leaves their shapes apart. */
export function describeAll(types: readonly t.Type[]): string {
  const things = types.flatMap((type) => type.things.map((thing) => describe(t.ofThing(thing))));
  const kinds = types.reduce((all, type) => all | type.kinds, 0);
  return [...new Set([...things, ...(kinds ? [describe(t.ofKinds(kinds))] : [])])].join(" | ");
}
