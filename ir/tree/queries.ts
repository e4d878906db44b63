/** Questions about IR that need no analysis of the whole program. */
import { acceptsCount, BUILTINS, SILENT_BUILTINS } from "../../grammar/esi/builtins.js";
import { ALWAYS_SET, ARGUMENTS } from "../../grammar/esi/variables.js";
import { isMatch } from "../../grammar/operators.js";
import {
  DICTIONARY,
  INTEGER,
  isDefined,
  LIST,
  OPAQUE,
  STRING,
  typeOfDefault,
  typeOfEsiRun,
  typeOfRequestVariable,
  typeOfUnary,
  type ValueType,
} from "../../grammar/types.js";
import type * as ir from "./nodes.js";
import type { VariableSymbol } from "./symbols.js";
import { operandsOf, someExpression } from "./walk.js";

export const isLiteral = (node: ir.Expression): node is ir.Integer | ir.Text =>
  node.type === "Integer" || node.type === "Text";

export const isPlainVariable = (node: ir.Expression): node is ir.Variable & { key: null; fallback: null } =>
  node.type === "Variable" && !node.key && !node.fallback;

/** The position that `$(ARGS{2})` reads. */
export const argumentIndex = (node: ir.Expression): number | undefined =>
  node.type === "Variable" && node.name === ARGUMENTS && node.key?.type === "Integer" && node.key.value >= 0
    ? node.key.value
    : undefined;

export function isPureBuiltinCall({ name, args }: ir.Call): boolean {
  const builtin = BUILTINS.get(name);
  return builtin !== undefined && !builtin.effect && acceptsCount(builtin, args.length);
}

export type CallTest = (call: ir.Call) => boolean;

/** Whether this node, apart from its operands, changes something or may fail. */
export function isEffect(node: ir.Expression, isPureCall: CallTest = isPureBuiltinCall): boolean {
  if (node.type === "Call") return !isPureCall(node);
  if (node.type !== "Binary") return false;
  if (node.operator !== "/" && node.operator !== "%") return isMatch(node.operator);
  return node.operands.some((divisor, at) => at > 0 && (divisor.type !== "Integer" || divisor.value === 0));
}

export const hasEffects = (node: ir.Expression, isPureCall?: CallTest): boolean =>
  someExpression(node, (inner) => isEffect(inner, isPureCall));

/** Whether evaluating it may change a list or a dictionary that already exists. */
export const mayMutate = (node: ir.Expression, isPureCall: CallTest = isPureBuiltinCall): boolean =>
  someExpression(
    node,
    (inner) =>
      inner.type === "Call" && (inner.name === "list_delitem" || !(BUILTINS.has(inner.name) || isPureCall(inner))),
  );

export const mentions = (node: ir.Expression, symbol: VariableSymbol): boolean =>
  someExpression(node, (inner) => inner.type === "Variable" && inner.symbol === symbol);

/** Whether the statement may add to the page. */
export const addsText = (node: ir.Statement): boolean =>
  node.type === "Print"
    ? node.parts.some((part) => part.type !== "Call" || !SILENT_BUILTINS.has(part.name))
    : node.type === "Raw" || node.type === "Verbatim";

/** Whether control never runs on past the statement. With `only`, that is the one kind of jump that counts. */
export function leaves(node: ir.Statement, only?: "Return"): boolean {
  if (node.type === "Section") return alwaysLeaves(node.body, only);
  if (node.type !== "Choose") return node.type === "Return" || (node.type === "Break" && !only);
  if (node.otherwise === null || !alwaysLeaves(node.otherwise, only)) return false;
  for (const { body } of node.whens) if (!alwaysLeaves(body, only)) return false;
  return true;
}

export function alwaysLeaves(body: readonly ir.Statement[], only?: "Return"): boolean {
  for (const node of body) if (leaves(node, only)) return true;
  return false;
}

/** What a caller knows about names. */
export interface NameTypes {
  variable(node: ir.Variable): ValueType;
  call(node: ir.Call): ValueType;
}

export const NO_NAME_TYPES: NameTypes = {
  variable: ({ name, key }) => (!key && ALWAYS_SET.has(name) ? typeOfRequestVariable(name) : OPAQUE),
  call: ({ name }) => BUILTINS.get(name)?.result ?? OPAQUE,
};

export function typeOf(node: ir.Expression, names: NameTypes = NO_NAME_TYPES): ValueType {
  switch (node.type) {
    case "Integer":
      return INTEGER;
    case "Text":
      return STRING;
    case "List":
    case "Range":
      return LIST;
    case "Dictionary":
      return DICTIONARY;
    case "Unary":
      return typeOfUnary(node.operator);
    case "Call":
      return names.call(node);
    case "Variable":
      return node.fallback ? typeOfDefault(names.variable(node), typeOf(node.fallback, names)) : names.variable(node);
    case "Binary":
      return typeOfEsiRun(node.operator, node.operands, typeOf, names);
  }
}

/** Whether the expression always has a value, whatever its variables hold. */
export function isNeverUndefined(node: ir.Expression, names: NameTypes = NO_NAME_TYPES): boolean {
  if (node.type === "Variable" && node.fallback) return isNeverUndefined(node.fallback, names);
  if (node.type === "Binary" && node.operator === "+") {
    for (const operand of node.operands) if (isNeverUndefined(operand, names)) return true;
    return false;
  }
  return (node.type !== "Variable" && node.type !== "Call") || isDefined(typeOf(node, names));
}

/** Whether a true test is sure to have set its captures. */
export const alwaysCaptures = (test: ir.Expression): boolean =>
  test.type === "Binary" && (isMatch(test.operator) || (test.operator === "&&" && test.operands.some(alwaysCaptures)));

export const fetchAttribute = (node: ir.Fetch, wanted: string): ir.Template | undefined =>
  node.attributes.find(({ name }) => name === wanted)?.value;

function labelOf(node: ir.Expression): unknown {
  if (isLiteral(node)) return node.value;
  if (node.type === "Variable" || node.type === "Call") return node.symbol ?? node.name;
  return node.type === "Binary" || node.type === "Unary" ? node.operator : node.type;
}

/** Whether they are written alike. */
export function isSameExpression(a: ir.Expression, b: ir.Expression): boolean {
  if (a.type !== b.type || labelOf(a) !== labelOf(b)) return false;
  if (a.type === "Variable" && b.type === "Variable" && !a.key !== !b.key) return false;
  const [ours, theirs] = [operandsOf(a), operandsOf(b)];
  return ours.length === theirs.length && ours.every((each, at) => isSameExpression(each, theirs[at]));
}
