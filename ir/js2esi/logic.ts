/** Conditions, `&&` and `||`. */

import { misplaced, twoCaptures } from "../../grammar/diagnostics/compile.js";
import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { isLogical, isMatch } from "../../grammar/operators.js";
import { assign, chain, integer, unary } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { emitIf, lowerConditional, negated, plainTest, valueOfTest } from "./branches.js";
import type { Lowering, Test } from "./context.js";
import { isMadeTruth } from "./conversions.js";
import { testRegex } from "./regexes.js";
import { nameToWrite, regexOf } from "./variables.js";

export function lowerTest(cx: Lowering, source: ast.Expression): Test {
  const node = ungroup(source);
  if (node.type === "Binary" && isLogical(node.operator)) return lowerLogical(cx, node, node.operator, node.operands);
  if (node.type === "Conditional")
    return plainTest(lowerConditional(cx, node, (outcome) => valueOfTest(cx, cx.test(outcome))));
  if (node.type === "Unary" && node.operator === "!") {
    const { expression, matchName } = cx.test(node.operand);
    return { expression: unary(node, "!", expression), matchName };
  }
  if (node.type === "Call" && node.callee.type === "Member" && node.callee.property === "match") {
    const regex = node.args.length === 1 && regexOf(cx, node.args[0]);
    if (regex) return plainTest(testRegex(cx, node.callee.object, regex));
  }
  if ((node.type === "Call" || node.type === "Binary") && isMadeTruth(cx, node)) return plainTest(cx.operation(node));
  if (node.type !== "Capture") return plainTest(cx.value(node));
  const match = ungroup(node.match);
  if (match.type !== "Binary" || !isMatch(match.operator)) {
    cx.fail(
      misplaced(node.name, "`as`", "after `matches` or `matches_i`", "Write `if (text matches 'pattern' as name)`."),
    );
  }
  return { expression: cx.value(match), matchName: nameToWrite(cx, node.name) };
}

interface Run {
  prelude: ir.Statement[];
  tests: ir.Expression[];
  matchName: string | null;
}

/** Operands stay in one ESI expression, as js2esi writes them, unless a later one needs statements: those must not run early. */
export function lowerLogical(
  cx: Lowering,
  at: ast.Expression,
  operator: "&&" | "||",
  operands: ast.Expression[],
): Test {
  const runs: Run[] = [];
  for (const operand of operands) {
    const [{ expression, matchName }, prelude] = cx.withPrelude(() => cx.test(operand));
    const run = runs.at(-1);
    if (!run || prelude.length > 0) runs.push({ prelude, tests: [expression], matchName });
    else {
      if (run.matchName && matchName && run.matchName !== matchName) cx.fail(twoCaptures(operand));
      run.tests.push(expression);
      run.matchName ??= matchName;
    }
  }
  const testOf = ({ prelude, tests, matchName }: Run): Test => {
    cx.emitAll(prelude);
    return { expression: chain(at, operator, tests), matchName };
  };
  if (runs.length === 1) return testOf(runs[0]);

  const isAnd = operator === "&&";
  const result = cx.store(integer(at, isAnd ? 1 : 0));
  const decide = (run: Run): void => {
    const test = testOf(run);
    emitIf(cx, isAnd ? negated(test) : test, () => cx.emit(assign(at, result.name, integer(at, isAnd ? 0 : 1))));
  };
  decide(runs[0]);
  for (const run of runs.slice(1))
    emitIf(cx, isAnd ? plainTest(result) : negated(plainTest(result)), () => decide(run));
  return plainTest(result);
}
