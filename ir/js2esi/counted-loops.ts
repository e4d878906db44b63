/** `for (init; test; step)`. A loop that only counts gets its exact range. */

import type * as ast from "../../grammar/js/ast.js";
import { calleeName, integerValue, ungroup } from "../../grammar/js/ast-queries.js";
import { someNode } from "../../grammar/js/walk.js";
import { INTEGER, LIST, STRING } from "../../grammar/types.js";
import { assign, binary, integer, list, range, variable } from "../tree/build.js";
import { foldLiterals } from "../tree/fold-literals.js";
import type * as ir from "../tree/nodes.js";
import { isLiteral } from "../tree/queries.js";
import { countNodes } from "../tree/walk.js";
import { emitIf, plainTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { asInteger } from "./conversions.js";
import { footprintOf } from "./footprint.js";
import { lowerLoopBody, lowerOpenLoop, repeat } from "./loops.js";
import { isMutator } from "./mutators.js";
import { bindingOf, nameToWrite } from "./variables.js";

type Comparison = "<" | "<=" | ">" | ">=";
const MIRRORED: Readonly<Record<string, Comparison>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

interface Counting {
  counter: ast.Identifier;
  comparison: Comparison;
  bound: ast.Expression;
  /** Undefined if it is not a literal. */
  stride: number | undefined;
}

const isVariable = (node: ast.Expression, counter: ast.Identifier): boolean =>
  node.type === "Identifier" && node.name === counter.name;

/** `i++`, `i -= 2` or `i = i + n`. */
function readStep(step: ast.Expression): Pick<Counting, "counter" | "stride"> | undefined {
  if ((step.type !== "Update" && step.type !== "Assignment") || step.target.type !== "Identifier") return undefined;
  const counter = step.target;
  if (step.type === "Update") return { counter, stride: step.operator === "++" ? 1 : -1 };
  const { value } = step;
  const isSpeltOut =
    step.operator === "=" &&
    value.type === "Binary" &&
    value.operands.length === 2 &&
    isVariable(value.operands[0], counter);
  const [operator, amount] = isSpeltOut ? [value.operator, value.operands[1]] : [step.operator.slice(0, -1), value];
  if (operator !== "+" && operator !== "-") return undefined;
  const size = integerValue(amount);
  return { counter, stride: size === undefined || operator === "+" ? size : -size };
}

function readCounting(cx: Lowering, node: ast.For): Counting | undefined {
  const test = node.test && ungroup(node.test);
  const step = node.step && readStep(node.step);
  if (!step || test?.type !== "Binary" || test.operands.length > 2 || !Object.hasOwn(MIRRORED, test.operator))
    return undefined;
  const [left, right] = test.operands;
  const isOnLeft = isVariable(left, step.counter);
  if (!isOnLeft && !isVariable(right, step.counter)) return undefined;
  const comparison = isOnLeft ? (test.operator as Comparison) : MIRRORED[test.operator];
  const movesTowardBound =
    step.stride === undefined || (comparison.startsWith("<") ? step.stride > 0 : step.stride < 0);
  return movesTowardBound && cx.types.likely(step.counter) !== STRING
    ? { ...step, comparison, bound: isOnLeft ? right : left }
    : undefined;
}

/** The counter's first value, if the loop's head does nothing else. */
function startOf({ init }: ast.For, counter: ast.Identifier): ast.Expression | undefined {
  const sole = init?.type === "Declaration" && init.declarators.length === 1 ? init.declarators[0] : init;
  const isPlain = sole?.type === "Declarator" || (sole?.type === "Assignment" && sole.operator === "=");
  return (isPlain && isVariable(sole.target, counter) && sole.value) || undefined;
}

/** What an ESI loop leaves in its item is unknown, so the counter can be the item only if nothing reads it afterwards. */
function canBeItem(cx: Lowering, node: ast.For, counter: ast.Identifier): boolean {
  const { esiName, usedInFunction, scope } = bindingOf(cx, counter);
  const { global, rawWords, hasEval } = cx.scopes;
  const isReadOutside =
    global.variables?.has(esiName) || usedInFunction || rawWords.has(esiName) || (hasEval && !scope.owner);
  return node.init?.type === "Declaration" && node.init.kind !== "var" && !isReadOutside;
}

const minus = (left: ir.Expression, right: ir.Expression): ir.Expression =>
  right.type === "Integer" && right.value === 0 ? left : foldLiterals(binary(left, "-", right));

const compare = (left: number, comparison: Comparison, right: number): boolean =>
  (comparison.endsWith("=") && left === right) || (comparison.startsWith("<") ? left < right : left > right);

/** A range that would run backwards is not empty at the edge, so a loop that may have no rounds is guarded. */
function guarded(
  cx: Lowering,
  start: ir.Expression,
  comparison: Comparison,
  bound: ir.Expression,
  work: () => void,
): void {
  if (start.type !== "Integer" || bound.type !== "Integer")
    emitIf(cx, plainTest(binary(start, comparison, bound)), work);
  else if (compare(start.value, comparison, bound.value)) work();
  else cx.collect(work);
}

function lowerInit(cx: Lowering, { init }: ast.For): void {
  if (init?.type === "Declaration") cx.statement(init);
  else if (init) cx.run(init);
}

function lowerCounted(cx: Lowering, node: ast.For, counting: Counting, isExact: boolean, labels: string[]): void {
  const { counter, comparison, stride = 1 } = counting;
  const first = startOf(node, counter);
  const name = nameToWrite(cx, counter);
  const isItem = isExact && stride === 1 && first !== undefined && canBeItem(cx, node, counter);
  let start: ir.Expression = variable(counter, name);
  if (first) {
    const value = foldLiterals(asInteger(cx, first));
    if (isItem) start = cx.reusable(value);
    else cx.emit(assign(node, name, value));
    if (isLiteral(value)) start = value;
  } else {
    lowerInit(cx, node);
    if (cx.types.certain(counter) !== INTEGER) cx.emit(assign(node, name, asInteger(cx, counter, start)));
  }
  const limit = foldLiterals(asInteger(cx, counting.bound));
  const bound = countNodes(limit) <= 3 ? limit : cx.store(limit);
  const slack = integer(node, comparison.endsWith("=") ? 0 : 1);
  const distance = comparison.startsWith("<") ? minus(bound, start) : minus(start, bound);

  guarded(cx, start, comparison, bound, () => {
    if (!isExact) return lowerOpenLoop(cx, { ...node, testFirst: true }, labels, distance);
    const lastRound =
      Math.abs(stride) === 1
        ? minus(distance, slack)
        : foldLiterals(binary(minus(distance, slack), "/", integer(node, Math.abs(stride))));
    const rounds = isItem ? range(node, start, minus(bound, slack)) : range(node, integer(node, 0), lastRound);
    repeat(cx, node, list(node, [rounds]), isItem ? name : cx.temporary(), (end) => {
      lowerLoopBody(cx, node.body, labels, end);
      if (!isItem && node.step) cx.run(node.step);
    });
  });
}

export function lowerFor(cx: Lowering, node: ast.For, labels: string[]): void {
  const counting = readCounting(cx, node);
  const bound = counting && footprintOf(cx.scopes, counting.bound);
  if (!counting || !bound || bound.impure || bound.mutates || bound.writes.size > 0) {
    lowerInit(cx, node);
    return lowerOpenLoop(cx, { ...node, testFirst: true }, labels);
  }
  const body = footprintOf(cx.scopes, node.body);
  const counter = bindingOf(cx, counting.counter).esiName;
  const isFixed =
    !body.writesUnknown &&
    !bound.reads.has(counter) &&
    ![counter, ...bound.reads].some((name) => body.writes.has(name));
  const mayMutate = (): boolean =>
    body.mutates && (body.changesValues || body.callees.some((callee) => isMutator(cx.scopes, callee)));
  const isExact = isFixed && counting.stride !== undefined && !(readsChangeable(cx, counting.bound) && mayMutate());
  lowerCounted(cx, node, counting, isExact, labels);
}

/** A string never changes, and only `list_delitem` changes the length of a list. */
function hasFixedSize({ types, scopes }: Lowering, node: ast.Expression): boolean {
  const type = node.type === "Identifier" && types.likely(node);
  return type === STRING || (type === LIST && scopes.functionNames.count("list_delitem") === 0 && !scopes.hasEval);
}

/** Whether the bound looks into a list or a dictionary, and may so change while its variables stay. */
const readsChangeable = (cx: Lowering, bound: ast.Expression): boolean =>
  someNode(bound, (node) => {
    if (node.type === "Member") return node.property !== "length" || !hasFixedSize(cx, node.object);
    if (node.type !== "Call") return node.type === "Index";
    return calleeName(node) !== "len" || !node.args.every((each) => hasFixedSize(cx, each));
  });
