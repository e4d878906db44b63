/**
 * JavaScript rejects an optional round of a repeat that matches nothing, and Perl accepts it. Whether there is a match
 * stays the same, but not what is captured. So where that counts, such a repeat is rewritten to have no empty rounds.
 */
import { NAMED_SETS } from "./characters.js";
import { choice, countGroups, mayBeEmpty, type Repeat, someTerm, type Term, Untranslatable } from "./tree.js";

const NEVER: Term = { type: "Set", set: NAMED_SETS.nothing };

function refuse(): never {
  throw new Untranslatable("regex-empty-round");
}

const isZeroWidth = (term: Term): boolean =>
  term.type === "Anchor" || term.type === "Look" || !someTerm(term, ({ type }) => /^(Set|Wide|Reference)$/.test(type));

/** Whether a term that may be empty tries everything else first. */
function isEmptyLast(term: Term): boolean {
  if (term.type === "Group") return isEmptyLast(term.body);
  if (term.type === "Repeat") return term.min === 0 ? term.greedy : isEmptyLast(term.body);
  if (term.type !== "Choice") return true;
  const [first, ...later] = term.options.slice(term.options.findIndex((option) => option.every(mayBeEmpty)));
  return first.every(isEmptyLast) && later.flat().every(isZeroWidth);
}

function canAlwaysBeEmpty(term: Term): boolean {
  if (term.type === "Choice") return term.options.some((option) => option.every(canAlwaysBeEmpty));
  if (term.type === "Repeat") return term.min === 0 || canAlwaysBeEmpty(term.body);
  return term.type === "Group" && canAlwaysBeEmpty(term.body);
}

/** `a*b*` without its empty match is `a+b*|b+`. */
function filledOptions(option: Term[]): Term[][] {
  if (!option.every(mayBeEmpty)) return [option];
  const isRepeatable = option.slice(0, -1).every(isEmptyLast) && countGroups(choice(option)) === 0;
  if (option.length > 1 && !isRepeatable) refuse();
  // A term before the filled one has nothing left to try but its empty match.
  return option.map((term, at) => [
    ...option.slice(0, at).filter((earlier) => !canAlwaysBeEmpty(earlier)),
    filled(term),
    ...option.slice(at + 1),
  ]);
}

/** The same matches in the same order, but for the empty ones. */
function filled(term: Term): Term {
  if (!mayBeEmpty(term)) return term;
  if (term.type === "Choice") return { ...term, options: term.options.flatMap(filledOptions) };
  if (term.type === "Group") return { ...term, body: choice(...term.body.options.flatMap(filledOptions)) };
  if (isZeroWidth(term) || (term.type === "Repeat" && term.max === 0)) return choice([NEVER, term]);
  if (term.type !== "Repeat" || term.min > 1) refuse();
  if (term.min === 1 && !(term.greedy && isEmptyLast(term.body) && canAlwaysBeEmpty(term.body))) refuse();
  return { ...term, min: 1, body: filled(term.body) };
}

/** A group that `isReferredTo` must still be set by a repeat that matches nothing. */
export function withoutEmptyRounds(repeat: Repeat, isReferredTo: boolean): Term {
  const { body, min, max, greedy } = repeat;
  if (min === max || !mayBeEmpty(body)) return repeat;
  const captures = countGroups(body) > 0;
  // An empty round that is tried last does what stopping would, unless it wipes out what the round before captured.
  const isHarmless =
    max === 1 ? !someTerm(body, (inner) => inner.type === "Look" && countGroups(inner) > 0) : !captures;
  if (isHarmless && (greedy ? isEmptyLast(body) : min === 0)) return repeat;
  const required: Repeat = { ...repeat, max: min };
  if (isZeroWidth(body)) return required;
  const optional: Repeat = { ...repeat, body: filled(body), min: 0, max: max - min };
  if (min === 0) return optional;
  if (!captures) return choice([required, optional]);
  if (min > 1 || !greedy || !isEmptyLast(body)) refuse();
  if (canAlwaysBeEmpty(body) && !isReferredTo) return { ...optional, max };
  return { ...choice([{ ...optional, min, max }], [body]), sharesGroups: true };
}
