/**
 * `try`, for an engine that puts it off. It does start one `try` after another in order, and it finishes a `try` inside an
 * attempt before it starts the next outside. So what must wait for a `try` goes into a stage: one that catches nothing.
 */
import { CHUNK_BYTES } from "../../../grammar/esi/targets/full-quirks.js";
import { assign, binary, dictionary, foreach, ifThen, integer, list, unary, variable } from "../../tree/build.js";
import { Access, hasTry, stage } from "../../tree/deferral.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { dependsOnBlock } from "../../tree/raw-text.js";
import { mapBodies, rewriteStatements } from "../../tree/rewrite.js";
import { constantText } from "../../tree/template.js";
import { someOwnExpression, someStatement, walkStatements } from "../../tree/walk.js";
import { type Fitting, unbox } from "./fitting.js";
import { sizeOf } from "./sizes.js";

const isInclude = (node: ir.Statement): boolean => node.type === "Fetch" && node.tag === "include";

/** An attempt that only prints and includes works as it is. */
const isPlain = (attempt: ir.Statement[]): boolean =>
  new Access().addAll(attempt).writes.size === 0 &&
  !someStatement(attempt, (node) => node.type === "Try" || someOwnExpression(node, (inner) => hasEffects(inner)));

function mayBreak(body: ir.Statement[]): boolean {
  let found = false;
  walkStatements(body, (node) => {
    found ||= node.type === "Break";
    return node.type !== "Foreach";
  });
  return found;
}

/** A `break` sets the flag instead, and all that follows tests it. */
function withoutBreaks(body: ir.Statement[], flag: ir.Variable): ir.Statement[] {
  const unlessSet = (rest: ir.Statement[]): ir.Statement[] =>
    rest.length > 0 ? [ifThen(unary(flag, "!", flag), rest)] : [];
  const runs: ir.Statement[][] = [[]];
  for (const node of body) {
    const run = runs[runs.length - 1];
    if (!mayBreak([node])) run.push(node);
    else {
      const isFirst = (inner: ir.Statement[]): boolean => node.type !== "Try" || inner === node.attempts[0];
      const fit = (inner: ir.Statement[]): ir.Statement[] =>
        isFirst(inner) ? withoutBreaks(inner, flag) : unlessSet(withoutBreaks(inner, flag));
      run.push(node.type === "Break" ? assign(node, flag.name, integer(node, 1)) : mapBodies(node, fit));
      runs.push([]);
    }
  }
  return runs.flatMap((run, at) => (at === 0 ? run : unlessSet(run)));
}

/** Statements of which some have been put off. */
class Sequence {
  readonly body: ir.Statement[] = [];
  private readonly waiting = new Access();
  private hasDeferred = false;

  constructor(private readonly isAttempt: boolean) {}

  /** In an attempt, nothing may happen before it is known that all before it has worked. */
  mustWait(node: ir.Statement): boolean {
    if (!this.hasDeferred) return false;
    if (this.isAttempt)
      return node.type !== "Try" && !(node.type === "Print" && constantText(node.parts) !== undefined);
    return this.waiting.clashes(new Access().addImmediate([node]));
  }

  push(node: ir.Statement): void {
    this.body.push(node);
    this.hasDeferred ||= hasTry([node]);
    this.waiting.addDeferred([node]);
  }
}

/** `isAttempt` is for the statements of an attempt that is not plain. */
class Stages {
  constructor(private readonly fitting: Fitting) {}

  sequence(body: ir.Statement[], isAttempt: boolean): ir.Statement[] {
    const outer = new Sequence(isAttempt);
    let open: Sequence | undefined;
    let size = 0;
    const close = (): void => {
      if (open) outer.push(stage(open.body[0], open.body));
      open = undefined;
      size = 0;
    };
    for (const node of body.flatMap((each) => this.statement(each, isAttempt))) {
      if (open && (node.type === "Try" || open.mustWait(node) || size + sizeOf([node]) > CHUNK_BYTES / 2)) close();
      if (!open && outer.mustWait(node)) open = new Sequence(isAttempt);
      if (open && node.type === "Raw" && dependsOnBlock(node.text)) this.fitting.report("late-try", node);
      if (open) size += sizeOf([node]);
      (open ?? outer).push(node);
    }
    close();
    return outer.body;
  }

  private statement(node: ir.Statement, isAttempt: boolean): ir.Statement[] {
    if (node.type === "Try") return this.try(node, isAttempt);
    // Whichever of the two the engine waits for, it has then finished the include.
    if (isAttempt && isInclude(node)) return [stage(node, [stage(node, [node])])];
    if (
      node.type === "Function" ||
      !someStatement([node], (inner) => inner.type === "Try" || (isAttempt && isInclude(inner)))
    )
      return [node];
    if (node.type === "Foreach") return this.loop(node, isAttempt);
    return [mapBodies(node, (inner) => this.sequence(inner, isAttempt))];
  }

  private try(node: ir.Try, isAttempt: boolean): ir.Statement[] {
    const except = node.except ?? [];
    if (node.attempts.every(isPlain)) {
      const plain = { ...node, except: node.except && this.sequence(except, isAttempt) };
      // By itself, the `except` runs whenever the fragment happens to come.
      return [isAttempt || !new Access().addAll(except).isEmpty ? stage(node, [plain]) : plain];
    }
    // The engine waits for one of two nested attempts, and only such a one catches every failure.
    const failed = variable(node, this.fitting.temporary("failed"));
    const noting = except.length > 0 ? [assign(node, failed.name, integer(node, 1))] : null;
    const catching = (attempt: ir.Statement[]): ir.Try => ({ ...node, attempts: [attempt], except: noting });
    const attempts = node.attempts.map((attempt) => catching([catching(this.sequence(attempt, true))]));
    if (!noting) return attempts;
    return [
      assign(node, failed.name, integer(node, 0)),
      ...attempts,
      ...this.statement(ifThen(failed, except), isAttempt),
    ];
  }

  private loop(node: ir.Foreach, isAttempt: boolean): ir.Statement[] {
    const body = mayBreak(node.body) ? undefined : this.sequence(node.body, isAttempt);
    if (body && !isAttempt) {
      const rounds = new Access().addImmediate([foreach(node, integer(node, 0), node.item, body)]);
      if (!new Access().addDeferred(body).clashes(rounds)) return [{ ...node, body }];
    }
    // Each round is a stage, which takes its item from a numbered copy.
    const [items, each, count] = ["items", "each", "round"].map((purpose) => this.fitting.temporary(purpose));
    const read = (name: string): ir.Variable => variable(node, name);
    const zero = (name: string): ir.Assign => assign(node, name, integer(node, 0));
    const counting = assign(node, count, binary(read(count), "+", integer(node, 1)));
    const boxed = this.fitting.temporary("item");
    const taking = [
      counting,
      assign(node, boxed, variable(node, items, read(count))),
      assign(node, node.item, unbox(node, boxed)),
    ];
    const flag = body ? undefined : read(this.fitting.temporary("left"));
    const round = flag
      ? [ifThen(unary(node, "!", flag), [...taking, ...this.sequence(withoutBreaks(node.body, flag), isAttempt)])]
      : [...taking, ...(body as ir.Statement[])];
    return [
      assign(node, items, dictionary(node, [])),
      zero(count),
      foreach(node, node.collection, each, [counting, assign(node, items, list(node, [read(each)]), read(count))]),
      zero(count),
      ...(flag ? [zero(flag.name)] : []),
      foreach(node, read(items), each, [stage(node, round)]),
    ];
  }
}

/** Raw text that hides the flow of control cannot be moved, so `judge` refuses what then overtakes a `try`. */
export const inStages = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  hasTry(body) && !fitting.boundary.opaque ? new Stages(fitting).sequence(body, false) : body;

/** A function can include nothing, so its `try` matters only if an expression fails. `judge` refuses those that may. */
export function withoutIdleTries(body: ir.Statement[]): ir.Statement[] {
  const cannotFail = (attempt: ir.Statement[]): boolean =>
    !someStatement(
      attempt,
      (node) =>
        (node.type === "Assign" && node.key !== null && node.key.type !== "Text" && !node.name.startsWith("jsl_")) ||
        someOwnExpression(node, (inner) => hasEffects(inner)),
    );
  const unwrap = (node: ir.Statement): ir.Statement | ir.Statement[] =>
    node.type === "Try" && node.attempts.every(cannotFail) ? node.attempts.flat() : node;
  return rewriteStatements(body, (node) =>
    node.type === "Function" ? { ...node, body: rewriteStatements(node.body, unwrap) } : node,
  );
}
