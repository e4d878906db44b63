/** Markup: text that is not escaped again. It is held in an object, so that a union can tell it from other text. */
import { readTemplate } from "../../../grammar/html/slots.js";
import { dispatch } from "../control/branches.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { brandOf, constantOf, typed } from "./constants.js";
import { createRecord, field } from "./records.js";

export const isMarkup = (type: t.Type): boolean => brandOf(type) === "Markup";

/** `text` is a string. */
export const markupOf = (cx: Context, text: Value): Value =>
  createRecord(cx, new Map([[t.MARKUP_KEY, text]]), "Markup");

function textIn(cx: Context, markup: Value): Value {
  const { code, type } = markup;
  // Most markup is printed where it is made, and then needs no object.
  return code.type === "Dictionary"
    ? typed(cx.shapeOf(type).typeAt(t.MARKUP_KEY), code.entries[0].value)
    : field(cx, markup, t.MARKUP_KEY);
}

/** The value, with markup as its text. */
export const withoutMarkup = (cx: Context, value: Value): Value =>
  t.holdsMarkup(value.type) ? dispatch(cx, value, (each) => (isMarkup(each.type) ? textIn(cx, each) : each)) : value;

/** A constant that leaves a tag or a script open would put the markup after it in a place that it was not escaped for. */
function isFinished(type: t.Type): boolean {
  const known = constantOf(type);
  return known !== undefined && readTemplate([String(known[0])]).isClosed;
}

/** Whether it holds nothing but markup, numbers and the program's own text. */
const isTrusted = (type: t.Type): boolean =>
  t
    .membersOf(type)
    .every((member) => isMarkup(member) || isFinished(member) || t.isOnly(member, t.INTEGER | t.BOOLEAN | t.HOLE));

/** `text`, which is made of parts of these types: as markup if some are, and none could be a visitor's text. */
export const joinedFrom = (cx: Context, parts: readonly t.Type[], text: Value): Value =>
  parts.some(t.holdsMarkup) && parts.every(isTrusted) ? markupOf(cx, text) : text;
