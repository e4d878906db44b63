/** Warns wherever the source shows that JavaScript would give something else. None of this changes the output. */

import { isError } from "../../grammar/diagnostics/diagnostic.js";
import {
  comparedWithNothing,
  constantOverflow,
  copiedRequest,
  falsyDefault,
  javascriptOnly,
  logicalValue,
  printedResult,
  withDialectHint,
} from "../../grammar/diagnostics/differences.js";
import { globalWrite, stringArithmetic } from "../../grammar/diagnostics/lint.js";
import { isBuiltinName } from "../../grammar/esi/builtins.js";
import { KEYED_VARIABLES } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { integerValue, stringValue, ungroup } from "../../grammar/js/ast-queries.js";
import { isJavaScriptGlobal } from "../../grammar/js/globals.js";
import { NOTHING } from "../../grammar/js/keywords.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../grammar/limits.js";
import { INTEGER, OPAQUE, STRING } from "../../grammar/types.js";
import { type Maker, methodOf, sortOf } from "../bind/makers.js";
import { type FunctionInfo, isWritten, soleValue } from "../bind/model.js";
import { lostWrites } from "../bind/outer-writes.js";
import type { Lowering } from "./context.js";

/** How many constants deep a calculation is followed. */
const MOST_CONSTANTS = 4;
const CALCULATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
};

const makersOf = (cx: Lowering, node: ast.Expression): readonly Maker[] => cx.types.makers.of(node);

const isNode = (maker: Maker): maker is ast.Expression => typeof maker !== "string";

/** For the operands of a logical `&&` or `||` whose value is used. */
export function warnIfChoosing(cx: Lowering, node: ast.Binary, operands: readonly ast.Expression[]): void {
  const isValue = (operand: ast.Expression): boolean =>
    makersOf(cx, operand).some((maker) => maker !== "unknown" && sortOf(maker) !== "boolean");
  const choosesLiteral = /^(String|Template|List|Dictionary)Literal$/.test(operands[operands.length - 1].type);
  if (choosesLiteral || (node.operator !== "|" && operands.some(isValue)))
    cx.problems.push(logicalValue(node, node.operator));
}

/** For `value || fallback` as a default lookup. */
export function warnOfFalsyDefault(cx: Lowering, value: ast.Expression, fallback: ast.Expression): void {
  if (integerValue(fallback) === 0 || (fallback.type === "BooleanLiteral" && !fallback.value)) return;
  const mayBeFalsy = (maker: ast.Expression): boolean =>
    maker.type === "BooleanLiteral"
      ? !maker.value
      : /^(?:number|boolean)$/.test(sortOf(maker) ?? (cx.types.likely(maker) === INTEGER ? "number" : "")) &&
        !integerValue(maker);
  const falsy = makersOf(cx, value).filter(isNode).find(mayBeFalsy);
  if (falsy)
    cx.problems.push(falsyDefault(value, cx.options.sources.text(value), sortOf(falsy) === "boolean" ? "false" : "0"));
}

export function warnAboutNothing(cx: Lowering, operands: readonly ast.Expression[]): void {
  for (const operand of operands) {
    const binding = operand.type === "Identifier" && NOTHING.has(operand.name) && cx.scopes.variableOf.get(operand);
    if (binding && !isWritten(binding)) cx.problems.push(comparedWithNothing(operand, binding.name));
  }
}

export function warnOfPrintedResult(cx: Lowering, node: ast.Call, { name }: FunctionInfo): void {
  const sorts = makersOf(cx, node).map(sortOf);
  if (sorts.includes("boolean") || sorts.includes("object"))
    cx.problems.push(printedResult(node, name, sorts.includes("boolean") ? "boolean" : "list or dictionary"));
}

/** For `*` and `++`, which repeat and join text. A literal without digits is meant for that. */
export function warnOfText(cx: Lowering, operator: "*" | "+", operand: ast.Expression, canWrap: boolean): void {
  if (operand.type === "IntegerLiteral") return;
  const mayBeDigits = (maker: Maker): boolean =>
    maker === "text" ||
    (isNode(maker) && (maker.type === "Identifier" || /^\s*-?\d+\s*$/.test(stringValue(maker) ?? "")));
  if (!(cx.types.likely(operand) & (STRING | OPAQUE))) return;
  const makers = makersOf(cx, operand);
  // As in `n = int(n)`.
  const isConverted = makers.some((maker) => isNode(maker) && maker.type === "Call" && sortOf(maker) === "number");
  if (makers.some(mayBeDigits) && !isConverted)
    cx.problems.push(withDialectHint(stringArithmetic(operand, cx.options.sources.text(operand), operator, canWrap)));
}

function constantOf(cx: Lowering, source: ast.Expression, depth: number): number | undefined {
  const node = ungroup(source);
  if (node.type === "Identifier") {
    const value = depth < MOST_CONSTANTS && soleValue(cx.scopes.variableOf.get(node));
    return value ? constantOf(cx, value, depth + 1) : undefined;
  }
  const calculate = node.type === "Binary" && CALCULATIONS[node.operator];
  if (!calculate) return integerValue(node);
  let result = constantOf(cx, node.operands[0], depth);
  for (let at = 1; result !== undefined && at < node.operands.length; at++) {
    const next = constantOf(cx, node.operands[at], depth);
    result = next === undefined ? undefined : calculate(result, next);
  }
  return result;
}

export function warnOfOverflow(cx: Lowering, node: ast.Binary): void {
  const value = constantOf(cx, node, 0) ?? 0;
  if (value < INTEGER_MIN || value > INTEGER_MAX) cx.problems.push(constantOverflow(node, value));
}

const isInheritable = (key: string): boolean =>
  /^(?:index|input|groups)$/.test(key) || key in Array.prototype || key in String.prototype;

function inheritedBy(maker: Maker, key: string): boolean {
  if (methodOf(maker) === "match") return /^(?:index|input|groups)$/.test(key);
  const isList = methodOf(maker) === "split" || (isNode(maker) && maker.type === "ListLiteral");
  if (isList) return key in Array.prototype;
  return isNode(maker) && maker.type !== "Identifier" && sortOf(maker) === "string" && key in String.prototype;
}

export function warnOfLookup(cx: Lowering, node: ast.Member | ast.Index): void {
  const { object } = node;
  const mayInherit = node.type === "Member" && isInheritable(node.property);
  const makers = mayInherit || cx.scopes.copiesRequest ? makersOf(cx, object) : [];
  for (const maker of makers)
    if (isNode(maker) && maker.type === "Identifier" && maker !== ungroup(object) && KEYED_VARIABLES.has(maker.name))
      return void cx.problems.push(copiedRequest(object, maker.name, maker));
  if (node.type !== "Member") return;
  const key = node.property;
  if (key === "__proto__" || makers.some((maker) => inheritedBy(maker, key)))
    cx.problems.push(javascriptOnly(node, `\`.${key}\``, "finds nothing"));
}

/** `.length` counts the keys of a dictionary, even of one that has a key of that name. */
export function warnOfLength(cx: Lowering, node: ast.Member): void {
  const hasKey = (maker: Maker): boolean =>
    isNode(maker) &&
    maker.type === "DictionaryLiteral" &&
    maker.entries.some(({ key }) => stringValue(key) === "length");
  if (cx.scopes.hasLengthKey && makersOf(cx, node.object).some(hasKey))
    cx.problems.push(javascriptOnly(node, "key `length`", "counts the keys. `['length']` reads that one"));
}

/** What the scopes alone show. */
export function warnOfNames({ scopes, problems, options }: Lowering): void {
  const isMissing = (name: string): boolean =>
    isJavaScriptGlobal(name) && !isBuiltinName(name) && !options.globals.includes(name) && !scopes.rawWords.has(name);
  const refused = new Set([...scopes.problems, ...problems].filter(isError).map(({ span }) => span.start));
  for (const target of lostWrites(scopes))
    if (!refused.has(target.start)) problems.push(withDialectHint(globalWrite(target, target.name)));
  for (const { call, name } of scopes.otherCalls)
    if (isMissing(name)) problems.push(javascriptOnly(call.callee, `\`${name}\``, "calls a function of other ESI"));
  for (const binding of scopes.global.variables?.values() ?? [])
    if (!isWritten(binding) && binding.constant === undefined && binding.reads.length > 0 && isMissing(binding.name))
      problems.push(javascriptOnly(binding.reads[0], `\`${binding.name}\``, "is an unset variable"));
}
