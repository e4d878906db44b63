/** ESI's only jump is `break`, out of one loop. Every other jump is built from that, or is turned into branches. */

import type { Span } from "../../grammar/source/span.js";
import { assign, breakLoop, foreach, ifThen, integer, list, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { flatMapSame, mapBodies } from "../tree/rewrite.js";
import { removeJumps } from "../tree/tail-jumps.js";

/** The end of something that a jump can leave. */
export interface Exit {
  used: boolean;
}

/** Whoever makes statements, in either dialect. */
export interface Emitter {
  out: ir.Statement[];
  /** Where each `break` that has not been placed yet is meant to go. */
  readonly exitOf: Map<ir.Statement, Exit>;
  emit(node: ir.Statement): void;
  emitAll(nodes: readonly ir.Statement[]): void;
  temporary(): string;
  store(code: ir.Expression): ir.Variable;
}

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
