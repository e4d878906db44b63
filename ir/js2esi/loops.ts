/** `for … of`, `for … in`, and loops that ESI cannot count in advance. */

import { badArguments } from "../../grammar/diagnostics/compile.js";
import { unknownKeyOrder } from "../../grammar/diagnostics/open-points.js";
import { DEFAULT_ITEM, isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import type { Span } from "../../grammar/source/span.js";
import { DICTIONARY, isOnly, LIST, STRING } from "../../grammar/types.js";
import type { Exit } from "../lowering/jumps.js";
import { createExit, emitExitable, emitLoop, jumpTo } from "../lowering/jumps.js";
import { binary, builtin, choose, integer, list, range, text, variable, when } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isPlainVariable } from "../tree/queries.js";
import { destructure } from "./assignments.js";
import { negated, whenTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { failLoudly } from "./failure.js";
import { inside } from "./jumps.js";
import { recordedKeys } from "./key-lists.js";
import { bindingOf, nameToWrite } from "./variables.js";

/** Emits an `esi:foreach` around what `work` emits. */
export function repeat(
  cx: Lowering,
  at: Span,
  collection: ir.Expression,
  item: string,
  work: (end: Exit) => void,
): void {
  const end = createExit();
  cx.loopDepth++;
  const body = cx.collect(() => work(end));
  cx.loopDepth--;
  emitLoop(cx, at, collection, item, body, end);
}

export function lowerLoopBody(cx: Lowering, body: ast.Statement, labels: string[], end: Exit): void {
  emitExitable(cx, body, (next) => inside(cx, { labels, kind: "loop", end, next }, () => cx.statement(body)));
}

/** Something that a loop goes through as `[key, value]` pairs. */
export function pairsOf(cx: Lowering, node: ast.Expression): ir.Expression {
  const value = cx.value(node);
  if (isPlainVariable(value) && isRequestVariable(value.name)) {
    return cx.fail(
      badArguments(
        node,
        value.name,
        "has keys, but ESI cannot list them",
        "for (const pair of QUERY_STRING.split('&'))",
      ),
    );
  }
  const type = cx.types.likely(node);
  if (isOnly(type, LIST | STRING)) return cx.helper(node, "numberedPairs", value);
  const keys = cx.keyOrders.of(node);
  const holder = !keys && cx.options.hasFunctions && cx.keyOrders.soleHolder(node);
  if (holder) return cx.helper(node, "orderedPairs", value, recordedKeys(cx, node, holder));
  if (!keys) cx.problems.push(unknownKeyOrder(node));
  if (!keys || keys.length < 2) return type === DICTIONARY ? value : cx.helper(node, "anyPairs", value);
  const order = list(
    node,
    keys.map((key) => text(node, key)),
  );
  return cx.helper(node, type === DICTIONARY ? "orderedPairs" : "anyOrderedPairs", value, order);
}

function lowerForIn(cx: Lowering, node: ast.ForEach, target: ast.Expression, labels: string[]): void {
  const pair = cx.temporary();
  const key = variable(target, pair, integer(target, 0));
  const binding = target.type === "Identifier" ? bindingOf(cx, target) : undefined;
  repeat(cx, node, pairsOf(cx, node.collection), pair, (end) => {
    // JavaScript's keys are strings, but whether ESI finds item 0 under '0' is unknown, so lookups use the key as it was.
    destructure(cx, target, builtin(key, "str", key));
    if (binding?.writes.every(({ by }) => by.type === "ForEach" && by.over === "in")) cx.rawKeys.set(binding, key);
    lowerLoopBody(cx, node.body, labels, end);
    if (binding) cx.rawKeys.delete(binding);
  });
}

export function lowerForEach(cx: Lowering, node: ast.ForEach, labels: string[]): void {
  const { target, body } = node;
  if (node.over === "in" && target) return lowerForIn(cx, node, target, labels);
  const subject = cx.value(node.collection);
  // Engines differ on what a loop over a string visits.
  const collection = cx.types.likely(node.collection) === STRING ? cx.helper(subject, "characters", subject) : subject;
  const item = !target ? DEFAULT_ITEM : target.type === "Identifier" ? nameToWrite(cx, target) : cx.temporary();
  repeat(cx, node, collection, item, (end) => {
    if (target && target.type !== "Identifier") destructure(cx, target, variable(target, item));
    lowerLoopBody(cx, body, labels, end);
  });
}

export interface OpenLoop extends Span {
  test: ast.Expression | null;
  testFirst: boolean;
  step: ast.Expression | null;
  body: ast.Statement;
}

const isAlwaysTrue = (test: ast.Expression | null): boolean =>
  !test || ((test.type === "BooleanLiteral" || test.type === "IntegerLiteral") && Boolean(test.value));

/** A loop that tests as it goes. It may run `expected` times, and `--max-iterations` more, before it fails. */
export function lowerOpenLoop(cx: Lowering, loop: OpenLoop, labels: string[], expected?: ir.Expression): void {
  const { test, testFirst, step, body } = loop;
  const { maxIterations } = cx.options;
  const most = expected ? cx.store(binary(expected, "+", integer(loop, maxIterations))) : integer(loop, maxIterations);
  const round = cx.temporary();
  repeat(cx, loop, list(loop, [range(loop, integer(loop, testFirst ? 0 : 1), most)]), round, (end) => {
    const check = (): void => {
      const finished = test && !isAlwaysTrue(test) ? [whenTest(negated(cx.test(test)), [jumpTo(cx, loop, end)])] : [];
      const failure = [...failLoudly(cx, loop, "loop", `exceeds ${maxIterations} iterations`), jumpTo(cx, loop, end)];
      cx.emit(choose(loop, [...finished, when(loop, binary(variable(loop, round), "==", most), failure)]));
    };
    if (testFirst) check();
    lowerLoopBody(cx, body, labels, end);
    if (step) cx.run(step);
    if (!testFirst) check();
  });
}
