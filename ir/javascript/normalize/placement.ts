/** The early errors of classes, and of the words that may stand only in certain functions. */

import { misplaced } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { badDeclaration, earlyError, notJavaScript } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isConstructor, isStatic, literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { hasOptional } from "./chains.js";

type Holder = ast.FunctionNode | ast.ClassMember;

/** The functions, fields and static blocks whose code a node is in, the innermost first, each with its parent. */
function holdersOf(
  node: ast.Node,
  path: readonly ast.Node[],
): { holder: Holder; parent: ast.Node; isInHead: boolean }[] {
  return path
    .flatMap((holder, at) => {
      const inner = path[at + 1] ?? node;
      if (holder.type === "FunctionDeclaration" || holder.type === "FunctionExpression")
        return { holder: holder as Holder, parent: path[at - 1], isInHead: inner !== holder.body };
      const isCode = holder.type === "ClassMember" && /^(?:field|block)$/.test(holder.role) && inner === holder.value;
      return isCode ? { holder, parent: path[at - 1], isInHead: false } : [];
    })
    .reverse();
}

function keywordFault(node: ast.Identifier, path: readonly ast.Node[]): Problem | undefined {
  const [{ name }, around] = [node, path[path.length - 1]];
  if (around.type === "Specifier" || around.type === "Export" || around.type === "EnumMember") return undefined;
  const { holder, parent } = holdersOf(node, path).find((each) => !("arrow" in each.holder && each.holder.arrow)) ?? {};
  const fault = (what: string, where: string): Problem =>
    misplaced(node, `\`${what}\``, where, "Move it, or remove it.");
  if (around.type === "Entry" && around.style === "shorthand" && name !== "arguments")
    return fault(name, "after a key");
  if (name === "arguments") return holder?.type === "ClassMember" ? fault(name, "in a function") : undefined;
  if (name === "debugger") return around.type === "ExpressionStatement" ? undefined : fault(name, "by itself");
  if (name === "new")
    return holder && (around as ast.Member).property === "target" ? undefined : fault("new.target", "in a function");
  if (name !== "super") return undefined;
  if (around.type === "Call" && around.callee === node && !around.optional) {
    const isDerived = parent && isConstructor(parent) && (path[path.indexOf(parent) - 1] as ast.ClassNode).heritage;
    return isDerived ? undefined : fault("super(…)", "in the constructor of a class that extends another");
  }
  const isKeyed =
    (around.type === "Index" || (around.type === "Member" && !around.isPrivate)) &&
    around.object === node &&
    !around.optional;
  const isInMethod = holder?.type === "ClassMember" || (holder?.type === "FunctionExpression" && holder.method);
  return isKeyed && isInMethod ? undefined : fault(name, "in a method, before a key");
}

/** `path` has the nodes around it. */
export function misplacement(node: ast.Node, path: readonly ast.Node[]): Problem | undefined {
  if (node.type === "Identifier")
    return /^(?:this|super|new|arguments|debugger)$/.test(node.name) ? keywordFault(node, path) : undefined;
  const around = path[path.length - 1];
  if (node.type === "TemplateLiteral" && node.tag && hasOptional(node.tag))
    return earlyError(node, "A template cannot follow `?.`", "Call the tag as a function.");
  if (
    node.type === "PrivateName" &&
    around.type !== "ClassMember" &&
    !(around.type === "Binary" && around.operator === "in" && around.operands[0] === node)
  )
    return misplaced(node, "A private name", "after a dot, or before `in`", "Write `this.#name`.");
  const isAwait = node.type === "Unary" && node.operator === "await";
  if (node.type !== "Yield" && !isAwait) return undefined;
  const [{ holder, isInHead } = { holder: undefined, isInHead: false }] = holdersOf(node, path);
  const fits = holder && holder.type !== "ClassMember" && !isInHead && (isAwait ? holder.isAsync : holder.isGenerator);
  if (isAwait) return !holder || fits ? undefined : misplaced(node, "`await`", "in an async function", "Remove it.");
  const isOperand = /^(?:Binary|Unary)$/.test(around.type) || (around.type === "Conditional" && around.test === node);
  if (fits && isOperand) return notJavaScript(node, "`yield` as an operand without brackets");
  return fits ? undefined : misplaced(node, "`yield`", "in the body of a generator", "Write `function*`.");
}

export function accessorFaults(role: string | undefined, value: ast.Node | null): Problem[] {
  if ((role !== "get" && role !== "set") || value?.type !== "FunctionExpression") return [];
  const { parameters } = value;
  const fits =
    role === "get" ? parameters.length === 0 : parameters.length === 1 && unwrap(parameters[0]).type !== "Spread";
  return fits
    ? []
    : [
        earlyError(
          value,
          role === "get" ? "A getter has no parameters" : "A setter has one parameter",
          "Make it a method.",
        ),
      ];
}

function hasReservedKey(member: ast.ClassMember): boolean {
  const { key, style, role, value } = member;
  if (key.type === "PrivateName") return key.name === "constructor";
  const name = style === "computed" ? null : literalKey(key);
  if (isStatic(member)) return name === "prototype" || (name === "constructor" && role === "field");
  return (
    name === "constructor" &&
    (role !== "method" || (value?.type === "FunctionExpression" && !!(value.isAsync ?? value.isGenerator)))
  );
}

export function classFaults(node: ast.ClassNode): Problem[] {
  const members = node.members.filter((member) => member.type === "ClassMember");
  const problems = members.flatMap(({ role, value }) => accessorFaults(role, value));
  const earlier = new Map<string, ast.ClassMember[]>();
  if (
    (node.heritage && /^(?:Unary|Update|Yield)$/.test(node.heritage.type)) ||
    (node.heritage?.type === "FunctionExpression" && node.heritage.arrow)
  )
    problems.push(notJavaScript(node.heritage, "This after `extends` without brackets"));
  for (const member of members) {
    const { key, role } = member;
    if (hasReservedKey(member))
      problems.push(earlyError(key, "A member of this kind cannot have this name", "Choose another name."));
    const name = key.type === "PrivateName" ? `#${key.name}` : isConstructor(member) ? "constructor" : undefined;
    if (!name) continue;
    const [first, second] = earlier.get(name) ?? [];
    const isPair =
      first && !second && isStatic(first) === isStatic(member) && [first.role, role].sort().join() === "get,set";
    if (first && !isPair) problems.push(badDeclaration(key, name, "twice", first.key));
    earlier.set(name, first ? [first, member] : [member]);
  }
  return problems;
}
