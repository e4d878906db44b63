/** What all loops share: finding what holds at the start of every round, and the bound on those that cannot be counted. */
import { emitLoop, jumpTo } from "../../lower/jumps.js";
import { binary, ifThen, integer, list, range, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { joinFacts, NO_CHANGES } from "../core/flow.js";
import type { Fact, Label, Region, Variable } from "../core/model.js";
import { createLabel, resume } from "./branches.js";
import { failPage } from "./failures.js";

export interface Rounds {
  collection: ir.Expression;
  /** Asked for once the body has been made. */
  item(): string;
  /** Whether running out of items is a way for the loop to end. */
  mayRunOut: boolean;
}

/** Emits an `esi:foreach`. The body is made again until it teaches nothing new about the next round. */
export function repeat(cx: Context, { collection, item, mayRunOut }: Rounds, work: (end: Label) => void): void {
  const { flow, instance, place } = cx;
  const head = cx.remember("head", () => new Map<Variable, Fact>());
  const region = cx.remember("loop", (): Region => ({ parent: place.region, instance }));
  for (const problems = instance.problems.length; ; instance.problems.length = problems) {
    for (const [each, fact] of head) if (each.fact) flow.set(each, joinFacts(each.fact, fact));
    const end = createLabel(cx, { used: false });
    let goesOn = false;
    const body = cx.collect(() => {
      goesOn = cx.reaches(() => cx.within({ region, depth: place.depth + 1 }, () => work(end)));
    });
    const changes = goesOn ? flow.since(end.mark) : NO_CHANGES;
    flow.undo(end.mark);
    let isStable = true;
    for (const [each, fact] of changes) {
      const joined = each.fact && fact && joinFacts(each.fact, fact);
      if (!joined || joined === each.fact) continue;
      head.set(each, joined);
      isStable = false;
    }
    if (!isStable) continue;
    emitLoop(cx, cx.at, collection, item(), body, end.exit);
    return resume(cx, end.mark, mayRunOut ? [NO_CHANGES, ...end.arrivals] : end.arrivals);
  }
}

export const upTo = (cx: Context, first: ir.Expression, last: ir.Expression): ir.Expression =>
  list(cx.at, [range(cx.at, first, last)]);

/**
 * A loop that ends only by a jump. It may run `expected` times and `maxIterations` more. `work` gets the number of the
 * round, and a function to call where the loop is about to go on, which fails if that was the last.
 */
export function repeatOpenly(
  cx: Context,
  expected: ir.Expression | undefined,
  work: (end: Label, round: ir.Variable, checkLimit: () => void) => void,
  first = 0,
): void {
  const { maxIterations } = cx.options;
  const { at } = cx;
  const most = expected ? cx.store(binary(expected, "+", integer(at, maxIterations))) : integer(at, maxIterations);
  const round = variable(at, cx.temporary());
  repeat(cx, { collection: upTo(cx, integer(at, first), most), item: () => round.name, mayRunOut: false }, (end) =>
    work(end, round, () => {
      const failure = cx.collect(() => {
        cx.watch("bound", () => []);
        failPage(cx, "loop", `exceeds ${maxIterations} iterations`);
      });
      cx.emit(ifThen(binary(round, "==", most), [...failure, jumpTo(cx, at, end.exit)]));
    }),
  );
}

/** Makes code by `first`, unless it turns out not to fit, and from then on by `second`. */
export function ifItFits(
  cx: Context,
  first: () => void,
  hasFailed: () => boolean,
  second: () => void,
  topic = "",
): void {
  const plan = cx.remember(`plan ${topic}`, () => ({ hasFailed: false }));
  if (!plan.hasFailed) {
    const [from, mark, problems] = [cx.out.length, cx.flow.mark, cx.instance.problems.length];
    const goesOn = cx.reaches(first);
    plan.hasFailed = hasFailed();
    if (!plan.hasFailed) return goesOn ? undefined : cx.unreachable();
    cx.out.length = from;
    cx.instance.problems.length = problems;
    cx.flow.undo(mark);
  }
  second();
}
