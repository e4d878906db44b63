import type * as ast from "../../../grammar/js/ast.js";
import { someNode } from "../../../grammar/js/walk.js";
import { breakTo, ifElse, literal, truthy, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Statement } from "../core/source.js";
import { NOTHING } from "./builder.js";
import { ExpressionBuilder } from "./expressions.js";

/** A statement that `break` or `continue` may name. */
interface Breakable {
  kind: "loop" | "switch" | "block";
  labels: readonly string[];
  end(): core.Label;
  next?(): core.Label;
}

/** A `finally`, which whatever leaves its `try` has to pass. `leave` goes on from after it. */
interface Finalizer {
  kind: "finally";
  defer(leave: () => void): void;
}

/** `break`, `continue`, `return` and `try`. */
export abstract class JumpBuilder extends ExpressionBuilder {
  /** What is open in the function in hand, the innermost last. */
  protected open: (Breakable | Finalizer)[] = [];

  protected abstract statement(node: ast.Statement): void;

  protected inside(entry: Breakable | Finalizer, work: () => void): void {
    this.open.push(entry);
    work();
    this.open.pop();
  }

  /** The check of early errors has seen to it that there is a target. */
  protected jump(node: ast.Jump): void {
    const { keyword, label } = node;
    const isMeant = ({ labels, kind }: Breakable): boolean =>
      label ? labels.includes(label) : kind === "loop" || (kind === "switch" && keyword === "break");
    const target = this.open.findLast((each) => each.kind === "finally" || isMeant(each)) as Breakable | Finalizer;
    if (target.kind === "finally") target.defer(() => this.jump(node));
    else this.emit(breakTo(node, (keyword === "continue" && target.next ? target.next : target.end)()));
  }

  protected leaveWith(value: core.Operand): void {
    const finalizer = this.open.findLast((each) => each.kind === "finally");
    if (!finalizer) return this.emit({ kind: "return", at: this.at, value });
    const kept = value.binding ? this.waiting(value) : value;
    finalizer.defer(() => this.leaveWith(kept));
  }

  /** A generator that is closed returns from here, by way of any `finally`. */
  protected suspend(value: core.Operand, delegates: boolean, isStart: boolean): core.Operand {
    const given = this.keep(this.compute({ name: "yield", delegates, isStart }, [value]));
    const isClosing = this.tried(() => truthy(this.compute({ name: "isClosing" }, [])));
    this.emit(
      ifElse(
        this.at,
        isClosing,
        this.collect(() => this.leaveWith(given)),
      ),
    );
    return given;
  }

  protected yield({ operand, delegates }: ast.Yield): core.Operand {
    return this.suspend(operand ? this.value(operand) : NOTHING, delegates, false);
  }

  /** The statements that declare what waits for the nearest `finally`. They go before its `try`. */
  private declarations: Statement[] = [];

  /** The value, in a variable that lasts until after the nearest `finally`. */
  private waiting(value: core.Operand): core.Operand {
    let holder!: core.Binding;
    const declared = this.collect(() => {
      holder = this.variable();
      this.perform({ name: "start", mayBeRead: false }, [], holder);
    });
    this.declarations.push(...declared);
    this.perform({ name: "copy" }, [value], holder);
    return use(holder);
  }

  private tryAndCatch(node: ast.Try): void {
    const { body, binding, handler } = node;
    if (!handler) return this.statement(body);
    const [attempt, error] = [this.collect(() => this.statement(body)), this.temporary()];
    const caught = this.collect(() => {
      this.declareNames(node);
      if (binding) this.bind(binding, () => use(error), true);
      this.statement(handler);
    });
    this.emit({ kind: "try", at: node, body: attempt, error, handler: caught, isPassedOn: false });
  }

  /** Each way out of the `try` notes its number and goes to the `finally`, after which it is taken up again. */
  protected tryStatement(node: ast.Try): void {
    const { finalizer } = node;
    if (!finalizer) return this.tryAndCatch(node);
    const how = this.variable();
    this.perform({ name: "initialize" }, [literal(0)], how);
    const leaves: (() => void)[] = [];
    const outer = this.declarations;
    this.declarations = [];
    const guarded = this.collect(() =>
      this.labelled((reached) => {
        const defer = (leave: () => void): void => {
          this.perform({ name: "copy" }, [literal(leaves.push(leave))], how);
          this.emit(breakTo(this.at, reached()));
        };
        const body = this.collect(() => this.inside({ kind: "finally", defer }, () => this.tryAndCatch(node)));
        const error = this.temporary();
        const handler = this.collect(() => {
          const value = this.waiting(use(error));
          defer(() => this.emit({ kind: "throw", at: node, value, isPassedOn: true }));
        });
        // A jump out of `finally` swallows an error, as a `catch` does.
        const isPassedOn = !someNode(finalizer, ({ type }) => type === "Return" || type === "Jump");
        this.emit({ kind: "try", at: node, body, error, handler, isPassedOn });
      }),
    );
    for (const each of [...this.declarations, ...guarded]) this.out.push(each);
    this.declarations = outer;
    this.statement(finalizer);
    const arms = leaves.map((leave, at) => ({
      test: this.tried(() => truthy(this.compute({ name: "binary", operator: "===" }, [use(how), literal(at + 1)]))),
      body: this.collect(leave),
    }));
    this.emit({ kind: "if", at: node, arms, otherwise: [] });
  }

  protected returnStatement(value: ast.Expression | null): void {
    if (value) this.eachResult(value, "result", (result) => this.leaveWith(result));
    else this.leaveWith(NOTHING);
  }
}
