/** What each node of ESI may hold. Whatever the printer does not escape is held to a pattern here. */
import { FETCH_PARAMETERS } from "../../../grammar/esi/tags.js";
import { isEsiName } from "../../../grammar/esi/variables.js";
import { INTEGER_MAX, INTEGER_MIN } from "../../../grammar/limits.js";
import type * as ir from "../../../ir/tree/nodes.js";
import {
  ignored,
  listOf,
  matching,
  nodeOf,
  nullable,
  oneOf,
  record,
  type Shape,
  type ShapeTable,
  satisfying,
  string,
  stringThat,
  withDefault,
} from "../shape.js";

const OPERATORS = "|| && | ^ & == != < <= > >= has has_i matches matches_i << >> + - * / %".split(" ");
const FETCH_ATTRIBUTES = FETCH_PARAMETERS.map(({ attribute }) => attribute);
const ATTRIBUTE_NAME = /^[A-Za-z_][\w:.-]*$/;

const kinds = (expected: string, types: () => string[]): Shape => nodeOf(() => NODES, expected, types);
const listOrNone = (item: Shape): Shape => withDefault(listOf(item), []);

const name = stringThat("a name of letters, digits and underscores", isEsiName);
const expression = kinds("an expression", () => EXPRESSION_TYPES);
const template = listOf(expression);
const body = listOf(kinds("a statement", () => STATEMENT_TYPES));
const literalValue = stringThat(
  "a string without both kinds of quote",
  (text) => !(text.includes('"') && text.includes("'")),
);
const foreignName = stringThat(
  "the name of an attribute that ESI does not evaluate",
  (text) => ATTRIBUTE_NAME.test(text) && !FETCH_ATTRIBUTES.includes(text),
);

const EXPRESSIONS: ShapeTable<Exclude<ir.Expression, ir.Range>> = {
  Integer: {
    value: satisfying(
      "an integer of 32 bits",
      (value) => Number.isInteger(value) && Number(value) >= INTEGER_MIN && Number(value) <= INTEGER_MAX,
    ),
  },
  Text: { value: string },
  Variable: { name, key: nullable(expression), fallback: nullable(expression), quoted: ignored },
  Call: { name, args: listOf(expression) },
  Unary: { operator: oneOf("!", "~"), operand: expression },
  Binary: { operator: oneOf(...OPERATORS), operands: listOf(expression, 2), bare: ignored },
  List: { items: listOf(kinds("an expression or a range", () => [...EXPRESSION_TYPES, "Range"])) },
  Dictionary: { entries: listOf(record<ir.Dictionary["entries"][0]>({ key: expression, value: expression })) },
};

const STATEMENTS: ShapeTable<ir.Statement> = {
  Print: { parts: template },
  Raw: { text: string },
  Assign: { name, key: nullable(expression), value: expression },
  Choose: {
    whens: listOf(record<ir.When>({ test: expression, matchName: nullable(name), body }), 1),
    otherwise: nullable(body),
  },
  Foreach: { collection: expression, item: name, body },
  Break: {},
  Try: { attempts: listOf(body, 1), except: nullable(body) },
  Function: { name, locals: () => [], body },
  Return: { value: expression },
  Fetch: {
    tag: oneOf("include", "eval"),
    attributes: listOf(record<ir.Attribute>({ name: oneOf(...FETCH_ATTRIBUTES), value: template })),
    params: listOrNone(record<ir.Attribute>({ name: literalValue, value: template })),
    foreign: listOrNone(record<ir.LiteralAttribute>({ name: foreignName, value: literalValue })),
  },
  Comment: { text: string },
  Verbatim: { tag: oneOf("text", "remove"), text: string },
  Debug: {},
  Section: {
    tag: oneOf("vars", "inline", "hidden"),
    attributes: listOrNone(
      record<ir.LiteralAttribute>({ name: matching("the name of an attribute", ATTRIBUTE_NAME), value: literalValue }),
    ),
    body,
  },
};

const EXPRESSION_TYPES = Object.keys(EXPRESSIONS);
const STATEMENT_TYPES = Object.keys(STATEMENTS);

const NODES: ShapeTable<ir.Document | ir.Statement | ir.Expression> = {
  ...EXPRESSIONS,
  ...STATEMENTS,
  Range: { from: expression, to: expression },
  Document: { body },
};

export const document: Shape = kinds("a node of type `Document`", () => ["Document"]);
