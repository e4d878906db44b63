/** Lists and objects as they are written, and the patterns that take them apart. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import type * as source from "../../core/source.js";
import { concat, leavesIn, presenceOf } from "../control/choices.js";
import { leave } from "../control/leaving.js";
import { toEdge } from "../control/moving.js";
import { hasHandler } from "../control/paths.js";
import { splitValues } from "../control/split.js";
import { spreadItems } from "../natives/partial.js";
import { dataUnder } from "../realm/costs.js";
import { dataProperty } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import type { Closure } from "../state/places.js";
import type { Value } from "../state/values.js";
import { Choice, Dynamic, isMissing, isObject, isOpaque, Kind, kindsOf } from "../state/values.js";
import { keyOfValue, opened, readProperty, withoutHtml } from "./conversions.js";
import type { Cursor } from "./iteration.js";
import { HOLE, isIteratedAtEdge, openCursor } from "./iteration.js";
import { createList, hasGaps, isPlainList } from "./lists.js";
import { boxed, defineKey, expectPresent, getKey, PrivateKey } from "./properties.js";

type ObjectOperation = Extract<source.Operation, { name: "object" }>;

/** The values with each spread replaced by its items, as far as those are known. `spreads` are those that are left. */
export function withSpreads(
  m: Machine,
  values: Value[],
  given: number[],
  mayHaveGaps: boolean,
): { items: Value[]; spreads: number[] } {
  const [items, spreads, isSpread] = [[] as Value[], [] as number[], new Set(given)];
  for (const [at, value] of values.entries()) {
    const inner = isSpread.has(at) ? spreadItems(m, value) : [value];
    const fits = inner && (mayHaveGaps || !isSpread.has(at) || inner.every((item) => presenceOf(m, item) === true));
    if (fits) for (const item of inner) items.push(item);
    else spreads.push(items.push(inner ? createList(m, inner) : value) - 1);
  }
  return { items, spreads };
}

export function listValue(m: Machine, values: Value[], given: number[], holes: number[]): Value {
  for (const at of holes) values[at] = HOLE;
  const { items, spreads } = given.length > 0 ? withSpreads(m, values, given, true) : { items: values, spreads: given };
  const gaps = holes.length > 0 ? items.flatMap((item, at) => (item === HOLE ? at : [])) : holes;
  if (
    spreads.length === 0 &&
    (gaps.length === 0 || items.every((item) => item === HOLE || presenceOf(m, item) === true))
  ) {
    for (const at of gaps) delete items[at];
    return createList(m, items);
  }
  // An item that may be missing is spread from a list of its own.
  const open = items.flatMap((item, at) => (item !== HOLE && presenceOf(m, item) !== true ? at : []));
  const operands = items.map((item, at) =>
    item === HOLE ? undefined : open.includes(at) ? createList(m, [item]) : item,
  );
  return leave(m, { name: "list", spreads: [...spreads, ...open].sort((a, b) => a - b), holes: gaps }, operands, {
    kinds: Kind.other,
    mayThrow: true,
  });
}

export function nameFunction(m: Machine, value: Value, key: Value, prefix = ""): void {
  const name =
    key instanceof PrivateKey
      ? key.name
      : typeof key === "symbol"
        ? key.description === undefined
          ? ""
          : `[${key.description}]`
        : key instanceof Dynamic
          ? key
          : String(key);
  if (isObject(value) && dataUnder(value, "name") === "")
    defineKey(m, value, "name", { value: prefix ? concat(m, `${prefix} `, name) : name });
}

/** A method, an accessor or a plain value, of an object or a class. */
export function defineMember(
  m: Machine,
  object: object,
  key: PropertyKey,
  value: Value,
  role: source.Role | undefined,
  enumerable: boolean,
  name: Value = key,
): boolean {
  const isAccessor = role === "get" || role === "set";
  if (role) nameFunction(m, value, name, isAccessor ? role : "");
  if (role && role !== "named") (m.heap.of(value as object).closure as Closure).owner ??= object;
  return defineKey(
    m,
    object,
    key,
    isAccessor ? { [role]: value, enumerable, configurable: true } : { ...dataProperty(value), enumerable },
  );
}

/** The entries that a spread takes from a value that is here, but for those under `omitted`. */
function ownEntries(m: Machine, value: Value, omitted: Value[] = []): [PropertyKey, Value][] {
  const object = isMissing(value) ? undefined : boxed(m, value);
  const entries: [PropertyKey, Value][] = [];
  for (const key of object ? Reflect.ownKeys(opened(m, object).object) : [])
    if (!omitted.includes(key) && Reflect.getOwnPropertyDescriptor(object as object, key)?.enumerable)
      entries.push([key, readProperty(m, object as object, key)]);
  m.budget.spend(entries.length * 2);
  return entries;
}

const hasKnownKeys = (m: Machine, value: Value): boolean =>
  !(value instanceof Dynamic ? value.kinds & (Kind.text | Kind.other) : hasGaps(m, value));

export function objectValue(m: Machine, operation: ObjectOperation, given: Value[]): Value {
  const { spreads, roles = [] } = operation;
  const values = given.map((value, at) =>
    at % 2 === 0 && typeof value !== "string" && !spreads.includes(at / 2) ? keyOfValue(m, value) : m.current(value),
  );
  const open = values.filter((value, at) =>
    at % 2 === 0 ? value instanceof Dynamic : spreads.includes((at - 1) / 2) && !hasKnownKeys(m, value),
  );
  if (open.length > 0) {
    const each = open.some(isOpaque) ? undefined : splitValues(m, open, () => objectValue(m, operation, values), 16);
    return each
      ? each[0]
      : leave(
          m,
          operation,
          values.map((value, at) => (at % 2 === 1 && spreads.includes((at - 1) / 2) ? shallowCopy(m, value) : value)),
          { kinds: Kind.other },
        );
  }
  const object = m.realm.createObject();
  for (let at = 0; at < values.length; at += 2) {
    const [key, value, role] = [values[at] as PropertyKey, values[at + 1], roles[at / 2]];
    if (spreads.includes(at / 2))
      for (const [name, each] of value instanceof Dynamic ? [] : ownEntries(m, value))
        defineKey(m, object, name, dataProperty(each));
    else if (role !== "prototype") defineMember(m, object, key, value, role, true);
    else if (value instanceof Dynamic) m.refuse(notSupported(m.at, "prototype"));
    else if (isObject(value) || value === null) Object.setPrototypeOf(object, value);
  }
  return object;
}

/** So that the object itself stays here. */
function shallowCopy(m: Machine, value: Value): Value {
  if (!isObject(value) || hasGaps(m, value)) return value;
  const copy = m.realm.createObject();
  for (const [key, each] of ownEntries(m, value)) defineKey(m, copy, key, dataProperty(each));
  return copy;
}

/** A new object with the other keys. */
export function omitKeys(m: Machine, given: Value, omitted: Value[]): Value {
  const [value, keys] = [m.current(given), omitted.map((key) => keyOfValue(m, key))];
  if (value instanceof Dynamic || hasGaps(m, value) || keys.some((key) => key instanceof Dynamic))
    return (splitValues(m, [value, ...keys], ([one, ...rest]) => omitKeys(m, one, rest), 16) ?? [
      leave(m, { name: "omit" }, [shallowCopy(m, value), ...keys], { kinds: Kind.other }),
    ])[0];
  const copy = m.realm.createObject();
  for (const [key, each] of ownEntries(
    m,
    value,
    keys.map((one) => (typeof one === "number" ? String(one) : one)),
  ))
    defineKey(m, copy, key, dataProperty(each));
  return copy;
}

/** What the `take` operations of a list pattern read. */
export interface Unpacked {
  cursor: Cursor;
  take(operation: Extract<source.Operation, { name: "take" | "takeRest" }>): Value;
}

const NO_CURSOR: Cursor = { next: () => undefined, close(): void {}, abandon(): void {} };

export function unpackValue(m: Machine, given: Value): Unpacked {
  const value = withoutHtml(m, m.current(given));
  const lists = value instanceof Choice && value.hasObjects ? expectPresent(m, value, undefined) : value;
  const leaves = lists instanceof Choice ? leavesIn(m, lists) : [lists];
  if (
    lists instanceof Choice ? leaves.every((leaf) => isPlainList(m, leaf)) : hasGaps(m, lists) && isPlainList(m, lists)
  ) {
    const rest = (index: number): Value =>
      m.call(readProperty(m, m.realm.twin(Array.prototype), "slice"), m.current(lists), [index], { method: "slice" });
    return {
      cursor: NO_CURSOR,
      take: ({ name, index }) => (name === "take" ? getKey(m, lists, index) : listValue(m, [rest(index)], [0], [])),
    };
  }
  if (isIteratedAtEdge(m, m.current(lists))) {
    const collection = hasHandler(m)
      ? leave(m, { name: "expectIterable" }, [lists], { mayThrow: true })
      : toEdge(m, lists);
    const iterator = m.unknown();
    m.emit({ kind: "unpack", at: m.at, iterator: iterator.binding, collection: m.operand(collection), body: [] });
    return {
      cursor: NO_CURSOR,
      take: (operation) =>
        leave(m, operation, [iterator], {
          kinds: kindsOf(lists) === Kind.text && operation.name === "take" ? Kind.text | Kind.missing : Kind.any,
        }),
    };
  }
  const cursor = openCursor(m, m.current(lists));
  return {
    cursor,
    take({ name }) {
      if (name === "take") return cursor.next()?.[0];
      const items: Value[] = [];
      for (let item = cursor.next(); item; item = cursor.next()) m.budget.spend(items.push(item[0]) && 1);
      return createList(m, items);
    },
  };
}
