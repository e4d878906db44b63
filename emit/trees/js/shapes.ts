/** What each node of JS lite may hold. */
import type * as ast from "../../../grammar/js/ast.js";
import { RESERVED_WORDS } from "../../../grammar/js/keywords.js";
import { isIdentifierName } from "../../../grammar/js/names.js";
import { PRECEDENCE } from "../../../grammar/operators.js";
import {
  boolean,
  flag,
  ignored,
  listOf,
  matching,
  nodeOf,
  nullable,
  oneOf,
  optional,
  record,
  type Shape,
  type ShapeTable,
  satisfying,
  string,
  stringThat,
  withDefault,
} from "../shape.js";

const RESERVED: ReadonlySet<string> = new Set(RESERVED_WORDS);
const FORMS = ["sequence", "assignment", "unary", "postfix"];
const COMPOUNDS = "+ - * ** / % & | ^ << >> >>> && || ??".split(" ");
const ONE_COMMENT = /^(?:(?:\/\/|#)[^\r\n]*|\/\*(?:(?!\*\/)[\s\S])*\*\/)$/;

const kinds = (expected: string, types: () => string[]): Shape => nodeOf(() => NODES, expected, types);
const only = (type: string): Shape => kinds(`a node of type \`${type}\``, () => [type]);
const expressionOr = (...more: string[]): Shape => {
  let types: string[] | undefined;
  return kinds("an expression", () => (types ??= [...Object.keys(EXPRESSIONS), ...more]));
};

const word = stringThat("a name", isIdentifierName);
const name = stringThat("a name", (text) => isIdentifierName(text) && !RESERVED.has(text));
const number = satisfying("a number", (value) => typeof value === "number" && !Number.isNaN(value));
const expression = expressionOr();
const target = expressionOr("Typed");
const statement = kinds("a statement", () => STATEMENT_TYPES);
const statements = listOf(statement);
const identifier = only("Identifier");
const jsxName = matching("a name", /^[\w$:.-]*$/);
const declarationKind = oneOf("let", "const", "var");
const annotation = record<ast.Annotation>({ text: string, meaning: ignored });
const signature = {
  parameters: listOf(expressionOr("Typed", "Spread")),
  typeParameters: optional(annotation),
  receiver: optional(annotation),
  returns: optional(annotation),
  isAsync: flag,
  isGenerator: flag,
};
const classParts = {
  isAbstract: flag,
  typeParameters: optional(annotation),
  heritage: nullable(expression),
  heritageTypes: optional(annotation),
  members: listOf(kinds("a member", () => ["ClassMember", "TypeDeclaration"])),
};

/** Raw text is only a wish for a spelling, so what is not text is dropped. */
const raw: Shape = ({ value }) => (typeof value === "string" ? value : "");
const rawPieces: Shape = (place, copier) => (Array.isArray(place.value) ? listOf(raw)(place, copier) : []);

/** These stand only in certain places. */
type Part = ast.Range | ast.Hole | ast.Spread | ast.NamedArgument | ast.Typed;

const EXPRESSIONS: ShapeTable<Exclude<ast.Expression, Part>> = {
  Identifier: { name },
  IntegerLiteral: { value: number, raw },
  DecimalLiteral: { value: number, raw },
  BigIntLiteral: { raw: matching("digits and an `n`", /^\d\w*n$/) },
  PrivateName: { name: word },
  ClassExpression: { name: optional(identifier), ...classParts },
  Yield: { delegates: withDefault(boolean, false), operand: nullable(expression) },
  BooleanLiteral: { value: boolean },
  StringLiteral: { value: string, raw: rawPieces },
  RegexLiteral: { pattern: string, flags: withDefault(matching("letters", /^[a-z]*$/), "") },
  TemplateLiteral: {
    html: withDefault(boolean, false),
    tag: optional(expression),
    texts: listOf(record<ast.TemplateLiteral["texts"][0]>({ value: string, raw }), 1),
    substitutions: listOf(expression),
  },
  ListLiteral: { items: listOf(expressionOr("Range", "Hole", "Spread")) },
  DictionaryLiteral: { entries: listOf(only("Entry")) },
  Member: { object: expression, property: string, isPrivate: flag, optional: flag },
  Index: { object: expression, index: expression, optional: flag },
  Call: {
    callee: expression,
    args: listOf(expressionOr("Spread", "NamedArgument")),
    optional: flag,
    typeArguments: optional(annotation),
  },
  New: { callee: expression, args: listOf(expressionOr("Spread")), typeArguments: optional(annotation) },
  Cast: { expression, operator: oneOf("as", "satisfies", "!", "<>"), annotation: nullable(annotation) },
  Unary: { operator: oneOf("!", "~", "-", "+", "void", "typeof", "delete", "await"), operand: expression },
  Update: { operator: oneOf("++", "--"), prefix: boolean, target: expression },
  Binary: {
    operator: oneOf(...Object.keys(PRECEDENCE).filter((key) => !FORMS.includes(key))),
    operands: listOf(expression, 2),
  },
  Capture: { match: expression, name: identifier },
  Conditional: { test: expression, consequent: expression, alternate: expression },
  Assignment: { operator: oneOf("=", ...COMPOUNDS.map((each) => `${each}=`)), target, value: expression },
  FunctionExpression: {
    arrow: boolean,
    name: optional(identifier),
    method: flag,
    ...signature,
    body: expressionOr("Block"),
  },
  JsxElement: {
    name: jsxName,
    component: nullable(expression),
    closing: nullable(expression),
    attributes: listOf(kinds("an attribute", () => ["JsxAttribute", "Spread"])),
    children: nullable(listOf(kinds("a child", () => ["JsxElement", "JsxText", "JsxValue"]))),
  },
  Group: { expression },
  Sequence: { expressions: listOf(expression, 2) },
};

const STATEMENTS: ShapeTable<ast.Statement> = {
  ExpressionStatement: { expression },
  Declaration: { kind: declarationKind, declarators: listOf(only("Declarator"), 1) },
  Block: { body: statements },
  If: { branches: listOf(only("Branch"), 1), otherwise: nullable(statement) },
  For: {
    init: nullable(expressionOr("Declaration")),
    test: nullable(expression),
    step: nullable(expression),
    body: statement,
  },
  ForEach: {
    kind: nullable(declarationKind),
    target: nullable(target),
    over: oneOf("of", "in"),
    isAsync: flag,
    collection: expression,
    body: statement,
  },
  While: { testFirst: boolean, test: expression, body: statement },
  Switch: { subject: expression, cases: listOf(only("Case")) },
  Jump: { keyword: oneOf("break", "continue"), label: nullable(name) },
  Labeled: { label: name, body: statement },
  Return: { value: nullable(expression) },
  Try: {
    body: statement,
    keyword: nullable(oneOf("catch", "except")),
    parameter: nullable(name),
    binding: optional(target),
    handler: nullable(statement),
    finalizer: optional(only("Block")),
  },
  Throw: { value: expression },
  TypeDeclaration: { text: string, declares: ignored },
  FunctionDeclaration: {
    name: identifier,
    ...signature,
    body: statement,
    inline: nullable(oneOf("keyword", "directive", "word")),
  },
  ClassDeclaration: { name: identifier, ...classParts },
  Enum: { isConst: withDefault(boolean, false), name: identifier, members: listOf(only("EnumMember")) },
  Import: {
    form: oneOf("require", "import-call", "import"),
    defaultName: optional(identifier),
    namespace: optional(identifier),
    specifiers: nullable(listOf(only("Specifier"))),
    source: only("StringLiteral"),
    force: withDefault(boolean, false),
    attributes: optional(only("DictionaryLiteral")),
  },
  Export: {
    declaration: nullable(statement),
    specifiers: listOf(only("Specifier")),
    source: nullable(only("StringLiteral")),
    isDefault: flag,
    star: (place, copier) => (place.value === null ? null : optional(identifier)(place, copier)),
  },
  EsiComment: { lines: listOf(string, 1) },
  Empty: {},
};

const STATEMENT_TYPES = Object.keys(STATEMENTS);

const NODES: ShapeTable<ast.Node | ast.Comment> = {
  ...EXPRESSIONS,
  ...STATEMENTS,
  Program: { body: statements, comments: optional(listOf(only("Comment"))), dialect: optional(oneOf("javascript")) },
  Comment: { text: matching("one comment, with its delimiters", ONE_COMMENT) },
  Range: { from: expression, to: expression },
  Hole: {},
  Spread: { operand: target },
  NamedArgument: { name: word, value: expression },
  Typed: {
    target: expressionOr("Spread"),
    mark: oneOf("", "?", "!"),
    annotation: nullable(annotation),
    modifiers: optional(matching("words", /^[a-z ]+$/)),
  },
  ClassMember: {
    role: oneOf("method", "get", "set", "field", "block"),
    modifiers: listOf(word),
    key: expressionOr("Hole"),
    style: oneOf("literal", "word", "computed"),
    mark: withDefault(oneOf("", "?", "!"), ""),
    annotation: nullable(annotation),
    value: nullable(expressionOr("Block")),
  },
  EnumMember: { name: kinds("a name or a string", () => ["Identifier", "StringLiteral"]), value: nullable(expression) },
  JsxAttribute: { name: jsxName, value: nullable(kinds("text or a value", () => ["JsxText", "JsxValue"])) },
  JsxText: { value: string, raw },
  JsxValue: { expression: nullable(expression) },
  Entry: {
    key: expressionOr("Hole"),
    value: expressionOr("Spread"),
    style: oneOf("literal", "word", "shorthand", "computed", "spread"),
    accessor: optional(oneOf("get", "set")),
  },
  Declarator: { target, value: nullable(expression) },
  Branch: { test: expression, body: statement },
  Case: { test: nullable(expression), body: statements },
  Specifier: { name: identifier, alias: nullable(identifier), isType: flag },
};

export const program: Shape = only("Program");
