/** What the library takes from `edge.js`, as code for the edge. */

import { type Feature, type Limit, notSupported } from "../../../grammar/diagnostics/javascript.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { DEFAULT_CAPTURES } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { literalKey } from "../../../grammar/js/ast-queries.js";
import { isAscii } from "../../../grammar/source/ascii.js";
import { IMPLEMENTATIONS } from "../../evaluate/builtins.js";
import type { Observer } from "../../evaluate/values.js";
import { builtin, integer, text, variable } from "../../tree/build.js";
import { dispatch, membership, valueOfCondition } from "../control/branches.js";
import { raise } from "../control/failures.js";
import { slotOf, unroll } from "../control/iteration.js";
import type { Context } from "../core/context.js";
import type { Closure, Native, Pack, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { BARE, CHANGED_IN_SORT, FROZEN, HOLES_MATTER, MATCH, SHRINKS } from "../types/shape.js";
import { bounded, operation } from "../values/arithmetic.js";
import {
  brandOf,
  constant,
  constantOf,
  integerOf,
  isList,
  isShape,
  nothing,
  ofKinds,
  type Primitive,
  staticOf,
  staticValue,
  textOf,
  typed,
  unit,
} from "../values/constants.js";
import { encodingOf, isMissing, itemOf, narrowed, plain, repeatable } from "../values/encoding.js";
import {
  append,
  createList,
  filledList,
  itemsOf,
  plainList,
  readItem,
  recoded,
  removeItem,
  replaceItems,
  watchingList,
  writeItem,
} from "../values/lists.js";
import { hasMember, readCharacter } from "../values/members.js";
import { Operands, valuesOf } from "../values/order.js";
import { bare, createRecord, inListingOrder, keysOf, readField } from "../values/records.js";
import { booleanOf } from "../values/tests.js";
import { expectAscii, ofString } from "../values/text.js";
import { applyBuiltin } from "./builtins.js";
import { groupCount, hasNames, searchRegex, testRegex } from "./regexes.js";

// biome-ignore lint/suspicious/noConfusingVoidType: one that gives nothing should not have to say so
type Intrinsic = (cx: Context, ...values: Value[]) => Value | undefined | void;

/** A loop over more keys than this is not unrolled. */
const MOST_UNROLLED = 24;
const FOLDED = /^(?:index|rindex|substr|replace|lower|upper|[lr]?strip|html_encode|int)$/;
/** The library calls these only where all engines agree, so the usual answers are right. */
const UNOBSERVED = { unknown: () => "", spend() {}, allocate() {} } as unknown as Observer;

const test =
  (wanted: (member: t.Type) => boolean): Intrinsic =>
  (cx, value) =>
    valueOfCondition(cx, membership(cx, value, wanted));

const packOf = (cx: Context, values: Value[]): Value => staticValue(cx, cx.known("pack", { values }));

function callBuiltin(cx: Context, name: string, values: Value[]): Value {
  const known = values.map(({ type }) => constantOf(type)?.[0]);
  const isFoldable =
    FOLDED.test(name) && known.every((each) => typeof each === "number" || (typeof each === "string" && isAscii(each)));
  return isFoldable
    ? constant(cx, IMPLEMENTATIONS.get(name)?.(UNOBSERVED, ...(known as string[])) as Primitive)
    : applyBuiltin(cx, name, values);
}

function divide(cx: Context, operator: "/" | "%", a: Value, b: Value): Value {
  const isPlain = a.type.low >= 0 && b.type.low >= 0;
  const [x, y] = [integerOf(a), integerOf(b)];
  const code = operation(cx, a, operator, b);
  if (isPlain && x !== undefined && y) return constant(cx, operator === "/" ? Math.floor(x / y) : x % y);
  if (isPlain)
    return typed(
      t.ofRange(0, operator === "/" ? a.type.high : Math.min(a.type.high, Math.max(b.type.high - 1, 0))),
      code,
    );
  return operator === "/" && b.type.low < 0 ? bounded(cx, -(2 ** 31), 2 ** 31, code) : ofKinds(t.INTEGER, code);
}

const withHoles = (cx: Context, list: Value): ReturnType<typeof itemsOf> => {
  cx.shapeOf(list.type).raise(HOLES_MATTER);
  return itemsOf(cx, list);
};

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  has(cx, subject, needle) {
    const [whole, part] = [textOf(subject), textOf(needle)];
    if (whole === "" || (whole !== undefined && part !== undefined))
      return constant(cx, part !== undefined && whole.includes(part));
    return booleanOf(cx, operation(cx, subject, "has", needle));
  },
  join: (cx, list, separator) => ofString(builtin(cx.at, "join", plainList(cx, list), plain(cx, separator))),
  times(cx, piece, count) {
    const [known, size] = [textOf(piece), integerOf(count)];
    return size === 0
      ? constant(cx, "")
      : known !== undefined && size && size > 0 && known.length * size < 20
        ? constant(cx, known.repeat(size))
        : ofString(operation(cx, piece, "*", count));
  },
  quotient: (cx, a, b) => divide(cx, "/", a, b),
  modulo: (cx, a, b) => divide(cx, "%", a, b),

  isInteger: test(({ kinds }) => kinds === t.INTEGER),
  isNotANumber: test(({ kinds }) => kinds === t.NAN),
  isForeign: test(({ kinds }) => kinds === t.FOREIGN),
  isHole: test(({ kinds }) => kinds === t.HOLE),
  hasBrand: (cx, value, brand) =>
    test((member) => (brandOf(member) ?? member.things[0]?.kind) === textOf(brand))(cx, value),
  isKnown: (cx, { type }) =>
    constant(
      cx,
      constantOf(type) !== undefined ||
        staticOf(type)?.kind === "pack" ||
        (brandOf(type) === "" && cx.shapeOf(type).keys !== undefined),
    ),
  isPrintable(cx, list) {
    const type = cx.shapeOf(list.type).typeAt(undefined);
    const isNamed =
      encodingOf(type) === "named" &&
      !(type.kinds & (t.NULLISH | t.HOLE)) &&
      type.things.every(({ kind }) => kind === "number");
    return constant(
      cx,
      isNamed ||
        t.isOnly(type, t.STRING) ||
        t.isOnly(type, t.INTEGER) ||
        (encodingOf(type) === "blank" && t.isOnly(type, t.FILLED | t.NULLISH | t.HOLE)),
    );
  },
  bare,
  isBare: (cx, { type }) => constant(cx, cx.shapeOf(type).has(BARE)),
  mayHave(cx, object, key) {
    const { fields, required, common } = cx.shapeOf(object.type);
    const name = textOf(key) as string;
    return constant(
      cx,
      fields.has(name) || required.has(name) || common?.things.some(({ kind }) => kind === "function") === true,
    );
  },
  mayBeMatch: (cx, { type }) =>
    constant(
      cx,
      t.membersOf(type).some((member) => isList(member) && cx.shapeOf(member).has(MATCH)),
    ),
  arity(cx, { type }) {
    const counts = type.things.map((thing) =>
      thing.kind === "function" ? (thing as Closure).routine.node.parameters : [],
    );
    return constant(
      cx,
      Math.max(
        ...counts.map((parameters) => (parameters.some(({ type }) => type === "Spread") ? 99 : parameters.length)),
      ),
    );
  },
  within: (cx, value, low, high) =>
    narrowed(
      cx,
      { ...value, variable: undefined },
      t.withRange(t.part(value.type, t.INTEGER), low.type.low, high.type.high),
    ),
  filled: (cx, value) => narrowed(cx, { ...value, variable: undefined }, t.part(value.type, t.FILLED)),

  hole: (cx) => unit(cx, t.ofKinds(t.HOLE)),
  item: (cx, sequence, at) =>
    dispatch(cx, sequence, (member) =>
      isList(member.type) ? readItem(cx, member, at, true) : readCharacter(cx, member, at, true),
    ),
  slot: slotOf,
  own: (cx, object, key) => readField(cx, object, key, true),
  hasOwn: (cx, object, key) => hasMember(cx, object, key, true),
  ownKeys(cx, object, mayUnroll) {
    const { keys, common } = cx.shapeOf(object.type);
    const isUnrolled = mayUnroll && keys && !common && keys.length <= MOST_UNROLLED;
    return isUnrolled
      ? packOf(
          cx,
          inListingOrder(keys).map((key) => constant(cx, key)),
        )
      : keysOf(cx, object);
  },
  exportNames: (cx, names) =>
    dispatch(cx, names, ({ type }) => {
      const keys = (staticOf(type) as Native).keys?.() ?? cx.refuse(notSupported(cx.at, "whole-namespace"));
      return packOf(
        cx,
        keys.map((key) => constant(cx, key)),
      );
    }),
  isChangedInSort: (cx, { type }) => constant(cx, cx.shapeOf(type).has(CHANGED_IN_SORT)),
  sorting(cx, list, sort, items, compare) {
    const hasChanged = watchingList(cx, list, false);
    const result = cx.call(sort, items, compare);
    if (compare.type.things.length > 0 && hasChanged()) cx.shapeOf(list.type).raise(CHANGED_IN_SORT);
    return result;
  },
  collect(cx, pack, change) {
    const { values } = staticOf(pack.type) as Pack;
    const operands = new Operands(cx);
    unroll(cx, values.length, (at) => operands.add(() => cx.call(change, values[at])));
    return createList(cx, operands.values);
  },
  freeze(cx, value) {
    for (const shape of value.type.things.filter(isShape).filter(({ brand }) => !brand)) {
      cx.frozen.add(shape);
      shape.raise(FROZEN);
    }
    return value;
  },
  removeItem: (cx, list, at) =>
    cx.options.engine.answers["list-delete"] === "copy"
      ? cx.helper("lookups.removeByCopying", list, at)
      : removeItem(cx, list, at),
  repeated: (cx, count, item) => filledList(cx, plain(cx, count), item),
  put: (cx, list, at, value) => writeItem(cx, repeatable(cx, list), at, value, true),
  keep: (cx, list, value) => append(cx, repeatable(cx, list), [[value]]),
  keepAll: (cx, list, others) => append(cx, repeatable(cx, list), [withHoles(cx, others)]),
  setItems(cx, list, others) {
    const items = withHoles(cx, others);
    cx.shapeOf(list.type).raise(SHRINKS);
    replaceItems(cx, repeatable(cx, list), (shape) => recoded(cx, items, shape.admit(undefined, items.stored)));
  },

  matches: (cx, regex, subject) => testRegex(cx, regex, subject),
  captures: (cx, regex, subject) => testRegex(cx, regex, subject, true),
  captured: (cx, group) => ofString(cx.store(variable(cx.at, DEFAULT_CAPTURES, plain(cx, group), text(cx.at, "")))),
  search: searchRegex,
  groupCount: (cx, regex) => constant(cx, groupCount(cx, regex)),
  hasNames: (cx, regex) => constant(cx, hasNames(cx, regex)),
  knownPieces: (cx, by, isNamed) =>
    packOf(
      cx,
      (textOf(by) as string)
        .split(constantOf(isNamed.type)?.[0] ? /(\$(?:[$&`']|\d\d?|<[^>]*>))/ : /(\$(?:[$&`']|\d\d?))/)
        .filter(Boolean)
        .map((piece) => constant(cx, piece)),
    ),

  isChecked: (cx) => constant(cx, cx.noteWatch() || cx.place.isGuarded),
  isWatched: (cx) => constant(cx, cx.noteWatch()),
  meetLimit: (cx, limit) => cx.watch(textOf(limit) as Limit, () => []),
  watchKey: (cx, key) => cx.watch("key", () => [plain(cx, key), integer(cx.at, -1)]),
  watchUrl: (cx, url) => cx.watch("url", () => [plain(cx, url)]),
  expectAscii: (cx, value, where) => expectAscii(cx, value, where && "ends"),
  fail: (cx, kind, message) => raise(cx, textOf(kind) as string, message),
  refuse: (cx, feature) => cx.refuse(notSupported(cx.at, textOf(feature) as Feature)),

  isUnset: (cx, found) =>
    booleanOf(cx, isMissing(cx, { ...found, code: itemOf(cx, plain(cx, found), 0), isLoose: true })),
  foreignText: (cx, value) => ofString(builtin(cx.at, "str", plain(cx, value))),
  asForeign: (cx, value) => ofKinds(t.FOREIGN, isList(value.type) ? plainList(cx, value) : plain(cx, value)),
};

/** Only what the build can prove counts, so the condition leaves no code. */
function surely(cx: Context, { args: [condition] }: ast.Call): Value {
  const [from, mark] = [cx.out.length, cx.flow.mark];
  const { test: outcome } = cx.condition(condition);
  cx.out.length = from;
  cx.flow.undo(mark);
  return constant(cx, outcome === true);
}

function branded(cx: Context, { args: [brand, fields] }: ast.Call): Value {
  const { entries } = fields as ast.DictionaryLiteral;
  const values = valuesOf(
    cx,
    entries.map(({ value }) => value),
  );
  return createRecord(
    cx,
    new Map(entries.map(({ key }, at) => [literalKey(key) as string, values[at]])),
    literalKey(brand) as string,
  );
}

export function intrinsic(cx: Context, name: string): Value {
  const fields: Pick<Native, "name" | "call" | "callSyntax"> = {
    name,
    call: ({ values }) =>
      Object.hasOwn(INTRINSICS, name) || !BUILTINS.has(name)
        ? (INTRINSICS[name](cx, ...values) ?? nothing(cx))
        : callBuiltin(cx, name, values),
    callSyntax: (node) => (name === "surely" ? surely(cx, node) : name === "branded" ? branded(cx, node) : undefined),
  };
  return staticValue(
    cx,
    cx.intern(`intrinsic ${name}`, () => cx.known("native", fields)),
  );
}
