/** Runs the statements of the source core. */

import { after } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { callValueOf } from "./calls.js";
import { asBoolean, MOST_WEIGHT, truthOf } from "./control/choices.js";
import { branchOff, joining, meet, trying } from "./control/paths.js";
import { collectRound, loopAtEdge } from "./control/repeats.js";
import { testOf } from "./control/tests.js";
import { MOST_OPEN_ROUNDS, runLoop } from "./control/unrolling.js";
import { answerHost } from "./natives/host.js";
import { runCompute } from "./operations.js";
import { functionAtEdge } from "./rules/edge-functions.js";
import { renewCells } from "./rules/generators.js";
import type { Visit } from "./rules/iteration.js";
import { closing, iterateValue } from "./rules/iteration.js";
import { callComponent, composed, isStreamed, withStreaming } from "./rules/jsx.js";
import { unpackValue } from "./rules/literals.js";
import { cellOf, define, readOperand } from "./rules/variables.js";
import { weightOf } from "./state/knowledge.js";
import type { CallOptions, Moment } from "./state/machine.js";
import { Machine } from "./state/machine.js";
import type { Entry } from "./state/places.js";
import { ENDED, Jump, Thrown, Unfit } from "./state/signals.js";
import type { Condition, Dynamic, Value } from "./state/values.js";
import { Kind } from "./state/values.js";

/** One whose test is known may run this many rounds that branch. */
const MOST_BRANCHING = 1000;

function conditionOf(m: Machine, test: source.Test): Condition {
  if (test.kind === "truthy") return truthOf(m, readOperand(m, test.value));
  if (test.kind === "not") return m.known.not(conditionOf(m, test.test));
  if (test.kind === "after") {
    m.run(test.body);
    return conditionOf(m, test.test);
  }
  const isAll = test.kind === "all";
  for (const [at, each] of test.tests.entries()) {
    const condition = conditionOf(m, each);
    if (typeof condition !== "boolean")
      return at === test.tests.length - 1 ? condition : restOfTest(m, test, at, condition);
    if (condition !== isAll) return condition;
  }
  return isAll;
}

/** The parts of `&&` or `||` after the first that is not known. They stay one test, unless they change something. */
function restOfTest(
  m: Machine,
  test: source.Test & { kind: "all" | "any" },
  first: number,
  condition: Condition,
): Condition {
  const [{ kind, tests }, { known }] = [test, m];
  const goesOn = (outcome: Condition): Condition => (kind === "all" ? outcome : known.not(outcome));
  const memo = m.memo(test, "changes", () => ({ hasEffects: false }));
  const whole = memo.hasEffects
    ? undefined
    : trying(m, (start) => {
        const parts = [condition];
        try {
          for (let at = first + 1; at < tests.length && goesOn(parts[parts.length - 1]) !== false; at++) {
            m.follow(goesOn(parts[parts.length - 1]));
            const [inner, body] = [conditionOf(m, tests[at]), m.out.splice(start.written)];
            parts.push(
              body.length === 0
                ? inner
                : { kind: "after", body, inner, weight: Number.POSITIVE_INFINITY, latest: m.heap.clock },
            );
            if (m.arrivals.length > start.arrivals || m.heap.changedSince(start.heap).size > 0) throw new Unfit(start);
            if (inner === (kind === "any")) break;
          }
        } catch (signal) {
          throw signal instanceof Thrown || signal === ENDED ? new Unfit(start) : signal;
        }
        m.rewind(start);
        m.dropForks(start.heap.time);
        return known.combined(kind, parts);
      });
  if (whole) return whole[0];
  memo.hasEffects = true;
  const outcome = joining(m, (finish) => {
    for (let at = first; at < tests.length; at++) {
      const exit = branchOff(m, known.not(goesOn(at === first ? condition : conditionOf(m, tests[at]))), () =>
        finish(kind === "any"),
      );
      if (exit) return exit;
    }
    return kind === "all";
  });
  return truthOf(m, outcome);
}

function decideValue(m: Machine, test: source.Test): Value {
  const condition = conditionOf(m, test);
  if (weightOf(condition) <= MOST_WEIGHT) return asBoolean(m, condition);
  const result = m.unknown(Kind.boolean);
  m.emit({ kind: "decide", at: m.at, target: result.binding, test: testOf(m, condition) });
  return result;
}

function runIf(m: Machine, node: core.If<source.Operation>): Jump | undefined {
  const { arms, otherwise, at } = node;
  for (let first = 0; first < arms.length; first++) {
    const condition = conditionOf(m, arms[first].test);
    if (condition === true) return m.run(arms[first].body);
    if (condition === false) continue;
    m.at = at;
    const exit = meet(m, node, () => {
      for (let index = first; index < arms.length; index++) {
        const { test, body } = arms[index];
        const taken = branchOff(
          m,
          index === first ? condition : conditionOf(m, test),
          () => m.run(body) ?? new Jump(node),
        );
        if (taken) return taken;
      }
      return m.run(otherwise);
    });
    return exit.label === node ? undefined : exit;
  }
  return m.run(otherwise);
}

function labelled(m: Machine, label: object, work: () => Jump | undefined): Jump | undefined {
  const exit = meet(m, label, work);
  return exit.label === label ? undefined : exit;
}

function keepLoop(m: Machine, node: core.Loop<source.Operation>): void {
  const { at, test, step } = node;
  const counters = step.flatMap((each) =>
    each.kind === "compute" && each.target?.isMutable && each.target.name ? each.target : [],
  );
  loopAtEdge(m, node, counters, (repetition) => {
    let condition: Condition = false;
    const head = collectRound(m, () => {
      condition = conditionOf(m, test);
      return undefined;
    });
    repetition.noteEnd();
    const whole = after(head.body, testOf(m, condition));
    m.follow(condition);
    const body = collectRound(m, () => (condition === false ? undefined : m.run(node.body)));
    const next = collectRound(m, () => (body.goesOn && condition !== false ? m.run(step) : undefined));
    if (body.goesOn && next.goesOn) repetition.noteEnd();
    const renewed = node.renewed.flatMap((binding) => cellOf(m, binding).home?.binding ?? []);
    return {
      loop: { kind: "loop", at, label: { name: "" }, test: whole, body: body.body, step: next.body, renewed },
      mayEnd: head.goesOn && (condition as Condition) !== true,
    };
  });
}

function runWhile(m: Machine, node: core.Loop<source.Operation>): Jump | undefined {
  const { test, label } = node;
  const cells = node.renewed.map((binding) => cellOf(m, binding));
  const restoring = <Result>(work: () => Result): Result => {
    for (const cell of cells) m.frame.values.set(cell.source, cell);
    return work();
  };
  const unrolled = (next: () => void, trial: Moment): Jump | undefined => {
    for (let open = 0; ; ) {
      const { emitted } = m;
      const condition = conditionOf(m, test);
      const isOpen = typeof condition !== "boolean";
      // Only a choice among a few known values can bring such a loop to an end.
      if (isOpen && (m.emitted !== emitted || ++open > MOST_OPEN_ROUNDS)) throw new Unfit(trial);
      if (branchOff(m, m.known.not(condition), () => new Jump(label))) return undefined;
      next();
      const exit = m.run(node.body) ?? renewCells(m, node) ?? m.run(node.step);
      if (exit) return exit;
    }
  };
  const isEndless = test.kind === "truthy" && !test.value.binding;
  return runLoop(m, {
    ...{ site: node, canKeep: true, isBounded: true, mostBranching: isEndless ? MOST_OPEN_ROUNDS : MOST_BRANCHING },
    unrolled: (next, trial) => restoring(() => unrolled(next, trial)),
    kept: () => restoring(() => keepLoop(m, node)),
  });
}

function runTry(m: Machine, node: core.Try<source.Operation>): Jump | undefined {
  return labelled(m, node, () => {
    const exit = meet(m, node.error, () => m.run(node.body) ?? new Jump(node), {
      handles: node.isPassedOn ? "passes" : "catches",
    });
    if (exit.label !== node.error) return exit;
    define(m, node.error, exit.value);
    return m.run(node.handler);
  });
}

function runStatement(m: Machine, node: source.Statement): Jump | undefined {
  switch (node.kind) {
    case "compute":
      return void runCompute(m, node);
    case "if":
      return runIf(m, node);
    case "decide":
      return void define(m, node.target, decideValue(m, node.test));
    case "block":
      return labelled(m, node.label, () => m.run(node.body));
    case "break":
      return new Jump(node.label);
    case "return":
      return new Jump(m.frame.routine, readOperand(m, node.value as core.Operand));
    case "throw": {
      const value = readOperand(m, node.value);
      if (!node.isPassedOn) m.thrownAt = node.at;
      throw new Thrown(value, (node.isPassedOn && m.thrownAt) || node.at);
    }
    case "loop":
      return labelled(m, node.label, () => runWhile(m, node));
    case "each": {
      const [collection, { item, body, label, over }] = [readOperand(m, node.collection), node];
      const visit: Visit = (value) => {
        define(m, item, value);
        return m.run(body);
      };
      return labelled(m, label, () => iterateValue(m, collection, over, node, visit));
    }
    case "try":
      return runTry(m, node);
    case "unpack": {
      const unpacked = unpackValue(m, readOperand(m, node.collection));
      m.frame.values.set(node.iterator, unpacked);
      return closing(m, unpacked.cursor, () => m.run(node.body), true);
    }
    case "compose": {
      const isPrinted = isStreamed(m, node.use);
      return (
        withStreaming(m, isPrinted, () => m.run(node.body)) ?? void define(m, node.target, composed(m, node, isPrinted))
      );
    }
    case "component":
      return void define(m, node.target, callComponent(m, node));
    default:
      return undefined;
  }
}

export class Evaluator extends Machine {
  run(statements: readonly source.Statement[]): Jump | undefined {
    const { budget, heap } = this;
    const [{ at }, { site }] = [budget, heap];
    budget.spend(statements.length + 1);
    for (const node of statements) {
      budget.at = node.at;
      heap.site = node;
      const exit = runStatement(this, node);
      if (exit) return exit;
    }
    budget.at = at;
    heap.site = site;
    return undefined;
  }

  call(callee: Value, receiver: Value, args: Value[], options: CallOptions = NO_OPTIONS): Value {
    return callValueOf(this, callee, receiver, args, options);
  }

  functionAtEdge(entry: Entry): Dynamic {
    return functionAtEdge(this, entry);
  }

  protected calledBack(callee: object, receiver: Value, args: Value[], newTarget: Value): Value {
    return answerHost(this, callee, receiver, args, newTarget);
  }
}

const NO_OPTIONS: CallOptions = {};
