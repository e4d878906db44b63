/** ESI can append only by making a new list. That needs a box, unless one variable is the list's only holder. */

import { contentsRead, isAllocation, isMutation } from "../analysis/access.js";
import type { Point, Timeline } from "../analysis/timeline.js";
import { contains } from "../analysis/timeline.js";
import type * as core from "../core/nodes.js";
import type { Shape } from "../core/shape.js";
import { isShape, shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import type * as t from "../core/types.js";
import { encodingOf } from "./encodings.js";

/** The bindings that are the only holders of their lists. Undefined where control never comes. */
type Sole = Set<core.Binding> | undefined;

function meet(states: Sole[]): Sole {
  const [first, ...rest] = states.filter((state) => state !== undefined);
  return first && new Set([...first].filter((binding) => rest.every((state) => state.has(binding))));
}

const branching = (state: Sole): Sole => state && new Set(state);

/** Whether the operation may give this operand another holder. */
function retains(node: typed.Compute, at: number): boolean {
  const { operation, operands } = node;
  if (at === 0 && isMutation(operation)) return false;
  return (
    !/^(?:length|is|equal)$/.test(operation.name) &&
    (operation.name === "foreign" || !contentsRead(node).includes(operands[at]))
  );
}

class Holders {
  readonly shared = new Set<Shape>();
  /** The parameters, and the variables of other functions, whose lists may get another holder. */
  readonly retained = new Set<core.Binding>();
  readonly returnsShared = new Set<typed.Routine>();
  private readonly arrivals = new Map<core.Label, Sole[]>();
  private routine!: typed.Routine;

  constructor(
    private readonly growing: ReadonlySet<Shape>,
    private readonly timeline: Timeline,
    private readonly boxed: ReadonlySet<core.Binding>,
  ) {}

  private matters({ things }: t.Type): boolean {
    return things.some((thing) => isShape(thing) && this.growing.has(thing.current));
  }

  private isSole(state: Set<core.Binding>, { binding, type }: core.Operand): boolean {
    return (
      !binding || !this.matters(type) || (state.has(binding) && !this.retained.has(binding) && !this.boxed.has(binding))
    );
  }

  private release(state: Set<core.Binding>, { binding, type }: core.Operand): void {
    if (!binding || !this.matters(type)) return;
    state.delete(binding);
    if (binding.owner !== this.routine || this.routine.parameters.includes(binding)) this.retained.add(binding);
  }

  /** Whether nothing reads the binding again before it gets another value. */
  private isLastUse(operand: core.Operand): boolean {
    const { binding } = operand;
    const last = binding && this.timeline.usesOf(binding).at(-1);
    if (!binding || !last) return true;
    const isRenewed = ({ time }: Point): boolean => !last.loop || contains(last.loop, time);
    return last.operand === operand && !binding.isCaptured && this.timeline.definitionsOf(binding).every(isRenewed);
  }

  private step(state: Set<core.Binding>, node: typed.Compute): void {
    const { operation, operands, target } = node;
    const isMove =
      /^(?:copy|orElse)$/.test(operation.name) &&
      operands.every((each) => !this.matters(each.type) || (this.isSole(state, each) && this.isLastUse(each)));
    for (const [at, operand] of operands.entries())
      if (operation.name === "invoke" ? this.retained.has(operation.routine.parameters[at]) : retains(node, at))
        this.release(state, operand);
    const [list] = operands;
    if (
      operation.name === "append" &&
      (!this.isSole(state, list) || encodingOf((list.binding as core.Binding).type) === "tagged")
    )
      this.shared.add(shapeOf(list.type));
    if (!target || !this.matters(target.type)) return;
    const isNew =
      isMove || isAllocation(operation) || (operation.name === "invoke" && !this.returnsShared.has(operation.routine));
    if (isNew && target.owner === this.routine) state.add(target);
    else state.delete(target);
  }

  /** The statements in a test may not all run. */
  private test(state: Sole, test: typed.Test): Sole {
    if (test.kind === "truthy") return state;
    if (test.kind === "after" || test.kind === "not")
      return this.test(test.kind === "after" ? this.body(state, test.body) : state, test.test);
    const states = [state];
    for (const each of test.tests) states.push(this.test(branching(states.at(-1)), each));
    return meet(states.slice(1));
  }

  private labelled(label: core.Label, work: () => Sole): Sole {
    const arrivals: Sole[] = [];
    this.arrivals.set(label, arrivals);
    return meet([work(), ...arrivals]);
  }

  /** `round` gives the states in which the loop may end, and in which it goes round again. */
  private loop(entry: Set<core.Binding>, label: core.Label, round: (state: Sole) => [Sole, Sole]): Sole {
    return this.labelled(label, () => {
      for (let head = entry; ; ) {
        const [end, again] = round(branching(head));
        const next = meet([head, again]) as Set<core.Binding>;
        if (next.size === head.size) return end;
        head = next;
      }
    });
  }

  private statement(state: Set<core.Binding>, node: typed.Statement): Sole {
    switch (node.kind) {
      case "compute":
        this.step(state, node);
        return state;
      case "decide":
        return this.test(state, node.test);
      case "if": {
        let onward: Sole = state;
        const ends = node.arms.map(({ test, body }) => {
          onward = this.test(onward, test);
          return this.body(branching(onward), body);
        });
        return meet([...ends, this.body(onward, node.otherwise)]);
      }
      case "block":
        return this.labelled(node.label, () => this.body(state, node.body));
      case "loop":
        return this.loop(state, node.label, (head) => {
          const tested = this.test(head, node.test);
          return [branching(tested), this.body(this.body(tested, node.body), node.step)];
        });
      case "each":
      case "count":
        return this.loop(state, node.label, (head) => [branching(head), this.body(head, node.body)]);
      case "break":
        return void this.arrivals.get(node.label)?.push(state);
      case "return":
        if (node.value && (!this.isSole(state, node.value) || node.value.binding?.isCaptured))
          this.returnsShared.add(this.routine);
        return node.value && void this.release(state, node.value);
      default:
        return undefined;
    }
  }

  private body(state: Sole, statements: typed.Statement[]): Sole {
    return statements.reduce((before, node) => before && this.statement(before, node), state);
  }

  /** Goes through all the functions until what they do with each other's lists has settled. */
  run(routines: typed.Routine[]): void {
    for (let before = -1; before !== this.retained.size + this.returnsShared.size; ) {
      before = this.retained.size + this.returnsShared.size;
      for (const routine of routines.toReversed()) {
        this.routine = routine;
        this.body(new Set(), routine.body);
      }
    }
  }
}

/** The shapes of the lists that may grow while they have several holders. */
export function sharedWhileGrowing(
  routines: typed.Routine[],
  timeline: Timeline,
  boxed: ReadonlySet<core.Binding>,
): ReadonlySet<Shape> {
  const growing = new Set<Shape>();
  for (const { node } of timeline.steps)
    if (node.kind === "compute" && node.operation.name === "append") growing.add(shapeOf(node.operands[0].type));
  const holders = new Holders(growing, timeline, boxed);
  if (growing.size > 0) holders.run(routines);
  return holders.shared;
}
