/** The code for the statements and the tests of the typed core. */

import { ARGUMENTS } from "../../../grammar/esi/variables.js";
import type { Span } from "../../../grammar/source/span.js";
import type { Exit } from "../../lowering/jumps.js";
import { createExit, emitExitable, emitLoop, jumpTo } from "../../lowering/jumps.js";
import type { Segment } from "../../lowering/segments.js";
import { emitSegments } from "../../lowering/segments.js";
import {
  assign,
  binary,
  ifThen,
  integer,
  list,
  range,
  returnValue,
  section,
  text,
  variable,
  when,
} from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isSingle, textOf } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import { isList } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { encodingOf } from "../represent/encodings.js";
import type { Step } from "../represent/placement.js";
import { requestText, requestTruth, takesDefault } from "./edge.js";
import { encode } from "./encode.js";
import { constantHeld, held, narrowed, plain } from "./held.js";
import { plainList } from "./lists.js";
import { truth } from "./members.js";
import { joinNeighbours } from "./neighbours.js";
import { resultOf, testOf } from "./operations.js";
import type { Test } from "./tests.js";
import { all, any, booleanCode, equals, isHarmless, not, testCode } from "./tests.js";
import { failPage, report } from "./text.js";
import type { Held } from "./writer.js";
import { Writer } from "./writer.js";

export class CodeWriter extends Writer {
  /** The last search for a cookie or a parameter, which gives its binding a value only if it finds one. */
  private search: { binding: core.Binding; statement: ir.Statement | undefined } | undefined;

  private on<Result>(at: Span, work: () => Result): Result {
    const outer = this.at;
    this.at = at;
    const result = work();
    this.at = outer;
    return result;
  }

  private forwardedAs({ binding }: core.Operand): Step | undefined {
    return binding && this.plan.forwarded.get(binding);
  }

  /** The request's own text has shorter code for its truth and for a default. */
  private asRequest(
    operand: core.Operand,
  ): { operation: Extract<typed.Operation, { name: "request" }>; key(): Held | undefined } | undefined {
    const step = this.forwardedAs(operand);
    if (step?.kind !== "compute" || step.operation.name !== "request" || !(operand.type.kinds & t.UNDEFINED))
      return undefined;
    return { operation: step.operation, key: () => step.operands.map(this.operand)[0] };
  }

  private readonly operand = (operand: core.Operand): Held => {
    const { binding, type } = operand;
    if (!binding) return constantHeld(this, type);
    const step = this.forwardedAs(operand);
    return narrowed(this, step ? (this.evaluate(step) as Held) : held(binding.type, this.placeOf(binding)), type);
  };

  /** Undefined if the step gives no boolean. */
  private testOfStep(step: Step): Test | undefined {
    if (step.kind === "decide") return this.test(step.test);
    const { operation, operands } = step;
    const request = operation.name === "is" && this.asRequest(operands[0]);
    const isThere = request && requestTruth(this, request.operation, request.key);
    if (isThere && operation.name === "is") return operation.members.kinds & t.UNDEFINED ? not(isThere) : isThere;
    return testOf(this, step, this.operand);
  }

  private evaluate(step: Step): Held | undefined {
    return this.on(step.at, () => {
      const type = step.target?.type ?? t.NEVER;
      const test = this.testOfStep(step);
      if (test !== undefined || step.kind === "decide") return held(type, booleanCode(this, test as Test));
      const { operation, operands } = step;
      const request = operation.name === "orElse" && this.asRequest(operands[0]);
      const word = request && !operands[1].binding ? textOf(operands[1]) : undefined;
      if (request && word !== undefined && takesDefault(this, request.operation, word))
        return held(type, requestText(this, request.operation, request.key(), word));
      const values = operands.map(this.operand);
      this.isPlaced =
        !!step.target && this.plan.forwarded.has(step.target) && t.isOnly(type, t.INTEGER) && !isSingle(type);
      return resultOf(this, operation, values, type);
    });
  }

  private truthOf(operand: core.Operand): Test {
    const [step, request] = [this.forwardedAs(operand), this.asRequest(operand)];
    const direct =
      step &&
      this.on(step.at, () => (request ? requestTruth(this, request.operation, request.key) : this.testOfStep(step)));
    return direct ?? truth(this, this.operand(operand));
  }

  /** A later test that needs statements, or could do harm, runs in a branch. */
  private conjunction(tests: (() => Test)[]): Test {
    const runs: { prelude: ir.Statement[]; tests: Test[] }[] = [{ prelude: [], tests: [tests[0]()] }];
    for (const make of tests.slice(1)) {
      const from = this.out.length;
      const test = make();
      const isSkipped = this.options.engine.answers["short-circuit"] === "skips";
      if (this.out.length === from && (isSkipped || isHarmless(test))) runs[runs.length - 1].tests.push(test);
      else runs.push({ prelude: this.out.splice(from), tests: [test] });
    }
    if (runs.length === 1) return all(...runs[0].tests);
    const outcome = (run: { tests: Test[] }): ir.Expression => booleanCode(this, all(...run.tests));
    const result = this.store(outcome(runs[0]));
    for (const run of runs.slice(1))
      this.emit(ifThen(result, [...run.prelude, assign(this.at, result.name, outcome(run))]));
    this.truths.add(result);
    return result;
  }

  private test(test: typed.Test): Test {
    if (test.kind === "truthy") return this.truthOf(test.value);
    if (test.kind === "not") return not(this.test(test.test));
    if (test.kind === "all") return this.conjunction(test.tests.map((each) => () => this.test(each)));
    if (test.kind === "after") {
      this.body(test.body);
      return this.test(test.test);
    }
    const none = this.conjunction(test.tests.map((each) => () => not(this.test(each))));
    return typeof none !== "boolean" && none.type === "Binary" && none.operator === "&&"
      ? any(...none.operands.map(not))
      : not(none);
  }

  private step(node: Step): void {
    const { target } = node;
    if (target && this.plan.forwarded.has(target)) return;
    const value = this.evaluate(node);
    if (!value || !target || encodingOf(target.type) === "none") return;
    const { name, key } = this.placeOf(target);
    this.consume(encode(this, value, target.type), (code) => assign(node.at, name, code, key), true);
    if (node.kind === "compute" && node.operation.name === "request" && node.operation.isSearched)
      this.search = { binding: target, statement: this.out.at(-1) };
  }

  /** Takes back the search that has just been written, if the test only asks whether it has found something. */
  private searchBehind(test: typed.Test): ir.When | undefined {
    const { binding, statement } = this.search ?? {};
    const isAsked = test.kind === "truthy" && test.value.binding === binding && statement === this.out.at(-1);
    if (!isAsked || statement?.type !== "Choose" || statement.otherwise) return undefined;
    this.out.pop();
    return statement.whens[0];
  }

  private branches({ at, arms, otherwise }: core.If<typed.Operation>): void {
    const segments: Segment[] = [];
    for (const arm of arms) {
      const search = segments.length === 0 ? this.searchBehind(arm.test) : undefined;
      const from = this.out.length;
      const test = search?.test ?? testCode(this, this.test(arm.test));
      const prelude = segments.length === 0 ? [] : this.out.splice(from);
      const made = when(test, test, [...(search?.body ?? []), ...this.collect(() => this.body(arm.body))]);
      if (segments.length === 0 || prelude.length > 0) segments.push({ prelude, whens: [made] });
      else segments[segments.length - 1].whens.push(made);
    }
    const rest = this.collect(() => this.body(otherwise));
    emitSegments(this, at, segments, rest.length > 0 ? rest : null);
  }

  private loop(label: core.Label, collection: ir.Expression, item: string, work: (exit: Exit) => void): void {
    const exit = createExit();
    this.exits.set(label, exit);
    emitLoop(
      this,
      this.at,
      collection,
      item,
      this.collect(() => work(exit)),
      exit,
    );
  }

  /** It ends only by a jump, and fails where it would go on after its last round. */
  private openLoop({ at, label, test, body, step, expected }: core.Loop<typed.Operation>): void {
    const { maxIterations } = this.options;
    const limit = integer(at, maxIterations);
    const most = expected ? this.store(binary(plain(this, this.operand(expected)), "+", limit)) : limit;
    const round = variable(at, this.temporary());
    this.loop(label, list(at, [range(at, integer(at, 0), most)]), round.name, (exit) => {
      const goesOn = this.test(test);
      if (goesOn !== true) this.emit(ifThen(testCode(this, not(goesOn)), [jumpTo(this, at, exit)]));
      const failure = this.collect(() => {
        if (this.program.isWatched) report(this, "bound", []);
        failPage(this, "loop", `exceeds ${maxIterations} iterations`);
      });
      this.emit(ifThen(equals(round, most), [...failure, jumpTo(this, at, exit)]));
      this.body([...body, ...step]);
    });
  }

  private overItems(node: core.Each<typed.Operation> | core.Count<typed.Operation>): void {
    const { at, label, item, body } = node;
    const bound = (operand: core.Operand): ir.Expression => plain(this, this.operand(operand));
    const over = (value: Held): ir.Expression => (isList(value.type) ? plainList(this, value) : plain(this, value));
    const collection =
      node.kind === "each"
        ? over(this.operand(node.collection))
        : list(at, [range(at, bound(node.from), bound(node.to))]);
    this.loop(label, collection, this.placeOf(item).name, () => this.body(body));
  }

  private block({ at, label, body, isHidden }: core.Block<typed.Operation>): void {
    if (isHidden)
      return this.emit(
        section(
          at,
          "hidden",
          this.collect(() => this.body(body)),
        ),
      );
    emitExitable(this, at, (exit) => {
      this.exits.set(label, exit);
      this.body(body);
    });
  }

  private statement(node: typed.Statement): void {
    switch (node.kind) {
      case "compute":
      case "decide":
        return this.step(node);
      case "if":
        return this.branches(node);
      case "block":
        return this.block(node);
      case "break":
        return this.emit(jumpTo(this, node.at, this.exits.get(node.label) as Exit));
      case "loop":
        return this.openLoop(node);
      case "each":
      case "count":
        return this.overItems(node);
      case "return": {
        const code = node.value ? encode(this, this.operand(node.value), this.routine.result) : integer(node.at, 0);
        return this.consume(code, (value) => returnValue(node.at, value));
      }
    }
  }

  private body(statements: readonly typed.Statement[]): void {
    for (const node of statements) this.on(node.at, () => this.statement(node));
  }

  routineBody(routine: typed.Routine): ir.Statement[] {
    const { at, parameters, body, isExported, result } = routine;
    [this.routine, this.at] = [routine, at];
    const made = this.collect(() => {
      for (const [index, parameter] of parameters.filter(({ type }) => encodingOf(type) !== "none").entries())
        this.set(
          this.placeOf(parameter),
          variable(at, ARGUMENTS, integer(at, index), isExported ? text(at, "") : null),
        );
      this.body(body);
    });
    if (made.at(-1)?.type === "Return" && encodingOf(result) === "none") made.pop();
    return joinNeighbours(made);
  }
}
