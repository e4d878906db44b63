/** Conditions, and what the branches that control has taken tell of them. */

import type { Span } from "../../../../grammar/source/span.js";
import type { Atom, Condition, Dynamic, Open, Selector, Value } from "./values.js";
import { Branches, isMissing, isPrimitive } from "./values.js";

const NEGATIVE_ZERO = Symbol("-0");

/** For a `Map`, which takes the two zeros for one. */
export const distinct = (value: Value): Value => (Object.is(value, -0) ? NEGATIVE_ZERO : value);

export const weightOf = (condition: Condition): number => (typeof condition === "boolean" ? 0 : condition.weight);

export const conditionsOf = (selector: Selector): Condition[] | undefined =>
  selector instanceof Branches ? selector.conditions : undefined;

export const latestIn = (conditions: readonly Condition[]): number =>
  conditions.reduce((latest, each) => Math.max(latest, typeof each === "boolean" ? 0 : each.latest), 0);

/** `x !== a` says nothing beside `x === b`. */
const isImplied = (part: Condition, all: readonly Condition[]): boolean => {
  const atom = typeof part !== "boolean" && part.kind === "not" ? part.atom : undefined;
  return (
    atom?.kind === "equal" &&
    all.length <= 16 &&
    all.some(
      (each) =>
        typeof each !== "boolean" &&
        each.kind === "equal" &&
        each.subject === atom.subject &&
        each.value !== atom.value,
    )
  );
};

export class Knowledge {
  private readonly interned = new Map<unknown, unknown>();
  private readonly facts = new Map<object, unknown>();
  private readonly trail: [subject: object, before: unknown][] = [];

  /** The same result for the same parts. */
  intern<Result>(parts: readonly unknown[], make: () => Result): Result {
    let level = this.interned;
    for (const part of parts) {
      const key = distinct(part);
      if (!level.has(key)) level.set(key, new Map());
      level = level.get(key) as typeof level;
    }
    if (!level.has(this)) level.set(this, make());
    return level.get(this) as Result;
  }

  get mark(): number {
    return this.trail.length;
  }

  undo(mark: number): void {
    while (this.trail.length > mark) {
      const [subject, before] = this.trail.pop() as [object, unknown];
      if (before === undefined) this.facts.delete(subject);
      else this.facts.set(subject, before);
    }
  }

  /** It holds until control leaves the branch in hand. */
  note(subject: object, fact: unknown): void {
    this.trail.push([subject, this.facts.get(subject)]);
    this.facts.set(subject, fact);
  }

  recall<Fact>(subject: object): Fact | undefined {
    return this.facts.get(subject) as Fact | undefined;
  }

  atom(at: Span, kind: "truthy" | "nullish" | "equal", subject: Dynamic, value?: Value): Open {
    return this.intern([subject, kind, value], () => ({ at, kind, subject, value, weight: 1, latest: subject.latest }));
  }

  among(at: Span, selector: Selector, cases: number[]): Open {
    const weight = (conditionsOf(selector) ?? []).reduce((sum: number, each) => sum + weightOf(each), 1);
    return this.intern([selector, cases.join()], () => ({
      at,
      kind: "among",
      selector,
      cases,
      weight,
      latest: selector.latest,
    }));
  }

  not(condition: Condition): Condition {
    if (typeof condition === "boolean") return !condition;
    if (condition.opposite) return condition.opposite;
    const { weight, latest } = condition;
    const opposite = (
      "parts" in condition
        ? this.combined(
            condition.kind === "all" ? "any" : "all",
            condition.parts.map((part) => this.not(part)),
          )
        : condition.kind === "after"
          ? { ...condition, inner: this.not(condition.inner) }
          : { kind: "not", atom: condition, weight, latest }
    ) as Open;
    [condition.opposite, opposite.opposite] = [opposite, condition];
    return opposite;
  }

  combined(kind: "all" | "any", given: readonly Condition[]): Condition {
    const settling = kind === "any";
    const flat = given.flatMap((each) => (typeof each !== "boolean" && each.kind === kind ? each.parts : [each]));
    const reached = [...new Set(flat.slice(0, flat.indexOf(settling) + 1 || flat.length))];
    const parts = reached.filter((each) => each !== !settling && (settling || !isImplied(each, reached)));
    const weight = parts.reduce((sum: number, each) => sum + weightOf(each), 0);
    const all = new Set<Condition | undefined>(parts);
    const isSettled = parts.some((each) => (typeof each === "boolean" ? each === settling : all.has(each.opposite)));
    if (isSettled && Number.isFinite(weight)) return settling;
    if (parts.length <= 1) return parts[0] ?? !settling;
    return this.intern([kind, ...parts], () => ({ kind, parts, weight, latest: latestIn(parts) }));
  }

  /** The cases that are left, or undefined for all of them. */
  casesOf(selector: Selector): number[] | undefined {
    const [known, conditions] = [this.recall<number[]>(selector), conditionsOf(selector)];
    if (!conditions || this.facts.size === 0) return known;
    const cases = known ?? [...conditions.keys()];
    const left = cases.filter((each) => this.reduced(conditions[each]) !== false);
    // Where the facts leave no case, control never comes, and any will do.
    return left.length === 0 ? cases.slice(0, 1) : left.length === selector.size ? undefined : left;
  }

  private outcomeOf(atom: Atom): boolean | undefined {
    if (atom.kind === "among") {
      const [left, cases] = [this.casesOf(atom.selector), new Set(atom.cases)];
      const count = left ? left.filter((each) => cases.has(each)).length : cases.size;
      return count === 0 ? false : count === (left?.length ?? atom.selector.size) ? true : undefined;
    }
    const { at, kind, subject } = atom;
    const known = this.recall<[Value]>(subject);
    if (known)
      return kind === "equal" ? known[0] === atom.value : kind === "nullish" ? isMissing(known[0]) : Boolean(known[0]);
    const isTruthy = this.recall<boolean>(this.atom(at, "truthy", subject));
    const isNullish = isTruthy ? false : this.recall<boolean>(this.atom(at, "nullish", subject));
    if (kind !== "equal") return kind === "nullish" ? isNullish : isNullish ? false : isTruthy;
    const isRuledOut = isTruthy === !atom.value || (isPrimitive(subject) && isNullish === !isMissing(atom.value));
    return isRuledOut ? false : undefined;
  }

  /** What is left of it to be tested. */
  reduced(condition: Condition): Condition {
    if (typeof condition === "boolean" || !Number.isFinite(condition.weight)) return condition;
    const known = this.recall<boolean>(condition);
    if (known !== undefined) return known;
    if (condition.kind === "not") return this.not(this.reduced(condition.atom));
    if (!("parts" in condition)) return this.outcomeOf(condition as Atom) ?? condition;
    const parts = condition.parts.map((part) => this.reduced(part));
    return parts.every((part, at) => part === condition.parts[at]) ? condition : this.combined(condition.kind, parts);
  }

  private assumeCases(selector: Selector, cases: number[], holds: boolean): void {
    const named = new Set(cases);
    const before = this.casesOf(selector) ?? (holds ? cases : Array.from({ length: selector.size }, (_, at) => at));
    const left = before.filter((each) => named.has(each) === holds);
    if (left.length > 0) this.narrow(selector, left);
  }

  narrow(selector: Selector, cases: number[]): void {
    this.note(selector, cases);
    if (cases.length === 1) this.assume(conditionsOf(selector)?.[cases[0]] ?? true);
  }

  assume(condition: Condition): void {
    if (typeof condition === "boolean") return;
    if (condition.kind === "after") return this.assume(condition.inner);
    if (condition.kind === "any") {
      const rest = this.reduced(condition);
      if (rest !== condition) this.assume(rest);
    } else if (condition.kind === "all") for (const part of condition.parts) this.assume(part);
    const atom = condition.kind === "not" ? condition.atom : condition;
    if (atom.kind === "among") this.assumeCases(atom.selector, atom.cases, atom === condition);
    if (condition.kind === "equal" && isPrimitive(condition.subject)) this.note(condition.subject, [condition.value]);
    this.note(condition, true);
    this.note(this.not(condition) as Open, false);
  }
}
