/** Does something for each value that the request may pick, and leaves a choice of the results. */

import { conditionsOf, distinct } from "../state/knowledge.js";
import type { Machine, Moment } from "../state/machine.js";
import { ENDED, Jump, Thrown, Unfit } from "../state/signals.js";
import type { Selector, Value } from "../state/values.js";
import { Choice, Html, isOpaque, Joined, Table, UNSEEN } from "../state/values.js";
import { amongCases, casesLeft, choose, partsOf } from "./choices.js";
import { branchOff, createLabel, meet, trying } from "./paths.js";
import { printText, textPrintedBy } from "./tests.js";

/** Up to this many cases each get a branch straight away. More are first tried without any. */
const FEW = 6;
/** A branch for each function of a table is no larger than the table. */
const MOST_BRANCHES = 64;
/** How many combinations of several choices are worked out. */
const MOST_COMBINATIONS = 256;
const MOST_CASES = 50_000;

type Work = () => Value;

const isSplittable = (value: Value): value is Choice => value instanceof Choice && !isOpaque(value);

/** The choices that decide a value, if they alone do. */
export function choicesIn(m: Machine, given: Value): Choice[] {
  const value = m.current(given);
  if (value instanceof Html) return choicesIn(m, value.text);
  if (value instanceof Joined) return isOpaque(value) ? [] : partsOf(value).flatMap((part) => choicesIn(m, part));
  return isSplittable(value) ? [value] : [];
}

/** The cases that are left, with those together in which the choices have the same values. */
function groupsFor(m: Machine, [first, ...others]: Choice[]): number[][] {
  const groups = new Map<Value, number[]>();
  const peers = others.filter((other) => other !== first && other.selector === first.selector);
  for (const at of casesLeft(m, first)) {
    const option = distinct(first.options[at]);
    const isAlone = peers.some(({ options }) => !Object.is(options[at], options[groups.get(option)?.[0] ?? at]));
    if (isAlone || !groups.get(option)?.push(at)) groups.set(isAlone ? {} : option, [at]);
  }
  return [...groups.values()];
}

/** For work that only gives a value and prints. */
function withoutBranches(m: Machine, selector: Selector, groups: number[][], work: Work, start: Moment): Value {
  const [values, texts] = [0, 1].map(() => Array.from({ length: selector.size }, (): Value => UNSEEN));
  for (const cases of groups) {
    m.known.narrow(selector, cases);
    let value: Value;
    try {
      value = work();
    } catch (signal) {
      throw signal instanceof Thrown || signal === ENDED ? new Unfit(start) : signal;
    }
    const printed = textPrintedBy(m, m.out.splice(start.written));
    const isQuiet = !(value instanceof Jump) && m.path === start.path && m.heap.changedSince(start.heap).size === 0;
    if (!printed || !isQuiet) throw new Unfit(start);
    m.rewind(start);
    for (const at of cases) [values[at], texts[at]] = [value, printed[0]];
  }
  printText(m, choose(m, selector, texts));
  return choose(m, selector, values);
}

function withBranches(m: Machine, selector: Selector, groups: number[][], work: Work): Value {
  const label = createLabel();
  const ways = Array.from({ length: selector.size }, (): number | undefined => undefined);
  const numbers = ways.map((): Value => UNSEEN);
  for (const [number, cases] of groups.entries()) for (const at of cases) numbers[at] = number;
  const isNumbered = groups.length > 3 && !conditionsOf(selector);
  const numbered = isNumbered ? new Choice(m.at, selector, numbers) : undefined;
  const take = (cases: number[]): Jump => {
    m.known.narrow(selector, cases);
    const [result, { arrivals }] = [work(), m.meetings[m.meetings.length - 1]];
    if (result instanceof Jump) return result;
    for (const at of cases) ways[at] = arrivals.length;
    // However it came here, the way is known by its cases.
    if (arrivals.length > 0 || cases !== groups.at(-1))
      m.path = { condition: m.known.among(m.at, selector, cases), earlier: start, depth: start.depth + 1 };
    return new Jump(label, result);
  };
  const start = m.path;
  const exit = meet(
    m,
    label,
    () => {
      for (const [number, cases] of groups.slice(0, -1).entries()) {
        const condition = numbered
          ? m.known.atom(m.at, "equal", numbered, number)
          : amongCases(m, selector, cases, groups.slice(number + 1).flat());
        const jump = branchOff(m, condition, () => take(cases));
        if (jump) return jump;
      }
      return take(groups[groups.length - 1]);
    },
    { routing: () => ({ selector, ways, lost: groups.flat().filter((at) => ways[at] === undefined) }) },
  );
  return exit.label === label ? exit.value : exit;
}

/**
 * Runs `work` once for each value of the first choice, with that known. Gives the result in a list, or nothing if the
 * choices have more than `most` combinations. `work` may give a jump.
 */
export function split(m: Machine, choices: Choice[], work: Work, most = MOST_COMBINATIONS): [Value] | undefined {
  if (choices.length === 0) return undefined;
  const sizes = new Map<Selector, number>();
  for (const choice of choices) {
    const size = Number.isFinite(choice.leaves) ? choice.leaves : choice.selector.size;
    sizes.set(choice.selector, Math.max(sizes.get(choice.selector) ?? 0, size));
  }
  const product = [...sizes.values()].reduce((all, size) => all * size);
  // One table may be as large as it likes.
  const largest = Math.max(...[...sizes].map(([selector, size]) => (selector instanceof Table ? size : 1)));
  const isLone = choices.every(({ selector, depth }) => selector === choices[0].selector && depth === 1);
  const exceeds = (limit: number): boolean =>
    !isLone && (product > MOST_CASES || (product > limit && product / largest > Math.min(limit / 4, 4)));
  if (exceeds(Math.max(most, MOST_COMBINATIONS))) return undefined;
  if (m.options.isCompact && exceeds(most)) return void m.counts.compactions++;
  const [{ selector }, groups] = [choices[0], groupsFor(m, choices)];
  const areFunctions = choices[0].options.some((option) => typeof option === "function");
  m.counts.splits++;
  try {
    const quietly =
      groups.length > FEW ? trying(m, (start) => withoutBranches(m, selector, groups, work, start)) : undefined;
    return (
      quietly ??
      (groups.length <= MOST_BRANCHES || areFunctions ? [withBranches(m, selector, groups, work)] : undefined)
    );
  } finally {
    m.counts.splits--;
  }
}

/** As `split`, for the choices among some values. `work` gets those as they are in each case. */
export function splitValues(
  m: Machine,
  values: readonly Value[],
  work: (values: Value[]) => Value,
  most?: number,
): [Value] | undefined {
  return split(
    m,
    values.flatMap((value) => choicesIn(m, value)),
    () => work(values.map((value) => m.current(value))),
    most,
  );
}
