/** Going through a list, a string or a collection. */

import { variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { createFrame } from "../core/frames.js";
import type { Label, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { HOLES_MATTER } from "../types/shape.js";
import { compare } from "../values/comparisons.js";
import { brandOf, holdsCollection, isList, nothing, staticOf, staticValue, typed, unit } from "../values/constants.js";
import { encodingOf, plain, settled } from "../values/encoding.js";
import { itemCode, lengthOf, lookedUp, plainList, readItem, watchingList } from "../values/lists.js";
import { withoutMarkup } from "../values/markup.js";
import { deeper, dispatch, either, ifElse, jump, labelled } from "./branches.js";
import { expecting } from "./failures.js";
import { ifItFits, repeat, repeatOpenly } from "./repeat.js";

/** Gets an item, the end of the loop, and a way to make the loop's own item stand for a variable. */
export type Visit = (item: Value, end: Label, nameItem?: (name: string) => void) => void;

/** As a list's methods go through it: with its gaps, and no further than its length at the start. */
export type Manner = "values" | "slots";

/** An item as it is stored, so a gap stays one. */
const slotIn = (cx: Context, stored: t.Type, code: () => ir.Expression): Value =>
  !(stored.kinds & t.HOLE)
    ? lookedUp(cx, stored, code, true)
    : encodingOf(stored) === "none"
      ? unit(cx, stored)
      : typed(stored, code());

/** An item that may be a gap, which is there. */
export function slotOf(cx: Context, list: Value, index: Value): Value {
  const shape = cx.shapeOf(list.type);
  shape.raise(HOLES_MATTER);
  return slotIn(cx, shape.typeAt(undefined), () => itemCode(cx, list, index));
}

/** What has been taken off the end of a list is a gap. */
const slotOrGap = (cx: Context, list: Value, index: Value): Value =>
  either(
    cx,
    compare(cx, "<", index, lengthOf(cx, list)),
    () => slotOf(cx, list, index),
    () => unit(cx, t.ofKinds(t.HOLE)),
  );

/** ESI may or may not show a loop the changes to its list, so such a loop goes by index. */
function byIndex(cx: Context, source: Value, manner: Manner, visit: Visit): void {
  const list = source.variable?.source.assignments.length === 0 ? source : settled(cx, source);
  const first = settled(cx, lengthOf(cx, list));
  repeatOpenly(cx, plain(cx, first), (end, round, checkLimit) => {
    const index = typed(t.ofRange(0, 2 ** 31), round);
    ifElse(cx, compare(cx, ">=", index, manner === "slots" ? first : lengthOf(cx, list)), () => jump(cx, end));
    if (manner === "values") checkLimit();
    visit(settled(cx, manner === "slots" ? slotOrGap(cx, list, index) : readItem(cx, list, index, true)), end);
  });
}

export function iterateList(cx: Context, list: Value, manner: Manner, visit: Visit): void {
  const shape = cx.shapeOf(list.type);
  if (manner === "slots") shape.raise(HOLES_MATTER);
  const stored = shape.typeAt(undefined);
  const hasChanged = watchingList(cx, list, false);
  const directly = (): void => {
    const own = cx.temporary();
    let item = own;
    repeat(cx, { collection: plainList(cx, list), item: () => item, mayRunOut: true }, (end) => {
      const code = (): ir.Expression => variable(cx.at, own);
      const value = manner === "slots" ? slotIn(cx, stored, code) : lookedUp(cx, stored, code, true);
      item = own;
      visit(value, end, (name) => {
        item = name;
      });
    });
  };
  ifItFits(cx, directly, hasChanged, () => byIndex(cx, list, manner, visit));
}

/** Each round is made by itself, with variables of its own. */
export function unroll(cx: Context, count: number, round: (at: number, end: Label) => void): void {
  const { frame } = cx.place;
  labelled(cx, (end) =>
    deeper(cx, () => {
      for (let at = 0; at < count; at++)
        cx.within({ frame: cx.remember(`round ${at}`, () => createFrame(frame, frame.unit)) }, () => round(at, end));
    }),
  );
}

/** The library goes through a collection, and calls back for each item. */
export function iterateCollection(
  cx: Context,
  collection: Value,
  visit: Visit,
  way: "each" | "eachKey" = "each",
): void {
  const { place, node, at } = cx;
  labelled(cx, (end) => {
    const visitor = cx.remember("visitor", () =>
      cx.known("native", { name: "visit", call: (_: { values: Value[] }) => nothing(cx) }),
    );
    visitor.call = ({ values: [item] }) => {
      const { region, depth } = cx.place;
      const [inner, innerAt] = [cx.node, cx.at];
      [cx.node, cx.at] = [node, at];
      cx.within({ ...place, region, depth }, () => visit(item, end));
      [cx.node, cx.at] = [inner, innerAt];
      return nothing(cx);
    };
    cx.helper(`iterators.${way}`, collection, staticValue(cx, visitor));
  });
}

const isIterable = (member: t.Type): boolean =>
  (member.kinds & (t.STRING | t.FOREIGN)) !== 0 ||
  /^(?:list|pack)$/.test(member.things[0]?.kind) ||
  !/^(?:|Error)$/.test(brandOf(member) ?? "");

/** Each member of a union gets a loop of its own. */
function iterateMembers(cx: Context, subject: Value, visit: Visit): void {
  dispatch(cx, subject, (member) => {
    iterate(cx, member, visit);
    return nothing(cx);
  });
}

/** One loop over a copy serves all the members, unless its body may change the original. */
function iterateMix(cx: Context, subject: Value, visit: Visit): void {
  let changes = cx.counts.changes;
  const overCopy = (): void => {
    const copy = cx.helper("lookups.asList", subject);
    changes = cx.counts.changes;
    iterateList(cx, copy, "values", visit);
  };
  ifItFits(
    cx,
    overCopy,
    () => changes !== cx.counts.changes,
    () => iterateMembers(cx, subject, visit),
    "mix",
  );
}

export function iterate(cx: Context, source: Value, visit: Visit): void {
  const subject = expecting(cx, withoutMarkup(cx, source), isIterable, {
    message: () => "The value is not iterable",
    isExact: false,
  });
  const { type } = subject;
  const pack = staticOf(type);
  if (pack?.kind === "pack") return unroll(cx, pack.values.length, (at, end) => visit(pack.values[at], end));
  if (type.things.some(({ kind }) => kind === "pack")) return iterateMembers(cx, subject, visit);
  if (brandOf(type)) return iterateCollection(cx, subject, visit);
  if (holdsCollection(type)) return (cx.inLibrary ? iterateMembers : iterateMix)(cx, subject, visit);
  if (type.kinds === t.FOREIGN && type.things.length === 0) {
    const item = cx.temporary();
    return repeat(cx, { collection: plain(cx, subject), item: () => item, mayRunOut: true }, (end) =>
      visit(typed(type, variable(cx.at, item)), end),
    );
  }
  iterateList(cx, isList(type) ? subject : cx.helper("lookups.asList", subject), "values", visit);
}
