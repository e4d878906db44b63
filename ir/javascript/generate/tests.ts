/** ESI's tests, or their results where those are known. */

import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { isLogical } from "../../../grammar/operators.js";
import { binary, chain, integer, negate, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { someExpression } from "../../tree/walk.js";
import type { Writer } from "./writer.js";

export type Test = ir.Expression | boolean;

export const not = (test: Test): Test => (typeof test === "boolean" ? !test : negate(test));

function combine(operator: "&&" | "||", tests: Test[]): Test {
  const decisive = operator === "||";
  if (tests.includes(decisive)) return decisive;
  const open = tests.filter((test) => typeof test !== "boolean");
  return open.length === 0 ? !decisive : chain(open[0], operator, open);
}

export const all = (...tests: Test[]): Test => combine("&&", tests);

export const any = (...tests: Test[]): Test => combine("||", tests);

export const equals = (left: ir.Expression, right: ir.Expression): ir.Expression => binary(left, "==", right);

export const testCode = ({ at }: Writer, test: Test): ir.Expression =>
  typeof test === "boolean" ? integer(at, Number(test)) : test;

/** Whether it gives true or false on every engine, and not one of its operands. */
function isStrict(cx: Writer, code: ir.Expression): boolean {
  if (cx.truths.has(code)) return true;
  if (code.type !== "Binary") return code.type === "Unary" && code.operator === "!";
  return isLogical(code.operator)
    ? code.operands.every((each) => isStrict(cx, each))
    : /^(?:[=!<>]=|[<>]$|has|matches)/.test(code.operator);
}

/** A boolean is kept as the engine spells it, so it can be tested, but not printed or compared as it stands. */
export const booleanCode = (cx: Writer, test: Test): ir.Expression =>
  typeof test === "boolean" || isStrict(cx, test) ? testCode(cx, test) : unary(test, "!", unary(test, "!", test));

/** Some engines evaluate both sides of `&&`, so a test that could fail or run long gets a branch of its own. */
export const isHarmless = (test: Test): boolean =>
  typeof test === "boolean" ||
  !someExpression(test, (node) => {
    if (node.type === "Call")
      return (
        !BUILTINS.has(node.name) ||
        (node.name === "substr" && node.args[0].type === "Variable" && node.args[0].key !== null)
      );
    if (node.type !== "Binary" || !/^(?:[*/%]|<<)$/.test(node.operator)) return false;
    return !node.operands
      .slice(1)
      .every((each) => each.type === "Integer" && (each.value === 0) === (node.operator === "*"));
  });
