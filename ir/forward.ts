/** Moving the value of a variable into the expression that reads it. The inliner and the optimizer share this. */
import { isLogical } from "../grammar/operators.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable } from "../grammar/variables.js";
import { variable } from "./build.js";
import type { Expression, Variable } from "./nodes.js";
import { type CallTest, hasEffects, isEffect, isLiteral, isPlainVariable } from "./queries.js";
import { bottomUp, type Rewrite } from "./rewrite.js";
import { forEachOperand, someExpression } from "./walk.js";

/** What `read` becomes when its variable is `value`. ESI can put a key or a default only on a name. */
export function readThrough(read: Variable, value: Expression): Expression | undefined {
  if (!read.key && !read.fallback) return value;
  if (!read.key && (value.type === "Integer" || (value.type === "Text" && value.value !== ""))) return value;
  if (value.type !== "Variable" || value.fallback || (read.key && value.key)) return undefined;
  // `$(HTTP_COOKIE{k})` is a cookie, but a key of a copy of that header is not.
  if (read.key && isRequestVariable(value.name)) return undefined;
  return variable(read, value.name, read.key ?? value.key, read.fallback);
}

export const substitute = (name: string, value: Expression): Rewrite =>
  bottomUp((node) => (node.type === "Variable" && node.name === name ? (readThrough(node, value) ?? node) : node));

const makesCollection = (node: Expression): boolean =>
  node.type === "List" ||
  node.type === "Dictionary" ||
  (node.type === "Call" && /^(string_split|digest_md5)$/.test(node.name));

/**
 * How many times `targets`, evaluated in order, read `name`; or undefined if evaluating `value` at those reads,
 * instead of before them all, could be told apart.
 */
export function forwardableReads(
  name: string,
  value: Expression,
  targets: readonly Expression[],
  isPureCall?: CallTest,
): number | undefined {
  const effectful = hasEffects(value, isPureCall);
  const stable = isLiteral(value) || (isPlainVariable(value) && value.name !== DEFAULT_CAPTURES);
  let reads = 0;
  let blocked = false;
  let sawEffect = false;
  let sawWork = false;
  let conditional = 0;

  const visitLazily = (node: Expression): void => {
    conditional++;
    visit(node);
    conditional--;
  };
  const visit = (node: Expression): void => {
    if (node.type === "Variable") {
      if (node.key) visit(node.key);
      if (node.name === name) {
        reads++;
        blocked ||= !readThrough(node, value) || (sawEffect && !stable) || (effectful && (sawWork || conditional > 0));
      }
      if (node.fallback) visitLazily(node.fallback);
      sawWork ||= (node.key !== null && node.name !== ARGUMENTS) || node.name === DEFAULT_CAPTURES;
    } else if (node.type === "Binary") {
      for (const [at, operand] of node.operands.entries()) {
        if (at > 0 && isLogical(node.operator)) visitLazily(operand);
        else visit(operand);
        if (at === 0) continue;
        sawWork = true;
        if (at === 1) sawEffect ||= isEffect(node, isPureCall);
      }
    } else if (!isLiteral(node)) {
      forEachOperand(node, visit);
      sawWork = true;
      sawEffect ||= isEffect(node, isPureCall);
    }
  };
  targets.forEach(visit);
  // Two evaluations of a list would be two lists, where the variable held one.
  const once = effectful || someExpression(value, makesCollection);
  return blocked || (once && reads > 1) || (effectful && reads === 0) ? undefined : reads;
}
