/** Making text and choices of values, and the conditions that they stand for. None of this writes anything. */

import { conditionsOf, distinct, latestIn, weightOf } from "../state/knowledge.js";
import type { Machine } from "../state/machine.js";
import type { Condition, Selector, Value } from "../state/values.js";
import {
  ABSENT,
  Branches,
  Choice,
  Dynamic,
  Html,
  isMissing,
  isObject,
  isOpaque,
  Joined,
  Kind,
  kindsOf,
  UNSEEN,
} from "../state/values.js";
import { decimalOrZero } from "./formulas.js";

/** A choice is narrowed this many levels down. */
const MOST_NARROWED = 3;
/** How far back two texts are searched for a start that they share. */
const MOST_APPENDED = 200;

/** Joins two primitives as text. */
export function concat(m: Machine, left: Value, right: Value): Value {
  if (left === "" && kindsOf(right) === Kind.text) return right;
  if (right === "" && kindsOf(left) === Kind.text) return left;
  if (left === "" && right instanceof Dynamic)
    return m.known.intern(["text", right], () => new Joined(m.at, "", right));
  if (left instanceof Dynamic || right instanceof Dynamic)
    return new Joined(
      m.at,
      left instanceof Dynamic ? left : String(left),
      right instanceof Dynamic ? right : String(right),
    );
  const [start, end] = [String(left), String(right)];
  m.budget.expectLength(start.length + end.length);
  return start + end;
}

export const concatAll = (m: Machine, parts: readonly Value[]): Value =>
  parts.reduce((text, part) => concat(m, text, part), "");

/** The parts of a text in order, going into those joins that `opens` accepts. */
export function partsOf(text: Value, opens: (joined: Joined) => boolean = () => true): Value[] {
  const [parts, waiting] = [[] as Value[], [text]];
  while (waiting.length > 0) {
    const part = waiting.pop();
    if (part instanceof Joined && opens(part)) waiting.push(part.right, part.left);
    else if (typeof part === "string" && typeof parts.at(-1) === "string") parts.push(`${parts.pop()}${part}`);
    else if (part !== "") parts.push(part);
  }
  return parts;
}

/** The text, and each that it was made from by appending. */
function startsOf(text: Value): Value[] {
  const starts = [text];
  for (let start = text; start instanceof Joined && !start.origin && starts.length < MOST_APPENDED; start = start.left)
    starts.push(start.left);
  return starts;
}

/** Texts that have grown from one start are that, and then a choice of what was appended. */
function afterSharedStart(m: Machine, selector: Selector, options: Value[]): Value | undefined {
  const chains = options.map((option) => (option === UNSEEN ? undefined : startsOf(option)));
  const [first, ...others] = chains.filter((chain) => chain !== undefined);
  const shared = first.find((start) => start instanceof Dynamic && others.every((chain) => chain.includes(start)));
  if (!shared) return undefined;
  const appended = (chain: Value[]): Value =>
    concatAll(
      m,
      chain
        .slice(0, chain.indexOf(shared))
        .map((each) => (each as Joined).right)
        .reverse(),
    );
  return concat(
    m,
    shared,
    choose(
      m,
      selector,
      chains.map((chain) => (chain ? appended(chain) : UNSEEN)),
    ),
  );
}

/** Where it is known: the cases of a selector for which a condition holds. */
const casesBehind = (m: Machine, condition: Condition): { selector?: Selector; cases: number[] } =>
  typeof condition === "boolean"
    ? { cases: [] }
    : condition.kind === "among"
      ? condition
      : m.memo(condition, "cases", () => ({ cases: [] }));

/** For two branches that only ask about the cases of an inner choice: its selector, and the branch for each of its cases. */
function selectorBehind(
  m: Machine,
  outer: Selector,
  given: readonly Value[],
): { selector: Selector; ways: number[] } | undefined {
  const conditions =
    outer.size === 2 && given.some((option) => option instanceof Choice) ? conditionsOf(outer) : undefined;
  for (const [way, condition] of conditions?.entries() ?? []) {
    const { selector, cases } = casesBehind(m, condition);
    const isOfIt = (option: Value): boolean =>
      !(option instanceof Dynamic) || (option instanceof Choice && option.selector === selector);
    if (!selector || selector === outer || conditions?.[1 - way] !== m.known.not(condition) || !given.every(isOfIt))
      continue;
    const named = new Set(cases);
    return { selector, ways: Array.from({ length: selector.size }, (_, at) => (named.has(at) ? way : 1 - way)) };
  }
  return undefined;
}

export function choose(m: Machine, selector: Selector, given: readonly Value[]): Value {
  const behind = selectorBehind(m, selector, given);
  if (behind)
    return choose(
      m,
      behind.selector,
      behind.ways.map((way) => given[way]),
    );
  const options = given.map((option, at) =>
    option instanceof Choice && option.selector === selector ? option.options[at] : option,
  );
  const seen = options.filter((option) => option !== UNSEEN);
  m.budget.spend(options.length / 4);
  if (seen.every((option) => Object.is(option, seen[0]))) return seen[0];
  if (seen.every((option) => option instanceof Html))
    return new Html(
      m.at,
      choose(
        m,
        selector,
        options.map((option) => (option instanceof Html ? option.text : UNSEEN)),
      ),
    );
  const areTexts =
    seen.some((option) => option instanceof Joined) &&
    seen.every((option) => kindsOf(option) === Kind.text && !(option instanceof Choice && option.hasGap));
  const factored = areTexts ? afterSharedStart(m, selector, options) : decimalOrZero(m, selector, options);
  const make = (): Choice => new Choice(m.at, selector, options);
  return factored ?? (options.length <= 8 ? m.known.intern([selector, ...options], make) : make());
}

/** The selector for conditions of which exactly one holds. */
export const branchesOn = (m: Machine, conditions: Condition[]): Branches =>
  m.known.intern(["branches", ...conditions], () => new Branches(conditions.length, latestIn(conditions), conditions));

export function either(m: Machine, condition: Condition, yes: Value, no: Value): Value {
  if (typeof condition === "boolean") return condition ? yes : no;
  if (condition.kind === "not") return either(m, condition.atom, no, yes);
  return choose(m, branchesOn(m, [condition, m.known.not(condition)]), [yes, no]);
}

export const casesLeft = (m: Machine, { selector, options }: Choice): number[] =>
  (m.known.casesOf(selector) ?? [...options.keys()]).filter((each) => options[each] !== UNSEEN);

/** The same choice with something else for each value that it may come down to. `change` must write nothing. */
export function mapLeaves(
  m: Machine,
  given: Value,
  change: (leaf: Value) => Value,
  done = new Map<Value, Value>(),
): Value {
  const value = m.current(given);
  const key = distinct(value);
  if (done.has(key)) return done.get(key);
  const options = value instanceof Choice ? value.options.map((): Value => UNSEEN) : [];
  if (value instanceof Choice)
    for (const at of casesLeft(m, value)) options[at] = mapLeaves(m, value.options[at], change, done);
  const result = value instanceof Choice ? choose(m, value.selector, options) : change(value);
  done.set(key, result);
  return result;
}

export function leavesIn(m: Machine, value: Value): Value[] {
  const leaves: Value[] = [];
  mapLeaves(m, value, (leaf) => void leaves.push(leaf));
  return leaves;
}

/** The value without the cases that cannot be here. */
export function narrowed(m: Machine, given: Value, levels = MOST_NARROWED): Value {
  const value = m.current(given);
  if (levels === 0 || m.known.mark === 0 || !(value instanceof Dynamic) || value.binding) return value;
  if (value instanceof Joined && value.size <= MOST_APPENDED) {
    const [left, right] = [value.left, value.right].map((side) => narrowed(m, side, levels));
    if (left === value.left && right === value.right) return value;
    return value.origin ? new Joined(value.at, left, right, value.origin) : concat(m, left, right);
  }
  if (!(value instanceof Choice)) return value;
  const options = value.options.map((): Value => UNSEEN);
  for (const at of casesLeft(m, value)) options[at] = narrowed(m, value.options[at], levels - 1);
  return options.every((option, at) => Object.is(option, value.options[at]))
    ? value
    : choose(m, value.selector, options);
}

/** The condition that the selector is in one of these cases. */
export function amongCases(m: Machine, selector: Selector, cases: number[], others: number[]): Condition {
  if (cases.length === 0 || others.length === 0) return others.length === 0;
  const { known } = m;
  const conditions = conditionsOf(selector);
  const anyOf = (some: number[]): Condition =>
    known.combined(
      "any",
      some.map((at) => (conditions as Condition[])[at]),
    );
  const exact = conditions ? [anyOf(cases), known.not(anyOf(others))] : [];
  for (const each of cases.length + others.length === selector.size ? exact : [])
    if (typeof each !== "boolean" && each.kind !== "among") Object.assign(casesBehind(m, each), { selector, cases });
  const [own, opposite] = exact.map((each) => known.reduced(each));
  const plain = conditions && (weightOf(own) <= weightOf(opposite) ? own : opposite);
  // What the edge has already branched on is quicker to remember than to test again.
  const isPlain = plain !== undefined && (!(selector as Branches).tails || weightOf(plain) <= 1);
  return isPlain ? plain : known.among(m.at, selector, cases);
}

/** The condition that `test` holds for whichever value this is. */
export function conditionOver(m: Machine, given: Value, test: (leaf: Value) => Condition): Condition {
  const value = m.current(given);
  if (!(value instanceof Choice)) return m.known.reduced(test(value));
  const isSettled = (option: Value): boolean =>
    option === UNSEEN || (!(option instanceof Choice) && typeof test(option) === "boolean");
  // Otherwise the edge is quicker to test the value itself.
  const isTold =
    !isOpaque(value) ||
    value.hasGap ||
    value.kinds === Kind.boolean ||
    (value.selector.size === 2 && value.options.every(isSettled));
  if (!isTold) return m.known.reduced(test(value));
  const { known } = m;
  const groups = new Map<Condition, number[]>();
  const cases = casesLeft(m, value);
  m.budget.spend(4 * cases.length);
  for (const at of cases) {
    const outcome = conditionOver(m, value.options[at], test);
    if (!groups.get(outcome)?.push(at)) groups.set(outcome, [at]);
  }
  const within = (outcomes: Condition[]): Condition => {
    m.budget.spend(cases.length);
    const inside = new Set(outcomes.flatMap((outcome) => groups.get(outcome) ?? []));
    return amongCases(
      m,
      value.selector,
      cases.filter((at) => inside.has(at)),
      cases.filter((at) => !inside.has(at)),
    );
  };
  const open = [...groups.keys()].filter((outcome) => typeof outcome !== "boolean");
  // Past the cases in which it is true, there is no need to rule those out again.
  const rest = open.map((outcome) =>
    known.combined("all", [within(open.length === 1 && !groups.has(false) ? [outcome, true] : [outcome]), outcome]),
  );
  const whole = known.combined("any", [within([true]), ...rest]);
  if (weightOf(whole) <= MOST_WEIGHT) return whole;
  return known.atom(
    m.at,
    "truthy",
    new Choice(
      m.at,
      value.selector,
      value.options.map((option, at) => (cases.includes(at) ? asBoolean(m, conditionOver(m, option, test)) : UNSEEN)),
    ),
  );
}

/** A heavier condition is kept in a variable. */
export const MOST_WEIGHT = 32;

function leafTruth(m: Machine, value: Value): Condition {
  if (value instanceof Html) return truthOf(m, value.text);
  if (value instanceof Joined && partsOf(value).some((part) => typeof part === "string")) return true;
  return value instanceof Dynamic ? m.known.atom(m.at, "truthy", value) : value !== ABSENT && Boolean(value);
}

export const truthOf = (m: Machine, value: Value): Condition =>
  value instanceof Dynamic || isObject(value) ? conditionOver(m, value, (leaf) => leafTruth(m, leaf)) : Boolean(value);

export const nullishOf = (m: Machine, value: Value): Condition =>
  conditionOver(m, value, (leaf) =>
    leaf instanceof Dynamic
      ? leaf.kinds & Kind.missing
        ? m.known.atom(m.at, "nullish", leaf)
        : false
      : isMissing(leaf),
  );

export const presenceOf = (m: Machine, item: Value): Condition =>
  item instanceof Choice && item.hasGap ? conditionOver(m, item, (leaf) => leaf !== ABSENT) : item !== ABSENT;

/** An item of a list, for where it is there. */
export function withoutGap(m: Machine, item: Value): Value {
  if (!(item instanceof Choice && item.hasGap)) return item;
  return choose(
    m,
    item.selector,
    item.options.map((option) => (option === ABSENT ? UNSEEN : withoutGap(m, option))),
  );
}

export const asBoolean = (m: Machine, condition: Condition): Value => either(m, condition, true, false);
