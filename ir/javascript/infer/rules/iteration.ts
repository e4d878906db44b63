/** Going through a list, a string or a collection. */

import type * as core from "../../core/nodes.js";
import { brandOf, isList, mayBeList } from "../../core/shape.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { dispatch, ifItFits, labelled } from "../branches.js";
import { callback, helper } from "../calls.js";
import type { Context } from "../context.js";
import { expecting, roughly } from "../failures.js";
import { itemType, watchingHeap, watchingList, withHoles, withoutHoles } from "../lists.js";
import { eachLoop, unroll } from "../loops.js";
import type { Label, Value } from "../model.js";
import { holdsCollection, NOTHING, stable, staticOf } from "../values.js";
import { define, read } from "../variables.js";
import { asText, withoutMarkup } from "./text.js";

/** Gets an item, and the end of the loop. */
export type Visit = (item: Value, end: Label) => void;

/** The library goes through it, and calls back for each item. */
const throughLibrary = (
  cx: Context,
  way: "each" | "eachKey" | "eachItem" | "eachSlot",
  collection: Value,
  visit: Visit,
): void =>
  labelled(cx, (end) =>
    helper(
      cx,
      `iterators.${way}`,
      collection,
      callback(cx, ({ values }) => visit(values[0], end)),
    ),
  );

/** With `slots`, as a list's methods go through it: with its gaps, and no further than its length at the start. */
function iterateList(cx: Context, given: Value, visit: Visit): void {
  const hasSlots = given.form?.kind === "slots";
  const list = stable(cx, { ...given, form: undefined });
  const stored = itemType(cx, hasSlots ? withHoles(cx, list) : list);
  ifItFits(
    cx,
    "list",
    () => eachLoop(cx, list, stored, hasSlots ? stored : withoutHoles(stored), visit),
    watchingList(cx, list),
    () => throughLibrary(cx, hasSlots ? "eachSlot" : "eachItem", list, visit),
  );
}

const isIterable = (member: t.Type): boolean =>
  (member.kinds & (t.STRING | t.FOREIGN)) !== 0 ||
  /^(?:list|pack)$/.test(member.things[0]?.kind) ||
  !/^(?:|Error)$/.test(brandOf(member) ?? "");

/** Each member of a union gets a loop of its own. */
function iterateMembers(cx: Context, subject: Value, visit: Visit): void {
  dispatch(cx, subject, (member) => {
    iterate(cx, member, visit);
    return NOTHING;
  });
}

/** One loop over a copy serves all the members, unless its body may change the original. */
function iterateMix(cx: Context, subject: Value, visit: Visit): void {
  let hasChanged = (): boolean => false;
  const overCopy = (): void => {
    const copy = helper(cx, "lookups.asList", subject);
    hasChanged = watchingHeap(cx);
    iterateList(cx, copy, visit);
  };
  ifItFits(
    cx,
    "mix",
    overCopy,
    () => hasChanged(),
    () => iterateMembers(cx, subject, visit),
  );
}

export const expectIterable = (cx: Context, value: Value): Value =>
  expecting(cx, withoutMarkup(cx, value), isIterable, roughly("The value is not iterable"));

export function iterate(cx: Context, given: Value, visit: Visit): void {
  const subject = stable(cx, expectIterable(cx, given));
  const { type } = subject;
  const pack = staticOf(type);
  if (pack?.kind === "pack") return unroll(cx, pack.values.length, (at, end) => visit(pack.values[at], end));
  if (type.things.some(({ kind }) => kind === "pack")) return iterateMembers(cx, subject, visit);
  if (brandOf(type)) return throughLibrary(cx, "each", subject, visit);
  if (holdsCollection(type)) return (cx.inLibrary ? iterateMembers : iterateMix)(cx, subject, visit);
  if (t.isOnly(type, t.FOREIGN)) return eachLoop(cx, subject, type, type, visit);
  iterateList(cx, isList(type) ? subject : helper(cx, "lookups.asList", subject), visit);
}

export function eachStatement(cx: Context, { label, item, over, collection, body }: core.Each<source.Operation>): void {
  const subject = read(cx, collection);
  const visit: Visit = (value, end) => {
    cx.place.frame.labels.set(label, end);
    define(cx, item, value);
    cx.run(body);
  };
  if (over === "values") iterate(cx, asText(cx, subject), visit);
  else if (mayBeList(subject.type)) throughLibrary(cx, "eachKey", subject, visit);
  else iterate(cx, helper(cx, "iterators.keysIn", subject), visit);
}
