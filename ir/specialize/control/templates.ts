/** Template literals. An `html` one treats each substitution as its place in the HTML needs. */
import { unsafeMarkup } from "../../../grammar/diagnostics/markup.js";
import type { Slot } from "../../../grammar/html/slot.js";
import { readTemplate } from "../../../grammar/html/slots.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { escaped } from "../../lower/literals.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, isWide, textOf } from "../values/constants.js";
import { joinedFrom, markupOf } from "../values/markup.js";
import { inOrder } from "../values/order.js";
import { requestText } from "../values/request.js";
import { concatenate, toText } from "../values/text.js";
import { isCallOf } from "../values/variables.js";
import { either } from "./branches.js";

const ESCAPERS = { text: "inText", attribute: "inAttribute", comment: "inComment", url: "inUrl" } as const;

/** Words that change how the rest of a tag, or what follows it, is read. */
const POTENT_WORD = /\b(?:script|style|base|link|meta|object|embed|iframe|animate|set)\b/i;

/** A whole attribute that ends where it seems to, and does not change what the tag's other values mean. */
const INERT_ATTRIBUTE = /(?<=^|\s)(?!(?:rel|http-equiv)=)[\w-]+=(["'])[^"'<>=]*\1(?=\s|$)/gi;

/** Whether the program's own text can stand there as it is. */
function fitsAsItIs(text: string, { place, attribute }: Slot): boolean {
  if (place === "style" && !attribute) return !text.includes("<");
  if (place === "tag") {
    const words = text.replace(INERT_ATTRIBUTE, "");
    return /^[\w\s-]*$/.test(words) && !POTENT_WORD.test(words);
  }
  return !/[<>&"'`\\]/.test(text) && !(place === "comment" && text.includes("-"));
}

export const isRaw = (cx: Context, node: ast.Expression): boolean => isCallOf(cx, node, "html.raw");

/** The text for a value in its place, or a refusal. */
export function placed(cx: Context, value: Value, slot: Slot): Value {
  const { place } = slot;
  const { kinds, things } = value.type;
  const isCode = place === "script" || place === "script-text";
  if (!(kinds & (t.STRING | t.FOREIGN)) && things.every(isWide))
    return isCode || !(kinds & t.NULLISH) ? toText(cx, value) : cx.helper("markup.inText", value);
  const known = textOf(value);
  if (known !== undefined && fitsAsItIs(known, slot)) return value;
  if (known !== undefined && (place === "text" || place === "attribute")) return constant(cx, escaped(known));
  if (place === "text" || place === "attribute" || place === "comment" || place === "url")
    return cx.helper(`markup.${ESCAPERS[place]}`, value);
  return cx.refuse(unsafeMarkup(cx.at, place));
}

export function substitute(
  cx: Context,
  source: ast.Expression,
  slot: Slot,
  convert = (value: Value): Value => value,
): Value {
  const node = unwrap(source);
  if (node.type === "Conditional")
    return either(
      cx,
      cx.condition(node.test),
      () => substitute(cx, node.consequent, slot, convert),
      () => substitute(cx, node.alternate, slot, convert),
    );
  const value = requestText(cx, cx.value(node));
  if (isRaw(cx, node)) return toText(cx, value);
  if (slot.place === "script" && isCallOf(cx, node, "JSON.stringify"))
    return cx.helper(slot.attribute ? "markup.inAttribute" : "markup.inScript", value);
  return cx.on(node, () => placed(cx, convert(value), slot));
}

export function joinParts(
  cx: Context,
  texts: readonly string[],
  substitutions: readonly ast.Expression[],
  convert: (node: ast.Expression, at: number) => Value,
): Value {
  const steps = texts.flatMap((text, at) => {
    const node = substitutions[at];
    const literal = (): Value => constant(cx, text);
    return node ? [literal, () => cx.on(node, () => convert(node, at))] : [literal];
  });
  return concatenate(cx, inOrder(cx, steps));
}

export function templateLiteral(cx: Context, template: ast.TemplateLiteral): Value {
  const { substitutions, html } = template;
  const written = template.texts.map(({ value }) => value);
  if (html) {
    const { texts, slots, isClosed } = cx.remember("template", () => readTemplate(written));
    if (!isClosed) cx.refuse(unsafeMarkup(template, "open"));
    return markupOf(
      cx,
      joinParts(cx, texts, substitutions, (node, at) => substitute(cx, node, slots[at])),
    );
  }
  const parts = written.map(t.ofText);
  const text = joinParts(cx, written, substitutions, (node) => {
    const value = cx.value(node);
    parts.push(value.type);
    return toText(cx, value);
  });
  // The library writes a template to get plain text.
  return cx.inLibrary ? text : joinedFrom(cx, parts, text);
}
