/** Brings together the ways that arrive at a meeting. Where they only choose values and texts, no branch is left. */

import type * as source from "../../core/source.js";
import { weightOf } from "../state/knowledge.js";
import type { Arrival, Fork, Machine, Meeting, Path } from "../state/machine.js";
import type { Condition, Dynamic, Open, Selector, Value } from "../state/values.js";
import { Branches, Choice, isPrimitive, Table, UNSEEN } from "../state/values.js";
import { branchesOn, choose, concat, MOST_WEIGHT } from "./choices.js";
import { StateJoin } from "./states.js";
import { group, printText } from "./tests.js";

/** More ways than this are remembered by the edge, and not told apart by their conditions. */
const MOST_CONDITIONS = 12;
/** From this many keys on, a chain of comparisons becomes a table. */
const LEAST_KEYS = 4;
/** A deeper choice is worked out at once. */
const MOST_DEPTH = 12;

/** A selector, and for each of its cases the way that it takes, if any arrives. */
export interface Routing {
  selector: Selector;
  ways: (number | undefined)[];
  /** The cases that have jumped further or thrown. */
  lost?: number[];
}

function sharedPath(arrivals: readonly Arrival[]): Path {
  return arrivals
    .map(({ path }) => path)
    .reduce((first, second) => {
      let [a, b] = [first, second];
      while (a !== b) {
        if (a.depth >= b.depth) a = a.earlier as Path;
        else b = b.earlier as Path;
      }
      return a;
    });
}

function conditionsBetween(from: Path, to: Path): (Condition | null)[] {
  const conditions: (Condition | null)[] = [];
  for (let path = to; path.depth > from.depth; path = path.earlier as Path) conditions.push(path.condition);
  return conditions.reverse();
}

function conditionsOfWays(m: Machine, arrivals: readonly Arrival[], shared: Path): Condition[] | undefined {
  if (arrivals.length > MOST_CONDITIONS) return undefined;
  const lists = arrivals.map(({ path }) => conditionsBetween(shared, path));
  if (lists.some((list) => list.includes(null))) return undefined;
  const conditions = lists.map((list) => m.known.combined("all", list as Condition[]));
  return conditions.reduce((sum: number, each) => sum + weightOf(each), 0) <= MOST_WEIGHT * 2 ? conditions : undefined;
}

/** The subject and the constants of `x === a || x === b`. */
export function comparedIn(condition: Condition | null): (Open & { kind: "equal" })[] | undefined {
  if (typeof condition === "boolean" || !condition) return undefined;
  const parts = condition.kind === "any" ? condition.parts : [condition];
  return parts.every((part) => typeof part !== "boolean" && part.kind === "equal")
    ? (parts as (Open & { kind: "equal" })[])
    : undefined;
}

/** For ways that are taken in turn if one value is some constant, and a last for when it is none of them. */
function asTable(m: Machine, arrivals: readonly Arrival[], shared: Path): Routing | undefined {
  const ways = new Map<Value, number>();
  let [subject, onward] = [undefined as Dynamic | undefined, shared];
  for (const [at, { path }] of arrivals.slice(0, -1).entries()) {
    const [atoms, next] = [comparedIn(path.condition), arrivals[at + 1].path];
    subject ??= atoms?.[0].subject;
    if (!atoms || path.earlier !== onward || atoms.some((atom) => atom.subject !== subject)) return undefined;
    for (const { value } of atoms) if (!ways.has(value)) ways.set(value, at);
    onward = at === arrivals.length - 2 ? next : (next.earlier as Path);
    if (onward?.earlier !== path.earlier) return undefined;
  }
  const table = subject && ways.size >= LEAST_KEYS ? strictTable(m, subject, [...ways.keys()]) : undefined;
  return table && { selector: table, ways: [...ways.values(), arrivals.length - 1] };
}

/** The table that tells which of some constants a value is, if they are all texts or all integers. */
export function strictTable(m: Machine, subject: Dynamic, keys: readonly Value[]): Table | undefined {
  const by = keys.every((key) => typeof key === "string") ? "string" : keys.every(isInteger) ? "number" : undefined;
  return by && tableFor(m, subject, keys.map(String), by);
}

export const tableFor = (m: Machine, key: Dynamic, keys: string[], by: Table["by"]): Table =>
  m.known.intern([key, by, JSON.stringify(keys)], () => new Table(key, keys, by));

export const isInteger = (value: Value): boolean => typeof value === "number" && (value | 0) === value;

/** What is printed on each way, unless text before a later way would have to be written again for many. */
function textsOfWays(
  m: Machine,
  statements: readonly source.Statement[],
  arrivals: readonly Arrival[],
): Value[] | undefined {
  const texts = new Map<source.Statement[], Value>();
  let isRepeated = false;
  const follow = (list: readonly source.Statement[], before: Value): void => {
    let text = before;
    for (const node of list) {
      if (m.printed.has(node)) text = concat(m, text, m.printed.get(node));
      else if (node.kind === "block") texts.set(node.body, text);
      else if (node.kind === "if") {
        isRepeated ||= text !== "";
        follow(node.arms[0].body, text);
      }
    }
  };
  follow(statements, "");
  return isRepeated && arrivals.length > 3 ? undefined : arrivals.map(({ tail }) => texts.get(tail));
}

/** `routing` is given where each way stands for some cases of one selector. */
export function joinWays(m: Machine, meeting: Meeting, routing?: Routing): Value {
  const { arrivals, end, written } = meeting;
  const fork = meeting.fork as Fork;
  const isQuiet = (): boolean => m.emitted === fork.emitted && m.arrivals.length - fork.arrivals === arrivals.length;
  const shared = sharedPath(arrivals);
  m.rewind(fork);
  const states = new StateJoin(m, meeting);
  states.reconcile();
  states.plan(isQuiet());

  const conditions = routing ? undefined : conditionsOfWays(m, arrivals, shared);
  const inOrder = [...arrivals.keys()];
  const texts = isQuiet() && fork.before.length === 0 ? textsOfWays(m, m.out.slice(fork.written), arrivals) : undefined;
  const quietly =
    texts &&
    (routing ?? asTable(m, arrivals, shared) ?? (conditions && { selector: branchesOn(m, conditions), ways: inOrder }));
  const own = routing ? arrivals.map(({ path }) => path.condition as Condition) : conditions;
  const isDescribed =
    own && own.length <= MOST_CONDITIONS && own.every((each) => each !== null && weightOf(each) <= MOST_WEIGHT);
  const { selector, ways } = quietly ?? {
    selector: new Branches(
      arrivals.length,
      ++m.heap.clock,
      isDescribed ? own : undefined,
      arrivals.map(({ tail }) => tail),
      fork.before,
    ),
    ways: inOrder,
  };
  if (quietly) {
    m.out.length = fork.written;
    m.arrivals.length = fork.arrivals;
  } else {
    m.emit({ kind: "block", at: m.at, label: end, body: m.out.splice(written) });
    m.out.push(group(m.at, (selector as Branches).rejoined));
    forgetArrivals(m, meeting, fork);
  }
  for (const condition of conditionsBetween(fork.path, shared)) m.follow(condition);
  // Some ways have jumped further, and no condition says which.
  if (m.arrivals.length > fork.arrivals) m.follow(null);
  if (routing?.lost?.length) m.known.assume(m.known.not(m.known.among(m.at, routing.selector, routing.lost)));
  const merge = (options: Value[]): Value => {
    const value = choose(
      m,
      selector,
      ways.map((way) => (way === undefined ? UNSEEN : options[way])),
    );
    const isTooDeep = value instanceof Choice && value.depth > MOST_DEPTH && !value.hasGap && isPrimitive(value);
    return isTooDeep ? m.compute({ name: "copy" }, [m.operand(value)], value.kinds) : value;
  };
  states.apply(merge);
  if (quietly && texts) printText(m, merge(texts));
  return merge(arrivals.map(({ value }) => value));
}

function forgetArrivals({ arrivals }: Machine, meeting: Meeting, fork: Fork): void {
  for (const other of arrivals.splice(fork.arrivals)) if (other !== meeting) arrivals.push(other);
}
