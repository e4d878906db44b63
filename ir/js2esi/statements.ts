/** Sends each kind of statement to the file that lowers it. */

import { misplaced } from "../../grammar/diagnostics/compile.js";
import type * as ast from "../../grammar/js/ast.js";
import { commentText } from "../../grammar/js/ast-queries.js";
import { spanOf } from "../../grammar/source/span.js";
import { isPaste } from "../bind/link.js";
import { emitExitable } from "../lowering/jumps.js";
import { lowerDeclarator } from "./assignments.js";
import { lowerTry } from "./attempts.js";
import { lowerIf } from "./branches.js";
import type { Lowering } from "./context.js";
import { lowerFor } from "./counted-loops.js";
import { lowerFunction } from "./functions.js";
import { inside, lowerJump } from "./jumps.js";
import { lowerForEach, lowerOpenLoop } from "./loops.js";
import { lowerSwitch } from "./switch.js";

function lowerLabeled(cx: Lowering, { label, body }: ast.Labeled, outer: string[]): void {
  const labels = [...outer, label];
  if (["For", "ForEach", "While", "Switch", "Labeled"].includes(body.type)) lowerStatement(cx, body, labels);
  else
    emitExitable(cx, body, (end) => inside(cx, { labels, kind: "block", end, next: null }, () => cx.statement(body)));
}

const NO_LABELS: string[] = [];

export function lowerStatement(cx: Lowering, node: ast.Statement, labels = NO_LABELS): void {
  switch (node.type) {
    case "ExpressionStatement":
      return cx.run(node.expression);
    case "Declaration":
      for (const declarator of node.declarators) {
        const { target } = declarator;
        if (target.type === "Identifier" && !cx.scopes.variableOf.has(target)) lowerFunction(cx, target);
        else lowerDeclarator(cx, declarator, node.kind);
      }
      return;
    case "Block":
      return node.body.forEach(cx.statement);
    case "If":
      return lowerIf(cx, node);
    case "For":
      return lowerFor(cx, node, labels);
    case "ForEach":
      return lowerForEach(cx, node, labels);
    case "While":
      return lowerOpenLoop(cx, { ...node, step: null }, labels);
    case "Switch":
      return lowerSwitch(cx, node, labels);
    case "Labeled":
      return lowerLabeled(cx, node, labels);
    case "Jump":
      return lowerJump(cx, node);
    case "Return":
      if (cx.onReturn) cx.onReturn(node.value, node);
      else
        cx.fail(
          misplaced(node, "`return`", "inside a function", "ESI cannot stop a page early. Put the rest in an `else`."),
        );
      return;
    case "Try":
      return lowerTry(cx, node);
    case "FunctionDeclaration":
      return lowerFunction(cx, node.name);
    case "Import":
      if (isPaste(node)) cx.program.targets.get(node)?.program.body.forEach(cx.statement);
      return;
    case "Export":
      if (node.declaration) cx.statement(node.declaration);
      return;
    case "EsiComment":
      return cx.emit({ type: "Comment", ...spanOf(node), text: commentText(node.lines) });
  }
}
