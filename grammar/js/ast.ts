/** The syntax tree of JS lite: the source as written, in plain data. */
import type { AssignmentOperator, BinaryOperator, UnaryOperator } from "../operators.js";
import type { Span } from "../source/span.js";

export interface Program extends Span {
  type: "Program";
  body: Statement[];
  /** Every comment but `//@esi-comment`, which is a statement. */
  comments: Comment[];
  /** Absent in the js2esi dialect. The other optional fields of the tree belong to this one too. */
  dialect?: "javascript";
}

export interface Comment extends Span {
  type: "Comment";
  /** With its delimiters. */
  text: string;
}

/** Also `this`, `super`, `null` and `debugger`, and the first word of `new.target`, `import.meta` and `import(…)`. */
export interface Identifier extends Span {
  type: "Identifier";
  name: string;
}

export interface IntegerLiteral extends Span {
  type: "IntegerLiteral";
  value: number;
  raw: string;
}

/** A number with a fraction. */
export interface DecimalLiteral extends Span {
  type: "DecimalLiteral";
  value: number;
  raw: string;
}

export interface BigIntLiteral extends Span {
  type: "BigIntLiteral";
  /** With its `n`. */
  raw: string;
}

/** `#name`, as the key of a class's member or before `in`. The name is without its `#`. */
export interface PrivateName extends Span {
  type: "PrivateName";
  name: string;
}

export interface BooleanLiteral extends Span {
  type: "BooleanLiteral";
  value: boolean;
}

export interface StringLiteral extends Span {
  type: "StringLiteral";
  value: string;
  /** The adjacent quoted pieces, as written. */
  raw: string[];
}

export interface RegexLiteral extends Span {
  type: "RegexLiteral";
  pattern: string;
  flags: string;
}

export interface TemplateLiteral extends Span {
  type: "TemplateLiteral";
  html: boolean;
  /** Any other tag. */
  tag?: Expression;
  /** The text around the substitutions, so one more than there are of those. */
  texts: { value: string; raw: string }[];
  substitutions: Expression[];
}

export interface ListLiteral extends Span {
  type: "ListLiteral";
  items: Expression[];
}

/** `a..b`, inside a list. */
export interface Range extends Span {
  type: "Range";
  from: Expression;
  to: Expression;
}

/** A skipped place in a list pattern. */
export interface Hole extends Span {
  type: "Hole";
}

export interface Spread extends Span {
  type: "Spread";
  operand: Expression;
}

export interface DictionaryLiteral extends Span {
  type: "DictionaryLiteral";
  entries: Entry[];
}

export interface Entry extends Span {
  type: "Entry";
  /** A literal, unless the style is `computed`. For `spread` it is a hole, and the value is the `Spread`. */
  key: Expression;
  value: Expression;
  style: "literal" | "word" | "shorthand" | "computed" | "spread";
  accessor?: "get" | "set";
}

export interface Member extends Span {
  type: "Member";
  object: Expression;
  property: string;
  /** `.#property`. */
  isPrivate?: true;
  /** After `?.`. */
  optional?: true;
}

export interface Index extends Span {
  type: "Index";
  object: Expression;
  index: Expression;
  optional?: true;
}

export interface Call extends Span {
  type: "Call";
  callee: Expression;
  args: Expression[];
  optional?: true;
  typeArguments?: Annotation;
}

export interface New extends Span {
  type: "New";
  callee: Expression;
  args: Expression[];
  typeArguments?: Annotation;
}

/** What the compiler reads of a TypeScript type. */
export type TypeMeaning =
  | { kind: "name"; name: string; args: TypeMeaning[] }
  | { kind: "union"; members: TypeMeaning[] }
  | { kind: "record"; fields: { name: string; optional: boolean; meaning: TypeMeaning }[] }
  | { kind: "other" };

/** A type, or a list of them in angle brackets, as it is written. */
export interface Annotation extends Span {
  text: string;
  meaning: TypeMeaning;
}

/** A declared name or a pattern with `?`, `!` or a type after it. */
export interface Typed extends Span {
  type: "Typed";
  target: Expression;
  mark: "" | "?" | "!";
  annotation: Annotation | null;
  /** Words such as `private readonly`, which make a constructor's parameter a property too. */
  modifiers?: string;
}

export interface Cast extends Span {
  type: "Cast";
  expression: Expression;
  /** `<>` stands for type arguments without a call, as in `f<T>`. */
  operator: "as" | "satisfies" | "!" | "<>";
  annotation: Annotation | null;
}

interface Signature {
  isAsync?: true;
  isGenerator?: true;
  typeParameters?: Annotation;
  /** `this: T`, whole, before the parameters. */
  receiver?: Annotation;
  returns?: Annotation;
}

/** `src=…` in a call of `include` or `eval`. */
export interface NamedArgument extends Span {
  type: "NamedArgument";
  name: string;
  value: Expression;
}

export interface Unary extends Span {
  type: "Unary";
  operator: UnaryOperator;
  operand: Expression;
}

export interface Update extends Span {
  type: "Update";
  operator: "++" | "--";
  prefix: boolean;
  target: Expression;
}

/** A run of one operator, grouped from the left: `a + b + c` is one node, so a long chain is not a deep tree. */
export interface Binary extends Span {
  type: "Binary";
  operator: BinaryOperator;
  operands: Expression[];
}

/** `s matches 're' as name`. */
export interface Capture extends Span {
  type: "Capture";
  match: Expression;
  name: Identifier;
}

export interface Conditional extends Span {
  type: "Conditional";
  test: Expression;
  consequent: Expression;
  alternate: Expression;
}

/** Also a default inside a pattern. Patterns are list and dictionary literals. */
export interface Assignment extends Span {
  type: "Assignment";
  operator: AssignmentOperator;
  target: Expression;
  value: Expression;
}

export interface FunctionExpression extends Span, Signature {
  type: "FunctionExpression";
  arrow: boolean;
  name?: Identifier;
  /** It is written as `name() {…}` in an object. */
  method?: true;
  parameters: Expression[];
  body: Block | Expression;
}

interface ClassParts {
  isAbstract?: true;
  typeParameters?: Annotation;
  heritage: Expression | null;
  /** The type arguments of the heritage and `implements …`, as they are written. */
  heritageTypes?: Annotation;
  members: (ClassMember | TypeDeclaration)[];
}

export interface ClassExpression extends Span, ClassParts {
  type: "ClassExpression";
  name?: Identifier;
}

export interface ClassDeclaration extends Span, ClassParts {
  type: "ClassDeclaration";
  name: Identifier;
}

export interface ClassMember extends Span {
  type: "ClassMember";
  role: "method" | "get" | "set" | "field" | "block";
  /** `static`, and TypeScript's words such as `private`, in the order written. */
  modifiers: string[];
  /** As that of an `Entry`, or a `PrivateName`. For a block it is a hole. */
  key: Expression;
  style: "literal" | "word" | "computed";
  mark: "" | "?" | "!";
  annotation: Annotation | null;
  value: Expression | Block | null;
}

export interface Yield extends Span {
  type: "Yield";
  /** `yield*`. */
  delegates: boolean;
  operand: Expression | null;
}

/** Brackets are kept because they carry meaning: `(a) || b` is not a default lookup. */
export interface Group extends Span {
  type: "Group";
  expression: Expression;
}

export interface Sequence extends Span {
  type: "Sequence";
  expressions: Expression[];
}

export interface JsxElement extends Span {
  type: "JsxElement";
  /** Empty for a fragment. */
  name: string;
  /** The name as an expression, unless it is a tag of HTML; and the same in the closing tag. */
  component: Expression | null;
  closing: Expression | null;
  attributes: (JsxAttribute | Spread)[];
  /** Null if the tag closes itself. */
  children: JsxChild[] | null;
}

export interface JsxAttribute extends Span {
  type: "JsxAttribute";
  name: string;
  value: JsxText | JsxValue | null;
}

/** Text between tags, or an attribute's string, whose `raw` has its quotes. */
export interface JsxText extends Span {
  type: "JsxText";
  value: string;
  raw: string;
}

/** What stands in braces. */
export interface JsxValue extends Span {
  type: "JsxValue";
  expression: Expression | null;
}

export type JsxChild = JsxElement | JsxText | JsxValue;

export type Expression =
  | JsxElement
  | Identifier
  | IntegerLiteral
  | BooleanLiteral
  | StringLiteral
  | RegexLiteral
  | TemplateLiteral
  | ListLiteral
  | Range
  | Hole
  | Spread
  | DictionaryLiteral
  | Member
  | Index
  | Call
  | NamedArgument
  | Unary
  | Update
  | Binary
  | Capture
  | Conditional
  | Assignment
  | FunctionExpression
  | DecimalLiteral
  | BigIntLiteral
  | PrivateName
  | ClassExpression
  | Yield
  | New
  | Typed
  | Cast
  | Group
  | Sequence;

export interface ExpressionStatement extends Span {
  type: "ExpressionStatement";
  expression: Expression;
}

export type DeclarationKind = "let" | "const" | "var";

export interface Declaration extends Span {
  type: "Declaration";
  kind: DeclarationKind;
  declarators: Declarator[];
}

export interface Declarator extends Span {
  type: "Declarator";
  target: Expression;
  value: Expression | null;
}

export interface Block extends Span {
  type: "Block";
  body: Statement[];
}

/** A whole `if … else if … else` chain. */
export interface If extends Span {
  type: "If";
  branches: Branch[];
  otherwise: Statement | null;
}

export interface Branch extends Span {
  type: "Branch";
  test: Expression;
  body: Statement;
}

export interface For extends Span {
  type: "For";
  init: Declaration | Expression | null;
  test: Expression | null;
  step: Expression | null;
  body: Statement;
}

/** `for … of`, `for … in`, and `for (list)`, which has no target. */
export interface ForEach extends Span {
  type: "ForEach";
  kind: DeclarationKind | null;
  target: Expression | null;
  over: "of" | "in";
  /** `for await`. */
  isAsync?: true;
  collection: Expression;
  body: Statement;
}

export interface While extends Span {
  type: "While";
  /** False for `do … while`. */
  testFirst: boolean;
  test: Expression;
  body: Statement;
}

export interface Switch extends Span {
  type: "Switch";
  subject: Expression;
  cases: Case[];
}

export interface Case extends Span {
  type: "Case";
  /** Null for `default`. */
  test: Expression | null;
  body: Statement[];
}

export interface Jump extends Span {
  type: "Jump";
  keyword: "break" | "continue";
  label: string | null;
}

export interface Labeled extends Span {
  type: "Labeled";
  label: string;
  body: Statement;
}

export interface Return extends Span {
  type: "Return";
  value: Expression | null;
}

export interface Try extends Span {
  type: "Try";
  body: Statement;
  keyword: "catch" | "except" | null;
  parameter: string | null;
  handler: Statement | null;
  /** The parameter, as a name or a pattern. */
  binding?: Expression;
  finalizer?: Block;
}

export interface Throw extends Span {
  type: "Throw";
  value: Expression;
}

/** A statement of TypeScript that leaves no code, as it is written. */
export interface TypeDeclaration extends Span {
  type: "TypeDeclaration";
  text: string;
  /** A type that it names, or with `declare` a variable or a function's result. */
  declares: { name: string; as: "type" | "variable" | "function"; meaning: TypeMeaning }[];
}

export interface FunctionDeclaration extends Span, Signature {
  type: "FunctionDeclaration";
  name: Identifier;
  parameters: Expression[];
  body: Statement;
  /** `function inline f`, a body that opens with `"inline";`, or one that opens with the bare word. */
  inline: "keyword" | "directive" | "word" | null;
}

export interface Enum extends Span {
  type: "Enum";
  isConst: boolean;
  name: Identifier;
  members: EnumMember[];
}

export interface EnumMember extends Span {
  type: "EnumMember";
  name: Identifier | StringLiteral;
  value: Expression | null;
}

export interface Specifier extends Span {
  type: "Specifier";
  name: Identifier;
  alias: Identifier | null;
  isType?: true;
}

/** Pastes a file, unless there are specifiers: then the file is a module. */
export interface Import extends Span {
  type: "Import";
  form: "require" | "import-call" | "import";
  source: StringLiteral;
  force: boolean;
  specifiers: Specifier[] | null;
  defaultName?: Identifier;
  namespace?: Identifier;
  /** `with { type: 'json' }`. */
  attributes?: DictionaryLiteral;
}

export interface Export extends Span {
  type: "Export";
  declaration: Statement | null;
  specifiers: Specifier[];
  source: StringLiteral | null;
  /** After `export default`, the declaration is a function's, a class's or an expression statement. */
  isDefault?: true;
  /** `export *`, with the name after `as`. */
  star?: Identifier | null;
}

/** Consecutive `//@esi-comment` lines, each without its marker. */
export interface EsiComment extends Span {
  type: "EsiComment";
  lines: string[];
}

export interface Empty extends Span {
  type: "Empty";
}

export type Statement =
  | ExpressionStatement
  | Declaration
  | Block
  | If
  | For
  | ForEach
  | While
  | Switch
  | Jump
  | Labeled
  | Return
  | Try
  | Throw
  | TypeDeclaration
  | FunctionDeclaration
  | ClassDeclaration
  | Enum
  | Import
  | Export
  | EsiComment
  | Empty;

export type Node =
  | Program
  | Statement
  | Expression
  | Entry
  | Declarator
  | Branch
  | Case
  | Specifier
  | ClassMember
  | EnumMember
  | JsxAttribute
  | JsxChild;

export type FunctionNode = FunctionDeclaration | FunctionExpression;

export type ClassNode = ClassDeclaration | ClassExpression;
