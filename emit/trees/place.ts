/** Where a value lies in the caller's tree, so that a refusal can name it. */
import { Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { invalidTree } from "../../grammar/diagnostics/trees.js";
import type { Span } from "../../grammar/source/span.js";

export type Fields = Record<string, unknown>;

export interface Place {
  parent?: Place;
  key: string | number;
  value: unknown;
}

export const isRecord = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const typeOf = (value: unknown): unknown => (isRecord(value) ? value.type : undefined);

export const rootOf = (tree: unknown): Place => ({ key: "tree", value: tree });

export const inside = (parent: Place, key: string | number): Place => ({
  parent,
  key,
  value: (parent.value as Fields)[key],
});

/** The place itself, and then those around it. */
export function* outwards(place: Place | undefined): Generator<Place> {
  for (let each = place; each; each = each.parent) yield each;
}

/** A node that was not parsed has no offsets, or two zeros. */
export function spanIn(value: unknown): Span | undefined {
  if (!isRecord(value) || !Number.isInteger(value.start) || !Number.isInteger(value.end)) return undefined;
  const { start, end } = value as unknown as Span;
  return start >= 0 && end >= start && end > 0 ? { start, end } : undefined;
}

export function refuse(place: Place, fault: string): never {
  const places = [...outwards(place)];
  const steps = places.map(({ key, parent }) => (typeof key === "number" ? `[${key}]` : parent ? `.${key}` : key));
  const span = places.map(({ value }) => spanIn(value)).find(Boolean) ?? { start: 0, end: 0 };
  throw new Refusal(invalidTree(span, steps.reverse().join(""), fault));
}
