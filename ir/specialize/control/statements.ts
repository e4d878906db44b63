/** Sends each kind of statement to the file that handles it. */

import { misplaced } from "../../../grammar/diagnostics/compile.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { spanOf } from "../../../grammar/source/span.js";
import { commentText } from "../../lower/statements.js";
import type { Context } from "../core/context.js";
import type { Variable } from "../core/model.js";
import { withAnnotation } from "../host/foreign.js";
import { nothing } from "../values/constants.js";
import { declareNames, start, variableOf } from "../values/variables.js";
import { assignTo } from "./assignments.js";
import { branch, jump, labelled } from "./branches.js";
import { throwStatement, tryStatement } from "./errors.js";
import { resultOf } from "./expansion.js";
import { run } from "./expressions.js";
import { forEach, forLoop, openLoop } from "./loops.js";
import { switchStatement } from "./switch.js";

function declaration(cx: Context, { kind, declarators }: ast.Declaration): void {
  for (const { target, value } of declarators) {
    const annotation = target.type === "Typed" ? target.annotation : null;
    if (value) assignTo(cx, target, value, kind !== "var", (node) => withAnnotation(cx, cx.value(node), annotation));
    else if (kind !== "var") start(cx, variableOf(cx, unwrap(target)) as Variable);
  }
}

function jumpStatement(cx: Context, node: ast.Jump): never {
  const { keyword, label } = node;
  let target = cx.place.breakables;
  while (
    target &&
    !(label
      ? target.labels.includes(label)
      : target.kind === "loop" || (target.kind === "switch" && keyword === "break"))
  )
    target = target.outer;
  const exit = keyword === "break" ? target?.end : target?.next;
  if (exit) return jump(cx, exit);
  const where = label ? "inside a loop with that label" : "inside a loop";
  return cx.refuse(
    misplaced(
      node,
      `\`${keyword}${label ? ` ${label}` : ""}\``,
      where,
      "To leave a function or a callback, write `return`.",
    ),
  );
}

function labeled(cx: Context, { label, body }: ast.Labeled, outer: readonly string[]): void {
  const labels = [...outer, label];
  if (["For", "ForEach", "While", "Switch", "Labeled"].includes(body.type))
    return cx.on(body, () => makeStatement(cx, body, labels));
  const { breakables, depth } = cx.place;
  labelled(cx, (end) =>
    cx.within(
      { breakables: { outer: breakables, labels, kind: "block", end, next: undefined }, depth: depth + 1 },
      () => cx.statement(body),
    ),
  );
}

const NO_LABELS: readonly string[] = [];

export function makeStatement(cx: Context, node: ast.Statement, labels = NO_LABELS): void {
  switch (node.type) {
    case "ExpressionStatement":
      return run(cx, node.expression);
    case "Declaration":
      return declaration(cx, node);
    case "Block":
      declareNames(cx, node);
      return node.body.forEach(cx.statement);
    case "If": {
      const { branches, otherwise } = node;
      const arms = branches.map(({ test, body }) => ({
        condition: () => cx.condition(test),
        body: () => cx.statement(body),
      }));
      return branch(cx, arms, otherwise ? () => cx.statement(otherwise) : undefined);
    }
    case "For":
      return forLoop(cx, node, labels);
    case "ForEach":
      return forEach(cx, node, labels);
    case "While":
      return openLoop(cx, { ...node, step: null }, labels);
    case "Switch":
      return switchStatement(cx, node, labels);
    case "Labeled":
      return labeled(cx, node, labels);
    case "Jump":
      return jumpStatement(cx, node);
    case "Return": {
      const { onReturn } = cx.place;
      if (onReturn) return onReturn(node.value ? resultOf(cx, node.value) : nothing(cx));
      return cx.refuse(
        misplaced(
          node,
          "`return`",
          "inside a function",
          "Put the rest of the page in an `else`, or all of it in a function.",
        ),
      );
    }
    case "Throw":
      return throwStatement(cx, node);
    case "Try":
      return tryStatement(cx, node);
    case "EsiComment":
      return cx.emit({ type: "Comment", ...spanOf(node), text: commentText(node.lines) });
  }
}
