/** Makes one function of the calls that have left the same code, where that is smaller. */

import type { Span } from "../../../../grammar/source/span.js";
import { compute, createRoutine, literal, use } from "../../core/build.js";
import type { Primitive } from "../../core/constants.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import { forEachPart, someStatement } from "../../core/walk.js";
import { declareIn, listOperation, variableNamed } from "../control/moving.js";
import { GROUP } from "../control/tests.js";
import type { Machine } from "../state/machine.js";
import type { Unfolding } from "./floating.js";
import type { Hole } from "./likeness.js";
import { DELIMITERS, Likeness } from "./likeness.js";
import { forEachRead, rewriteWithFunctions, routineIn, walkWithFunctions } from "./walking.js";

/** About the bytes of a function's frame, of each parameter, of a call, and of an assignment. */
const COST = { function: 110, parameter: 45, call: 30, assignment: 35 };
/** A call takes the edge more steps, so a few bytes do not pay for it. */
const LEAST_SAVING = 400;
/** Text that is all known is served in one step, so it takes more for calls to pay. */
const LEAST_CONSTANT_SAVING = 4000;
/** How many shared functions may be open at once. Calls at the edge cannot nest deep. */
const ROUNDS = 2;

type Block = core.Block<source.Operation>;

const isUnfolding = (node: source.Statement): node is Block & { label: Unfolding } =>
  node.kind === "block" && "routine" in node.label;

const constantAt = ({ node, index }: Hole): Primitive => node.operands[index].value;

class SharedFunction {
  /** For each parameter after the inputs, its constant in each call. */
  private readonly columns = new Map<string, { values: Primitive[]; parameter: core.Binding }>();
  private readonly fillings = new Map<Hole, core.Operand[]>();
  private readonly first: Likeness;
  private readonly at: Span;

  constructor(
    private readonly m: Machine,
    private readonly calls: Likeness[],
  ) {
    [this.first] = calls;
    this.at = this.first.block.at;
    for (const [index, hole] of this.first.holes.entries()) {
      const values = calls.map(({ holes }) => constantAt(holes[index]));
      if (values.every((value) => value === values[0])) continue;
      const words = values.map((value) => (typeof value === "string" ? value.split(DELIMITERS) : [value]));
      this.fillings.set(
        hole,
        words[0].map((_, at) => this.operandFor(words.map((each) => each[at]))),
      );
    }
  }

  private operandFor(values: Primitive[]): core.Operand {
    if (values.every((value) => value === values[0])) return literal(values[0]);
    const key = JSON.stringify(values);
    const column = this.columns.get(key) ?? { values, parameter: this.m.createBinding("text", this.at) };
    this.columns.set(key, column);
    return use(column.parameter);
  }

  get pays(): boolean {
    const { calls, first, columns } = this;
    const parameters = first.inputs.length + columns.size;
    const constants = [...columns.values()].reduce((sum, { values }) => sum + values.join("'',").length, 0);
    const outputs = first.outputs.length + Number(first.prints > 0);
    const branches = first.block.body.some(({ kind }) => kind !== "compute") ? first.prints : 1;
    const call = COST.call + 10 * first.inputs.length + (outputs > 1 ? COST.assignment + 6 * outputs : 0);
    const shared =
      first.weight +
      COST.function +
      parameters * COST.parameter +
      branches * COST.assignment +
      calls.length * call +
      constants;
    return (
      calls.reduce((sum, { weight }) => sum + weight, 0) - shared >=
      (first.inputs.length > 0 ? LEAST_SAVING : LEAST_CONSTANT_SAVING)
    );
  }

  private step(
    body: source.Statement[],
    operation: source.Operation,
    operands: core.Operand[],
    target = this.m.createBinding("", this.at),
  ): core.Operand {
    body.push(compute(this.at, target, operation, operands));
    return use(target);
  }

  private fillHoles(body: source.Statement[]): void {
    const before = new Map<source.Statement, source.Statement[]>();
    for (const [{ node, index }, operands] of this.fillings) {
      before.set(node, before.get(node) ?? []);
      node.operands[index] =
        operands.length === 1
          ? operands[0]
          : this.step(before.get(node) as source.Statement[], { name: "template" }, operands);
    }
    rewriteWithFunctions(body, (statements) => statements.flatMap((node) => [...(before.get(node) ?? []), node]));
  }

  /** A function of the edge gives its text, and does not print it. */
  private gatherText(body: source.Statement[]): core.Operand {
    const isPrint = (node: source.Statement): boolean => node.kind === "compute" && node.operation.name === "print";
    const printsInside = (node: source.Statement): boolean => {
      let does = false;
      walkWithFunctions([node], (each) => {
        does ||=
          each !== node &&
          (isPrint(each) || (each.kind === "compute" && each.target === text) || each.kind === "break");
      });
      return does;
    };
    const text = variableNamed(this.m, "text", this.at);
    if (!body.some(printsInside)) {
      const pieces = body.filter(isPrint).map((node) => (node as source.Compute).operands[0]);
      body.splice(0, body.length, ...body.filter((node) => !isPrint(node)));
      return this.step(body, { name: "template" }, pieces);
    }
    rewriteWithFunctions(body, (statements) => {
      const [done, pieces] = [[] as source.Statement[], [] as core.Operand[]];
      const flush = (): unknown =>
        pieces.length > 0 &&
        this.step(
          done,
          { name: "copy" },
          [this.step(done, { name: "template" }, [use(text), ...pieces.splice(0)])],
          text,
        );
      for (const node of statements) {
        if (!isPrint(node) && (node.kind !== "compute" || printsInside(node))) flush();
        if (isPrint(node)) pieces.push((node as source.Compute).operands[0]);
        else done.push(node);
      }
      flush();
      return done;
    });
    const start: source.Statement[] = [];
    declareIn(this.m, start, text);
    this.step(start, { name: "initialize" }, [literal("")], text);
    body.unshift(...start);
    return use(text);
  }

  /** The first call's code becomes the function, with bindings of its own for what comes in and goes out. */
  private routine(): source.Routine {
    const { m, first, at } = this;
    const { body } = first.block;
    const own = new Map(
      [...first.inputs, ...first.outputs].map((binding) => [
        binding,
        m.createBinding(binding.name || "value", binding.at),
      ]),
    );
    for (const output of first.outputs) (own.get(output) as core.Binding).name = output.name;
    walkWithFunctions(body, (node) => {
      forEachPart(node, {
        operand: (operand) =>
          Object.assign(operand, { binding: (operand.binding && own.get(operand.binding)) ?? operand.binding }),
      });
      if ("target" in node && node.target) node.target = own.get(node.target) ?? node.target;
    });
    this.fillHoles(body);
    const results = [
      ...(first.prints > 0 ? [this.gatherText(body)] : []),
      ...first.outputs.map((output) => use(own.get(output) as core.Binding)),
    ];
    body.push({
      kind: "return",
      at,
      value: results.length > 1 ? this.step(body, listOperation(), results) : (results[0] ?? literal(undefined)),
    });
    const { name, at: place } = (first.block.label as Unfolding).routine;
    const parameters = [
      ...first.inputs.map((input) => own.get(input) as core.Binding),
      ...[...this.columns.values()].map(({ parameter }) => parameter),
    ];
    return {
      ...createRoutine(name || "shared", place, undefined, false),
      parameters,
      body,
      declared: { at: place, reads: this.calls.length },
    };
  }

  /** Gives the statement that makes the function. */
  write(): source.Statement {
    const callee = this.m.createBinding("", this.at);
    const made = compute<source.Operation>(this.at, callee, { name: "closure", routine: this.routine() }, []);
    for (const [number, { block, inputs, outputs, prints }] of this.calls.entries()) {
      const constants = [...this.columns.values()].map(({ values }) => literal(values[number]));
      const operands = [use(callee), literal(undefined), ...inputs.map((input) => use(input)), ...constants];
      const body: source.Statement[] = [];
      const result = this.step(body, { name: "call", spreads: [], written: undefined, use: undefined }, operands);
      const count = outputs.length + Number(prints > 0);
      const part = (index: number): core.Operand =>
        count > 1 ? this.step(body, { name: "get" }, [{ ...result }, literal(index)]) : { ...result };
      if (prints > 0) body.push(compute<source.Operation>(block.at, undefined, { name: "print" }, [part(0)]));
      for (const [index, output] of outputs.entries())
        this.step(body, { name: "copy" }, [part(index + Number(prints > 0))], output);
      Object.assign(block, { body, label: GROUP });
    }
    return made;
  }
}

/** Gives whether it has shared any. */
function shareRound(m: Machine, page: source.Statement[]): boolean {
  const [reads, byRoutine] = [new Map<core.Binding, number>(), new Map<source.Routine, Block[]>()];
  const inFunctions = new Set<source.Statement>();
  let hasLasting = false;
  walkWithFunctions(page, (node) => {
    const routine = routineIn(node);
    hasLasting ||= routine?.isLasting === true;
    if (routine && !inFunctions.has(node)) walkWithFunctions(routine.body, (inner) => inFunctions.add(inner));
    if (isUnfolding(node) && !byRoutine.get(node.label.routine)?.push(node)) byRoutine.set(node.label.routine, [node]);
  });
  const repeated = [...byRoutine.values()].filter((blocks) => blocks.length > 1);
  if (repeated.length > 0) forEachRead(page, (binding) => reads.set(binding, (reads.get(binding) ?? 0) + 1));
  const groups = new Map<string, Likeness[]>();
  for (const block of repeated.flat()) {
    const call = new Likeness(block, reads, hasLasting || inFunctions.has(block));
    if (call.key !== undefined && !groups.get(call.key)?.push(call)) groups.set(call.key, [call]);
  }
  // The outer calls go first, and what is inside them waits for the next round.
  const [taken, made] = [new Set<source.Statement>(), [] as source.Statement[]];
  for (const group of [...groups.values()].sort((a, b) => b[0].weight - a[0].weight)) {
    const calls = group.filter(
      ({ block }) => !taken.has(block) && !someStatement(block.body, (node) => taken.has(node)),
    );
    const shared = calls.length > 1 ? new SharedFunction(m, calls) : undefined;
    if (!shared?.pays) continue;
    for (const { block } of calls) walkWithFunctions([block], (node) => taken.add(node));
    made.push(shared.write());
  }
  page.splice(0, 0, ...made);
  return made.length > 0;
}

/** Gives whether it has shared any. The marks of the calls are gone afterward. */
export function shareCalls(m: Machine, page: source.Statement[]): boolean {
  let rounds = 0;
  while (rounds < ROUNDS && shareRound(m, page)) rounds++;
  rewriteWithFunctions(page, (statements) =>
    statements.flatMap((node) =>
      isUnfolding(node) || (node.kind === "block" && node.label === GROUP) ? (node as Block).body : node,
    ),
  );
  return rounds > 0;
}
