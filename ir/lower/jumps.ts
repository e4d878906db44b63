/** ESI's only jump is `break`, out of one loop. Every other jump is built from that, or is turned into branches. */

import { misplaced } from "../../grammar/diagnostics/compile.js";
import type * as ast from "../../grammar/js/ast.js";
import type { Span } from "../../grammar/source/span.js";
import { assign, breakLoop, foreach, ifThen, integer, list, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { flatMapSame, mapBodies } from "../tree/rewrite.js";
import { removeJumps } from "../tree/tail-jumps.js";
import type { Breakable, Exit, Lowering } from "./context.js";

/** Whoever makes statements, in either dialect. */
export type Emitter = Pick<Lowering, "out" | "exitOf" | "emit" | "emitAll" | "temporary" | "store">;

export const createExit = (): Exit => ({ used: false });

export function jumpTo(cx: Emitter, at: Span, exit: Exit): ir.Statement {
  const jump = breakLoop(at);
  exit.used = true;
  cx.exitOf.set(jump, exit);
  return jump;
}

/** Emits a loop whose end is `exit`. A jump that goes further sets a flag, which is tested after the loop. */
export function emitLoop(
  cx: Emitter,
  at: Span,
  collection: ir.Expression,
  item: string,
  body: ir.Statement[],
  exit: Exit,
): void {
  const flags = new Map<Exit, string>();
  const resolve = (statements: ir.Statement[]): ir.Statement[] =>
    flatMapSame(statements, (node) => {
      if (node.type !== "Break") return node.type === "Foreach" ? node : mapBodies(node, resolve);
      const target = cx.exitOf.get(node);
      cx.exitOf.delete(node);
      if (!target || target === exit) return node;
      const flag = flags.get(target) ?? cx.store(integer(at, 0)).name;
      flags.set(target, flag);
      return [assign(node, flag, integer(node, 1)), node];
    });
  cx.emit(foreach(at, collection, item, cx.exitOf.size > 0 ? resolve(body) : body));
  for (const [target, flag] of flags) cx.emit(ifThen(variable(at, flag), [jumpTo(cx, at, target)]));
}

/** Emits what `work` emits, as a block whose end can be jumped to: failing all else, a loop that runs once. */
export function emitExitable(cx: Emitter, at: Span, work: (exit: Exit) => void): void {
  const exit = createExit();
  const from = cx.out.length;
  work(exit);
  if (!exit.used) return;
  const body = cx.out.splice(from);
  const removed: ir.Statement[] = [];
  const remove = (jump: ir.Statement): ir.Statement[] => {
    removed.push(jump);
    return [];
  };
  const branched = removeJumps(body, (node) => cx.exitOf.get(node) === exit, remove);
  if (!branched) return emitLoop(cx, at, list(at, [integer(at, 0)]), cx.temporary(), body, exit);
  for (const jump of removed) cx.exitOf.delete(jump);
  cx.emitAll(branched);
}

export function inside(cx: Lowering, breakable: Breakable, work: () => void): void {
  cx.breakables.push(breakable);
  work();
  cx.breakables.pop();
}

export function lowerJump(cx: Lowering, node: ast.Jump): void {
  const { keyword, label } = node;
  const target = cx.breakables.findLast(({ labels, kind }) =>
    label ? labels.includes(label) : kind === "loop" || (kind === "switch" && keyword === "break"),
  );
  const exit = keyword === "break" ? target?.end : target?.next;
  if (exit) cx.emit(jumpTo(cx, node, exit));
  else
    cx.fail(
      misplaced(
        node,
        `\`${keyword}${label ? ` ${label}` : ""}\``,
        label ? "inside a loop with that label" : "inside a loop",
        "To leave a function or a callback, write `return`.",
      ),
    );
}

/** Lowers the body of a function, from which `break` cannot reach the loops of its caller. */
export function asFunctionBody<Result>(cx: Lowering, onReturn: Lowering["onReturn"], work: () => Result): Result {
  const outer = [cx.breakables, cx.onReturn] as const;
  [cx.breakables, cx.onReturn] = [[], onReturn];
  const result = work();
  [cx.breakables, cx.onReturn] = outer;
  return result;
}
