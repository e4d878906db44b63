/** ESI's tests, or their results where those are known while building. */
import { binary, chain, integer, negate, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Context } from "../core/context.js";
import type { Condition, Value } from "../core/model.js";
import { BOOLEAN } from "../types/lattice.js";
import { constant, ofKinds } from "./constants.js";

export type Test = Condition["test"];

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

export const testCode = (cx: Context, test: Test): ir.Expression =>
  typeof test === "boolean" ? integer(cx.at, Number(test)) : test;

const truths = new WeakSet<ir.Expression>();

/** Notes that some code reads a boolean. */
export function asTruth(code: ir.Expression): ir.Expression {
  truths.add(code);
  return code;
}

/** Whether it gives true or false on every engine, and not one of its operands. */
const isStrict = (code: ir.Expression): boolean =>
  truths.has(code)
    ? true
    : code.type === "Unary"
      ? code.operator === "!"
      : code.type === "Binary" &&
        (/^(?:&&|\|\|)$/.test(code.operator)
          ? code.operands.every(isStrict)
          : /^(?:[=!<>]=|[<>]$|has|matches)/.test(code.operator));

/** A boolean is kept as the engine spells it, so it can be tested, but not printed or compared as it stands. */
export function booleanOf(cx: Context, test: Test): Value {
  if (typeof test === "boolean") return constant(cx, test);
  return ofKinds(BOOLEAN, isStrict(test) ? test : unary(test, "!", unary(test, "!", test)));
}
