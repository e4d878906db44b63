/** What is known of a value: whether it carries request data, and what a test of it would prove harmless. */
import type * as ir from "../../tree/nodes.js";
import { join, type Taint } from "./taint.js";

/** A variable or one of its keys, for as long as the variable has this version. */
export interface Place {
  name: string;
  key: string | undefined;
  version: number;
}

/** The places that are harmless if a value turns out a certain way. */
export type Proof = readonly Place[];

/** In a proof, says that the value cannot turn out that way at all. No variable ever has this version. */
const NEVER: Place = { name: "", key: undefined, version: -1 };

export const IMPOSSIBLE: Proof = [NEVER];

export const isImpossible = (proof: Proof): boolean => proof.includes(NEVER);

/** How a value can turn out. `found` is anything but -1, and `set` is what `exists` asks. */
const OUTCOMES = ["true", "false", "found", "set"] as const;
export type Proofs = Readonly<Record<(typeof OUTCOMES)[number], Proof>>;

export interface Value {
  taint: Taint;
  /** The places that are harmless if this is, because it holds their text. */
  holds: readonly Place[];
  proves: Proofs;
  /** Whether it is sure to hold a `?`, so that what is joined to it lands in a query string. */
  opensQuery: boolean;
}

export const NO_PLACES: readonly Place[] = [];
const NO_PROOFS: Proofs = { true: NO_PLACES, false: NO_PLACES, found: NO_PLACES, set: NO_PLACES };
export const PLAIN: Value = { taint: undefined, holds: NO_PLACES, proves: NO_PROOFS, opensQuery: false };

/** Forgetting a place can only add a warning. */
const MOST_PLACES = 32;

export const carrying = (taint: Taint): Value => (taint ? { ...PLAIN, taint } : PLAIN);

export const proving = (proofs: Partial<Proofs>, value = PLAIN): Value => ({
  ...value,
  proves: { ...NO_PROOFS, ...proofs },
});

const isAmong = (places: readonly Place[], { name, key, version }: Place): boolean =>
  places.some((other) => other.name === name && other.key === key && other.version === version);

/** What follows when both hold. */
export function both(a: Proof, b: Proof): Proof {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  return [...a.filter((place) => !isAmong(b, place)), ...b].slice(-MOST_PLACES);
}

/** What follows when one or the other holds. */
export function either(a: Proof, b: Proof): Proof {
  if (isImpossible(a) !== isImpossible(b)) return isImpossible(a) ? b : a;
  return a === b ? a : a.filter((place) => isAmong(b, place));
}

export function mapProofs(make: (outcome: keyof Proofs) => Proof): Proofs {
  const proofs = { ...NO_PROOFS };
  for (const outcome of OUTCOMES) proofs[outcome] = make(outcome);
  return proofs;
}

export function joinValues(a: Value, b: Value): Value {
  if (a === b) return a;
  return {
    taint: join(a.taint, b.taint),
    holds: either(a.holds, b.holds),
    proves: a.proves === b.proves ? a.proves : mapProofs((outcome) => either(a.proves[outcome], b.proves[outcome])),
    opensQuery: a.opensQuery && b.opensQuery,
  };
}

export const FALSE: Value = proving({ true: IMPOSSIBLE });
const TRUE = proving({ false: IMPOSSIBLE });
const NOT_FOUND = proving({ false: IMPOSSIBLE, found: IMPOSSIBLE });
const QUERY_START: Value = { ...TRUE, opensQuery: true };

export function literalValue({ value }: ir.Integer | ir.Text): Value {
  if (typeof value === "string" && value.includes("?")) return QUERY_START;
  return value === -1 ? NOT_FOUND : value ? TRUE : FALSE;
}
