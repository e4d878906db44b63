/** Makes nodes of JS lite. */

import type { AssignmentOperator, BinaryOperator, UnaryOperator } from "../operators.js";
import { NOWHERE } from "../source/nowhere.js";
import type * as Ast from "./ast.js";
import type { Dialect } from "./dialects.js";

type Primitive = string | number | boolean | null | undefined;
type Data = Primitive | readonly Data[] | { readonly [key: string]: Data };
/** A string stands for its text, never for code. */
type Value = Ast.Expression | Primitive;
/** Where text would make no sense, a string is a name. */
type Named = Ast.Expression | string;
type Body = readonly (Ast.Statement | Ast.Expression)[];

const STATEMENT_TYPES: Readonly<Record<Ast.Statement["type"], true>> = {
  ExpressionStatement: true,
  Declaration: true,
  Block: true,
  If: true,
  For: true,
  ForEach: true,
  While: true,
  Switch: true,
  Jump: true,
  Labeled: true,
  Return: true,
  Try: true,
  Throw: true,
  TypeDeclaration: true,
  FunctionDeclaration: true,
  ClassDeclaration: true,
  Enum: true,
  Import: true,
  Export: true,
  EsiComment: true,
  Empty: true,
};

const isStatement = (node: Body[number]): node is Ast.Statement => Object.hasOwn(STATEMENT_TYPES, node?.type);
const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

const id = (name: string): Ast.Identifier => ({ type: "Identifier", ...NOWHERE, name });
const string = (value: string): Ast.StringLiteral => ({ type: "StringLiteral", ...NOWHERE, value, raw: [] });
const named = (node: Named): Ast.Expression => (typeof node === "string" ? id(node) : node);

function expression(value: Value): Ast.Expression {
  if (typeof value === "string") return string(value);
  if (typeof value === "boolean") return { type: "BooleanLiteral", ...NOWHERE, value };
  if (value === null || value === undefined) return id(String(value));
  if (typeof value !== "number") return value;
  return { type: Number.isInteger(value) ? "IntegerLiteral" : "DecimalLiteral", ...NOWHERE, value, raw: "" };
}

const statement = (node: Body[number]): Ast.Statement =>
  isStatement(node) ? node : { type: "ExpressionStatement", ...NOWHERE, expression: node };

const block = (body: Body): Ast.Block => ({ type: "Block", ...NOWHERE, body: body.map(statement) });

const list = (items: readonly Value[]): Ast.ListLiteral => ({
  type: "ListLiteral",
  ...NOWHERE,
  items: items.map(expression),
});

const object = (fields: Readonly<Record<string, Value>>): Ast.DictionaryLiteral => ({
  type: "DictionaryLiteral",
  ...NOWHERE,
  entries: Object.entries(fields).map(([key, value]) => ({
    type: "Entry",
    ...NOWHERE,
    key: string(key),
    value: expression(value),
    // Written plainly, this key would set the prototype.
    style: key === "__proto__" ? "computed" : "word",
  })),
});

function data(value: Data): Ast.Expression {
  if (isList(value)) return list(value.map(data));
  if (typeof value !== "object" || value === null) return expression(value);
  return object(Object.fromEntries(Object.entries(value).map(([key, each]) => [key, data(each)])));
}

const declare =
  (kind: Ast.DeclarationKind) =>
  (target: Named, value?: Value): Ast.Declaration => ({
    type: "Declaration",
    ...NOWHERE,
    kind,
    declarators: [
      {
        type: "Declarator",
        ...NOWHERE,
        target: named(target),
        value: value === undefined && kind === "let" ? null : expression(value),
      },
    ],
  });

const loopOver =
  (over: Ast.ForEach["over"]) =>
  (target: Named, collection: Ast.Expression, body: Body): Ast.ForEach => ({
    type: "ForEach",
    ...NOWHERE,
    kind: "const",
    target: named(target),
    over,
    collection,
    body: block(body),
  });

export const js = {
  /** The program opens with the directive of its dialect, so that its text means the same anywhere. */
  program: (body: Body, dialect: Dialect = "javascript"): Ast.Program => ({
    type: "Program",
    ...NOWHERE,
    body: [string(`use ${dialect}`), ...body].map(statement),
    comments: [],
    ...(dialect === "javascript" && { dialect }),
  }),

  id,
  /** The literal for plain data. Nothing in it is taken for a node, so it may come from anyone. */
  value: data,
  list,
  object,
  /** A tag: js.template`Hi ${js.id("name")}`. */
  template: (texts: readonly string[], ...substitutions: Value[]): Ast.TemplateLiteral => ({
    type: "TemplateLiteral",
    ...NOWHERE,
    html: false,
    texts: texts.map((value) => ({ value, raw: "" })),
    substitutions: substitutions.map(expression),
  }),
  /** A tag for an `html` template, which escapes its substitutions. */
  html: (texts: readonly string[], ...substitutions: Value[]): Ast.TemplateLiteral => ({
    ...js.template(texts, ...substitutions),
    html: true,
  }),
  regex: ({ source, flags }: RegExp): Ast.RegexLiteral => ({
    type: "RegexLiteral",
    ...NOWHERE,
    pattern: source,
    flags,
  }),
  spread: (operand: Ast.Expression): Ast.Spread => ({ type: "Spread", ...NOWHERE, operand }),
  /** `object.key` for a string, and otherwise `object[key]`. */
  member: (object: Ast.Expression, key: Value): Ast.Member | Ast.Index =>
    typeof key === "string"
      ? { type: "Member", ...NOWHERE, object, property: key }
      : { type: "Index", ...NOWHERE, object, index: expression(key) },
  call: (callee: Named, ...args: Value[]): Ast.Call => ({
    type: "Call",
    ...NOWHERE,
    callee: named(callee),
    args: args.map(expression),
  }),
  new: (callee: Named, ...args: Value[]): Ast.New => ({
    type: "New",
    ...NOWHERE,
    callee: named(callee),
    args: args.map(expression),
  }),
  unary: (operator: UnaryOperator, operand: Value): Ast.Unary => ({
    type: "Unary",
    ...NOWHERE,
    operator,
    operand: expression(operand),
  }),
  binary: (left: Value, operator: BinaryOperator, right: Value): Ast.Binary => ({
    type: "Binary",
    ...NOWHERE,
    operator,
    operands: [expression(left), expression(right)],
  }),
  conditional: (test: Value, consequent: Value, alternate: Value): Ast.Conditional => ({
    type: "Conditional",
    ...NOWHERE,
    test: expression(test),
    consequent: expression(consequent),
    alternate: expression(alternate),
  }),
  assign: (target: Named, value: Value, operator: AssignmentOperator = "="): Ast.Assignment => ({
    type: "Assignment",
    ...NOWHERE,
    operator,
    target: named(target),
    value: expression(value),
  }),
  arrow: (parameters: readonly Named[], body: Value | Body): Ast.FunctionExpression => ({
    type: "FunctionExpression",
    ...NOWHERE,
    arrow: true,
    parameters: parameters.map(named),
    body: isList(body) ? block(body) : expression(body),
  }),

  /** A body does this to its expressions by itself. */
  statement,
  block,
  const: declare("const"),
  let: declare("let"),
  if: (test: Value, body: Body, otherwise?: Body | Ast.If): Ast.If => ({
    type: "If",
    ...NOWHERE,
    branches: [{ type: "Branch", ...NOWHERE, test: expression(test), body: block(body) }],
    otherwise: isList(otherwise) ? block(otherwise) : (otherwise ?? null),
  }),
  switch: (subject: Value, cases: readonly (readonly [test: Value, body: Body])[], otherwise?: Body): Ast.Switch => ({
    type: "Switch",
    ...NOWHERE,
    subject: expression(subject),
    cases: [
      ...cases.map(([test, body]) => ({ test: expression(test), body })),
      ...(otherwise ? [{ test: null, body: otherwise }] : []),
    ].map(({ test, body }) => ({ type: "Case", ...NOWHERE, test, body: body.map(statement) })),
  }),
  for: (init: Ast.For["init"], test: Ast.For["test"], step: Ast.For["step"], body: Body): Ast.For => ({
    type: "For",
    ...NOWHERE,
    init,
    test,
    step,
    body: block(body),
  }),
  forOf: loopOver("of"),
  forIn: loopOver("in"),
  while: (test: Value, body: Body): Ast.While => ({
    type: "While",
    ...NOWHERE,
    testFirst: true,
    test: expression(test),
    body: block(body),
  }),
  break: (): Ast.Jump => ({ type: "Jump", ...NOWHERE, keyword: "break", label: null }),
  continue: (): Ast.Jump => ({ type: "Jump", ...NOWHERE, keyword: "continue", label: null }),
  function: (name: string, parameters: readonly Named[], body: Body): Ast.FunctionDeclaration => ({
    type: "FunctionDeclaration",
    ...NOWHERE,
    name: id(name),
    parameters: parameters.map(named),
    body: block(body),
    inline: null,
  }),
  return: (value?: Value): Ast.Return => ({
    type: "Return",
    ...NOWHERE,
    value: value === undefined ? null : expression(value),
  }),
  throw: (value: Value): Ast.Throw => ({ type: "Throw", ...NOWHERE, value: expression(value) }),
  try: (body: Body, handler: Body, parameter?: string): Ast.Try => ({
    type: "Try",
    ...NOWHERE,
    body: block(body),
    keyword: "catch",
    parameter: parameter ?? null,
    handler: block(handler),
  }),
  import: (names: readonly string[], path: string): Ast.Import => ({
    type: "Import",
    ...NOWHERE,
    form: "import",
    source: string(path),
    force: false,
    specifiers: names.map((name) => ({ type: "Specifier", ...NOWHERE, name: id(name), alias: null })),
  }),
  export: (declaration: Ast.Declaration | Ast.FunctionDeclaration): Ast.Export => ({
    type: "Export",
    ...NOWHERE,
    declaration,
    specifiers: [],
    source: null,
  }),
};
