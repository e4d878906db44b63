/** Branches, the values that come out of them, and jumps. A branch that the types rule out is never made. */
import { emitSegments, type Segment } from "../../lower/branches.js";
import { emitExitable, jumpTo } from "../../lower/jumps.js";
import { assign, section, variable, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import { joinChanges, NO_CHANGES } from "../core/flow.js";
import type { Changes, Condition, Fact, Label, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { unit } from "../values/constants.js";
import { encode, encodingOf, is, narrowed, repeatable, simplified, truth } from "../values/encoding.js";
import { checkJump, checkLifetime, noteLeak } from "../values/lifetimes.js";
import { booleanOf, not, type Test } from "../values/tests.js";

export const plainCondition = (test: Test): Condition => ({ test, yes: NO_CHANGES, no: NO_CHANGES });

export const negated = ({ test, yes, no }: Condition): Condition => ({ test: not(test), yes: no, no: yes });

function measuring(cx: Context, { lengthOf }: Value, { kinds, low }: t.Type): Changes {
  const fact = cx.factOf(lengthOf?.variable);
  const isNews = fact && lengthOf && kinds === t.INTEGER && low + lengthOf.by > (fact.least ?? 0);
  return isNews ? new Map([[lengthOf.variable, { ...fact, least: low + lengthOf.by }]]) : NO_CHANGES;
}

/** What follows for a value's variable, or for the one that it measures, if it has this type. */
export function knowing(cx: Context, value: Value, type: t.Type, more: Partial<Fact> = {}): Changes {
  if (!value.variable) return measuring(cx, value, type);
  const fact = cx.factOf(value.variable);
  const isNews = type !== fact?.type || more.below || more.multipleOf;
  return fact && isNews && !t.isNever(type) ? new Map([[value.variable, { ...fact, type, ...more }]]) : NO_CHANGES;
}

export const truthOf = (cx: Context, value: Value): Condition => ({
  test: truth(cx, value),
  yes: knowing(cx, value, t.truthyPart(value.type)),
  no: knowing(cx, value, t.falsyPart(value.type)),
  ...value.narrowing,
});

export const valueOfCondition = (cx: Context, { test, yes, no }: Condition): Value => ({
  ...booleanOf(cx, test),
  narrowing: { yes, no },
});

/** Whether a value is of one of the members that `wanted` accepts. */
export function membership(cx: Context, value: Value, wanted: (member: t.Type) => boolean): Condition {
  const [yes, no] = [t.filter(value.type, wanted), t.filter(value.type, (member) => !wanted(member))];
  if (t.isNever(yes) || t.isNever(no)) return plainCondition(t.isNever(no));
  return { test: is(cx, repeatable(cx, value), wanted), yes: knowing(cx, value, yes), no: knowing(cx, value, no) };
}

export const deeper = (cx: Context, work: () => void): void => cx.within({ depth: cx.place.depth + 1 }, work);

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
  const [from, mark] = [cx.out.length, flow.mark];
  const segments: Segment[] = [];
  const outcomes: Changes[] = [];
  const reach = (work: () => void): void => {
    if (cx.reaches(work)) outcomes.push(flow.since(mark));
  };
  let waiting = 0;
  let last = otherwise;
  /** Makes the arms whose tests are not known, and finds what follows them. */
  const makeArms = (): void => {
    for (; waiting < arms.length; waiting++) {
      const { condition, body } = arms[waiting];
      const { test, yes, no } = condition();
      if (test === true) {
        flow.apply(yes);
        last = body;
        return;
      }
      if (test !== false) {
        const [prelude, inner] = [cx.out.splice(from), flow.mark];
        flow.apply(yes);
        const made = when(
          test,
          test,
          cx.collect(() => reach(() => deeper(cx, body))),
        );
        flow.undo(inner);
        if (segments.length === 0 || prelude.length > 0) segments.push({ prelude, whens: [made] });
        else segments[segments.length - 1].whens.push(made);
      }
      flow.apply(no);
    }
  };
  const goesOn = cx.reaches(makeArms);
  if (segments.length === 0) return goesOn ? last?.() : cx.unreachable();
  if (goesOn) reach(() => last && deeper(cx, last));
  const rest = cx.out.splice(from);
  emitSegments(cx, at, segments, rest.length > 0 ? rest : null);
  resume(cx, mark, outcomes);
}

export const ifElse = (cx: Context, condition: Condition, yes: () => void, no?: () => void): void =>
  branch(cx, [{ condition: () => condition, body: yes }], no);

/** The one value that stands for all that `produce` delivers, each in its own branch. */
export function merged(cx: Context, produce: (deliver: (value: Value) => void) => void): Value {
  const { depth, region } = cx.place;
  const deliveries: { value: Value; gap: ir.Section }[] = [];
  let only: Value | undefined;
  produce((value) => {
    checkLifetime(cx, value.type, region);
    noteLeak(cx, value.type);
    if (cx.place.depth === depth && deliveries.length === 0) {
      only = value;
      return;
    }
    // How it is stored depends on the values still to come, so a gap is left for that.
    const gap = section(cx.at, "vars", []);
    cx.release(value);
    cx.emit(gap);
    deliveries.push({ value, gap });
  });
  if (only) return only;
  const type = deliveries.reduce((all, { value }) => t.join(all, value.type), t.NEVER);
  if (t.isNever(type)) cx.unreachable();
  if (encodingOf(type) === "none") return unit(cx, type);
  const name = cx.temporary();
  for (const { value, gap } of deliveries)
    gap.body = cx.collect(() => cx.emit(assign(gap, name, encode(cx, value, type))));
  const isFresh = deliveries.every(({ value }) => value.isFresh || value.type.things.length === 0);
  return simplified(cx, { type, stored: type, code: variable(cx.at, name), isFresh });
}

export const either = (cx: Context, condition: Condition, yes: () => Value, no: () => Value): Value =>
  merged(cx, (deliver) =>
    ifElse(
      cx,
      condition,
      () => deliver(yes()),
      () => deliver(no()),
    ),
  );

/** Handles each member of a union in a branch of its own. */
export function dispatch(cx: Context, source: Value, handle: (member: Value) => Value): Value {
  const members = t.membersOf(source.type);
  if (members.length === 1) return handle(source);
  const value = repeatable(cx, source);
  return merged(cx, (deliver) =>
    branch(
      cx,
      members.map((member, at) => {
        const rest = { ...value, type: members.slice(at).reduce(t.join), isLoose: value.isLoose && at === 0 };
        return {
          condition: () => membership(cx, rest, (each) => t.familyOf(each) === t.familyOf(member)),
          body: () => deliver(handle(narrowed(cx, rest, member))),
        };
      }),
    ),
  );
}

export const createLabel = (cx: Context, exit: Label["exit"]): Label => ({
  exit,
  mark: cx.flow.mark,
  createdAt: cx.counts.nodes,
  arrivals: [],
  finalizer: cx.place.finalizer,
});

export function arrive(cx: Context, label: Label): void {
  checkJump(cx, label);
  label.arrivals.push(cx.flow.since(label.mark));
}

export function jump(cx: Context, label: Label): never {
  const { finalizer } = cx.place;
  if (finalizer && finalizer !== label.finalizer) finalizer.defer(() => jump(cx, label));
  arrive(cx, label);
  cx.emit(jumpTo(cx, cx.at, label.exit));
  return cx.unreachable();
}

/** A block whose end can be jumped to. */
export function labelled(cx: Context, work: (end: Label) => void): void {
  const end = createLabel(cx, { used: false });
  emitExitable(cx, cx.at, (exit) => {
    end.exit = exit;
    if (cx.reaches(() => work(end))) arrive(cx, end);
  });
  // With no jump, the facts are already those at the end.
  if (end.exit.used || end.arrivals.length !== 1) resume(cx, end.mark, end.arrivals);
}

/** The value that `work` finishes with, wherever it does. */
export function finishing(cx: Context, work: (finish: (value: Value) => never) => void): Value {
  const { depth } = cx.place;
  return merged(cx, (deliver) =>
    labelled(cx, (end) =>
      work((value) => {
        deliver(value);
        if (cx.place.depth > depth) jump(cx, end);
        arrive(cx, end);
        return cx.unreachable();
      }),
    ),
  );
}
