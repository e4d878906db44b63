/** Tests, with what each outcome tells of the values in them. */

import { after, combined, ifElse, negation, operandOf, truthy, typedLiteral } from "../core/build.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import type { Context } from "./context.js";
import { followedBy, joinChanges, NO_CHANGES } from "./flow.js";
import type { Cell, Changes, Condition, Fact, Form, Value, Variable } from "./model.js";
import { constant } from "./values.js";
import { identityOf } from "./variables.js";

export const plainCondition = (test: Condition["test"]): Condition => ({ test, yes: NO_CHANGES, no: NO_CHANGES });

export const negated = ({ test, yes, no }: Condition): Condition => ({
  test: typeof test === "boolean" ? !test : negation(test),
  yes: no,
  no: yes,
});

/** The test that an operation gives true. */
export const holds = (cx: Context, operation: typed.Operation, values: Value[]): typed.Test =>
  truthy(operandOf(cx.compute(operation, values, t.ofKinds(t.BOOLEAN))));

/** Adds to `changes` what is now known of a cell and of those that it was copied from. */
function learn(
  cx: Context,
  changes: Map<Cell, Fact>,
  { cell, identity }: Pick<Value, "cell" | "identity">,
  more: (fact: Fact) => Fact | undefined,
): void {
  for (let link = cell && { cell, identity }; link; link = link.cell.origin) {
    const known = cx.factOf(link.cell);
    if (!known || ("source" in link.cell && identityOf(cx, link.cell as Variable) !== link.identity)) return;
    const fact = more(known);
    if (fact) changes.set(link.cell, fact);
  }
}

/** What follows for a value's cell, or for that of what it measures, if it has this type. */
export function knowing(cx: Context, value: Value, type: t.Type, more?: Partial<Fact>): Changes {
  const { cell, lengthOf } = value;
  if (t.isNever(type) || !(cell || lengthOf?.cell)) return NO_CHANGES;
  const changes = new Map<Cell, Fact>();
  learn(cx, changes, value, (fact) => {
    const narrower = t.intersection(fact.type, type);
    return (narrower !== fact.type || more) && !t.isNever(narrower) ? { ...fact, ...more, type: narrower } : undefined;
  });
  const least = lengthOf && type.kinds === t.INTEGER ? type.low + lengthOf.by : 0;
  if (lengthOf) learn(cx, changes, lengthOf, (fact) => (least > (fact.least ?? 0) ? { ...fact, least } : undefined));
  return changes;
}

export function truthOf(cx: Context, value: Value): Condition {
  const [truthyType, falsyType] = [t.truthyPart(value.type), t.falsyPart(value.type)];
  const { form } = value;
  const told = form?.kind === "outcome" && form.writes === cx.counts.writes ? form : plainCondition(true);
  const isKnown = t.isNever(truthyType) || t.isNever(falsyType);
  return {
    test: isKnown ? t.isNever(falsyType) : truthy(operandOf(value)),
    yes: followedBy(told.yes, knowing(cx, value, truthyType)),
    no: followedBy(told.no, knowing(cx, value, falsyType)),
  };
}

export function valueOfCondition(cx: Context, { test, yes, no }: Condition): Value {
  const form: Form = { kind: "outcome", yes, no, writes: cx.counts.writes };
  if (typeof test === "boolean") return constant(cx, test);
  const type = t.ofKinds(t.BOOLEAN);
  if (test.kind === "truthy" && t.isOnly(test.value.type, t.BOOLEAN))
    return { binding: test.value.binding, type, form };
  const target = cx.temporary(type);
  cx.emit({ kind: "decide", at: cx.at, target, test });
  return { binding: target, type, form };
}

/** Whether a value is of one of the members that `wanted` accepts. */
export function membership(cx: Context, value: Value, wanted: (member: t.Type) => boolean): Condition {
  const [members, others] = [t.filter(value.type, wanted), t.filter(value.type, (member) => !wanted(member))];
  if (t.isNever(members) || t.isNever(others)) return plainCondition(t.isNever(others));
  const test = holds(cx, { name: "is", members }, [value]);
  return { test, yes: knowing(cx, value, members), no: knowing(cx, value, others) };
}

export const deeper = (cx: Context, work: () => void): void => cx.within({ depth: cx.place.depth + 1 }, work);

/** All of some conditions, each tried only once those before it hold. */
export function conjunction(cx: Context, conditions: readonly (() => Condition)[]): Condition {
  const { flow } = cx;
  const { mark } = flow;
  const tests: typed.Test[] = [];
  const exits: Changes[] = [];
  let from = cx.out.length;
  let [mayHold, goesOn] = [true, true];
  const attempt = (make: () => Condition): void => {
    const { test, yes, no } = make();
    if (tests.length === 0) from = cx.out.length;
    if (test !== true) exits.push(followedBy(flow.since(mark), no));
    if (typeof test !== "boolean") tests.push(after(cx.out.splice(from), test));
    mayHold = test !== false;
    if (mayHold) flow.apply(yes);
  };
  for (const make of conditions) {
    if (!mayHold || !goesOn) break;
    if (tests.length === 0) attempt(make);
    else goesOn = cx.reaches(() => deeper(cx, () => attempt(make)));
  }
  if (tests.length === 0) return plainCondition(mayHold);
  mayHold &&= goesOn;
  const tail = cx.bodySince(from, goesOn);
  const yes = flow.since(mark);
  flow.undo(mark);
  const no = joinChanges(exits);
  flow.apply(mayHold ? joinChanges([yes, no]) : no);
  if (mayHold && tail.length > 0) tests.push(after(tail, truthy(typedLiteral(true))));
  if (mayHold) return { test: combined("all", tests), yes, no };
  cx.emit(ifElse(cx.at, combined("all", tests), tail));
  return plainCondition(false);
}

export function disjunction(cx: Context, conditions: readonly (() => Condition)[]): Condition {
  const { test, yes, no } = conjunction(
    cx,
    conditions.map((make) => () => negated(make())),
  );
  const opposite = (each: typed.Test): typed.Test =>
    each.kind === "after" ? after(each.body, negation(each.test)) : negation(each);
  if (typeof test === "boolean" || test.kind !== "all") return negated({ test, yes, no });
  return { test: combined("any", test.tests.map(opposite)), yes: no, no: yes };
}
