/** Lists that are here, some of whose items may be there only for some requests. */

import { either, presenceOf, withoutGap } from "../control/choices.js";
import { noteHolder } from "../control/leaving.js";
import { branch, trying } from "../control/paths.js";
import { heldIn } from "../realm/costs.js";
import type { Machine } from "../state/machine.js";
import { Unfit } from "../state/signals.js";
import type { Condition, Value } from "../state/values.js";
import { ABSENT, Choice, Kind, Unknown } from "../state/values.js";
import { opened, readProperty } from "./conversions.js";

/** How many ways a list with gaps is worked out in. */
const MOST_WAYS = 16;

/** A list that has only its items, and JavaScript's own methods. */
export function isPlainList(m: Machine, value: Value): value is Value[] {
  return (
    Array.isArray(value) &&
    !opened(m, value).isMoved &&
    Reflect.getPrototypeOf(value) === m.realm.twin(Array.prototype) &&
    !Object.hasOwn(value, "constructor") &&
    !Object.hasOwn(value, Symbol.iterator) &&
    !Object.hasOwn(value, Symbol.isConcatSpreadable) &&
    !m.heap.patched.has("Array") &&
    !m.heap.patched.has("Array.prototype") &&
    !m.heap.patched.has("Array Iterator") &&
    !m.heap.patched.has("Object.prototype")
  );
}

/** Whether where an item stands may depend on the request. */
export const hasGaps = (m: Machine, list: Value): list is Value[] =>
  Array.isArray(list) && m.heap.of(list).hasGaps && heldIn(list).some((item) => item instanceof Choice && item.hasGap);

/** Each may have a gap. A hole is `undefined`. */
export function itemsOf(m: Machine, list: Value[]): Value[] {
  m.budget.spend(list.length);
  const items: Value[] = [];
  for (let at = 0; at < list.length; at++) {
    const item = readProperty(m, list, at);
    if (item !== ABSENT) items.push(item);
  }
  return items;
}

export function createList(m: Machine, items: Value[]): Value[] {
  m.budget.spend(items.length / 2);
  for (let at = 0; at < items.length; at++) if (items[at] instanceof Unknown) noteHolder(m, items[at], "item");
  return m.realm.createList(items);
}

/** The number of items, as a sum that the edge works out. */
export function countOf(m: Machine, items: readonly Value[]): Value {
  const conditions = items.map((item) => presenceOf(m, item));
  const counts = new Map<Condition, number>();
  for (const condition of conditions) counts.set(condition, (counts.get(condition) ?? 0) + 1);
  const open = [...counts].filter(([condition]) => typeof condition !== "boolean");
  const certain = counts.get(true) ?? 0;
  const sum = (base: number, rest: typeof open): Value =>
    rest.length === 0 ? base : either(m, rest[0][0], sum(base + rest[0][1], rest.slice(1)), sum(base, rest.slice(1)));
  if (open.length <= 3) return sum(certain, open);
  return open.reduce<Value>(
    (total, [condition, count]) =>
      m.formula("+", { name: "binary", operator: "+" }, [total, either(m, condition, count, 0)], Kind.number),
    certain,
  );
}

/** Runs `work` on a copy of the list for each set of its items that the request can give, if those are few. */
export function withoutGaps(m: Machine, list: Value[], work: (copy: Value[]) => Value): [Value] | undefined {
  const items = itemsOf(m, list);
  return trying(m, (start) => {
    let ways = 0;
    const from = (at: number, present: Value[]): Value => {
      for (let next = at; next < items.length; next++) {
        const condition = presenceOf(m, items[next]);
        if (condition === true) present.push(m.current(withoutGap(m, items[next])));
        else if (condition)
          return branch(
            m,
            firstAtomOf(condition),
            () => from(next, [...present]),
            () => from(next, [...present]),
          );
      }
      if (++ways > MOST_WAYS) throw new Unfit(start);
      return work(createList(m, present));
    };
    return from(0, []);
  });
}

/** To settle one test at a time finds which of them exclude each other. */
function firstAtomOf(condition: Condition): Condition {
  return typeof condition !== "boolean" && "parts" in condition ? firstAtomOf(condition.parts[0]) : condition;
}
