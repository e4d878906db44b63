/** Writes the statements of floating values. */

import type { Span } from "../../../../grammar/source/span.js";
import { compute, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { amongCases } from "../control/choices.js";
import { declareIn, variableNamed } from "../control/moving.js";
import { testOf } from "../control/tests.js";
import { distinct } from "../state/knowledge.js";
import type { Machine } from "../state/machine.js";
import type { Branches, Condition, Dynamic, Value } from "../state/values.js";
import { Choice, Kind, UNSEEN, Unknown } from "../state/values.js";

export interface Alternative {
  /** The last needs none. */
  test?: source.Test;
  /** Adds what it needs to a body, and gives its value. */
  write(body: source.Statement[]): Value;
}

export class Writer {
  /** The statements that give each floating binding its value. */
  readonly code: Map<core.Binding, source.Statement[]> = new Map();

  constructor(private readonly m: Machine) {}

  define(value: Dynamic, code: source.Statement[]): void {
    this.code.set(value.binding as core.Binding, code);
  }

  step(
    code: source.Statement[],
    at: Span,
    operation: source.Operation,
    values: Value[],
    target = this.m.createBinding("", at),
  ): Dynamic {
    const { m } = this;
    code.push(
      compute(
        at,
        target,
        operation,
        values.map((value) => m.operand(value)),
      ),
    );
    return new Unknown(target, Kind.any, 0);
  }

  /** An `if` of the alternatives, in which `finish` ends each body. */
  branches(
    at: Span,
    alternatives: Alternative[],
    finish: (body: source.Statement[], value: Value) => void,
  ): source.Statement[] {
    const bodies = alternatives.map(({ write }) => {
      const body: source.Statement[] = [];
      finish(body, write(body));
      return body;
    });
    const arms = alternatives
      .slice(0, -1)
      .map(({ test }, index) => ({ test: test as source.Test, body: bodies[index] }));
    return arms.length === 0 ? bodies[0] : [{ kind: "if", at, arms, otherwise: bodies[arms.length] }];
  }

  assignByTests(code: source.Statement[], at: Span, target: core.Binding, alternatives: Alternative[]): void {
    const variable = variableNamed(this.m, "", at);
    declareIn(this.m, code, variable);
    code.push(
      ...this.branches(at, alternatives, (body, value) =>
        this.step(body, at, { name: "initialize" }, [value], variable),
      ),
    );
    code.push(compute<source.Operation>(at, target, { name: "copy" }, [use(variable)]));
  }

  /** One alternative for each value of a choice on branches. Each test leaves out what those before it have settled. */
  alternativesOf(
    { at, selector, options }: Choice,
    write: (body: source.Statement[], option: Value) => Value,
  ): Alternative[] {
    const { m } = this;
    const groups = new Map<Value, number[]>();
    for (const [index, option] of options.entries())
      if (option !== UNSEEN && !groups.get(distinct(option))?.push(index)) groups.set(distinct(option), [index]);
    // An empty text, or else the value of most cases, is what remains.
    const lists = [...groups.values()].sort(
      (a, b) =>
        Number(options[a[0]] === "") - Number(options[b[0]] === "") || Number(a.length > 1) - Number(b.length > 1),
    );
    const numbered =
      lists.length > 2 && !isTestedAgain(selector as Branches)
        ? m.known.intern(["numbers", selector], () => new Choice(at, selector, [...options.keys()]))
        : undefined;
    const { mark } = m.known;
    const alternatives = lists.map((cases, index): Alternative => {
      const byNumber = (): Condition =>
        m.known.combined(
          "any",
          cases.map((each) => m.known.atom(at, "equal", numbered as Choice, each)),
        );
      const others = lists.slice(index + 1).flat();
      const condition =
        others.length === 0 ? true : numbered ? byNumber() : m.known.reduced(amongCases(m, selector, cases, others));
      const test = testOf(m, condition);
      m.known.assume(m.known.not(condition));
      return { test, write: (body) => write(body, options[cases[0]]) };
    });
    m.known.undo(mark);
    return alternatives;
  }

  assignByCases(
    code: source.Statement[],
    choice: Choice,
    target: core.Binding,
    write = (_: source.Statement[], option: Value): Value => option,
  ): void {
    const { m } = this;
    const { at, selector, options } = choice;
    if (options.every((option) => option === UNSEEN || typeof option === "boolean")) {
      const [yes, no] = [true, false].map((outcome) =>
        options.flatMap((option, index) => (option === outcome ? index : [])),
      );
      return void code.push({ kind: "decide", at, target, test: testOf(m, amongCases(m, selector, yes, no)) });
    }
    this.assignByTests(code, at, target, this.alternativesOf(choice, write));
  }
}

const isTestedAgain = ({ tails }: Branches): boolean => tails === undefined;
