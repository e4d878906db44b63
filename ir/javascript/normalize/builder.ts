/**
 * Normalizing takes the sugar out of the syntax tree, and leaves the core. Syntax is recursive, so as in the parser each
 * file holds one class, which extends the one before it: this, names, operators, patterns, chains, markup, statements.
 */
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { Span } from "../../../grammar/source/span.js";
import { after, compute, createBinding, literal, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Operation, Routine, Statement, Test } from "../core/source.js";

export const NOTHING: core.Operand = /* @__PURE__ */ literal(undefined);

export abstract class Builder {
  size = 0;
  protected out: Statement[] = [];
  /** The place of the node in hand. */
  protected at: Span;
  /** How many assignments to each binding have been written so far. */
  private readonly writes = new Map<core.Binding, number>();
  private readonly marked = new Set<object>();

  /** `isMarked` picks the nodes of the syntax tree that get a `mark`. */
  constructor(
    protected routine: Routine,
    private readonly isMarked?: (node: object) => boolean,
  ) {
    this.at = routine.at;
  }

  protected abstract value(node: ast.Expression): core.Operand;
  protected abstract test(node: ast.Expression): Test;

  /** Runs `work` with `node` as the one in hand. */
  protected on<Result>(node: ast.Node, work: () => Result): Result {
    const { at } = this;
    this.at = node;
    if (this.isMarked?.(node) && !/^(?:Group|Cast|Labeled|Export)$/.test(node.type) && !this.marked.has(node)) {
      this.marked.add(node);
      this.perform({ name: "mark", node }, []);
    }
    const result = work();
    this.at = at;
    return result;
  }

  protected emit(node: Statement): void {
    this.size++;
    this.out.push(node);
  }

  protected collect(work: () => void): Statement[] {
    const from = this.out.length;
    work();
    return this.out.splice(from);
  }

  /** A test, with the statements that `work` emits on the way to it. */
  protected tried(work: () => Test): Test {
    const from = this.out.length;
    const test = work();
    return after(this.out.splice(from), test);
  }

  protected temporary(): core.Binding {
    return createBinding(this.routine, this.at);
  }

  protected compute(operation: Operation, operands: core.Operand[]): core.Operand {
    const target = this.temporary();
    this.emit(compute(this.at, target, operation, operands));
    return use(target);
  }

  protected perform(operation: Operation, operands: core.Operand[], target?: core.Binding): void {
    if (target) this.writes.set(this.reaching(target), (this.writes.get(target) ?? 0) + 1);
    this.emit(compute(this.at, target, operation, operands));
  }

  protected refuse(problem: Problem): core.Operand {
    return this.compute({ name: "refuse", problem }, []);
  }

  protected decide(test: Test): core.Operand {
    const target = this.temporary();
    this.emit({ kind: "decide", at: this.at, target, test });
    return use(target);
  }

  /** Notes that the function in hand uses a binding. */
  protected reaching(binding: core.Binding): core.Binding {
    for (let inner = this.routine; inner !== binding.owner && inner.parent; inner = inner.parent)
      inner.free.add(binding);
    return binding;
  }

  /** A declared binding of the compiler's own. */
  protected variable(): core.Binding {
    const binding = { ...this.temporary(), isMutable: true };
    this.perform({ name: "declare" }, [], binding);
    return binding;
  }

  /** The value that `work` delivers, once on each way through it. */
  protected joined(work: (deliver: (value: core.Operand) => void) => void): core.Operand {
    const result = this.variable();
    work((value) => this.perform({ name: "initialize" }, [value], result));
    return use(result);
  }

  /** A block that is there only if `work` asks for its label. */
  protected labelled(work: (label: () => core.Label) => void): void {
    const { at } = this;
    const from = this.out.length;
    let label: core.Label | undefined;
    work(() => {
      label ??= { name: "" };
      return label;
    });
    if (label) this.emit({ kind: "block", at, label, body: this.out.splice(from) });
  }

  /** Whether the source can assign to it. The compiler's own variables are assigned before they are read. */
  private mayChange({ binding }: core.Operand): boolean {
    return binding?.isMutable === true && binding.name !== "";
  }

  /** The value, as something that no later assignment changes. */
  protected stable(operand: core.Operand): core.Operand {
    return this.mayChange(operand) ? this.compute({ name: "copy" }, [operand]) : operand;
  }

  /** Evaluates operands from left to right. One that is a variable is copied if a later one may assign to it. */
  protected inOrder(steps: readonly (() => core.Operand)[]): core.Operand[] {
    const waiting: { at: number; place: number; writes: number | undefined }[] = [];
    const operands = steps.map((step, at) => {
      const operand = step();
      if (at < steps.length - 1 && this.mayChange(operand))
        waiting.push({ at, place: this.out.length, writes: this.writes.get(operand.binding as core.Binding) });
      return operand;
    });
    const end = this.out.length;
    for (const { at, place, writes } of waiting.reverse()) {
      const binding = operands[at].binding as core.Binding;
      if (binding.isCaptured ? place === end : writes === this.writes.get(binding)) continue;
      const copy = this.temporary();
      this.out.splice(place, 0, compute(this.at, copy, { name: "copy" }, [operands[at]]));
      operands[at] = use(copy);
    }
    return operands;
  }

  protected values(nodes: readonly ast.Expression[]): core.Operand[] {
    return this.inOrder(nodes.map((node) => () => this.value(node)));
  }
}
