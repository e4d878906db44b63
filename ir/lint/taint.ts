/** Which values carry request data, and what makes them safe. */
import type { Span } from "../../grammar/span.js";
import { isRequestVariable } from "../../grammar/variables.js";
import type * as ir from "../nodes.js";
import { isLiteral } from "../queries.js";

/** Where a value is not safe to put. */
export const IN_MARKUP = 1;
export const IN_URL = 2;

export type Taint = { unsafe: number; source: Span } | undefined;

export const join = (a: Taint, b: Taint): Taint =>
  a && b ? { unsafe: a.unsafe | b.unsafe, source: a.source } : (a ?? b);

export function taintOfRequest(node: ir.Variable): Taint {
  const { name, key } = node;
  // The edge itself chooses or checks these.
  if (!isRequestVariable(name) || ["GEO", "REMOTE_ADDR", "REQUEST_METHOD", "HTTP_HOST"].includes(name))
    return undefined;
  if (key && (name === "HTTP_USER_AGENT" || name === "HTTP_ACCEPT_LANGUAGE")) return undefined;
  return { unsafe: name === "REQUEST_PATH" ? IN_MARKUP : IN_MARKUP | IN_URL, source: node };
}

export function afterBuiltin(name: string, taint: Taint): Taint {
  if (/^(url_encode|base64_encode|digest_md5_hex|http_time)$/.test(name)) return taint && { ...taint, unsafe: 0 };
  if (name === "html_encode") return taint && { ...taint, unsafe: taint.unsafe & IN_URL };
  return taint && name.endsWith("_decode") ? { ...taint, unsafe: IN_MARKUP | IN_URL } : taint;
}

/** Whether everything that the pattern can match is made of harmless characters. */
export const isTamePattern = (pattern: ir.Expression): pattern is ir.Text =>
  pattern.type === "Text" &&
  /^[\w^$()[\]{},|?*+-]*$/.test(pattern.value.replace(/\\[dw.-]|\(\?:/g, "")) &&
  !pattern.value.includes("[^");

export const lookupKey = (node: ir.Expression): string | undefined =>
  node.type === "Variable" && (!node.key || isLiteral(node.key))
    ? node.name + (node.key ? `{${node.key.value}}` : "")
    : undefined;

/** The lookups that are known to be harmless once `test` has come out as `outcome`. */
export function vettedBy(test: ir.Expression, outcome: boolean): string[] {
  if (test.type === "Unary" && test.operator === "!") return vettedBy(test.operand, !outcome);
  if (test.type !== "Binary") return [];
  const { operator, operands } = test;
  if (/^(&&?|\|\|?)$/.test(operator)) {
    const each = operands.map((operand) => vettedBy(operand, outcome));
    return operator.startsWith("&") === outcome
      ? each.flat()
      : each[0].filter((key) => each.every((keys) => keys.includes(key)));
  }
  const [left, right] = operands;
  const isEqual = operator === (outcome ? "==" : "!=") && operands.some(isLiteral);
  const isWholeMatch =
    outcome &&
    operator.startsWith("matches") &&
    isTamePattern(right) &&
    /^\^[^|]*\$$/.test(right.value.replace(/\([^()]*\)/g, ""));
  return isEqual
    ? operands.flatMap((operand) => lookupKey(operand) ?? [])
    : isWholeMatch
      ? [lookupKey(left) ?? ""]
      : [];
}
