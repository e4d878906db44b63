/** Decides how a value is called. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { LIMITS } from "../../../grammar/limits.js";
import type { Context } from "../core/context.js";
import type { Arguments, Closure, Instance, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, isList, staticOf } from "../values/constants.js";
import { repeatable } from "../values/encoding.js";
import { capturedBy } from "../values/lifetimes.js";
import { itemsOf, listOf, readItem, type Segment } from "../values/lists.js";
import { Operands } from "../values/order.js";
import { dispatch } from "./branches.js";
import { expand, isCallable, signatureOfCall } from "./expansion.js";
import { callInstance } from "./instances.js";

/** A list of a known length is spread item by item up to this many. */
const MOST_SPREAD = 16;
/** Deeper expansions become calls, where they can. */
const MOST_OPTIONAL_DEPTH = 24;

function isMarkedInline({ body }: ast.FunctionNode): boolean {
  const first = body.type === "Block" ? body.body[0] : undefined;
  return (
    first?.type === "ExpressionStatement" &&
    first.expression.type === "StringLiteral" &&
    first.expression.value === "inline"
  );
}

/** Whether the code being made is part of this function already. */
export function isInside(cx: Context, routine: Closure["routine"]): boolean {
  let open = cx.place.expansions;
  while (open && open.routine !== routine) open = open.outer;
  return open !== undefined || cx.instance.closure?.routine === routine;
}

/** Each expansion makes the functions inside it anew, so one of them that is made from its own call would never end. */
function isCalledBack({ closure, creator }: Instance, routine: Closure["routine"]): boolean {
  let outer = closure?.routine.parent;
  while (outer && outer !== routine) outer = outer.parent;
  let open = outer && creator;
  while (open && open.closure?.routine !== closure?.routine) open = open.creator;
  return open !== undefined;
}

function shouldExpand(cx: Context, closure: Closure, args: Arguments): boolean {
  const { routine, frame } = closure;
  const takesFunction = args.values.some(isCallable);
  let open = cx.place.expansions;
  if (frame.unit.isLibrary) {
    if (
      !takesFunction &&
      routine.parent?.parent === undefined &&
      !isMarkedInline(routine.node) &&
      cx.instance.libraryDepth < LIMITS.libraryDepth
    )
      return false;
    const signature = signatureOfCall(args, true);
    while (open && (open.routine !== routine || open.signature !== signature)) open = open.outer;
    return !open;
  }
  if ((isInside(cx, routine) || isCalledBack(cx.instance, routine)) && cx.manners.get(routine) !== "recursive") {
    if (cx.instance.closure?.routine !== routine) cx.instance.invalidate();
    cx.manners.set(routine, "recursive");
  }
  const manner = cx.manners.get(routine);
  if (args.renders && manner !== "recursive") return true;
  if (manner) return manner === "expand";
  if ((cx.place.expansions?.depth ?? 0) >= MOST_OPTIONAL_DEPTH) return false;
  return (
    !routine.name ||
    routine.prints ||
    takesFunction ||
    isMarkedInline(routine.node) ||
    capturedBy(t.ofThing(closure)).length > 0
  );
}

export function callValue(cx: Context, callee: Value, args: Arguments): Value {
  const ready = t.membersOf(callee.type).length > 1 ? repeatableArguments(cx, args) : args;
  return dispatch(cx, callee, ({ type }) => {
    const thing = staticOf(type);
    if (thing?.kind === "function") {
      const result = shouldExpand(cx, thing, ready) ? expand(cx, thing, ready) : callInstance(cx, thing, ready);
      cx.explain(thing.routine.name, result.type);
      return result;
    }
    return (thing?.kind === "native" || thing?.kind === "request") && thing.call
      ? thing.call(ready)
      : cx.refuse(notSupported(cx.at, "native-value"));
  });
}

export const repeatableArguments = (cx: Context, { values, rest }: Arguments): Arguments => ({
  values: values.map((value) => ({ ...repeatable(cx, value), shortcuts: undefined })),
  rest: rest && repeatable(cx, rest),
});

/** What `...value` gives: its items if their number is known, or else a new list of them. */
function spread(cx: Context, value: Value): Value[] | Value {
  const pack = staticOf(value.type);
  if (pack?.kind === "pack") return pack.values;
  const shape = isList(value.type) ? cx.shapeOf(value.type) : undefined;
  if (shape?.keys && shape.keys.length <= MOST_SPREAD) {
    const list = repeatable(cx, value);
    return shape.keys.map((_, at) => readItem(cx, list, constant(cx, at)));
  }
  const isDense = shape && !(shape.typeAt(undefined).kinds & t.HOLE);
  return isDense ? listOf(cx, [itemsOf(cx, value)], "spread") : cx.helper("lookups.toList", value);
}

/** Evaluates the items of a list or the arguments of a call, after those already in `operands`. */
export function segmentsOf(
  cx: Context,
  nodes: readonly ast.Expression[],
  operands = new Operands(cx),
  hole?: () => Value,
): Segment[] {
  const first = operands.values.length;
  const lists = new Set<number>();
  for (const node of nodes)
    operands.add(() => {
      if (node.type !== "Spread") return node.type === "Hole" && hole ? hole() : cx.value(node);
      const items = cx.on(node, () => spread(cx, cx.value(node.operand)));
      if (!Array.isArray(items)) lists.add(operands.values.length);
      return items;
    });
  const segments: Segment[] = [[]];
  for (const [at, value] of operands.values.entries()) {
    if (lists.has(at)) segments.push(itemsOf(cx, value), []);
    else if (at >= first) (segments.at(-1) as Value[]).push(value);
  }
  return segments;
}

export function argumentsOf(cx: Context, nodes: readonly ast.Expression[], operands?: Operands): Arguments {
  const [values, ...others] = segmentsOf(cx, nodes, operands);
  return { values: values as Value[], rest: others.length > 0 ? listOf(cx, others, "arguments") : undefined };
}
