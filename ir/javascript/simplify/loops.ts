/** Finds the loops that only count. One whose bound stays as it is gets its exact range, and any other more room. */

import type { Span } from "../../../grammar/source/span.js";
import type { Resource } from "../analysis/access.js";
import { changesAnything } from "../analysis/access.js";
import type { Rounds, Timeline } from "../analysis/timeline.js";
import { contains } from "../analysis/timeline.js";
import { compute, createBinding, ifElse, operandOf, truthy, typedLiteral, use } from "../core/build.js";
import { integerOf } from "../core/constants.js";
import { Copier } from "../core/copy.js";
import type * as core from "../core/nodes.js";
import { MIRRORED } from "../core/operators.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { forEachPart, someStatement, walk } from "../core/walk.js";

type Loop = core.Loop<typed.Operation>;

interface Counting {
  /** What works out the bound. */
  prelude: typed.Statement[];
  counter: core.Operand;
  operator: source.Order;
  bound: core.Operand;
  /** Undefined if it is not a constant. */
  stride: number | undefined;
  /** The statement that gives the counter its next value. */
  advance: typed.Compute;
}

function strideOf(
  { step }: Loop,
  counter: core.Operand,
  timeline: Timeline,
): Pick<Counting, "stride" | "advance"> | undefined {
  const advance = step.find((node) => node.kind === "compute" && node.target && node.target === counter.binding) as
    | typed.Compute
    | undefined;
  const sum = advance && timeline.sourceOf(advance.operands[0]);
  if (
    !advance ||
    sum?.operation.name !== "arithmetic" ||
    !step.includes(sum) ||
    sum.operands[0].binding !== counter.binding
  )
    return undefined;
  const [{ operator }, size] = [sum.operation, integerOf(sum.operands[1])];
  return operator === "+" || operator === "-"
    ? { advance, stride: size !== undefined && operator === "-" ? -size : size }
    : undefined;
}

/** Whether it only works out values for the loop's own use, and so may run at another time, or twice. */
function isHarmless(prelude: typed.Statement[], rounds: Rounds, timeline: Timeline): boolean {
  const labels = new Set<core.Label>();
  return !someStatement(prelude, (node) => {
    if (node.kind === "block") labels.add(node.label);
    if (node.kind !== "compute" && node.kind !== "decide")
      return node.kind === "break" ? !labels.has(node.label) : !/^(?:if|block)$/.test(node.kind);
    const { target } = node;
    const isSeen = target && (target.isMutable || timeline.usesOf(target).some(({ time }) => !contains(rounds, time)));
    return isSeen || (node.kind === "compute" && changesAnything(timeline.effects.access(node)));
  });
}

function readCounting(node: Loop, rounds: Rounds, timeline: Timeline): Counting | undefined {
  const { test } = node;
  const comparison = test.kind === "after" ? test.body.at(-1) : undefined;
  if (test.kind !== "after" || test.test.kind !== "truthy" || comparison?.kind !== "compute") return undefined;
  const { operation, operands, target } = comparison;
  if (operation.name !== "order" || !target || target !== test.test.value.binding) return undefined;
  const prelude = test.body.slice(0, -1);
  for (const [counter, bound] of [operands, operands.toReversed()]) {
    const stepping = strideOf(node, counter, timeline);
    const operator = counter === operands[0] ? operation.operator : MIRRORED[operation.operator];
    const isWhole =
      t.isOnly(counter.type, t.INTEGER) &&
      bound.type.kinds & t.INTEGER &&
      t.isOnly(bound.type, t.INTEGER | t.NAN | t.UNDEFINED);
    if (!stepping || !isWhole || !isHarmless(prelude, rounds, timeline)) continue;
    const { stride } = stepping;
    if (stride === undefined || (operator.startsWith("<") ? stride > 0 : stride < 0))
      return { prelude, counter, operator, bound, ...stepping };
  }
  return undefined;
}

/** Whether only the step changes the counter, and nothing changes what the bound is worked out from. */
function isSteady({ prelude, counter, bound, stride }: Counting, rounds: Rounds, timeline: Timeline): boolean {
  const [own, reads] = [new Set<Resource>(["captures", "scratch"]), new Set<Resource | undefined>([bound.binding])];
  walk(prelude, (node) => {
    forEachPart(node, { operand: ({ binding }) => reads.add(binding), target: (binding) => own.add(binding) });
    if (node.kind === "compute") for (const each of timeline.effects.access(node).reads) reads.add(each);
  });
  const isFixed = (each: Resource | undefined): boolean =>
    each === undefined || own.has(each) || timeline.countWrites(each, rounds) === 0;
  return (
    stride !== undefined &&
    timeline.countWrites(counter.binding as core.Binding, rounds) === 1 &&
    [...reads].every(isFixed)
  );
}

/** Writes the sums before a loop. They are known to fit. */
class Sums {
  readonly out: typed.Statement[] = [];

  constructor(
    private readonly owner: core.Owner,
    private readonly at: Span,
  ) {}

  of(operation: typed.Operation, a: core.Operand, b: core.Operand, kinds = t.INTEGER): core.Operand {
    const target = createBinding(this.owner, this.at, "", t.ofKinds(kinds));
    this.out.push(compute(this.at, target, operation, [{ ...a }, { ...b }]));
    return use(target);
  }

  apply(a: core.Operand, operator: "-" | "/", b: core.Operand): core.Operand {
    return this.of({ name: "arithmetic", operator, mayOverflow: false }, a, b);
  }
}

/** Whether the counter gets its first value just before the loop, and is of no use after it. */
const isOwnCounter = (counter: core.Binding, body: typed.Statement[], rounds: Rounds, timeline: Timeline): boolean =>
  timeline.usesOf(counter).every(({ time }) => contains(rounds, time)) &&
  timeline.definitionsOf(counter).some((each) => each.body === body && each.time < rounds.start);

function countedLoop(node: Loop, counting: Counting, last: core.Operand, sums: Sums, isOwn: boolean): typed.Statement {
  const { at, label } = node;
  const { counter, operator, stride = 1, advance } = counting;
  const slack = typedLiteral(Number(operator.length === 1));
  const { owner, name, type } = counter.binding as core.Binding;
  if (isOwn && stride === 1) {
    const [item, old] = [createBinding(owner, at, name, type), counter.binding];
    const [from, to] = [{ ...counter }, sums.apply(last, "-", slack)];
    const body = [...node.body, ...node.step.filter((each) => each !== advance)];
    walk(body, (each) =>
      forEachPart(each, { operand: (operand) => operand.binding === old && Object.assign(operand, { binding: item }) }),
    );
    return { kind: "count", at, label, item, from, to, body };
  }
  const distance = sums.apply(stride > 0 ? sums.apply(last, "-", counter) : sums.apply(counter, "-", last), "-", slack);
  const to = sums.apply(distance, "/", typedLiteral(Math.abs(stride)));
  const item = createBinding(owner, at, "", t.ofKinds(t.INTEGER));
  return { kind: "count", at, label, item, from: typedLiteral(0), to, body: [...node.body, ...node.step] };
}

/** `body` holds the loop. */
export function countLoop(
  node: Loop,
  body: typed.Statement[],
  routine: typed.Routine,
  timeline: Timeline,
): typed.Statement[] | undefined {
  const rounds = timeline.roundsOf.get(node) as Rounds;
  const counting = readCounting(node, rounds, timeline);
  if (!counting) return undefined;
  const { counter, operator } = counting;
  const steady = isSteady(counting, rounds, timeline);
  const copier = new Copier();
  const prelude = steady
    ? counting.prelude
    : copier.copy(counting.prelude).filter((each) => each.kind !== "compute" || each.operation.name !== "probe");
  const bound = copier.operand(counting.bound);
  const [guard, sums] = [new Sums(routine, node.at), new Sums(routine, node.at)];
  // A range that would run backwards is not empty on every engine.
  const isEntered = guard.of({ name: "order", operator }, counter, bound, t.BOOLEAN);
  const last = operandOf({ ...bound, type: t.part(bound.type, t.INTEGER) });
  if (!steady)
    node.expected = operator.startsWith("<") ? sums.apply(last, "-", counter) : sums.apply(counter, "-", last);
  const loop = steady
    ? countedLoop(node, counting, last, sums, isOwnCounter(counter.binding as core.Binding, body, rounds, timeline))
    : node;
  return [...prelude, ...guard.out, ifElse(node.at, truthy(isEntered), [...sums.out, loop])];
}
