/** Values in the places of an `html` template, and the attributes of JSX. */

import { unsupportedFeature } from "../../../../grammar/diagnostics/javascript.js";
import { unsafeMarkup } from "../../../../grammar/diagnostics/markup.js";
import { escaped } from "../../../../grammar/html/escape.js";
import {
  attributeName,
  BOOLEAN_ATTRIBUTE,
  contentProps,
  hyphenated,
  RAW_CONTENT,
  UNITLESS_PROPERTY,
  WORDED_ATTRIBUTE,
} from "../../../../grammar/html/jsx-names.js";
import type { Tag } from "../../../../grammar/html/places.js";
import { fitsAsItIs, placeInAttribute } from "../../../../grammar/html/places.js";
import type { Slot } from "../../../../grammar/html/slot.js";
import { isWide, textOf } from "../../core/constants.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { dispatch, either } from "../branches.js";
import { helper } from "../calls.js";
import { truthOf } from "../conditions.js";
import type { Context } from "../context.js";
import type { Value } from "../model.js";
import { entriesOf } from "../records.js";
import { constant, isCallable } from "../values.js";
import { requestText } from "./request.js";
import { concatenate, toText } from "./text.js";

const ESCAPERS = { text: "inText", attribute: "inAttribute", comment: "inComment", url: "inUrl" } as const;

/** The text for a value in its place, or a refusal. */
function placed(cx: Context, value: Value, slot: Slot): Value {
  const { place } = slot;
  const { kinds, things } = value.type;
  const isCode = place === "script" || place === "script-text";
  if (!(kinds & (t.STRING | t.MARKUP | t.FOREIGN)) && things.every(isWide))
    return isCode || !(kinds & t.NULLISH) ? toText(cx, value) : helper(cx, "markup.inText", value);
  const known = textOf(value);
  if (known !== undefined && fitsAsItIs(known, slot)) return value;
  if (known !== undefined && (place === "text" || place === "attribute")) return constant(cx, escaped(known));
  if (place === "text" || place === "attribute" || place === "comment" || place === "url")
    return helper(cx, `markup.${ESCAPERS[place]}`, value);
  return cx.refuse(unsafeMarkup(cx.at, place));
}

export function substitution(
  cx: Context,
  given: Value,
  { slot, written, isStringified }: Extract<source.Operation, { name: "placed" }>,
): Value {
  const value = requestText(cx, given);
  if (written === "raw") return toText(cx, value);
  if (written === "json") return helper(cx, slot.attribute ? "markup.inAttribute" : "markup.inScript", value);
  const isConverted = isStringified && (value.type.kinds & (t.NULLISH | t.MARKUP) || value.type.things.length > 0);
  return placed(cx, isConverted ? toText(cx, value) : value, slot);
}

const around = (cx: Context, before: string, value: Value, end: string): Value =>
  concatenate(cx, [constant(cx, before), value, constant(cx, end)]);

function inAttribute(cx: Context, value: Value, slot: Slot): Value {
  const known = textOf(value);
  return known === undefined ? placed(cx, value, slot) : constant(cx, escaped(known));
}

export const styleDeclaration = (cx: Context, property: string, given: Value): Value =>
  dispatch(cx, given, (value) => {
    if (t.isOnly(value.type, t.NULLISH | t.BOOLEAN | t.EMPTY)) return constant(cx, "");
    const hasUnit = !(value.type.kinds & t.STRING) && !UNITLESS_PROPERTY.test(property);
    return around(
      cx,
      `${property}:`,
      inAttribute(cx, value, { place: "style", attribute: "style" }),
      hasUnit ? "px;" : ";",
    );
  });

function styleOf(cx: Context, properties: ReadonlyMap<string, Value>): Value {
  if (![...properties.keys()].every((name) => /^[\w-]+$/.test(name)))
    cx.refuse(unsupportedFeature(cx.at, "a style whose properties are computed", "Name each property."));
  return concatenate(
    cx,
    [...properties].map(([name, value]) => styleDeclaration(cx, hyphenated(name), value)),
  );
}

/** With the space before it, or nothing where the value leaves it out. */
export function attributeText(cx: Context, tag: Tag, name: string, given: Value): Value {
  const value = requestText(cx, given);
  const byTruth = (each: Value): Value =>
    either(
      cx,
      truthOf(cx, each),
      () => constant(cx, ` ${name}`),
      () => constant(cx, ""),
    );
  if (isCallable(value))
    cx.refuse(unsupportedFeature(cx.at, "a function as an attribute", "Write the browser's code as a string."));
  if (BOOLEAN_ATTRIBUTE.test(name)) return byTruth(value);
  const attribute = name.toLowerCase();
  return dispatch(cx, value, (member) => {
    if (member.type.kinds & t.NULLISH) return constant(cx, "");
    if (member.type.kinds & t.BOOLEAN && !WORDED_ATTRIBUTE.test(name)) return byTruth(member);
    const properties = attribute === "style" && entriesOf(cx, member);
    const slot = { place: placeInAttribute(tag, attribute, ["", ""], 0), attribute };
    return around(cx, ` ${name}="`, properties ? styleOf(cx, properties) : inAttribute(cx, member, slot), '"');
  });
}

export function propsOf(cx: Context, props: Value): Map<string, Value> {
  const entries = entriesOf(cx, props);
  if (!entries || ![...entries.keys()].every((key) => /^[A-Za-z_$][\w$:.-]*$/.test(key)))
    cx.refuse(unsupportedFeature(cx.at, "spreading an object whose keys vary or are no names", "Name each attribute."));
  return new Map([...entries].filter(([key]) => key !== "key"));
}

export function attributesText(cx: Context, element: string, props: Value): Value {
  const others = [...contentProps(element), RAW_CONTENT, "ref"];
  const attributes = [...propsOf(cx, props)].flatMap(([key, value]) =>
    others.includes(key) ? [] : { name: attributeName(key), value },
  );
  const tag: Tag = {
    tagName: element.toLowerCase(),
    attrs: attributes.map(({ name, value }) => ({ name: name.toLowerCase(), value: textOf(value) ?? "" })),
  };
  return concatenate(
    cx,
    attributes.map(({ name, value }) => attributeText(cx, tag, name, value)),
  );
}
