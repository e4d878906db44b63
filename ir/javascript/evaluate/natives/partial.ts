/** What built-ins can still do while building when some of what they are given is not known. */

import { ERROR_KINDS } from "../../../../grammar/js/globals.js";
import {
  asBoolean,
  casesLeft,
  choose,
  concat,
  concatAll,
  either,
  leavesIn,
  MOST_WEIGHT,
  mapLeaves,
  nullishOf,
  presenceOf,
  truthOf,
  withoutGap,
} from "../control/choices.js";
import { strictTable } from "../control/join.js";
import { branch, trying } from "../control/paths.js";
import { splitValues } from "../control/split.js";
import { hostGlobal } from "../realm/additions.js";
import { amountOf } from "../realm/costs.js";
import {
  findProperty,
  isCallableValue,
  readProperty,
  textOfValue,
  toPrimitiveValue,
  withoutHtml,
} from "../rules/conversions.js";
import type { Visit } from "../rules/iteration.js";
import { allItems, iterateHere } from "../rules/iteration.js";
import { createList, hasGaps, isPlainList, itemsOf } from "../rules/lists.js";
import { equalsConstant, isTrusted, mayBeHtml, strictEquality } from "../rules/operators.js";
import { defineKey, getKey, hasKeyAnywhere, isRequestKeys } from "../rules/properties.js";
import { brandName, dataProperty, isCollection, liveEntries } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { Thrown, Unfit } from "../state/signals.js";
import type { Condition, Value } from "../state/values.js";
import {
  ABSENT,
  Choice,
  Dynamic,
  Html,
  isObject,
  isOpaque,
  isPrimitive,
  Kind,
  kindsOf,
  UNSEEN,
} from "../state/values.js";
import { callListMethod } from "./list-methods.js";
import { replaceInKnown, stringifyOutline } from "./texts.js";

/** Gives nothing where it does not apply. A result that is `undefined` comes in a list like any other. */
type Rule = (m: Machine, receiver: Value, args: Value[]) => [Value] | undefined;

/** Up to this many constants are compared in turn. */
const MOST_COMPARED = 3;
/** A longer list with gaps takes too many comparisons to check its order. */
const MOST_SORTED = 200;

/** One of `results` if the value is that key, and else `otherwise`. */
function lookUpAmong(m: Machine, given: Value, keys: Value[], results: Value[], otherwise: Value): [Value] | undefined {
  const value = withoutHtml(m, given);
  if (
    !(value instanceof Dynamic) ||
    !isOpaque(value) ||
    keys.some((key) => key instanceof Dynamic || Number.isNaN(key) || (isObject(key) && !isPrimitive(value)))
  )
    return undefined;
  const firsts = new Map(keys.map((key, at): [Value, Value] => [key, results[at]]).reverse());
  const possible = [...new Set(keys)].filter((key) => !isObject(key) && (kindsOf(key) | Kind.other) & value.kinds);
  const table =
    possible.length > MOST_COMPARED || (possible.length > 1 && results.some((result) => result !== results[0]))
      ? strictTable(m, value, possible)
      : undefined;
  if (table) return [choose(m, table, [...possible.map((key) => firsts.get(key)), otherwise])];
  if (possible.length > MOST_WEIGHT / 2) return undefined;
  const isOne = (some: Value[]): Condition =>
    m.known.combined(
      "any",
      some.map((key) => equalsConstant(m, value, key)),
    );
  if (results.every((result) => result === results[0])) return [either(m, isOne(possible), results[0], otherwise)];
  return [possible.reduceRight((rest, key) => either(m, isOne([key]), firsts.get(key), rest), otherwise)];
}

const inCollection =
  (resultOf: (value: Value) => Value, otherwise: Value): Rule =>
  (m, collection, [key]) => {
    const entries = isCollection(collection) ? [...liveEntries(collection as object)] : undefined;
    m.budget.spend(entries?.length ?? 0);
    return (
      entries &&
      lookUpAmong(
        m,
        key,
        entries.map(([each]) => m.current(each)),
        entries.map(([, each]) => resultOf(each)),
        otherwise,
      )
    );
  };

const includes: Rule = (m, list, [sought, from]) => {
  if (!isPlainList(m, list) || from !== undefined) return undefined;
  const items = itemsOf(m, list);
  const found = lookUpAmong(
    m,
    sought,
    items,
    items.map(() => true),
    false,
  );
  const mayBeNaN = (value: Value): boolean =>
    Number.isNaN(value) || (value instanceof Dynamic && (value.kinds & (Kind.number | Kind.other)) !== 0);
  if (found || items.length > MOST_WEIGHT / 4 || (mayBeNaN(sought) && items.some(mayBeNaN))) return found;
  const isIt = (item: Value): Condition =>
    m.known.combined("all", [presenceOf(m, item), truthOf(m, strictEquality(m, withoutGap(m, item), sought))]);
  return [asBoolean(m, m.known.combined("any", items.map(isIt)))];
};

const indexOf: Rule = (m, list, [sought, from]) =>
  isPlainList(m, list) && from === undefined && Object.keys(list).length === list.length
    ? lookUpAmong(m, sought, itemsOf(m, list), [...Array(list.length).keys()], -1)
    : undefined;

const join: Rule = (m, list, [given]) => {
  if (!isPlainList(m, list) || m.heap.of(list).rare?.isJoining) return undefined;
  const separator = given === undefined ? "," : given instanceof Html ? given : textOfValue(m, given);
  const items = itemsOf(m, list);
  const first = items.findIndex((item) => presenceOf(m, item) === true);
  const isForeign = (item: Value): boolean =>
    leavesIn(m, item).some((leaf) => leaf instanceof Dynamic && !isPrimitive(leaf) && !(leaf instanceof Html));
  if ((separator !== "" && first < 0 && items.length > 0) || items.some(isForeign)) return undefined;
  const primitiveOf = (item: Value): Value =>
    item instanceof Html
      ? item
      : item instanceof Choice && item.hasHtml
        ? mapLeaves(m, item, primitiveOf)
        : branch(
            m,
            nullishOf(m, item),
            () => "",
            () => toPrimitiveValue(m, item, "string"),
          );
  const { more } = m.heap.of(list);
  more.isJoining = true;
  try {
    const primitives = items.map((item) =>
      branch(
        m,
        presenceOf(m, item),
        () => primitiveOf(m.current(withoutGap(m, item))),
        () => UNSEEN,
      ),
    );
    // Before the first item that is surely there, a separator follows its item.
    const texts = primitives.map((each, at) => {
      const [text, between] = [textOfValue(m, each), textOfValue(m, separator)];
      return either(
        m,
        presenceOf(m, items[at]),
        at === first ? text : at < first ? concat(m, text, between) : concat(m, between, text),
        "",
      );
    });
    const parts = [separator, ...primitives].flatMap((each) => (isOpaque(each) ? [each] : leavesIn(m, each)));
    const isHtml =
      parts.some(mayBeHtml) &&
      parts.every((each) => isTrusted(m, each) || (each instanceof Dynamic && each.kinds === Kind.number));
    return [isHtml ? new Html(m.at, concatAll(m, texts)) : concatAll(m, texts)];
  } finally {
    more.isJoining = false;
  }
};

/** The items of some values, with those of each list in its place. Nothing if one may or may not be a list. */
function flattened(m: Machine, values: Value[]): Value[] | undefined {
  const parts = values.map((given): Value[] | undefined => {
    const value = m.current(given);
    if (isPlainList(m, value)) return Object.keys(value).length === value.length ? itemsOf(m, value) : undefined;
    if (!(value instanceof Choice && value.hasObjects))
      return isPrimitive(value) ||
        value instanceof Html ||
        (isObject(value) && !Array.isArray(value) && !Reflect.has(value, Symbol.isConcatSpreadable))
        ? [value]
        : undefined;
    const cases = value.selector.size <= 8 ? casesLeft(m, value) : [];
    const lists = cases.map((at) => (value.options[at] === ABSENT ? [] : flattened(m, [value.options[at]])));
    if (cases.length === 0 || !lists.every((items) => items !== undefined)) return undefined;
    return lists.flatMap((items, index) =>
      items.map((item) =>
        choose(
          m,
          value.selector,
          value.options.map((_, at) => (at === cases[index] ? item : ABSENT)),
        ),
      ),
    );
  });
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** The items that `...value` gives, each of which may have a gap. Undefined if the edge must go through it. */
export function spreadItems(m: Machine, given: Value): Value[] | undefined {
  const value = m.current(given);
  const isOfLists =
    value instanceof Choice && value.hasObjects && leavesIn(m, value).every((leaf) => isPlainList(m, leaf));
  if (isOfLists) return flattened(m, [value]);
  const isIterable = (leaf: Value): boolean => isCollection(leaf) || m.heap.entryOf(leaf)?.rare?.method !== undefined;
  if (!(value instanceof Choice && leavesIn(m, value).every(isIterable))) return allItems(m, value);
  return trying(m, (start) => {
    const known = <Found>(found: Found | undefined): Found => {
      if (found === undefined) throw new Unfit(start);
      return found;
    };
    return known(flattened(m, known(splitValues(m, [value], ([one]) => createList(m, known(allItems(m, one)))))));
  })?.[0];
}

const asList = (m: Machine, items: Value[] | undefined): [Value] | undefined => items && [createList(m, items)];

/** An order that holds for every pair of the items holds for whichever of them are there. */
const sortedItems = (m: Machine, list: Value, compare: Value): Value[] | undefined => {
  if (!isPlainList(m, list) || list.length > MOST_SORTED || Object.keys(list).length !== list.length) return undefined;
  const rows = itemsOf(m, list).map((item) => ({ item, value: m.current(withoutGap(m, item)) }));
  if (
    rows.some(({ value }) => value === undefined || value instanceof Dynamic) ||
    !(compare === undefined ? rows.every(({ value }) => typeof value === "string") : isCallableValue(compare))
  )
    return undefined;
  return trying(m, (start) => {
    const order = (a: Value, b: Value): number => {
      const result =
        compare === undefined
          ? Number((a as string) > (b as string)) - Number((a as string) < (b as string))
          : m.call(compare, undefined, [a, b]);
      if (typeof result !== "number" || m.out.length > start.written || m.heap.changedSince(start.heap).size > 0)
        throw new Unfit(start);
      return Math.sign(result) || 0;
    };
    try {
      const sorted = rows.toSorted((a, b) => order(a.value, b.value));
      const stays = (a: (typeof rows)[0], b: (typeof rows)[0]): boolean =>
        rows.indexOf(a) < rows.indexOf(b)
          ? order(b.value, a.value) >= 0
          : order(a.value, b.value) < 0 && order(b.value, a.value) >= 0;
      if (hasGaps(m, list) && !sorted.every((a, at) => sorted.slice(at + 1).every((b) => stays(a, b))))
        throw new Unfit(start);
      return sorted.map(({ item }) => item);
    } catch (signal) {
      throw signal instanceof Thrown ? new Unfit(start) : signal;
    }
  })?.[0];
};

const sort: Rule = (m, list, [compare]) => {
  const items = sortedItems(m, list, compare);
  for (const [at, item] of items?.entries() ?? [])
    if (!defineKey(m, list as object, at, { value: item }))
      m.fail("TypeError", "Cannot assign to read only property", false);
  return items && [list];
};

const createError =
  (kind: string): Rule =>
  (m, newTarget, [message, options]) => {
    if (message instanceof Dynamic && !(isPrimitive(message) && !(message.kinds & Kind.missing)) && !newTarget)
      return undefined;
    const cause = isObject(options) && findProperty(m, options, "cause") ? [readProperty(m, options, "cause")] : [];
    const text = either(m, equalsConstant(m, message, undefined), "", textOfValue(m, message));
    if (options instanceof Dynamic) return undefined;
    const error = m.call(m.realm.twin(hostGlobal(kind)), undefined, [], { newTarget }) as object;
    for (const [key, value] of [["message", text], ...cause.map((each) => ["cause", each])])
      defineKey(m, error, key as string, { ...dataProperty(value), enumerable: false });
    return [error];
  };

/** By the path of the built-in. That of a constructor gets `new.target` as its receiver. */
export const PARTIAL_RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(ERROR_KINDS.map((kind) => [kind, createError(kind)])),
  "Map.prototype.get": inCollection((value) => value, undefined),
  "Map.prototype.has": inCollection(() => true, false),
  "Set.prototype.has": inCollection(() => true, false),
  "Array.prototype.includes": includes,
  "Array.prototype.indexOf": indexOf,
  "Array.prototype.join": join,
  "Array.prototype.toString": (m, list) => join(m, list, []),
  "Array.prototype.concat": (m, list, args) =>
    isPlainList(m, list) ? asList(m, flattened(m, [list, ...args])) : undefined,
  "Array.prototype.flat": (m, list, [depth = 1]) =>
    isPlainList(m, list) && depth === 1 && Object.keys(list).length === list.length
      ? asList(m, flattened(m, itemsOf(m, list)))
      : undefined,
  "Array.prototype.slice": (m, list, args) =>
    hasGaps(m, list) && args.length === 0 ? asList(m, flattened(m, [list])) : undefined,
  "Array.prototype.sort": sort,
  "Array.prototype.toSorted": (m, list, [compare]) => asList(m, sortedItems(m, list, compare)),
  "Array.isArray": (_, __, [value]) => (isPrimitive(value) || value instanceof Html ? [false] : undefined),
  "Array.from"(m, maker, [source, change]) {
    if (maker === m.realm.twin(Array) && source instanceof Choice && source.hasObjects && change === undefined)
      return asList(m, spreadItems(m, source));
    if (maker !== m.realm.twin(Array) || !isObject(source)) return undefined;
    const length = findProperty(m, source, Symbol.iterator) ? undefined : readProperty(m, source, "length");
    if (typeof length === "number") m.budget.spend(amountOf(length));
    const items =
      length === undefined
        ? spreadItems(m, source)
        : typeof length === "number"
          ? Array.from({ length }, (_, at) => readProperty(m, source, at))
          : undefined;
    if (!items || change === undefined) return asList(m, items);
    // It gets no third argument, and what it does to a list that is being read would show.
    const routine = m.heap.entryOf(change)?.closure?.routine;
    const fits =
      (!routine ||
        (routine.parameters.length <= 2 &&
          !routine.hasRest &&
          !routine.implicit.arguments &&
          !routine.implicit.this)) &&
      isCallableValue(change);
    return fits
      ? trying(m, (start) => {
          const [result] = callListMethod(m, "map", createList(m, items), [change], {}) ?? [];
          if (result === undefined || m.heap.changedSince(start.heap).has(m.heap.of(source))) throw new Unfit(start);
          return result;
        })
      : undefined;
  },
  "Map.prototype.forEach": (m, map, [visit, self]) => eachEntry(m, map, visit, self),
  "Set.prototype.forEach": (m, set, [visit, self]) => eachEntry(m, set, visit, self),
  String: (m, newTarget, [value]) => (newTarget || isRequestKeys(value) ? undefined : [textOfValue(m, value)]),
  Boolean: (m, newTarget, [value]) => (newTarget ? undefined : [asBoolean(m, truthOf(m, value))]),
  "Object.hasOwn": (m, _, [object, key]) => [hasKeyAnywhere(m, object, key, true)],
  "Object.prototype.hasOwnProperty": (m, object, [key]) => [hasKeyAnywhere(m, object, key, true)],
  "Error.prototype.toString"(m, error) {
    if (!isObject(error)) return undefined;
    const [name, message] = [
      ["name", "Error"],
      ["message", ""],
    ].map(([key, otherwise]) => {
      const value = readProperty(m, error, key);
      return either(m, equalsConstant(m, value, undefined), otherwise, textOfValue(m, value));
    });
    return [
      either(m, truthOf(m, message), either(m, truthOf(m, name), concatAll(m, [name, ": ", message]), message), name),
    ];
  },
  "String.prototype.concat": (m, text, args) =>
    kindsOf(text) === Kind.text
      ? [
          concatAll(
            m,
            [text, ...args].map((each) => textOfValue(m, each)),
          ),
        ]
      : undefined,
  "String.prototype.replace": (m, text, args) => replaceInKnown(m, "replace", text, args),
  "String.prototype.replaceAll": (m, text, args) => replaceInKnown(m, "replaceAll", text, args),
  "JSON.stringify": (m, _, args) => (args.length === 1 ? stringifyOutline(m, args[0]) : undefined),
};

function eachEntry(m: Machine, collection: Value, visit: Value, self: Value): [Value] | undefined {
  if (!isCollection(collection) || !isCallableValue(visit)) return undefined;
  const isMap = brandName(collection) === "Map";
  return trying(m, (start) => {
    const each: Visit = (item) =>
      void m.call(visit, self, isMap ? [getKey(m, item, 1), getKey(m, item, 0), collection] : [item, item, collection]);
    if (Reflect.getPrototypeOf(collection as object) !== m.realm.twin((isMap ? Map : Set).prototype))
      throw new Unfit(start);
    iterateHere(m, collection, { site: m.heap.site, visit: each }, () => {
      throw new Unfit(start);
    });
  });
}
