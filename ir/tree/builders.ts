/** Makes nodes of ESI. */
import type { EsiOperator } from "../../grammar/operators.js";
import { NOWHERE } from "../../grammar/source/nowhere.js";
import * as make from "./build.js";
import type * as Esi from "./nodes.js";

/** A string stands for its text, never for markup. */
type Value = Esi.Expression | string | number;
/** A list is its parts, one after another. */
type Template = Value | readonly Value[];
/** A value among statements is printed. */
type Body = readonly (Esi.Statement | Value)[];

type Single = "alt" | "dca" | "onerror" | "maxwait" | "ttl" | "no-store" | "method" | "entity" | "stylesheet";
type Repeated = "appendheader" | "removeheader" | "setheader";
type FetchOptions = { [Name in Single]?: Template } & { [Name in Repeated]?: readonly Template[] } & {
  params?: Readonly<Record<string, Template>>;
};

const REPEATED: Readonly<Record<Repeated, true>> = { appendheader: true, removeheader: true, setheader: true };
const EXPRESSION_TYPES: Readonly<Record<Esi.Expression["type"], true>> = {
  Integer: true,
  Text: true,
  Variable: true,
  Call: true,
  Unary: true,
  Binary: true,
  List: true,
  Range: true,
  Dictionary: true,
};

const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);
const isValue = (item: Body[number]): item is Value =>
  typeof item !== "object" || Object.hasOwn(EXPRESSION_TYPES, item?.type);

const expression = (value: Value): Esi.Expression =>
  typeof value === "string"
    ? make.text(NOWHERE, value)
    : typeof value === "number"
      ? make.integer(NOWHERE, value)
      : value;

const optional = (value: Value | undefined): Esi.Expression | null => (value === undefined ? null : expression(value));
const template = (parts: Template): Esi.Template => (isList(parts) ? parts : [parts]).map(expression);
const print = (...parts: Value[]): Esi.Print => make.print(NOWHERE, template(parts));
const statements = (body: Body): Esi.Statement[] => body.map((item) => (isValue(item) ? print(item) : item));

const fetch =
  (tag: Esi.Fetch["tag"]) =>
  (src: Template, { params = {}, ...options }: FetchOptions = {}): Esi.Fetch => ({
    type: "Fetch",
    ...NOWHERE,
    tag,
    attributes: [["src", src] as const, ...Object.entries(options)].flatMap(([name, given]) => {
      if (given === undefined) return [];
      const values = Object.hasOwn(REPEATED, name) && isList(given) ? given : [given];
      return values.map((value) => ({ name, value: template(value as Template) }));
    }),
    params: Object.entries(params).map(([name, value]) => ({ name, value: template(value) })),
    foreign: [],
  });

export const esi = {
  document: (body: Body): Esi.Document => ({ type: "Document", ...NOWHERE, body: statements(body) }),

  /** The node for a string or an integer. The other builders do this by themselves. */
  value: expression,
  /** `$(name{key}|fallback)`. */
  variable: (name: string, key?: Value, fallback?: Value): Esi.Variable =>
    make.variable(NOWHERE, name, optional(key), optional(fallback)),
  call: (name: string, ...args: Value[]): Esi.Call => make.call(NOWHERE, name, args.map(expression)),
  unary: (operator: Esi.Unary["operator"], operand: Value): Esi.Unary =>
    make.unary(NOWHERE, operator, expression(operand)),
  binary: (left: Value, operator: EsiOperator, right: Value): Esi.Expression =>
    make.chain(NOWHERE, operator, [expression(left), expression(right)]),
  list: (items: readonly Value[]): Esi.List => make.list(NOWHERE, items.map(expression)),
  /** The list `[from..to]`. */
  range: (from: Value, to: Value): Esi.List =>
    make.list(NOWHERE, [make.range(NOWHERE, expression(from), expression(to))]),
  dictionary: (fields: Readonly<Record<string, Value>>): Esi.Dictionary =>
    make.dictionary(
      NOWHERE,
      Object.entries(fields).map(([key, value]) => ({ key: expression(key), value: expression(value) })),
    ),

  print,
  assign: (name: string, value: Value, key?: Value): Esi.Assign =>
    make.assign(NOWHERE, name, expression(value), optional(key)),
  when: (test: Value, body: Body, matchName?: string): Esi.When =>
    make.when(NOWHERE, expression(test), statements(body), matchName),
  choose: (whens: readonly Esi.When[], otherwise?: Body): Esi.Choose =>
    make.choose(NOWHERE, [...whens], otherwise && statements(otherwise)),
  foreach: (item: string, collection: Esi.Expression, body: Body): Esi.Foreach =>
    make.foreach(NOWHERE, collection, item, statements(body)),
  break: (): Esi.Break => make.breakLoop(NOWHERE),
  try: (attempt: Body, except?: Body): Esi.Try => ({
    type: "Try",
    ...NOWHERE,
    attempts: [statements(attempt)],
    except: except ? statements(except) : null,
  }),
  function: (name: string, body: Body): Esi.FunctionDefinition => ({
    type: "Function",
    ...NOWHERE,
    name,
    locals: [],
    body: statements(body),
  }),
  return: (value: Value): Esi.Return => make.returnValue(NOWHERE, expression(value)),
  include: fetch("include"),
  eval: fetch("eval"),
  comment: (text: string): Esi.Comment => ({ type: "Comment", ...NOWHERE, text }),
  /** What only a reader without ESI sees. */
  remove: (text: string): Esi.Verbatim => ({ type: "Verbatim", ...NOWHERE, tag: "remove", text }),
  /** `<!--esi … -->`. */
  hidden: (body: Body): Esi.Section => make.section(NOWHERE, "hidden", statements(body)),
};
