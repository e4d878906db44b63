/** `map` and its kin. The arrow function is expanded inside a loop, so it may use and set the variables around it. */

import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import { ungroup } from "../../../grammar/js/ast-queries.js";
import type { Exit } from "../../lowering/jumps.js";
import { jumpTo } from "../../lowering/jumps.js";
import { assign, binary, ifThen, integer, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { destructure } from "../assignments.js";
import { emitIf, negated } from "../branches.js";
import type { Lowering } from "../context.js";
import { withoutTruths } from "../conversions.js";
import { type Consumer, expandBody } from "../inline.js";
import { repeat } from "../loops.js";
import { sequence } from "../order.js";
import { bindingOf, nameToWrite } from "../variables.js";
import type { MethodLowering } from "./call.js";

interface Round {
  item: ir.Variable;
  end: Exit;
  /** Calls the arrow function, with `leading` before the item, its index and the list. */
  invoke(consume: Consumer, ...leading: ir.Expression[]): void;
}

function loopWith(
  cx: Lowering,
  node: ast.Call,
  items: ir.Expression,
  itemAt: number,
  work: (round: Round) => void,
): void {
  const callback = ungroup(node.args[0]);
  if (callback.type !== "FunctionExpression") {
    cx.fail(unsupported(callback, "function-value"));
    return;
  }
  const { parameters } = callback;
  const collection = parameters.length > itemAt + 2 ? cx.settle(items) : items;
  const index = parameters.length > itemAt + 1 ? cx.store(integer(node, -1)) : undefined;
  const own = parameters[itemAt];
  const isItem = own?.type === "Identifier" && bindingOf(cx, own).writes.length === 1;
  const item = variable(node, isItem ? nameToWrite(cx, own) : cx.temporary());
  // An unset item may leave the one before it in the variable.
  const mayBeUnset = node.callee.type === "Member" && cx.types.mayHoldUnset(node.callee.object);
  if (mayBeUnset) {
    cx.clear(node, item.name);
    cx.cleared.add(item.name);
  }
  repeat(cx, node, collection, item.name, (end) => {
    if (index) cx.emit(assign(node, index.name, binary(index, "+", integer(node, 1))));
    const invoke = (consume: Consumer, ...leading: ir.Expression[]): void => {
      const args = [...leading, item, index, collection];
      for (const [at, parameter] of parameters.entries()) {
        if (parameter.type === "Spread") cx.fail(unsupported(parameter, "spread"));
        else if (at !== itemAt || !isItem) destructure(cx, parameter, args[at] ?? variable(node, cx.temporary()));
      }
      expandBody(cx, callback, consume);
    };
    work({ item, end, invoke });
    if (mayBeUnset) cx.emit(assign(node, item.name, text(node, "")));
  });
}

const append = (result: ir.Variable, item: ir.Expression): ir.Assign =>
  assign(item, result.name, binary(result, "+", list(item, [item])));

/** Methods that do something with each item for which the callback is true or, if `wanted` is false, is not. */
function selecting(
  initial: (at: ast.Call) => ir.Expression,
  wanted: boolean,
  act: (cx: Lowering, result: ir.Variable, round: Round) => void,
): MethodLowering {
  return (cx, node, receiver) => {
    const items = cx.value(receiver);
    const result = cx.store(initial(node));
    loopWith(cx, node, items, 0, (round) =>
      round.invoke((value) => {
        const test = value && cx.test(value);
        if (test) emitIf(cx, wanted ? test : negated(test), () => act(cx, result, round));
        else if (!wanted) act(cx, result, round);
      }),
    );
    return result;
  };
}

function stopWith(cx: Lowering, result: ir.Variable, value: ir.Expression, end: Exit): void {
  cx.emit(assign(result, result.name, value));
  cx.emit(jumpTo(cx, result, end));
}

export const CALLBACK_LOWERINGS = {
  filter: selecting(
    (at) => list(at, []),
    true,
    (cx, result, { item }) => cx.emit(append(result, item)),
  ),
  find: selecting(
    (at) => text(at, ""),
    true,
    (cx, result, { item, end }) => stopWith(cx, result, item, end),
  ),
  some: selecting(
    (at) => integer(at, 0),
    true,
    (cx, result, { end }) => stopWith(cx, result, integer(result, 1), end),
  ),
  every: selecting(
    (at) => integer(at, 1),
    false,
    (cx, result, { end }) => stopWith(cx, result, integer(result, 0), end),
  ),

  map(cx, node, receiver) {
    const items = cx.value(receiver);
    const result = cx.store(list(node, []));
    loopWith(cx, node, items, 0, ({ invoke }) =>
      invoke((value) => cx.emit(append(result, value ? withoutTruths(cx, value) : text(node, "")))),
    );
    return result;
  },

  forEach(cx, node, receiver) {
    loopWith(cx, node, cx.value(receiver), 0, ({ invoke }) =>
      invoke(
        (value) =>
          value && cx.run({ type: "Unary", start: value.start, end: value.end, operator: "void", operand: value }),
      ),
    );
    return text(node, "");
  },

  reduce(cx, node, receiver) {
    const [items, initial] = sequence(
      cx,
      () => cx.value(receiver),
      () => cx.store(node.args[1] ? cx.value(node.args[1]) : text(node, "")),
    );
    const result = initial as ir.Variable;
    const started = node.args[1] ? undefined : cx.store(integer(node, 0));
    loopWith(cx, node, items, 1, ({ item, invoke }) => {
      const step = cx.collect(() =>
        invoke((value) => {
          const next = value ? cx.value(value) : text(node, "");
          cx.emit(assign(node, result.name, cx.isSet(next) || next.type === "Binary" ? next : cx.store(next)));
        }, result),
      );
      if (!started) cx.emitAll(step);
      else
        cx.emit(ifThen(started, step, [assign(node, result.name, item), assign(node, started.name, integer(node, 1))]));
    });
    return result;
  },
} satisfies Record<string, MethodLowering>;
