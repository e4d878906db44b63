/** Making text of values, and joining it. Markup is text that is not escaped again. */

import { typeConflict } from "../../../../grammar/diagnostics/javascript.js";
import { readTemplate } from "../../../../grammar/html/slots.js";
import { isAscii } from "../../../../grammar/source/ascii.js";
import { constantOf, isWide, textOf } from "../../core/constants.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import type { Context } from "../context.js";
import type { Value } from "../model.js";
import { constant, stable } from "../values.js";
import { requestText } from "./request.js";

/** A longer constant is joined at the edge, since it may be used again. */
const LONGEST_FOLDED = 200;

export const holdsMarkup = ({ kinds }: t.Type): boolean => (kinds & t.MARKUP) !== 0;

export const isMarkup = (type: t.Type): boolean => holdsMarkup(type) && t.isOnly(type, t.MARKUP);

/** `text` is a string. */
export function markupOf(cx: Context, given: Value): Value {
  const text = stable(cx, given);
  return { ...cx.compute({ name: "markup" }, [text], t.ofKinds(t.MARKUP)), form: { kind: "markup", text } };
}

const textIn = (cx: Context, markup: Value): Value =>
  markup.form?.kind === "markup" ? markup.form.text : cx.compute({ name: "text" }, [markup], t.ofKinds(t.STRING));

/** The value, with markup as its text. */
export const withoutMarkup = (cx: Context, value: Value): Value =>
  holdsMarkup(value.type) ? dispatch(cx, value, (each) => (isMarkup(each.type) ? textIn(cx, each) : each)) : value;

/** The value, with all that stands for a string as that string. */
export const asText = (cx: Context, value: Value): Value => withoutMarkup(cx, requestText(cx, value));

/** `String(value)`. */
export function toText(cx: Context, given: Value): Value {
  const value = asText(cx, given);
  const { type, form, binding } = value;
  if (t.isOnly(type, t.STRING)) return value;
  const known = constantOf(type);
  if (known) return constant(cx, String(known[0]));
  if (t.isOnly(type, t.FOREIGN)) return cx.compute({ name: "text" }, [value], t.ofKinds(t.STRING));
  if (form?.kind === "lookup" && binding?.name === "" && t.isOnly(type, t.FILLED | t.UNDEFINED))
    return cx.compute({ name: "orElse", when: "undefined" }, [value, constant(cx, "undefined")], t.ofKinds(t.FILLED));
  const isNamed = !t.isOnly(type, t.BOOLEAN) && !(type.kinds & (t.STRING | t.FOREIGN)) && type.things.every(isWide);
  return isNamed ? cx.compute({ name: "text" }, [value], t.ofKinds(t.FILLED)) : helper(cx, "conversions.toText", value);
}

export function concatenate(cx: Context, given: readonly Value[]): Value {
  const strings = given.filter(({ type }) => type.kinds !== t.EMPTY);
  if (strings.length <= 1) return strings[0] ?? constant(cx, "");
  const known = strings.map(textOf);
  // Unlike `join`, this copies nothing, so a text that grows a line at a time takes linear time.
  const text = known.includes(undefined) ? undefined : known.reduce((left, right) => `${left}${right}`, "");
  if (text !== undefined && (text.length <= LONGEST_FOLDED || strings.every(({ binding }) => !binding)))
    return constant(cx, text);
  const kinds = strings.some(({ type }) => type.kinds === t.FILLED) ? t.FILLED : t.STRING;
  return cx.compute({ name: "concat" }, strings, text === undefined ? t.ofKinds(kinds) : t.ofText(text));
}

/** A constant that leaves a tag or a script open would put the markup after it in a place that it was not escaped for. */
function isFinished(type: t.Type): boolean {
  const known = constantOf(type);
  return known !== undefined && readTemplate([String(known[0])]).isClosed;
}

/** Whether it holds nothing but markup, numbers and the program's own text. */
const isTrusted = (type: t.Type): boolean =>
  t
    .membersOf(type)
    .every((member) => t.isOnly(member, t.MARKUP | t.INTEGER | t.BOOLEAN | t.HOLE) || isFinished(member));

/** `text`, which is made of parts of these types: as markup if some are, and none could be a visitor's text. */
export const joinedFrom = (cx: Context, parts: readonly t.Type[], text: Value): Value =>
  parts.some(holdsMarkup) && parts.every(isTrusted) ? markupOf(cx, text) : text;

/** For an operation that counts or changes bytes, which is JavaScript's only for ASCII. */
export function expectAscii(cx: Context, value: Value, what: "ascii" | "ends" = "ascii"): Value {
  if (!isAscii(textOf(value) ?? "\x80")) cx.probe(what, value);
  return value;
}

export function refuseForeign(cx: Context, ...values: Value[]): void {
  if (values.some(({ type }) => type.kinds & t.FOREIGN))
    cx.refuse(
      typeConflict(
        cx.at,
        "Nothing is known of this value's type, since it comes from outside the javascript dialect",
        "Convert it with `String(…)` or `Number(…)`, or give it a type with `as` in a `.ts` file.",
      ),
    );
}
