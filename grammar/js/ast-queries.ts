import type * as ast from "./ast.js";
import type { Call, Conditional, Expression, FunctionNode, Identifier, Node, Statement } from "./ast.js";

export function ungroup(node: Expression): Expression {
  let inner = node;
  while (inner.type === "Group") inner = inner.expression;
  return inner;
}

/** The expression without its brackets and its TypeScript. */
export function unwrap(node: Expression): Expression {
  let inner = node;
  while (inner.type === "Group" || inner.type === "Cast" || inner.type === "Typed")
    inner = inner.type === "Typed" ? inner.target : inner.expression;
  return inner;
}

/** The value of `3` or `-3`. */
export function integerValue(node: Expression | undefined): number | undefined {
  const inner = node && ungroup(node);
  if (inner?.type === "IntegerLiteral") return inner.value;
  const negated = inner?.type === "Unary" && inner.operator === "-" && inner.operand;
  return negated && negated.type === "IntegerLiteral" ? 0 - negated.value : undefined;
}

export function stringValue(node: Expression | undefined): string | undefined {
  const inner = node && ungroup(node);
  if (inner?.type === "StringLiteral") return inner.value;
  return inner?.type === "TemplateLiteral" && inner.texts.length === 1 && !inner.tag ? inner.texts[0].value : undefined;
}

/** The key that a literal stands for, as text. */
export const literalKey = (node: Expression): string | null =>
  stringValue(node) ?? integerValue(node)?.toString() ?? null;

/** The key that a lookup reads, or null if that is computed. */
export const keyOfLookup = (node: Expression): string | null =>
  node.type === "Member" ? node.property : node.type === "Index" ? literalKey(node.index) : null;

/** `f` for `f(…)` and `Math.max` for `Math.max(…)`. */
export function calleeName({ callee }: Call): string | undefined {
  if (callee.type === "Identifier") return callee.name;
  if (callee.type === "Member" && callee.object.type === "Identifier")
    return `${callee.object.name}.${callee.property}`;
  return undefined;
}

/** What `x[k]`, `x.k` and `x.charAt(k)` read from. `.length` is not a lookup. */
export function lookupObject(node: Expression): Expression | undefined {
  if (node.type === "Index" || (node.type === "Member" && node.property !== "length")) return node.object;
  const isCharAt = node.type === "Call" && node.callee.type === "Member" && node.callee.property === "charAt";
  return isCharAt && node.callee.type === "Member" ? node.callee.object : undefined;
}

/** The variable at the bottom of an unbracketed lookup such as `a`, `a[k]` or `a.b.c`. */
export function lookupRoot(node: Expression): Identifier | undefined {
  let inner: Expression | undefined = node;
  while (inner && inner.type !== "Identifier") inner = lookupObject(inner);
  return inner;
}

/** The links of `a ? b : c ? d : e`, which may be thousands long, and what it gives if every test fails. */
export function chainOf(node: Conditional): { links: Conditional[]; otherwise: Expression } {
  const links: Conditional[] = [];
  let otherwise: Expression = node;
  for (; otherwise.type === "Conditional"; otherwise = otherwise.alternate) links.push(otherwise);
  return { links, otherwise };
}

/** What a chain of `?:` may come down to. */
export function outcomesOf(node: Conditional): Expression[] {
  const { links, otherwise } = chainOf(node);
  return [...links.map(({ consequent }) => consequent), otherwise];
}

export const isPattern = (node: Expression): boolean =>
  node.type === "ListLiteral" || node.type === "DictionaryLiteral";

/** The variables that an assignment target or a parameter sets. */
export function targetNames(target: Expression): Identifier[] {
  switch (target.type) {
    case "Identifier":
      return [target];
    case "Assignment":
    case "Typed":
      return targetNames(target.target);
    case "Spread":
      return targetNames(target.operand);
    case "ListLiteral":
      return target.items.flatMap(targetNames);
    case "DictionaryLiteral":
      return target.entries.flatMap((entry) => targetNames(entry.value));
    default:
      return [];
  }
}

/** The names that a statement declares, if it is a declaration. */
export function declaredNames(node: Statement | null): Identifier[] {
  if (node?.type === "Declaration") return node.declarators.flatMap(({ target }) => targetNames(target));
  return node?.type === "FunctionDeclaration" || node?.type === "ClassDeclaration" || node?.type === "Enum"
    ? [node.name]
    : [];
}

export const isStatic = ({ modifiers }: ast.ClassMember): boolean => modifiers.includes("static");

export const isConstructor = (node: ast.Node): node is ast.ClassMember & { value: ast.FunctionExpression } =>
  node.type === "ClassMember" &&
  node.role === "method" &&
  !isStatic(node) &&
  node.style !== "computed" &&
  literalKey(node.key) === "constructor";

export const statementsOf = (node: Statement): Statement[] => (node.type === "Block" ? node.body : [node]);

/** The expression of a function whose body is one `return`. */
export function soleResult({ type, body }: FunctionNode): Expression | undefined {
  if (type === "FunctionExpression" && body.type !== "Block") return body as Expression;
  const statements = statementsOf(body as Statement).filter((statement) => statement.type !== "Empty");
  return (statements.length === 1 && statements[0].type === "Return" && statements[0].value) || undefined;
}

/** Whether control can never run on past the end of the statement. */
export function alwaysJumps(node: Node | null | undefined): boolean {
  switch (node?.type) {
    case "Return":
    case "Jump":
    case "Throw":
      return true;
    case "Block":
    case "Case":
      return node.body.some(alwaysJumps);
    case "If":
      return alwaysJumps(node.otherwise) && node.branches.every((branch) => alwaysJumps(branch.body));
    default:
      return false;
  }
}

/** Whether `name` is the `...rest` of a list pattern. */
export const isRestOf = (pattern: Expression, name: Identifier): boolean =>
  pattern.type === "ListLiteral" && pattern.items.some((item) => item.type === "Spread" && item.operand === name);

/** Consecutive cases that share one body. */
export interface Clause {
  tests: ast.Expression[];
  isDefault: boolean;
  last: ast.Case;
}

export function clausesOf(cases: ast.Case[]): Clause[] {
  const clauses: Clause[] = [];
  for (const each of cases) {
    const open = clauses.at(-1);
    const clause = open?.last.body.length === 0 ? open : { tests: [], isDefault: false, last: each };
    if (clause !== open) clauses.push(clause);
    clause.last = each;
    if (each.test) clause.tests.push(each.test);
    else clause.isDefault = true;
  }
  return clauses;
}

/** The lines of an ESI comment, less their common indent. */
export function commentText(lines: string[]): string {
  const indent = lines.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least),
    Number.POSITIVE_INFINITY,
  );
  return lines.map((line) => line.slice(indent)).join("\n");
}

/** Whether it is a function or a class that takes its name from where it stands. */
export function isAnonymous(source: Expression): boolean {
  const node = unwrap(source);
  return (node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.name;
}
