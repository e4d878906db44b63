/** What the library takes from `edge.js`. */

import type { Feature } from "../../../../grammar/diagnostics/javascript.js";
import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import type { Watched } from "../../../../grammar/esi/watch.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../../grammar/limits.js";
import { isAscii } from "../../../../grammar/source/ascii.js";
import { IMPLEMENTATIONS, UNOBSERVED } from "../../../evaluate/builtins.js";
import type { Primitive } from "../../core/constants.js";
import { constantOf, integerOf, isNumeric, textOf } from "../../core/constants.js";
import type { Shape } from "../../core/shape.js";
import { BARE, brandOf, CHANGED_IN_SORT, FROZEN, inListingOrder, isList, isShape, MATCH } from "../../core/shape.js";
import type * as typed from "../../core/typed.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { callValue, helper } from "../calls.js";
import { membership, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { abandon, expectFunction, raise, roughly } from "../failures.js";
import {
  append,
  createList,
  expectThawed,
  filledList,
  itemType,
  readItem,
  removeItem,
  slotOf,
  watchingList,
  withHoles,
  writeItem,
} from "../lists.js";
import { unroll } from "../loops.js";
import type { Closure, Native, Pack, Value } from "../model.js";
import { bare, createRecord, entriesOf, readField } from "../records.js";
import { constant, GAP, NOTHING, narrowed, packOf, stable, staticOf } from "../values.js";
import { applyBuiltin } from "./builtins.js";
import { native } from "./globals.js";
import { hasMember, keysOf } from "./keys.js";
import { operate } from "./numbers.js";
import { readCharacter } from "./reading.js";
import { groupsOf, isAnchored, plainTextOf, searchRegex, testRegex } from "./regexes.js";
import { expectAscii, isMarkup } from "./text.js";

// biome-ignore lint/suspicious/noConfusingVoidType: one that gives nothing should not have to say so
type Intrinsic = (cx: Context, ...values: Value[]) => Value | undefined | void;

/** A loop over more keys than this is not unrolled. */
const MOST_UNROLLED = 24;

const FOLDED = /^(?:index|rindex|substr|replace|lower|upper|[lr]?strip|html_encode|int)$/;

const test =
  (wanted: (member: t.Type) => boolean): Intrinsic =>
  (cx, value) =>
    valueOfCondition(cx, membership(cx, value, wanted));

const packOfTexts = (cx: Context, texts: readonly string[]): Value =>
  packOf(
    cx,
    texts.map((text) => constant(cx, text)),
  );

const string = (cx: Context, operation: typed.Operation, ...values: Value[]): Value =>
  cx.compute(operation, values, t.ofKinds(t.STRING));

function builtin(cx: Context, name: string, values: Value[]): Value {
  const known = values.map(({ type }) => constantOf(type)?.[0]);
  const isFoldable =
    FOLDED.test(name) && known.every((each) => typeof each === "number" || (typeof each === "string" && isAscii(each)));
  return isFoldable
    ? constant(cx, IMPLEMENTATIONS.get(name)?.(UNOBSERVED, ...(known as string[])) as Primitive)
    : applyBuiltin(cx, name, values);
}

function divided(cx: Context, operator: "/" | "%", a: Value, b: Value): Value {
  const [x, y] = [integerOf(a), integerOf(b)];
  if (a.type.low < 0 || b.type.low < 0)
    return operate(cx, a, operator, b, INTEGER_MIN, INTEGER_MAX + Number(operator === "/" && b.type.low < 0));
  if (x !== undefined && y) return constant(cx, operator === "/" ? Math.floor(x / y) : x % y);
  return operate(
    cx,
    a,
    operator,
    b,
    0,
    operator === "/" ? a.type.high : Math.min(a.type.high, Math.max(b.type.high - 1, 0)),
  );
}

/** Whether ESI's `join` gives JavaScript's text for items of this type. */
function isPrintable(type: t.Type): boolean {
  const members = t.membersOf(type);
  const areNamed = members.length > 1 && isNumeric(type, t.BOOLEAN);
  const hasBlank =
    members.length === 2 && (type.kinds & t.FILLED) !== 0 && t.isOnly(type, t.FILLED | t.NULLISH | t.HOLE);
  return areNamed || hasBlank || t.isOnly(type, t.STRING) || t.isOnly(type, t.INTEGER);
}

/** Whether a list or an object of this type can be among its own contents. */
function mayBeCircular(cx: Context, type: t.Type, open = new Set<Shape>(), done = new Set<Shape>()): boolean {
  return type.things.filter(isShape).some((thing) => {
    const shape = cx.shapeOf(t.ofThing(thing));
    if (shape.brand || done.has(shape) || open.has(shape)) return open.has(shape);
    open.add(shape);
    const isFound = [...(shape.fields?.values() ?? [shape.typeAt(undefined)])].some((each) =>
      mayBeCircular(cx, each, open, done),
    );
    done.add(shape);
    open.delete(shape);
    return isFound;
  });
}

/** The value as one of this type, which the library vouches for. */
const vouched = (cx: Context, { binding, identity }: Value, type: t.Type): Value =>
  narrowed(cx, { binding, identity, type: t.NEVER }, type);

const complain: Intrinsic = (cx, kind, message) =>
  cx.place.isGuarded
    ? raise(cx, textOf(kind) as string, message)
    : cx.probe("uncaught", constant(cx, `${textOf(kind)}: `), message ?? constant(cx, ""));

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  has(cx, subject, needle) {
    const [text, part] = [textOf(subject), textOf(needle)];
    if (text === "" || (text !== undefined && part !== undefined))
      return constant(cx, part !== undefined && text.includes(part));
    return cx.compute({ name: "has" }, [subject, needle], t.ofKinds(t.BOOLEAN));
  },
  join: (cx, list, separator) => string(cx, { name: "builtin", builtin: "join" }, list, separator),
  times(cx, piece, count) {
    const [known, size] = [textOf(piece), integerOf(count)];
    if (size === 0) return constant(cx, "");
    const isShort = known !== undefined && size && size > 0 && known.length * size < 20;
    return isShort ? constant(cx, known.repeat(size)) : string(cx, { name: "times" }, piece, count);
  },
  quotient: (cx, a, b) => divided(cx, "/", a, b),
  modulo: (cx, a, b) => divided(cx, "%", a, b),

  isInteger: test(({ kinds }) => kinds === t.INTEGER),
  isNotANumber: test(({ kinds }) => kinds === t.NAN),
  isForeign: test(({ kinds }) => kinds === t.FOREIGN),
  isHole: test(({ kinds }) => kinds === t.HOLE),
  hasBrand: (cx, value, brand) =>
    test((member) => (isMarkup(member) ? "Markup" : (brandOf(member) ?? member.things[0]?.kind)) === textOf(brand))(
      cx,
      value,
    ),
  surely: (cx, { type }) => constant(cx, t.isNever(t.falsyPart(type))),
  isKnown: (cx, { type }) =>
    constant(
      cx,
      constantOf(type) !== undefined ||
        staticOf(type)?.kind === "pack" ||
        (brandOf(type) === "" && cx.shapeOf(type).keys !== undefined),
    ),
  isPrintable: (cx, list) => constant(cx, isPrintable(itemType(cx, list))),
  isBare: (cx, { type }) => constant(cx, cx.shapeOf(type).has(BARE)),
  mayHave(cx, object, key) {
    const shape = cx.shapeOf(object.type);
    const name = textOf(key) as string;
    return constant(
      cx,
      shape.required.has(name) ||
        (shape.fields?.has(name) ?? shape.typeAt(name).things.some(({ kind }) => kind === "function")),
    );
  },
  mayBeMatch: (cx, { type }) =>
    constant(
      cx,
      t.membersOf(type).some((member) => isList(member) && cx.shapeOf(member).has(MATCH)),
    ),
  mayBeCircular: (cx, { type }) => constant(cx, mayBeCircular(cx, type)),
  arity(cx, { type }) {
    const routines = type.things.flatMap((thing) => (thing.kind === "function" ? (thing as Closure).routine : []));
    return constant(cx, Math.max(0, ...routines.map(({ parameters, hasRest }) => (hasRest ? 99 : parameters.length))));
  },
  within: (cx, value, low, high) =>
    vouched(cx, value, t.withRange(t.part(value.type, t.INTEGER), low.type.low, high.type.high)),
  filled: (cx, value) => vouched(cx, value, t.part(value.type, t.FILLED)),

  hole: () => GAP,
  item: (cx, sequence, at) =>
    dispatch(cx, sequence, (member) =>
      isList(member.type) ? readItem(cx, member, at, true) : readCharacter(cx, member, at, true),
    ),
  slot: slotOf,
  slots: (_, list) => ({ ...list, form: { kind: "slots" } }),
  own: (cx, object, key) => readField(cx, object, key, true),
  hasOwn: (cx, object, key) => hasMember(cx, object, key, true),
  ownKeys(cx, object, mayUnroll) {
    const { keys, fields } = cx.shapeOf(object.type);
    return mayUnroll && keys && fields && keys.length <= MOST_UNROLLED
      ? packOfTexts(cx, inListingOrder(keys))
      : keysOf(cx, object);
  },
  exportNames: (cx, names) =>
    dispatch(cx, names, ({ type }) =>
      packOfTexts(cx, (staticOf(type) as Native).keys?.() ?? cx.refuse(notSupported(cx.at, "whole-namespace"))),
    ),
  branded: (cx, brand, fields) => createRecord(cx, entriesOf(cx, fields) as Map<string, Value>, textOf(brand)),
  bare,
  isChangedInSort: (cx, { type }) => constant(cx, cx.shapeOf(type).has(CHANGED_IN_SORT)),
  sorting(cx, list, sort, items, compare) {
    const hasChanged = watchingList(cx, list);
    const result = callValue(cx, sort, { values: [items, compare] });
    if (compare.type.things.length > 0 && hasChanged()) cx.shapeOf(list.type).raise(CHANGED_IN_SORT);
    return result;
  },
  collect(cx, pack, change) {
    const { values } = staticOf(pack.type) as Pack;
    const results: Value[] = [];
    unroll(cx, values.length, (at) => results.push(stable(cx, callValue(cx, change, { values: [values[at]] }))));
    return createList(cx, results);
  },
  freeze(cx, value) {
    for (const shape of value.type.things.filter(isShape).filter(({ brand }) => !brand)) {
      cx.frozen.add(shape);
      shape.raise(FROZEN);
    }
    return value;
  },
  expectThawed: (cx, { type }) => expectThawed(cx, cx.shapeOf(type)),
  removeItem: (cx, list, at) =>
    cx.options.engine.answers["list-delete"] === "copy"
      ? helper(cx, "lookups.removeByCopying", list, at)
      : removeItem(cx, list, at),
  repeated: filledList,
  put: (cx, list, at, value) => writeItem(cx, list, at, value, true),
  keep: (cx, list, value) => append(cx, list, [[value]]),
  keepAll: (cx, list, others) => append(cx, list, [withHoles(cx, others)]),
  setItems: (cx, list, others) => append(cx, list, [withHoles(cx, others)], true),

  matches: (cx, regex, subject) => testRegex(cx, regex, subject, "nothing"),
  captures: (cx, regex, subject) => testRegex(cx, regex, subject, "groups"),
  captured: (cx, group) => string(cx, { name: "captured", search: undefined, isLoose: false }, group),
  search: searchRegex,
  groupCount: (cx, regex) => constant(cx, groupsOf(cx, regex).length - 1),
  plainText: (cx, regex) => constant(cx, plainTextOf(regex)),
  isAtStart: (cx, regex) => constant(cx, isAnchored(cx, regex, "isAtStart")),
  isAtEnd: (cx, regex) => constant(cx, isAnchored(cx, regex, "isAtEnd")),
  hasNames: (cx, regex) =>
    constant(
      cx,
      groupsOf(cx, regex).some(({ name }) => name !== null),
    ),
  knownPieces: (cx, by, isNamed) =>
    packOfTexts(
      cx,
      (textOf(by) as string)
        .split(isNamed.type.kinds === t.TRUE ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/)
        .filter(Boolean),
    ),

  meetLimit: (cx, limit) => cx.probe(textOf(limit) as Watched),
  watch: (cx, what, value) => cx.probe(textOf(what) as Watched, value),
  expectAscii: (cx, value, where) => expectAscii(cx, value, where && "ends"),
  expectCallback(cx, value) {
    // Without a `catch`, the first call finds out.
    if (cx.place.isGuarded) expectFunction(cx, value, roughly("The callback is not a function"));
  },
  fail: (cx, kind, message) => raise(cx, textOf(kind) as string, message),
  complain,
  giveUp: (cx, kind, message) =>
    cx.place.isGuarded && cx.program.readsErrors
      ? abandon(cx, textOf(kind) as string, message)
      : complain(cx, kind, message),
  refuse: (cx, feature) => cx.refuse(notSupported(cx.at, textOf(feature) as Feature)),
  foreignText: (cx, value) => string(cx, { name: "text" }, value),
};

export const intrinsic = (cx: Context, name: string): Value =>
  native(cx, `edge ${name}`, () => ({
    call: ({ values }) =>
      Object.hasOwn(INTRINSICS, name) ? (INTRINSICS[name](cx, ...values) ?? NOTHING) : builtin(cx, name, values),
  }));
