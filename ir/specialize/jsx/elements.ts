/** An element of HTML, as a row of parts. */
import { misplaced } from "../../../grammar/diagnostics/compile.js";
import { unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import { unsafeMarkup } from "../../../grammar/diagnostics/markup.js";
import { attributeName, VOID_ELEMENT } from "../../../grammar/html/jsx-names.js";
import type { Tag } from "../../../grammar/html/places.js";
import { readTemplate } from "../../../grammar/html/slots.js";
import type * as ast from "../../../grammar/js/ast.js";
import { stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { joinParts, substitute } from "../control/templates.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, textOf } from "../values/constants.js";
import { getMember } from "../values/members.js";
import { toText } from "../values/text.js";
import { attributeText } from "./attributes.js";
import { childrenOf, evaluate, isWritten, propsOf, type Source } from "./props.js";

/** A child, or a step that gives finished HTML. */
export type Part = Source | (() => Value);

const RAW_CONTENT = "dangerouslySetInnerHTML";

const knownText = (source: Source): string | undefined =>
  isWritten(source) ? stringValue(unwrap(source)) : textOf(source);

/** A script or a style holds no entities, so its fixed text goes in as it is. */
function codeOf(cx: Context, name: string, children: Source[]): Value {
  const texts = [`<${name}>`];
  const substitutions: ast.Expression[] = [];
  const addText = (text: string): void => void texts.push(`${texts.pop()}${text}`);
  const addValue = (node: ast.Expression): void => void texts.splice(substitutions.push(node), 0, "");
  for (const child of children) {
    const [known, node] = [knownText(child), isWritten(child) && unwrap(child)];
    if (known !== undefined) addText(known);
    else if (!node) cx.refuse(unsafeMarkup(cx.at, name === "script" ? name : "style"));
    else if (node.type !== "TemplateLiteral") addValue(node);
    else
      for (const [at, { value }] of node.texts.entries()) {
        addText(value);
        if (node.substitutions[at]) addValue(node.substitutions[at]);
      }
  }
  addText(`</${name}>`);
  const { slots, isClosed } = readTemplate(texts);
  if (!isClosed) cx.refuse(unsafeMarkup(cx.at, "open"));
  texts[0] = texts[0].slice(name.length + 2);
  return joinParts(cx, texts, substitutions, (node, at) => substitute(cx, node, slots[at]));
}

function rawContent(cx: Context, source: Source): Value {
  const value = getMember(cx, evaluate(cx, source), constant(cx, "__html"));
  return value.type.kinds & t.NULLISH ? cx.helper("markup.orEmpty", value) : toText(cx, value);
}

export function partsOf(cx: Context, node: ast.JsxElement): Part[] {
  const { name } = node;
  const own = childrenOf(cx, node);
  if (name === "") return own;
  if (name.startsWith("esi:"))
    cx.refuse(
      unsupportedFeature(
        node,
        `\`<${name}>\` in JSX`,
        "Only `<esi:include>` is an element. Write the rest in JavaScript.",
      ),
    );
  const props = propsOf(cx, node);
  const [given, raw] = [
    props.get("children") ?? (name === "textarea" && (props.get("value") ?? props.get("defaultValue"))),
    props.get(RAW_CONTENT),
  ];
  for (const key of ["children", RAW_CONTENT, "ref", ...(name === "textarea" ? ["value", "defaultValue"] : [])])
    props.delete(key);
  const children = own.length === 0 && given ? [given] : own;
  const attributes = [...props].map(([key, source]) => ({ key: attributeName(key), source }));
  const tagName = name.toLowerCase();
  const tag: Tag = {
    tagName,
    attrs: attributes.map(({ key, source }) => ({ name: key.toLowerCase(), value: knownText(source) ?? "" })),
  };
  const fixed = (text: string) => (): Value => constant(cx, text);
  const opening = [
    fixed(`<${name}`),
    ...attributes.map(
      ({ key, source }) =>
        () =>
          attributeText(cx, tag, key, source),
    ),
    fixed(">"),
  ];
  const isVoid = VOID_ELEMENT.test(tagName);
  if (children.length > 0 && (isVoid || raw))
    cx.refuse(
      misplaced(node, "A child", "in an element that can have content of its own", "Move it after the element."),
    );
  if (isVoid) return opening;
  if (raw) return [...opening, () => rawContent(cx, raw), fixed(`</${name}>`)];
  if (tagName === "script" || tagName === "style") return [...opening, () => codeOf(cx, tagName, children)];
  return [...opening, ...children, fixed(`</${name}>`)];
}
