/**
 * The intermediate representation: only what ESI can say, in plain data. Passes never change a node in place.
 * The analysis works on a copy in which each node that holds a name also has its symbol.
 */
import type { EsiOperator } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import type { FunctionSymbol, VariableSymbol } from "./symbols.js";

export interface Integer extends Span {
  type: "Integer";
  value: number;
}

export interface Text extends Span {
  type: "Text";
  value: string;
}

/** `$(name{key}|fallback)`. */
export interface Variable extends Span {
  type: "Variable";
  name: string;
  /** @internal */
  symbol?: VariableSymbol;
  key: Expression | null;
  fallback: Expression | null;
}

export interface Call extends Span {
  type: "Call";
  name: string;
  /** @internal */
  symbol?: FunctionSymbol;
  args: Expression[];
}

export interface Unary extends Span {
  type: "Unary";
  operator: "!" | "~";
  operand: Expression;
}

/** A run of one operator, grouped from the left. */
export interface Binary extends Span {
  type: "Binary";
  operator: EsiOperator;
  operands: Expression[];
}

export interface List extends Span {
  type: "List";
  items: Expression[];
}

/** Only ever an item of a list. */
export interface Range extends Span {
  type: "Range";
  from: Expression;
  to: Expression;
}

export interface Dictionary extends Span {
  type: "Dictionary";
  entries: { key: Expression; value: Expression }[];
}

export type Expression = Integer | Text | Variable | Call | Unary | Binary | List | Range | Dictionary;

/** Text with substitutions: the parts are written one after another. */
export type Template = Expression[];

export interface Print extends Span {
  type: "Print";
  parts: Template;
}

/** ESI that jslite does not look into. It may hold unbalanced tags. */
export interface Raw extends Span {
  type: "Raw";
  text: string;
}

export interface Assign extends Span {
  type: "Assign";
  name: string;
  /** @internal */
  symbol?: VariableSymbol;
  key: Expression | null;
  value: Expression;
}

export interface When extends Span {
  test: Expression;
  matchName: string | null;
  /** @internal */
  symbol?: VariableSymbol;
  body: Statement[];
}

export interface Choose extends Span {
  type: "Choose";
  whens: When[];
  otherwise: Statement[] | null;
}

export interface Foreach extends Span {
  type: "Foreach";
  collection: Expression;
  item: string;
  /** @internal */
  symbol?: VariableSymbol;
  body: Statement[];
}

export interface Break extends Span {
  type: "Break";
}

export interface Try extends Span {
  type: "Try";
  attempts: Statement[][];
  except: Statement[] | null;
}

export interface FunctionDefinition extends Span {
  type: "Function";
  name: string;
  /** @internal */
  symbol?: FunctionSymbol;
  /** The variables that the source declares in it. ESI has no declarations, so a parsed page has none. */
  locals: string[];
  body: Statement[];
}

export interface Return extends Span {
  type: "Return";
  value: Expression;
}

export interface Attribute {
  name: string;
  value: Template;
}

/** An attribute whose value is not evaluated. */
export interface LiteralAttribute {
  name: string;
  value: string;
}

export interface Fetch extends Span {
  type: "Fetch";
  tag: "include" | "eval";
  attributes: Attribute[];
  /** Its `esi:param` children. */
  params: Attribute[];
  /** Attributes of other dialects. */
  foreign: LiteralAttribute[];
}

export interface Comment extends Span {
  type: "Comment";
  text: string;
}

/** `esi:text`, which prints its body as it is, and `esi:remove`, which drops it. */
export interface Verbatim extends Span {
  type: "Verbatim";
  tag: "text" | "remove";
  text: string;
}

export interface Debug extends Span {
  type: "Debug";
}

/** Statements that simply run, inside `esi:vars`, `esi:inline` or, when hidden, `<!--esi … -->`. */
export interface Section extends Span {
  type: "Section";
  tag: "vars" | "inline" | "hidden";
  attributes: LiteralAttribute[];
  body: Statement[];
}

export type Statement =
  | Print
  | Raw
  | Assign
  | Choose
  | Foreach
  | Break
  | Try
  | FunctionDefinition
  | Return
  | Fetch
  | Comment
  | Verbatim
  | Debug
  | Section;

export interface Document extends Span {
  type: "Document";
  body: Statement[];
}
