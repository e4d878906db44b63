/** `break` and `continue`. */

import { misplaced } from "../../grammar/diagnostics/compile.js";
import type * as ast from "../../grammar/js/ast.js";
import { jumpTo } from "../lowering/jumps.js";
import type { Breakable, Lowering } from "./context.js";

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
