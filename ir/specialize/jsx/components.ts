/** Calling a component. */
import type * as ast from "../../../grammar/js/ast.js";
import { expectFunction } from "../control/methods.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import { settled } from "../values/encoding.js";
import { createList } from "../values/lists.js";
import { inOrder } from "../values/order.js";
import { createRecord } from "../values/records.js";
import { evaluate, propsOf } from "./props.js";

export interface Component {
  callee: Value;
  props: Map<string, Value>;
}

export function componentOf(cx: Context, node: ast.JsxElement): Component {
  const callee = expectFunction(cx, cx.value(node.component as ast.Expression), {
    message: () => `${node.name} is not a function`,
    isExact: false,
  });
  const lasting = settled(cx, callee);
  const props = [...propsOf(cx, node)].map(([name, source]) => [name, settled(cx, evaluate(cx, source))] as const);
  return { callee: lasting, props: new Map(props) };
}

/** One child is passed as itself, and several as a list. */
export function childrenProp(cx: Context, steps: (() => Value)[]): Value | undefined {
  const values = inOrder(cx, steps);
  return values.length > 1 ? createList(cx, values, "children") : values[0];
}

export function callComponent(cx: Context, { callee, props }: Component, children?: Value, renders?: true): Value {
  const fields = children ? new Map([...props, ["children", settled(cx, children)]]) : props;
  const record = createRecord(cx, fields, "", children?.type.things[0]?.kind === "native" ? "deferred" : "props");
  return cx.walkers.call(cx, callee, { values: [{ ...record, fields }], renders });
}
