/** Checks unknown data against a shape and copies it, so that later steps can trust the copy and change it. */
import { quoted } from "../../grammar/diagnostics/diagnostic.js";
import { type Fields, inside, isRecord, outwards, type Place, refuse, rootOf, spanIn, typeOf } from "./place.js";

/** Gives the copy of the value at a place, or refuses it. */
export type Shape = (place: Place, copier: Copier) => unknown;

/** A shape for each field, so that a field which is added to a node cannot be forgotten here. */
export type ShapesOf<Node> = {
  [Field in Exclude<keyof Node, "type" | "start" | "end" | "symbol">]-?: Shape;
};

export type ShapeTable<Node extends { type: string }> = { [Each in Node as Each["type"]]: ShapesOf<Each> };

export interface Copy<Tree> {
  tree: Tree;
  /** Each object of the copy, parents first, with the place that it came from. */
  places: Map<object, Place>;
}

/** Objects are filled in afterwards, so that depth costs no stack. */
class Copier {
  readonly places = new Map<object, Place>();
  readonly pending: (() => void)[] = [];
  private readonly seen = new Set<unknown>();

  object(place: Place, copy: Fields, shapes: Record<string, Shape>): Fields {
    if (this.seen.has(place.value))
      for (const { value } of outwards(place.parent)) if (value === place.value) refuse(place, "contains itself");
    this.seen.add(place.value);
    this.places.set(copy, place);
    Object.assign(copy, spanIn(place.value) ?? { start: 0, end: 0 });
    this.pending.push(() => {
      for (const field in shapes) {
        const value = shapes[field](inside(place, field), this);
        if (value !== undefined) copy[field] = value;
      }
    });
    return copy;
  }
}

export function checkedCopy<Tree>(tree: unknown, shape: Shape): Copy<Tree> {
  const copier = new Copier();
  const copy = shape(rootOf(tree), copier) as Tree;
  for (const fill of copier.pending) fill();
  return { tree: copy, places: copier.places };
}

function describe(value: unknown): string {
  const type = typeOf(value);
  if (typeof type === "string") return `a node of type ${quoted(type)}`;
  if (typeof value === "string") return `the string ${quoted(JSON.stringify(value))}`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isRecord(value) ? "an object with no `type`" : value === undefined ? "missing" : String(value);
}

export const mismatch = (place: Place, expected: string): never =>
  refuse(place, `must be ${expected}, but is ${describe(place.value)}`);

export const satisfying =
  (expected: string, test: (value: unknown) => boolean): Shape =>
  (place) =>
    test(place.value) ? place.value : mismatch(place, expected);

export const stringThat = (expected: string, test: (value: string) => boolean): Shape =>
  satisfying(expected, (value) => typeof value === "string" && test(value));

export const matching = (expected: string, pattern: RegExp): Shape =>
  stringThat(expected, (value) => pattern.test(value));

export const oneOf = (...values: string[]): Shape =>
  stringThat(`one of \`${values.join(" ")}\``, (value) => values.includes(value));

export const string: Shape = stringThat("a string", () => true);

export const boolean: Shape = satisfying("true or false", (value) => typeof value === "boolean");

/** A field that is true or absent. */
export const flag: Shape = (place, copier) => (place.value !== undefined && boolean(place, copier)) || undefined;

/** A field that printing does not read. */
export const ignored: Shape = () => undefined;

export const withDefault =
  (shape: Shape, fallback: unknown): Shape =>
  (place, copier) =>
    place.value === undefined || place.value === null ? fallback : shape(place, copier);

export const nullable = (shape: Shape): Shape => withDefault(shape, null);

export const optional = (shape: Shape): Shape => withDefault(shape, undefined);

export const listOf =
  (item: Shape, least = 0): Shape =>
  (place, copier) =>
    Array.isArray(place.value) && place.value.length >= least
      ? Array.from(place.value, (_, at) => item(inside(place, at), copier))
      : mismatch(place, least > 0 ? `a list of at least ${least}` : "a list");

export const record =
  <Value>(shapes: ShapesOf<Value>): Shape =>
  (place, copier) =>
    isRecord(place.value) ? copier.object(place, {}, shapes) : mismatch(place, "an object");

/** A node of one of `types`. The table is asked for late, because its shapes refer to one another. */
export const nodeOf =
  (table: () => Record<string, Record<string, Shape>>, expected: string, types: () => readonly string[]): Shape =>
  (place, copier) => {
    const type = typeOf(place.value);
    return typeof type === "string" && types().includes(type)
      ? copier.object(place, { type }, table()[type])
      : mismatch(place, expected);
  };
