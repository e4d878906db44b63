/** JSX as a value, which is markup. */
import { notSupported, typeConflict } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { escaped } from "../../lower/literals.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import { expectPage } from "../host/output.js";
import { brandOf, constant, textOf } from "../values/constants.js";
import { markupOf } from "../values/markup.js";
import { inOrder } from "../values/order.js";
import { requestText } from "../values/request.js";
import { concatenate } from "../values/text.js";
import { callComponent, childrenProp, componentOf } from "./components.js";
import { deferredOf } from "./deferred.js";
import { type Part, partsOf } from "./elements.js";
import { childrenOf, evaluate, type Source } from "./props.js";

const joined = (cx: Context, parts: Part[]): Value =>
  concatenate(
    cx,
    inOrder(
      cx,
      parts.map((part) => (typeof part === "function" ? part : () => childText(cx, evaluate(cx, part)))),
    ),
  );

/** The HTML for a value that stands between tags. */
export function childText(cx: Context, value: Value): Value {
  const known = textOf(value);
  if (known !== undefined) return constant(cx, escaped(known));
  if (brandOf(value.type) === "")
    cx.refuse(
      typeConflict(cx.at, "An object cannot stand between tags", "Write one of its values, or `JSON.stringify(…)`."),
    );
  return deferredOf(value)?.((children) => joined(cx, children)) ?? cx.helper("markup.asChild", requestText(cx, value));
}

/** The children of a component, made before it is called. */
export const madeChildren = (cx: Context, children: Source[]): Value | undefined =>
  childrenProp(
    cx,
    children.map((child) => () => {
      const value = evaluate(cx, child);
      return deferredOf(value) ? markupOf(cx, childText(cx, value)) : value;
    }),
  );

export function valueOfElement(cx: Context, node: ast.JsxElement): Value {
  if (node.name === "esi:include") {
    expectPage(cx);
    cx.refuse(notSupported(cx.at, "stored-fragment"));
  }
  if (!node.component) return markupOf(cx, joined(cx, partsOf(cx, node)));
  const component = componentOf(cx, node);
  return markupOf(cx, childText(cx, callComponent(cx, component, madeChildren(cx, childrenOf(cx, node)))));
}
