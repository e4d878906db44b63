/** Works on a value for all requests at once, case by case. */
import { plural, quoted } from "../../../grammar/diagnostics/diagnostic.js";
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import type { Answer, Unknown } from "../../../grammar/esi/unknowns.js";
import { RUN_LIMITS } from "../../../grammar/limits.js";
import { FILE_START, type Span } from "../../../grammar/source/span.js";
import type { Observer } from "../../evaluate/values.js";
import { type Guard, Guards } from "./guards.js";
import { MOST, refusal } from "./refusal.js";
import type { Cases } from "./values.js";

export type Oracle = <Point extends Unknown>(point: Point, at: Span) => Answer<Point>;

export class Paths implements Observer {
  readonly guards: Guards = new Guards(() => this.tooManyCases());
  /** The requests for which the code in hand runs. */
  guard: Guard = true;
  /** Where a refusal is reported. */
  at: Span = FILE_START;
  /** Set while the work in hand gives the same result in every character set. */
  ignoresCharset = false;
  private steps = 0;

  constructor(
    readonly engine: Engine,
    private readonly oracle: Oracle,
  ) {}

  refuse(what: string, hint?: string): never {
    throw refusal(this.engine, this.at, what, hint);
  }

  /** Refuses what only the edge could do, with a value from the request. */
  cannot(action: string): never {
    return this.refuse(
      `cannot ${action} a value from the request`,
      "It can print such a value, compare it, and put it into an include. Do the rest at the origin.",
    );
  }

  private tooManyCases(): never {
    return this.refuse(
      "has no variables, and this has too many cases to write each of them out",
      "Print each choice where it is made.",
    );
  }

  unknown<Point extends Unknown>(point: Point): Answer<Point> {
    if (point === "non-ascii" && !this.ignoresCharset)
      this.refuse(
        "cannot do this itself, and the result depends on the bytes of text outside ASCII",
        "Write the result out.",
      );
    return this.oracle(point, this.at);
  }

  fail(message: string, hint: string): never {
    return this.refuse(
      `needs this worked out while building, where it fails with ${quoted(message.replaceAll("`", ""))}`,
      hint,
    );
  }

  overLimit(what: string, limit: string): never {
    return this.refuse(`needs this worked out while building, where it passes the limit on ${what} of ${limit}`);
  }

  spend(size: number, of: "bytes" | "items", steps = 0): void {
    if (size > RUN_LIMITS[of]) this.overLimit("size", plural(RUN_LIMITS[of], of.slice(0, -1)));
    this.step(steps + (size >> (of === "bytes" ? 8 : 5)));
  }

  allocate(bytes: number): void {
    this.step(bytes >> 8);
  }

  step(count = 1): void {
    this.steps += count;
    if (this.steps > MOST.steps) this.overLimit("steps", plural(MOST.steps, "step"));
  }

  just<Item>(value: Item): Cases<Item> {
    return [{ guard: this.guard, value }];
  }

  /** Does the work for those of the current requests that the guard admits, if there are any. */
  under<Item>(guard: Guard, work: () => Cases<Item>): Cases<Item> {
    const outer = this.guard;
    this.guard = this.guards.and(outer, guard);
    try {
      return this.guard ? work() : [];
    } finally {
      this.guard = outer;
    }
  }

  private merged<Item>(cases: Cases<Item>): Cases<Item> {
    if (cases.length < 2) return cases;
    const byValue = new Map<Item, Guard>();
    for (const { guard, value } of cases) byValue.set(value, this.guards.or(byValue.get(value) ?? false, guard));
    if (byValue.size > MOST.cases) this.tooManyCases();
    return Array.from(byValue, ([value, guard]) => ({ guard, value }));
  }

  each<Item, Result>(cases: Cases<Item>, work: (value: Item) => Cases<Result>): Cases<Result> {
    this.step(cases.length);
    if (cases.length === 1) return this.under(cases[0].guard, () => work(cases[0].value));
    return this.merged(cases.flatMap(({ guard, value }) => this.under(guard, () => work(value))));
  }

  map<Item, Result>(cases: Cases<Item>, change: (value: Item) => Result): Cases<Result> {
    return this.each(cases, (value) => this.just(change(value)));
  }

  either<Item>(test: Guard, yes: () => Cases<Item>, no: () => Cases<Item>): Cases<Item> {
    return this.merged([...this.under(test, yes), ...this.under(this.guards.not(test), no)]);
  }

  /** Every way to take one value from each. */
  combinations<Item>(all: readonly Cases<Item>[]): Cases<Item[]> {
    let combined = this.just<Item[]>([]);
    for (const cases of all) {
      if (cases.length === 1) for (const { value } of combined) value.push(cases[0].value);
      else combined = this.each(combined, (before) => this.map(cases, (value) => [...before, value]));
    }
    return combined;
  }

  /** The cases after an assignment, which changes them only for the current requests. */
  replaced<Item>(old: Cases<Item>, current: Cases<Item>): Cases<Item> {
    this.step(old.length);
    const kept = old.map(({ guard, value }) => ({ guard: this.guards.without(guard, this.guard), value }));
    return this.merged([...kept.filter(({ guard }) => guard), ...current]);
  }

  /** The requests for which the answer is yes. */
  where<Item>(cases: Cases<Item>, test: (value: Item) => Guard): Guard {
    const { guards } = this;
    return this.map(cases, test).reduce<Guard>(
      (all, { guard, value }) => guards.or(all, guards.and(guard, value)),
      false,
    );
  }

  booleans(test: Guard): Cases<boolean> {
    return this.either<boolean>(
      test,
      () => this.just(true),
      () => this.just(false),
    );
  }
}
