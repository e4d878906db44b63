/** Constructors for IR nodes. Each takes first the span that the node came from. */
import type { BuiltinName } from "../../grammar/esi/builtins.js";
import type { EsiOperator } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import type * as ir from "./nodes.js";
import type { FunctionName, VariableName } from "./symbols.js";

type Expression = ir.Expression;

export const integer = ({ start, end }: Span, value: number): ir.Integer => ({ type: "Integer", start, end, value });

export const text = ({ start, end }: Span, value: string): ir.Text => ({ type: "Text", start, end, value });

export const variable = (
  { start, end }: Span,
  name: VariableName,
  key: Expression | null = null,
  fallback: Expression | null = null,
): ir.Variable =>
  typeof name === "string"
    ? { type: "Variable", start, end, name, key, fallback }
    : { type: "Variable", start, end, name: name.name, key, fallback, symbol: name };

export const call = ({ start, end }: Span, name: FunctionName, args: Expression[]): ir.Call =>
  typeof name === "string"
    ? { type: "Call", start, end, name, args }
    : { type: "Call", start, end, name: name.name, args, symbol: name };

export const builtin = (at: Span, name: BuiltinName, ...args: Expression[]): ir.Call => call(at, name, args);

export const unary = ({ start, end }: Span, operator: ir.Unary["operator"], operand: Expression): ir.Unary => ({
  type: "Unary",
  start,
  end,
  operator,
  operand,
});

/** For a test only: `!!x` and `x` are the same there, but not as values. */
export const negate = (test: Expression): Expression =>
  test.type === "Unary" && test.operator === "!" ? test.operand : unary(test, "!", test);

/** One operand is returned as it is. A first operand with the same operator joins the run. */
export function chain({ start, end }: Span, operator: EsiOperator, operands: Expression[]): Expression {
  const [first] = operands;
  if (operands.length === 1) return first;
  const joins = first.type === "Binary" && first.operator === operator;
  return {
    type: "Binary",
    start,
    end,
    operator,
    operands: joins ? first.operands.concat(operands.slice(1)) : operands,
  };
}

export const binary = (left: Expression, operator: EsiOperator, right: Expression): Expression =>
  chain(left, operator, [left, right]);

export const list = ({ start, end }: Span, items: Expression[]): ir.List => ({ type: "List", start, end, items });

export const range = ({ start, end }: Span, from: Expression, to: Expression): ir.Range => ({
  type: "Range",
  start,
  end,
  from,
  to,
});

export const dictionary = ({ start, end }: Span, entries: ir.Dictionary["entries"]): ir.Dictionary => ({
  type: "Dictionary",
  start,
  end,
  entries,
});

export const print = ({ start, end }: Span, parts: ir.Template): ir.Print => ({ type: "Print", start, end, parts });

export const assign = (
  { start, end }: Span,
  name: VariableName,
  value: Expression,
  key: Expression | null = null,
): ir.Assign =>
  typeof name === "string"
    ? { type: "Assign", start, end, name, key, value }
    : { type: "Assign", start, end, name: name.name, key, value, symbol: name };

export const when = (
  { start, end }: Span,
  test: Expression,
  body: ir.Statement[],
  matchName: VariableName | null = null,
): ir.When =>
  matchName === null || typeof matchName === "string"
    ? { start, end, test, matchName, body }
    : { start, end, test, matchName: matchName.name, body, symbol: matchName };

export const choose = ({ start, end }: Span, whens: ir.When[], otherwise: ir.Statement[] | null = null): ir.Choose => ({
  type: "Choose",
  start,
  end,
  whens,
  otherwise,
});

export const ifThen = (test: Expression, body: ir.Statement[], otherwise: ir.Statement[] | null = null): ir.Choose =>
  choose(test, [when(test, test, body)], otherwise);

export const foreach = (
  { start, end }: Span,
  collection: Expression,
  item: VariableName,
  body: ir.Statement[],
): ir.Foreach =>
  typeof item === "string"
    ? { type: "Foreach", start, end, collection, item, body }
    : { type: "Foreach", start, end, collection, item: item.name, body, symbol: item };

export const breakLoop = ({ start, end }: Span): ir.Break => ({ type: "Break", start, end });

export const returnValue = ({ start, end }: Span, value: Expression): ir.Return => ({
  type: "Return",
  start,
  end,
  value,
});

export const section = (
  { start, end }: Span,
  tag: ir.Section["tag"],
  body: ir.Statement[],
  attributes: ir.LiteralAttribute[] = [],
): ir.Section => ({ type: "Section", start, end, tag, attributes, body });
