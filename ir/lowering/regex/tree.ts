/** A regex with its flags applied and its spelling forgotten. */
import type { Feature } from "../../../grammar/diagnostics/unsupported.js";
import type { CharacterSet } from "./characters.js";

export interface Repeat {
  type: "Repeat";
  body: Term;
  min: number;
  max: number;
  greedy: boolean;
}

export interface Choice {
  type: "Choice";
  options: Term[][];
  /** Every option has the same groups. */
  sharesGroups?: boolean;
}

export interface Look {
  type: "Look";
  isBehind: boolean;
  isNegative: boolean;
  body: Choice;
}

export type Term =
  | { type: "Set"; set: CharacterSet }
  | { type: "Wide"; character: string }
  | { type: "Anchor"; kind: "start" | "end" | "lineStart" | "lineEnd" | "boundary" | "noBoundary" }
  | { type: "Group"; number: number; body: Choice }
  | { type: "Reference"; group: number; isSurelySet: boolean }
  | Choice
  | Repeat
  | Look;

/** Thrown for a regex that cannot keep its meaning. */
export class Untranslatable {
  constructor(readonly feature: Feature) {}
}

export const choice = (...options: Term[][]): Choice => ({ type: "Choice", options });

const partsOf = (term: Term): Term[] =>
  term.type === "Choice" ? term.options.flat() : "body" in term ? [term.body] : [];

export function forEachTerm(term: Term, visit: (inner: Term) => void): void {
  visit(term);
  for (const part of partsOf(term)) forEachTerm(part, visit);
}

export const someTerm = (term: Term, test: (inner: Term) => boolean): boolean =>
  test(term) || partsOf(term).some((part) => someTerm(part, test));

export function countGroups(term: Term): number {
  const numbers = new Set<number>();
  forEachTerm(term, (inner) => inner.type === "Group" && numbers.add(inner.number));
  return numbers.size;
}

export const withoutGroups = ({ options }: Choice): Choice => choice(...options.map((option) => option.map(ungrouped)));

function ungrouped(term: Term): Term {
  if (term.type === "Choice") return withoutGroups(term);
  if (term.type === "Group") return withoutGroups(term.body);
  if (term.type === "Look") return { ...term, body: withoutGroups(term.body) };
  return term.type === "Repeat" ? { ...term, body: ungrouped(term.body) } : term;
}

export function mayBeEmpty(term: Term): boolean {
  if (term.type === "Choice") return term.options.some((option) => option.every(mayBeEmpty));
  if (term.type === "Repeat") return term.min === 0 || mayBeEmpty(term.body);
  return term.type === "Group" ? mayBeEmpty(term.body) : term.type !== "Set" && term.type !== "Wide";
}
