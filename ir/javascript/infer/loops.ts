/** What all loops share: finding what holds at the start of every round. */

import { after, operandOf, truthy, typedLiteral } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { createLabel, labelled, resume } from "./branches.js";
import { deeper, plainCondition } from "./conditions.js";
import type { Context } from "./context.js";
import { followedBy, joinFacts, NO_CHANGES } from "./flow.js";
import type { Cell, Condition, Fact, Label, Region, Value } from "./model.js";
import { variableOf } from "./variables.js";

/** What was learnt in an earlier run, as far as it can be told without that run's identities. */
const weakened = (fact: Fact, earlier: Fact): Fact =>
  joinFacts(
    fact,
    { ...earlier, below: earlier.below && fact.below, multipleOf: earlier.multipleOf && fact.multipleOf },
    t.union,
  );

/**
 * Walks a round until that teaches nothing new about the next one. `round` gives the loop, and whether control comes
 * to the end of its body. With `mayRunOut`, the loop can also end between rounds.
 */
function repeat(
  cx: Context,
  mayRunOut: boolean,
  round: (end: Label) => { loop: typed.Statement[]; goesOn: boolean },
): void {
  const { flow, instance, place } = cx;
  const head = cx.remember("head", () => new Map<Cell, Fact>());
  const region = cx.remember("loop", (): Region => ({ parent: place.region, instance }));
  for (const problems = instance.problems.length; ; instance.problems.length = problems) {
    for (const [cell, fact] of head) if (cell.fact) flow.set(cell, weakened(cell.fact, fact));
    const end = createLabel(cx);
    cx.noteRound();
    const { loop, goesOn } = cx.within({ region, depth: place.depth + 1 }, () => round(end));
    cx.noteRound();
    const changes = goesOn ? flow.since(end.mark) : NO_CHANGES;
    flow.undo(end.mark);
    let isStable = true;
    for (const [cell, fact] of changes) {
      // Any other cell is only ever narrowed.
      const joined = "source" in cell && cell.fact && fact && joinFacts(cell.fact, fact, t.widen);
      if (!joined || joined === cell.fact) continue;
      head.set(cell, joined);
      isStable = false;
    }
    if (!isStable) continue;
    cx.emitAll(loop);
    return resume(cx, end.mark, mayRunOut ? [NO_CHANGES, ...end.arrivals] : end.arrivals);
  }
}

/** `condition` infers the loop's test. */
export function openLoop(cx: Context, node: core.Loop<source.Operation>, condition: () => Condition): void {
  const { at } = cx;
  repeat(cx, false, (end) => {
    cx.place.frame.labels.set(node.label, end);
    // Each round has its own copy of these, as far as a function that keeps them can tell.
    for (const binding of node.renewed) variableOf(cx, binding).region = cx.place.region;
    let outcome = plainCondition(false);
    const prelude = cx.collect(() => {
      outcome = condition();
    });
    const { test, yes, no } = outcome;
    if (prelude.goesOn && test !== true) end.arrivals.push(followedBy(cx.flow.since(end.mark), no));
    if (test === false && !end.isUsed) return { loop: prelude.body, goesOn: false };
    cx.flow.apply(yes);
    const { body, goesOn: isStepped } = cx.collect(() => cx.run(test === false ? [] : node.body));
    const step = isStepped && test !== false ? cx.collect(() => cx.run(node.step)) : { body: [], goesOn: false };
    const whole = after(prelude.body, typeof test === "boolean" ? truthy(typedLiteral(test)) : test);
    return {
      loop: [{ kind: "loop", at, label: end.label, test: whole, body, step: step.body, renewed: [] }],
      goesOn: step.goesOn,
    };
  });
}

/** A loop over a list that its body leaves alone, or over a foreign value. An item is of `type` and is held as `stored`. */
export function eachLoop(
  cx: Context,
  collection: Value,
  stored: t.Type,
  type: t.Type,
  visit: (item: Value, end: Label) => void,
): void {
  const { at } = cx;
  if (t.isNever(stored)) return;
  repeat(cx, true, (end) => {
    const item = cx.temporary(stored);
    const { body, goesOn } = cx.collect(() => visit({ binding: item, type }, end));
    return {
      loop: [{ kind: "each", at, label: end.label, item, over: "values", collection: operandOf(collection), body }],
      goesOn,
    };
  });
}

/** Each round is walked by itself, with variables of its own. */
export function unroll(cx: Context, count: number, round: (at: number, end: Label) => void): void {
  labelled(cx, (end) =>
    deeper(cx, () => {
      for (let at = 0; at < count; at++) cx.apart(`round ${at}`, () => round(at, end));
    }),
  );
}
