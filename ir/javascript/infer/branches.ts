/** Branches, the values that come out of them, and jumps. A branch that the types rule out is never walked. */

import { after, breakTo } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { deeper, membership } from "./conditions.js";
import type { Context } from "./context.js";
import { joinChanges } from "./flow.js";
import { checkJump, checkLifetime, noteLeak } from "./lifetimes.js";
import type { Changes, Condition, Label, Value } from "./model.js";
import { narrowed } from "./values.js";

/** Goes on with what all the outcomes since `mark` agree on, if there are any. */
export function resume(cx: Context, mark: number, outcomes: readonly Changes[]): void {
  cx.flow.undo(mark);
  if (outcomes.length === 0) cx.unreachable();
  cx.flow.apply(joinChanges(outcomes));
}

export interface Arm {
  condition(): Condition;
  body(): void;
}

/** An `if … else if … else`. */
export function branch(cx: Context, arms: readonly Arm[], otherwise?: () => void): void {
  const { flow, at } = cx;
  const made: core.Arm<typed.Operation>[] = [];
  const outcomes: Changes[] = [];
  let [from, mark, last] = [cx.out.length, flow.mark, otherwise];
  const reach = (work: (() => void) | undefined) => (): void => {
    if (work) deeper(cx, work);
    outcomes.push(flow.since(mark));
  };
  /** Walks the arms whose tests are not known, and finds what follows them. */
  const walkArms = (): void => {
    for (const arm of arms) {
      const { condition, body } = arm;
      const start = cx.clock;
      const { test, yes, no } = condition();
      if (made.length === 0) [from, mark] = [cx.out.length, flow.mark];
      if (test === true) {
        last = body;
        return flow.apply(yes);
      }
      if (test !== false) {
        const [prelude, inner] = [cx.out.splice(from), flow.mark];
        flow.apply(yes);
        made.push({ test: after(prelude, test), body: cx.collect(reach(body)).body });
        flow.undo(inner);
      }
      // Later arms do not read this test's own values, and to carry them along would make a long chain quadratic.
      for (const [cell, fact] of no) if (arm === arms.at(-1) || (cell.madeAt ?? 0) <= start) flow.set(cell, fact);
    }
  };
  const isReached = cx.reaches(walkArms);
  if (made.length === 0) return isReached ? last?.() : cx.unreachable();
  const rest = cx.bodySince(from, isReached && cx.reaches(reach(last)));
  cx.emit({ kind: "if", at, arms: made, otherwise: rest });
  resume(cx, mark, outcomes);
}

export const when = (cx: Context, condition: Condition, yes: () => void, no?: () => void): void =>
  branch(cx, [{ condition: () => condition, body: yes }], no);

/** The one value that stands for all that `produce` delivers, each in its own branch. */
export function merged(cx: Context, produce: (deliver: (value: Value) => void) => void): Value {
  const { depth, region } = cx.place;
  const result = cx.temporary(t.NEVER);
  let only: Value | undefined;
  produce((value) => {
    checkLifetime(cx, value.type, region);
    noteLeak(cx, value.type);
    if (cx.place.depth === depth && t.isNever(result.type)) only = value;
    else {
      result.type = t.union(result.type, value.type);
      cx.perform({ name: "copy" }, [value], result);
    }
  });
  return only ?? (t.isNever(result.type) ? cx.unreachable() : { binding: result, type: result.type });
}

export const either = (cx: Context, condition: Condition, yes: () => Value, no: () => Value): Value =>
  merged(cx, (deliver) =>
    when(
      cx,
      condition,
      () => deliver(yes()),
      () => deliver(no()),
    ),
  );

/** Handles each member of a union in a branch of its own. */
export function dispatch(cx: Context, value: Value, handle: (member: Value) => Value): Value {
  const members = t.membersOf(value.type);
  if (members.length === 1) return handle(value);
  const armFor = (member: t.Type, at: number, deliver: (value: Value) => void): Arm => ({
    condition: () => membership(cx, { ...value, type: members.slice(at).reduce(t.union) }, t.isLike(member)),
    body: () => deliver(handle(narrowed(cx, value, member))),
  });
  return merged(cx, (deliver) =>
    branch(
      cx,
      members.map((member, at) => armFor(member, at, deliver)),
    ),
  );
}

export const createLabel = (cx: Context): Label => ({
  label: { name: "" },
  isUsed: false,
  mark: cx.flow.mark,
  createdAt: ++cx.clock,
  arrivals: [],
});

function arrive(cx: Context, label: Label): void {
  checkJump(cx, label);
  label.arrivals.push(cx.flow.since(label.mark));
}

export function jump(cx: Context, label: Label): never {
  arrive(cx, label);
  label.isUsed = true;
  cx.emit(breakTo(cx.at, label.label));
  return cx.unreachable();
}

/** A block whose end can be jumped to. `work` may also `arrive` there and stop, if it stands directly in the block. */
export function labelled(cx: Context, work: (end: Label) => void): void {
  const { at } = cx;
  const [end, from] = [createLabel(cx), cx.out.length];
  let goesOn = false;
  const arrived = (): void => {
    arrive(cx, end);
    goesOn = true;
  };
  cx.reaches(() => {
    work(end);
    arrived();
  });
  // With no jump, the facts are already those at the end.
  if (!end.isUsed) return goesOn ? undefined : cx.unreachable();
  cx.emit({ kind: "block", at, label: end.label, body: cx.bodySince(from, goesOn) });
  resume(cx, end.mark, end.arrivals);
}

/** The value that `work` finishes with, wherever it does. */
export function finishing(cx: Context, work: (finish: (value: Value) => never) => void): Value {
  const { depth } = cx.place;
  return merged(cx, (deliver) =>
    labelled(cx, (end) => {
      let isFinished = false;
      cx.reaches(() =>
        work((value) => {
          deliver(value);
          if (cx.place.depth > depth) jump(cx, end);
          isFinished = true;
          return cx.unreachable();
        }),
      );
      if (!isFinished) cx.unreachable();
    }),
  );
}

/** Infers by `first`, unless that turns out not to fit, and from then on by `second`. */
export function ifItFits(
  cx: Context,
  topic: string,
  first: () => void,
  hasFailed: () => boolean,
  second: () => void,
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
