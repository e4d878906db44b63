/** The attributes of an element, as text. */

import { unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { BOOLEAN_ATTRIBUTE, hyphenated, UNITLESS_PROPERTY, WORDED_ATTRIBUTE } from "../../../grammar/html/jsx-names.js";
import { placeInAttribute, type Tag } from "../../../grammar/html/places.js";
import type * as ast from "../../../grammar/js/ast.js";
import { literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { escaped } from "../../lower/literals.js";
import { dispatch, either, truthOf } from "../control/branches.js";
import { isCallable } from "../control/expansion.js";
import { isRaw, joinParts, placed, substitute } from "../control/templates.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { brandOf, constant, textOf } from "../values/constants.js";
import { repeatable } from "../values/encoding.js";
import { inOrder } from "../values/order.js";
import { field } from "../values/records.js";
import { requestText } from "../values/request.js";
import { concatenate, toText } from "../values/text.js";
import { evaluate, isWritten, type Source } from "./props.js";

const around = (cx: Context, before: string, value: Value, after: string): Value =>
  concatenate(cx, [constant(cx, before), value, constant(cx, after)]);

/** Each outcome of `?:` by itself, so that literals stay literals. */
function byOutcome(cx: Context, source: Source, convert: (outcome: Source) => Value): Value {
  const node = isWritten(source) && unwrap(source);
  if (!node) return convert(source);
  if (node.type !== "Conditional") return cx.on(node, () => convert(node));
  const outcome = (each: ast.Expression) => (): Value => byOutcome(cx, each, convert);
  return either(cx, cx.condition(node.test), outcome(node.consequent), outcome(node.alternate));
}

function declaration(cx: Context, property: string, source: Source): Value {
  if (isWritten(source) && isRaw(cx, source))
    return around(cx, `${property}:`, cx.helper("markup.inAttribute", cx.value(source)), ";");
  if (isWritten(source) && source.type === "TemplateLiteral" && !source.html)
    return around(cx, `${property}:`, ofTemplate(cx, { tagName: "", attrs: [] }, "style", source), ";");
  return dispatch(cx, evaluate(cx, source), (value) => {
    const known = textOf(value);
    if (t.isOnly(value.type, t.NULLISH | t.BOOLEAN | t.EMPTY)) return constant(cx, "");
    const text =
      known === undefined ? placed(cx, value, { place: "style", attribute: "style" }) : constant(cx, escaped(known));
    const hasUnit = !(value.type.kinds & t.STRING) && !UNITLESS_PROPERTY.test(property);
    return around(cx, `${property}:`, text, hasUnit ? "px;" : ";");
  });
}

function styleOf(cx: Context, entries: [name: string | null, Source][]): Value {
  const steps = entries.map(([name, value]) => (): Value => {
    if (name === null || !/^[\w-]+$/.test(name))
      cx.refuse(unsupportedFeature(cx.at, "a style whose properties are computed", "Name each property."));
    return byOutcome(cx, value, (outcome) => declaration(cx, hyphenated(name), outcome));
  });
  return concatenate(cx, inOrder(cx, steps));
}

function ofValue(cx: Context, tag: Tag, name: string, given: Value): Value {
  const value = requestText(cx, given);
  const [nothing, bare] = [() => constant(cx, ""), () => constant(cx, ` ${name}`)];
  if (isCallable(value))
    cx.refuse(unsupportedFeature(cx.at, "a function as an attribute", "Write the browser's code as a string."));
  if (BOOLEAN_ATTRIBUTE.test(name)) return either(cx, truthOf(cx, value), bare, nothing);
  const key = name.toLowerCase();
  return dispatch(cx, value, (member) => {
    if (member.type.kinds & t.NULLISH) return nothing();
    if (member.type.kinds & t.BOOLEAN && !WORDED_ATTRIBUTE.test(name))
      return either(cx, truthOf(cx, member), bare, nothing);
    const properties = key === "style" && brandOf(member.type) === "" && cx.shapeOf(member.type).keys;
    if (properties) {
      const style = repeatable(cx, member);
      return around(
        cx,
        ' style="',
        styleOf(
          cx,
          properties.map((each) => [each, field(cx, style, each)]),
        ),
        '"',
      );
    }
    const known = textOf(member);
    const text =
      known === undefined
        ? placed(cx, member, { place: placeInAttribute(tag, key, ["", ""], 0), attribute: key })
        : constant(cx, escaped(known));
    return around(cx, ` ${name}="`, text, '"');
  });
}

/** The text of a value that is written as a template, whose fixed parts tell the place of the rest. */
function ofTemplate(cx: Context, tag: Tag, name: string, { texts, substitutions }: ast.TemplateLiteral): Value {
  const pieces = texts.map(({ value }) => value);
  return joinParts(cx, pieces.map(escaped), substitutions, (node, at) =>
    substitute(cx, node, { place: placeInAttribute(tag, name, pieces, at), attribute: name }, (value) =>
      value.type.kinds & t.NULLISH || value.type.things.length > 0 ? toText(cx, value) : value,
    ),
  );
}

/** With the space before it, or nothing where the value leaves it out. */
export const attributeText = (cx: Context, tag: Tag, name: string, source: Source): Value =>
  byOutcome(cx, source, (node) => {
    const quoted = (text: Value): Value => around(cx, ` ${name}="`, text, '"');
    if (!isWritten(node) || BOOLEAN_ATTRIBUTE.test(name)) return ofValue(cx, tag, name, evaluate(cx, node));
    if (isRaw(cx, node)) return quoted(cx.helper("markup.inAttribute", cx.value(node)));
    if (node.type === "TemplateLiteral" && !node.html) return quoted(ofTemplate(cx, tag, name.toLowerCase(), node));
    if (node.type === "DictionaryLiteral" && name === "style")
      return quoted(
        styleOf(
          cx,
          node.entries.map(({ key, value }) => [literalKey(key), value]),
        ),
      );
    return ofValue(cx, tag, name, cx.value(node));
  });
