import type * as ir from "../tree/nodes.js";

/** The ESI that a dialect has emitted so far. */
export class StatementList {
  /** Lowering an expression may add statements too, which run before the expression does. */
  readonly out: ir.Statement[] = [];

  emit(node: ir.Statement): void {
    this.out.push(node);
  }

  emitAll(nodes: readonly ir.Statement[]): void {
    for (const node of nodes) this.out.push(node);
  }

  /** The statements that `work` emits. */
  collect(work: () => void): ir.Statement[] {
    const from = this.out.length;
    work();
    return this.out.splice(from);
  }
}
