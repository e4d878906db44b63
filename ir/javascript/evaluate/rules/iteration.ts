/** Going through a list, a text, a collection or any other iterable. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { choose, presenceOf, withoutGap } from "../control/choices.js";
import { expectUnpatched, leave } from "../control/leaving.js";
import { toEdge } from "../control/moving.js";
import { branch, hasHandler, trying, when } from "../control/paths.js";
import { collectRound, loopAtEdge } from "../control/repeats.js";
import { splitValues } from "../control/split.js";
import { runLoop } from "../control/unrolling.js";
import { brandName, isCollection, liveEntries } from "../state/images.js";
import type { Machine, Moment } from "../state/machine.js";
import type { Entry } from "../state/places.js";
import { ENDED, GivenUp, Jump, Thrown, Unfit } from "../state/signals.js";
import type { Unknown, Value } from "../state/values.js";
import { ABSENT, Choice, Dynamic, isMissing, isObject, Kind, kindsOf, Rows, Table } from "../state/values.js";
import { findProperty, isCallableValue, opened, readProperty, withoutHtml } from "./conversions.js";
import { leaveMethodCall } from "./edge-calls.js";
import { countOf, createList, hasGaps, isPlainList, itemsOf } from "./lists.js";
import { boxed, expectPresent, getKey } from "./properties.js";

/** Gets an item, and its place among those that are there. It may give a jump. */
export type Visit = (item: Value, index: () => Value) => Value;

/** A loop through something that has no end of its own may branch in this many rounds. */
const MOST_BRANCHING = 2000;

export interface Cursor {
  /** In a list, or nothing at the end. */
  next(): [Value] | undefined;
  /** For a loop that is left early. */
  close(isThrowing: boolean): void;
  /** For one that is left early only for some requests. */
  abandon(): void;
}

const NO_CLOSING = { close(): void {}, abandon(): void {} };

function expectKnown(m: Machine, value: Value): Value {
  return value instanceof Dynamic
    ? m.giveUp("an iterator whose end the request decides", "Fill a list, and go through that.")
    : value;
}

/** By JavaScript's own protocol. */
export function openIterator(m: Machine, iterable: Value): Cursor & { iterator: object; step: Value } {
  const method = isMissing(iterable) ? undefined : getKey(m, iterable, Symbol.iterator);
  if (!isCallableValue(expectKnown(m, method))) m.fail("TypeError", "The value is not iterable", false);
  const iterator = expectKnown(m, m.call(method, iterable, []));
  if (!isObject(iterator)) return m.fail("TypeError", "Result of the Symbol.iterator method is not an object");
  const step = readProperty(m, iterator, "next");
  let isDone = false;
  const close = (): void => {
    const finish = readProperty(m, iterator, "return");
    if (!isMissing(finish) && !isObject(m.call(finish, iterator, [])))
      m.fail("TypeError", "Iterator result is not an object", false);
  };
  return {
    iterator,
    step,
    next() {
      if (isDone) return undefined;
      // One that throws is not closed.
      isDone = true;
      const result = expectKnown(m, m.call(step, iterator, []));
      if (!isObject(result)) return m.fail("TypeError", `Iterator result ${String(result)} is not an object`);
      if (expectKnown(m, readProperty(m, result, "done"))) return undefined;
      const item = readProperty(m, result, "value");
      isDone = false;
      return [item];
    },
    close(isThrowing) {
      try {
        if (!isDone) close();
      } catch (signal) {
        if (!(isThrowing && signal instanceof Thrown)) throw signal;
      }
    },
    abandon() {
      const entry = m.heap.of(iterator);
      if (entry.rare?.suspended && !entry.rare.suspended.hasCleanup) entry.isSpoiled = true;
      else if (findProperty(m, iterator, "return"))
        m.giveUp("closing an iterator only for some requests", "Spread it into a list first.");
    },
  };
}

/** The collection and the method by which a loop goes through it, if that is all JavaScript's own. */
function viewOf(m: Machine, value: Value): { collection: Value; method: string } | undefined {
  const { patched } = m.heap;
  if (isPlainList(m, value) || (typeof value === "string" && patched.size === 0))
    return { collection: value, method: "values" };
  if (!isObject(value) || patched.size > 0 || Reflect.ownKeys(value).length > 0) return undefined;
  const entry = opened(m, value);
  const kind = brandName(value);
  if (isCollection(value) && Reflect.getPrototypeOf(value) === m.realm.twin((kind === "Map" ? Map : Set).prototype))
    return { collection: value, method: kind === "Map" ? "entries" : "values" };
  // No one else can ask an iterator that nothing holds how far it has got.
  const { source, method } = entry.rare ?? {};
  const inner = method && entry.turns === 0 && !entry.holder ? viewOf(m, m.current(source)) : undefined;
  return inner && method && inner.collection === source ? { collection: source, method } : undefined;
}

/** With `trial`, it ends that if the collection changes in a way that the loop cannot follow. */
function cursorOver(m: Machine, { collection, method }: { collection: Value; method: string }, trial?: Moment): Cursor {
  const pick = (key: Value, value: Value): Value =>
    method === "keys" ? key : method === "values" ? value : createList(m, [key, value]);
  if (typeof collection === "string") {
    const characters = collection[Symbol.iterator]();
    m.budget.inspect(collection);
    return { ...NO_CLOSING, next: () => ((result) => (result.done ? undefined : [result.value]))(characters.next()) };
  }
  const entry = m.heap.of(collection as object);
  const [{ restores }, list, hadGaps] = [entry, collection as Value[], hasGaps(m, collection)];
  const entries = isCollection(collection) ? liveEntries(list)[Symbol.iterator]() : undefined;
  const length = entries ? 0 : list.length;
  let at = 0;
  return {
    ...NO_CLOSING,
    next() {
      const hasShifted = entries
        ? entry.restores !== restores
        : (entry.restores !== restores || list.length !== length) && hasGaps(m, list);
      if (entry.isMoved || hasShifted || (hadGaps && method !== "values"))
        throw trial ? new Unfit(trial) : new GivenUp(notSupported(m.at, "changing-pattern"));
      const result = entries?.next();
      if (result) return result.done ? undefined : [pick(m.current(result.value[0]), m.current(result.value[1]))];
      return at < list.length ? [pick(at, readProperty(m, list, at++))] : undefined;
    },
  };
}

/** For a value that is known, at least in its outline. */
export function openCursor(m: Machine, value: Value): Cursor {
  const view = viewOf(m, value);
  return view ? cursorOver(m, view) : openIterator(m, value);
}

/** Whether the edge must go through it. */
export const isIteratedAtEdge = (m: Machine, value: Value): boolean => {
  const source = m.heap.entryOf(value)?.rare?.method ? m.heap.of(value as object).rare?.source : undefined;
  return (
    value instanceof Dynamic ||
    m.current(source) instanceof Dynamic ||
    (hasGaps(m, source) && m.heap.of(value as object).rare?.method !== "values")
  );
};

/** All the items, each of which may have a gap. Undefined if the edge must go through it. */
export function allItems(m: Machine, given: Value): Value[] | undefined {
  const value = withoutHtml(m, m.current(given));
  if (isPlainList(m, value)) return itemsOf(m, value);
  if (isIteratedAtEdge(m, value)) return undefined;
  const [cursor, items] = [openCursor(m, value), [] as Value[]];
  for (let item = cursor.next(); item; item = cursor.next()) {
    m.budget.spend(1);
    items.push(item[0]);
  }
  return items;
}

/** Runs `work`, and closes the cursor if that leaves it early. With `closesAtEnd`, also if it comes to its end. */
export function closing(
  m: Machine,
  cursor: Cursor,
  work: () => Jump | undefined,
  closesAtEnd = false,
): Jump | undefined {
  const [arrivals, { emitted }] = [m.arrivals.length, m];
  const isAbandoned = (): boolean =>
    m.arrivals.length > arrivals || (m.emitted > emitted && m.counts.functionsAtEdge > 0);
  let exit: Jump | undefined;
  try {
    exit = work();
  } catch (signal) {
    if (signal instanceof Thrown) cursor.close(true);
    if ((signal instanceof Thrown || signal === ENDED) && isAbandoned()) cursor.abandon();
    throw signal;
  }
  if (exit || closesAtEnd) cursor.close(false);
  if (isAbandoned()) cursor.abandon();
  return exit;
}

/** What each round gives, in order. A round that is left out or gives `ABSENT` adds nothing. */
export interface Gathering {
  results: Value[] | Dynamic;
}

interface Pass {
  site: object;
  visit: Visit;
  /** The list's methods skip its holes, and go no further than its length at the start. */
  asMethod?: "skipping" | "reading";
  gathering?: Gathering;
}

const asJump = (result: Value): Jump | undefined => (result instanceof Jump ? result : undefined);

function runRounds(m: Machine, cursor: Cursor, { visit, gathering }: Pass, next: () => void): Jump | undefined {
  const [results, seen] = [[] as Value[], [] as Value[]];
  if (gathering) gathering.results = results;
  let hasGap = false;
  for (let found = cursor.next(); found; found = cursor.next()) {
    const [[item], count] = [found, seen.length];
    const condition = item === HOLE ? false : presenceOf(m, item);
    const index = (): Value => (hasGap ? countOf(m, seen.slice(0, count)) : count);
    m.budget.spend(2);
    next();
    const run = (): Value => visit(m.current(withoutGap(m, item)), index);
    if (gathering) results.push(item === HOLE ? HOLE : branch(m, condition, run, () => ABSENT));
    const exit = gathering ? undefined : when(m, condition, () => asJump(run()));
    if (exit) return exit;
    hasGap ||= item !== HOLE && condition !== true;
    seen.push(item);
  }
  return undefined;
}

/** Stands for a hole among the items or the results of a list's method. */
export const HOLE: symbol = /* @__PURE__ */ Symbol("hole");

function methodCursor(m: Machine, list: Value[], skips: boolean, trial: Moment): Cursor {
  const inner = cursorOver(m, { collection: list, method: "values" }, trial);
  const { length } = list;
  let at = 0;
  return {
    ...NO_CLOSING,
    next() {
      if (at >= length) return undefined;
      const isThere = Reflect.has(list, at);
      const item = inner.next() ?? [readProperty(m, list, at)];
      at++;
      return isThere || !skips ? item : [HOLE];
    },
  };
}

/** One loop of the edge, in which `itemFor` gives the item and its index. */
function eachAtEdge(
  m: Machine,
  collection: Value,
  over: "values" | "keys",
  pass: Pass,
  itemFor: (item: Unknown) => [Value, Value],
): void {
  const { site, visit, gathering } = pass;
  const [{ at }, operand] = [m, m.operand(collection)];
  const results = gathering && (toEdge(m, createList(m, [])) as Dynamic);
  const keep = (value: Value): undefined =>
    void leaveMethodCall(m, results, "push", [withoutGap(m, value)], { mayThrow: false });
  if (gathering) gathering.results = results as Dynamic;
  loopAtEdge(m, site, [], (repetition) => {
    const item = m.unknown(over === "keys" ? Kind.text : Kind.any);
    const [value, index] = itemFor(item);
    const { body, goesOn } = collectRound(m, () => {
      const result = visit(value, () => index);
      return gathering ? when(m, presenceOf(m, result), () => keep(result)) : asJump(result);
    });
    if (goesOn) repetition.noteEnd();
    return {
      loop: { kind: "each", at, label: { name: "" }, item: item.binding, over, collection: operand, body },
      mayEnd: true,
    };
  });
}

/** The items stay here, and the edge gets only what is read of them. */
function eachRow(m: Machine, items: Value[], pass: Pass): void {
  const keys = items.map((_, at) => String(at));
  const rows = new Rows(m.at);
  eachAtEdge(m, rows, "values", pass, (item) => {
    rows.table = new Table(item, keys, "rounds");
    return [choose(m, rows.table, items), choose(m, rows.table, [...items.keys()])];
  });
}

function iterateAtEdge(m: Machine, collection: Value, over: "values" | "keys", pass: Pass): void {
  const given = toEdge(m, collection);
  const checked =
    over === "values" && hasHandler(m) ? leave(m, { name: "expectIterable" }, [given], { mayThrow: true }) : given;
  if (m.heap.patched.size > 0) expectUnpatched(m);
  eachAtEdge(m, checked, over, pass, (item) => {
    if (kindsOf(given) === Kind.text) item.kinds = Kind.text;
    return [item, undefined];
  });
}

/** Goes through a value that is here. `atEdge` does all of it there instead. */
export function iterateHere(m: Machine, value: Value, pass: Pass, atEdge: () => void): Jump | undefined {
  const { site, asMethod } = pass;
  const view = viewOf(m, value);
  const open = (trial: Moment): Cursor =>
    asMethod
      ? methodCursor(m, value as Value[], asMethod === "skipping", trial)
      : view
        ? cursorOver(m, view, trial)
        : openIterator(m, value);
  const asRows = (start: Moment): void => {
    const [cursor, items] = [open(start), [] as Value[]];
    for (let item = cursor.next(); item; item = cursor.next()) items.push(item[0]);
    if (items.length < 2 || items.some((item) => item === HOLE || presenceOf(m, item) !== true)) throw new Unfit(start);
    eachRow(m, items, pass);
    if (m.heap.changedSince(start.heap).has(m.heap.entryOf(view?.collection) as Entry)) throw new Unfit(start);
  };
  return runLoop(m, {
    ...{ site, mostBranching: MOST_BRANCHING, isBounded: false, canKeep: view !== undefined },
    unrolled(next, trial) {
      const cursor = open(trial);
      return closing(m, cursor, () => runRounds(m, cursor, pass, next));
    },
    kept: (isForced) => void ((view && trying(m, asRows)) ?? (isForced ? atEdge() : unfit())),
  });
}

function unfit(): never {
  throw new Unfit();
}

/** The keys that `for … in` visits. */
export function enumerableKeys(m: Machine, object: object): string[] {
  const keys: string[] = [];
  for (const key in object) m.budget.spend(keys.push(key) && 1);
  return keys;
}

/** `for … of` and `for … in`. */
export function iterateValue(
  m: Machine,
  given: Value,
  over: "values" | "keys",
  site: object,
  visit: Visit,
): Jump | undefined {
  const value = withoutHtml(m, m.current(given));
  const atEdge = (): void => iterateAtEdge(m, value, over, { site, visit });
  if (value instanceof Choice && value.hasObjects) {
    const subject = over === "values" ? expectPresent(m, value, undefined) : value;
    const each = splitValues(m, [subject], ([one]) => iterateValue(m, one, over, site, visit));
    if (each || !(subject instanceof Dynamic))
      return each ? asJump(each[0]) : iterateValue(m, subject, over, site, visit);
  }
  if (over === "values")
    return isIteratedAtEdge(m, value) ? void atEdge() : iterateHere(m, value, { site, visit }, atEdge);
  if (value instanceof Dynamic || hasGaps(m, value)) return void atEdge();
  if (isMissing(value)) return undefined;
  const object = opened(m, boxed(m, value));
  const done = trying(m, (start) => {
    const unlessGone: Visit = (key, index) => {
      if (object.isMoved || hasGaps(m, object.object)) throw new Unfit(start);
      return key instanceof Dynamic || Reflect.has(object.object, key as string) ? visit(key, index) : undefined;
    };
    const exit = iterateHere(m, createList(m, enumerableKeys(m, object.object)), { site, visit: unlessGone }, () =>
      unfit(),
    );
    if (object.isMoved) throw new Unfit(start);
    return exit;
  });
  return done ? done[0] : void atEdge();
}
