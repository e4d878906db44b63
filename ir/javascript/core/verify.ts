/** Checks the rules of the core. The tests run it after every stage. */
import { isSingle } from "./constants.js";
import type * as core from "./nodes.js";
import { signatureFault } from "./signatures.js";
import type * as source from "./source.js";
import type * as typed from "./typed.js";
import * as t from "./types.js";

type Operation = source.Operation | typed.Operation;
type Statement = core.Statement<Operation>;

/** The bindings that have a value on every way to a place. Undefined where control never comes. */
type Defined = ReadonlySet<core.Binding> | undefined;

const SOURCE_ONLY = /^(?:throw|try|unpack|compose|component)$/;
const TYPED_ONLY = /^(?:count|halt)$/;

function meet(states: Defined[]): Defined {
  const [first, ...rest] = states.filter((state) => state !== undefined);
  return first && new Set([...first].filter((binding) => rest.every((state) => state.has(binding))));
}

const adding = (state: Defined, binding: core.Binding): Defined => state && new Set(state).add(binding);

/** Whether every value of `type` is one of `whole`. A gap reads as `undefined`. */
function fits(type: t.Type, whole: t.Type): boolean {
  const kinds = whole.kinds | (whole.kinds & t.HOLE ? t.UNDEFINED : 0);
  return (
    (type.kinds & ~kinds) === 0 &&
    type.things.every(({ family }) => whole.things.some((each) => each.family === family))
  );
}

class Verifier {
  readonly faults = new Set<string>();
  readonly routines: Set<core.Routine<Operation>>;
  private routine!: core.Routine<Operation>;
  private readonly arrivals = new Map<core.Label, Defined[]>();
  private readonly assigned = new Set<core.Binding>();

  constructor(
    routines: core.Routine<Operation>[],
    private readonly isTyped: boolean,
  ) {
    this.routines = new Set(routines);
  }

  private fault(message: string): void {
    this.faults.add(`${this.routine.name || "an unnamed routine"}: ${message}`);
  }

  private reach(binding: core.Binding): boolean {
    const isOwn = binding.owner === this.routine;
    if (!isOwn && !this.isTyped && !(this.routine as source.Routine).free.has(binding))
      this.fault(`\`${binding.name}\` comes from outside and is not listed as free`);
    if (!isOwn && !this.isTyped && !binding.isCaptured) this.fault(`\`${binding.name}\` is not marked as captured`);
    return isOwn;
  }

  private use(state: Defined, { binding, type }: core.Operand): void {
    if (!binding) {
      if (this.isTyped && !isSingle(type)) this.fault("an operand has neither a binding nor one value");
      return;
    }
    if (this.reach(binding) && state && !state.has(binding) && !(this.isTyped && binding.isCaptured))
      this.fault(`\`${binding.name || "%"}\` may be used before it has a value`);
    if (this.isTyped && (t.isNever(type) || !fits(type, binding.type)))
      this.fault(`\`${binding.name || "%"}\` is used with a type that it never has`);
  }

  private define(state: Defined, binding: core.Binding): Defined {
    this.reach(binding);
    const isDeclared = this.isTyped || binding.isMutable || binding.isCaptured;
    if (!isDeclared && this.assigned.has(binding)) this.fault(`\`${binding.name || "%"}\` is assigned twice`);
    this.assigned.add(binding);
    return adding(state, binding);
  }

  private compute(state: Defined, node: core.Compute<Operation>): Defined {
    const { operation, operands, target } = node;
    for (const operand of operands) this.use(state, operand);
    if (operation.name === "closure" || operation.name === "class") this.routines.add(operation.routine);
    if (operation.name === "invoke" && !this.routines.has(operation.routine))
      this.fault("it calls a function that the program lacks");
    const fault = this.isTyped && signatureFault(node as typed.Compute, fits);
    if (fault) this.fault(`\`${operation.name}\` ${fault}`);
    const setsVariable = /^(?:declare|initialize|start|copy)$/.test(operation.name);
    if (!this.isTyped && target && (target.isMutable || target.isCaptured) && !setsVariable)
      this.fault(`\`${operation.name}\` assigns straight to a declared binding`);
    // Whether a captured binding has been initialized is a question of the run.
    if (!target || (operation.name === "declare" && !target.isCaptured)) return state;
    return this.define(state, target);
  }

  private test(state: Defined, test: core.Test<Operation>): [yes: Defined, no: Defined] {
    if (test.kind === "after") return this.test(this.body(state, test.body), test.test);
    if (test.kind === "not") return this.test(state, test.test).toReversed() as [Defined, Defined];
    if (test.kind === "truthy") {
      const { binding, value } = test.value;
      this.use(state, test.value);
      const isKnown = !binding && test.value.type.things.length === 0;
      return [isKnown && !value ? undefined : state, isKnown && value ? undefined : state];
    }
    const exits: Defined[] = [];
    let onward = state;
    for (const each of test.tests) {
      const [yes, no] = this.test(onward, each);
      exits.push(test.kind === "all" ? no : yes);
      onward = test.kind === "all" ? yes : no;
    }
    return test.kind === "all" ? [onward, meet(exits)] : [meet(exits), onward];
  }

  /** `work` gives the state in which the construct ends by itself. */
  private labelled(label: core.Label, work: () => Defined): Defined {
    if (this.arrivals.has(label)) this.fault("a label is used inside itself");
    const arrivals: Defined[] = [];
    this.arrivals.set(label, arrivals);
    const end = work();
    this.arrivals.delete(label);
    return meet([end, ...arrivals]);
  }

  private statement(state: Defined, node: Statement): Defined {
    if ((this.isTyped ? SOURCE_ONLY : TYPED_ONLY).test(node.kind)) this.fault(`\`${node.kind}\` is of the other stage`);
    switch (node.kind) {
      case "compute":
        return this.compute(state, node);
      case "decide":
        return this.define(meet(this.test(state, node.test)), node.target);
      case "if": {
        let onward = state;
        const ends = node.arms.map(({ test, body }) => {
          const [yes, no] = this.test(onward, test);
          onward = no;
          return this.body(yes, body);
        });
        return meet([...ends, this.body(onward, node.otherwise)]);
      }
      case "block":
        return this.labelled(node.label, () => this.body(state, node.body));
      case "loop":
        if (node.expected) this.use(state, node.expected);
        return this.labelled(node.label, () => {
          const [yes, no] = this.test(state, node.test);
          this.body(this.body(yes, node.body), node.step);
          return no;
        });
      case "each":
      case "count":
        for (const each of node.kind === "each" ? [node.collection] : [node.from, node.to]) this.use(state, each);
        return this.labelled(node.label, () => {
          const end = this.body(this.define(state, node.item), node.body);
          return node.kind === "count" ? end : state;
        });
      case "break":
        if (!this.arrivals.get(node.label)?.push(state)) this.fault("a `break` stands outside its label");
        return undefined;
      case "return":
      case "throw":
        if (!node.value) return undefined;
        this.use(state, node.value);
        if (this.isTyped && !fits(node.value.type, (this.routine as typed.Routine).result))
          this.fault("it returns a value that its result lacks");
        return undefined;
      case "halt":
        return undefined;
      case "try":
        return meet([this.body(state, node.body), this.body(this.define(state, node.error), node.handler)]);
      case "unpack":
        this.use(state, node.collection);
        return this.body(this.define(state, node.iterator), node.body);
      case "compose": {
        const end = this.body(state, node.body);
        for (const piece of node.pieces) this.use(end, piece);
        return this.define(end, node.target);
      }
      case "component":
        this.use(state, node.callee);
        this.use(state, node.props);
        for (const { body, value } of node.children) this.use(this.body(state, body), value);
        return this.define(state, node.target);
    }
  }

  private body(state: Defined, statements: Statement[]): Defined {
    return statements.reduce((before, node) => this.statement(before, node), state);
  }

  run(page: core.Owner): void {
    for (const routine of this.routines) {
      this.routine = routine;
      if (
        this.body(
          new Set([...routine.parameters, ...Object.values((routine as source.Routine).implicit ?? {})]),
          routine.body,
        ) &&
        routine !== page
      )
        this.fault("it may end without a `return`");
    }
  }
}

/** What is wrong with a program, each fault once. */
export function verify(program: source.Program | typed.Program): string[] {
  const isTyped = "functions" in program;
  const verifier = new Verifier([program.page, ...(isTyped ? program.functions : [])], isTyped);
  verifier.run(program.page);
  return [...verifier.faults];
}
