/** What an element's attributes and children are, before anything is made of them. */
import { unsupportedFeature } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { spanOf } from "../../../grammar/source/span.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import { brandOf, constant } from "../values/constants.js";
import { repeatable, settled } from "../values/encoding.js";
import { field } from "../values/records.js";

/** As it is written, or already as a value. */
export type Source = ast.Expression | Value;

export const isWritten = (source: Source): source is ast.Expression => typeof source.type === "string";

export const evaluate = (cx: Context, source: Source): Value => (isWritten(source) ? cx.value(source) : source);

function sourceOf(cx: Context, { value }: ast.JsxAttribute): Source {
  if (!value) return constant(cx, true);
  if (value.type === "JsxText") return constant(cx, value.value);
  return value.expression ?? cx.refuse(unsupportedFeature(value, "empty braces as a value", "Put a value in them."));
}

function spreadOf(cx: Context, node: ast.Spread): [string, Value][] {
  const object = repeatable(cx, cx.value(node.operand));
  const keys = brandOf(object.type) === "" ? cx.shapeOf(object.type).keys : undefined;
  if (!keys?.every((key) => /^[A-Za-z_$][\w$:.-]*$/.test(key)))
    cx.refuse(
      unsupportedFeature(spanOf(node), "spreading an object whose keys vary or are no names", "Name each attribute."),
    );
  return keys.map((key) => [key, settled(cx, field(cx, object, key))]);
}

/** A later attribute replaces an earlier one. Where that can happen, all are evaluated now, in order. */
export function propsOf(cx: Context, { attributes }: ast.JsxElement): Map<string, Source> {
  const names = new Set(attributes.flatMap((each) => (each.type === "Spread" ? [] : each.name)));
  const props = new Map<string, Source>();
  for (const each of attributes) {
    if (each.type === "Spread") for (const [name, value] of spreadOf(cx, each)) props.set(name, value);
    else {
      const source = sourceOf(cx, each);
      props.set(each.name, names.size === attributes.length ? source : settled(cx, evaluate(cx, source)));
    }
  }
  props.delete("key");
  return props;
}

/** Without comments, and the white space that is only layout. */
export const childrenOf = (cx: Context, { children }: ast.JsxElement): Source[] =>
  (children ?? []).flatMap((child): Source | [] => {
    if (child.type === "JsxText") return child.value ? constant(cx, child.value) : [];
    return child.type === "JsxValue" ? (child.expression ?? []) : child;
  });
