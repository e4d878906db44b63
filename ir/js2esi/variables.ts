/** Reading variables and their keys. */

import { invalidTarget, misplaced, requestVariableWrite } from "../../grammar/diagnostics/compile.js";
import { type Feature, unsupported } from "../../grammar/diagnostics/unsupported.js";
import { ARGUMENTS, isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { ungroup } from "../../grammar/js/ast-queries.js";
import { JAVASCRIPT_VALUES } from "../../grammar/js/keywords.js";
import type { Span } from "../../grammar/source/span.js";
import { type Binding, isWritten, soleValue } from "../bind/model.js";
import { builtin, integer, text, variable } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { isPlainVariable } from "../tree/queries.js";
import type { Lowering } from "./context.js";
import { warnOfLength, warnOfLookup } from "./differences.js";
import { sequence } from "./order.js";

export const bindingOf = (cx: Lowering, node: ast.Identifier): Binding => cx.scopes.variableOf.get(node) as Binding;

/** The regex that an expression is, directly or through a constant. */
export function regexOf(cx: Lowering, source: ast.Expression): ast.RegexLiteral | undefined {
  const node = ungroup(source);
  const value = node.type === "Identifier" ? soleValue(cx.scopes.variableOf.get(node)) : node;
  return value?.type === "RegexLiteral" ? value : undefined;
}

function readUnset(cx: Lowering, node: ast.Identifier, binding: Binding): ir.Expression | undefined {
  const { constant, esiName } = binding;
  if (constant !== undefined)
    return typeof constant === "string" ? text(node, constant) : integer(node, Number(constant));
  if (JAVASCRIPT_VALUES.has(node.name)) return cx.fail(unsupported(node, node.name as Feature));
  if (esiName === ARGUMENTS && cx.expanding.length > 0)
    return cx.fail(
      misplaced(node, "`ARGS`", "in a function that is not expanded", "Name the parameters, or remove `inline`."),
    );
  // In ESI a variable may share a function's name, but one that is never set can only have been meant as the function.
  const isFunction = cx.scopes.namesOfFunctions.has(node.name) && !cx.scopes.hasEval;
  return isFunction ? cx.fail(unsupported(node, "function-value")) : undefined;
}

export function readVariable(cx: Lowering, node: ast.Identifier): ir.Expression {
  const binding = bindingOf(cx, node);
  if (cx.substitutions.size > 0) {
    const { companion } = binding;
    const standIn = cx.substitutions.get(companion?.item ?? binding);
    if (standIn)
      return companion && standIn.type === "Variable"
        ? variable(node, standIn.name + companion.suffix)
        : { ...standIn, start: node.start, end: node.end };
  }
  if (!isWritten(binding)) return readUnset(cx, node, binding) ?? variable(node, binding.esiName);
  return soleValue(binding)?.type === "RegexLiteral"
    ? cx.fail(unsupported(node, "regex-value"))
    : variable(node, binding.esiName);
}

export function nameToWrite(cx: Lowering, node: ast.Identifier): string {
  const binding = bindingOf(cx, node);
  const standIn = cx.substitutions.get(binding);
  if (standIn?.type === "Variable") return standIn.name;
  if (binding.companion) cx.fail(invalidTarget(node, "the loop sets it"));
  if (isRequestVariable(binding.esiName)) cx.problems.push(requestVariableWrite(node, node.name));
  return binding.esiName;
}

/** The name of a variable that holds the value: ESI can put a key only on a name. */
export const holderOf = (cx: Lowering, value: ir.Expression): string =>
  (isPlainVariable(value) ? value : cx.store(value)).name;

export function lowerKey(cx: Lowering, node: ast.Expression): ir.Expression {
  const rawKey = node.type === "Identifier" && cx.rawKeys.size > 0 && cx.rawKeys.get(bindingOf(cx, node));
  return rawKey || cx.value(node);
}

export function lookUp(cx: Lowering, at: Span, object: ast.Expression, key: () => ir.Expression): ir.Variable {
  const owner = cx.value(object);
  // Nothing can assign to a request variable, and a copy of one would lose its keys.
  if (isPlainVariable(owner) && isRequestVariable(owner.name)) return variable(at, owner.name, key());
  const [holder, loweredKey] = sequence(cx, () => variable(owner, holderOf(cx, owner)), key);
  return variable(at, holderOf(cx, holder), loweredKey);
}

export function lowerIndex(cx: Lowering, node: ast.Index): ir.Expression {
  warnOfLookup(cx, node);
  return lookUp(cx, node, node.object, () => lowerKey(cx, node.index));
}

export function lowerMember(cx: Lowering, node: ast.Member): ir.Expression {
  const isLength = node.property === "length";
  (isLength ? warnOfLength : warnOfLookup)(cx, node);
  return isLength
    ? builtin(node, "len", cx.value(node.object))
    : lookUp(cx, node, node.object, () => text(node, node.property));
}
