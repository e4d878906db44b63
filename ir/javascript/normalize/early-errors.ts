/** What JavaScript refuses in a module before it runs, beyond the grammar and the scopes of names. */

import { invalidRegex, misplaced } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { earlyError } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { declaredNames, literalKey, stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { walk } from "../../../grammar/js/walk.js";
import { regexFault } from "../core/patterns.js";
import { accessorFaults, classFaults, misplacement } from "./placement.js";

const RESERVED = /^(?:implements|interface|let|package|private|protected|public|static|extends|null)$/;
const FIXED = /^(?:arguments|eval|this|super|debugger|new|import)$/;

const isLoop = ({ type }: ast.Node): boolean => type === "For" || type === "ForEach" || type === "While";
const isFunction = (node: ast.Node): node is ast.FunctionNode =>
  node.type === "FunctionDeclaration" || node.type === "FunctionExpression";

/** The patterns and names that a node gives values to. */
function targetsOf(node: ast.Node): (ast.Expression | null | undefined)[] {
  if (isFunction(node)) return [node.name, ...node.parameters];
  if (node.type === "ClassDeclaration" || node.type === "ClassExpression") return [node.name];
  if (node.type === "Import")
    return [node.defaultName, node.namespace, ...(node.specifiers ?? []).map(({ name, alias }) => alias ?? name)];
  if (node.type === "Try") return [node.binding];
  return /^(?:Declarator|Assignment|Update|ForEach)$/.test(node.type) ? [(node as ast.Declarator).target] : [];
}

class Checker {
  readonly problems: Problem[] = [];
  /** The nodes around the one in hand. */
  private readonly path: ast.Node[] = [];
  private readonly patterns = new Set<ast.Node>();
  private readonly exported = new Set<string>();

  private report(at: ast.Node, what: string, hint: string): void {
    this.problems.push(earlyError(at, what, hint));
  }

  private target(source: ast.Expression): void {
    const node = unwrap(source);
    if (node.type === "Identifier" && (FIXED.test(node.name) || RESERVED.test(node.name)))
      this.report(node, `\`${node.name}\` cannot be a variable's name`, "Choose another name.");
    if (node.type === "Assignment") this.target(node.target);
    if (node.type === "Spread") this.target(node.operand);
    if (node.type !== "ListLiteral" && node.type !== "DictionaryLiteral") return;
    this.patterns.add(node);
    const parts = node.type === "ListLiteral" ? node.items : node.entries.map(({ value }) => value);
    this.rest(parts);
    for (const part of parts) this.target(part);
  }

  private rest(parts: readonly ast.Expression[]): void {
    for (const [at, part] of parts.entries()) {
      const node = unwrap(part.type === "Assignment" ? part.target : part);
      if (
        node.type === "Spread" &&
        (at < parts.length - 1 || part.type === "Assignment" || node.operand.type === "Assignment")
      )
        this.report(node, "A rest element must come last, and can have no default", "Move it to the end.");
    }
  }

  /** Those of the function in hand, the innermost first. */
  private get enclosing(): ast.Node[] {
    return this.path
      .slice(this.path.findLastIndex((each) => isFunction(each) || each.type === "ClassMember") + 1)
      .reverse();
  }

  private jump(node: ast.Jump): void {
    const { keyword, label } = node;
    const takes = (each: ast.Node): boolean => {
      if (!label) return isLoop(each) || (each.type === "Switch" && keyword === "break");
      if (each.type !== "Labeled" || each.label !== label) return false;
      let body: ast.Node = each;
      while (body.type === "Labeled") body = body.body;
      return keyword === "break" || isLoop(body);
    };
    if (this.enclosing.some(takes)) return;
    const written = `\`${keyword}${label ? ` ${label}` : ""}\``;
    const where = label ? "inside a loop with that label" : "inside a loop";
    this.problems.push(misplaced(node, written, where, "To leave a function or a callback, write `return`."));
  }

  private object(node: ast.DictionaryLiteral): void {
    if (this.patterns.has(node)) return;
    for (const { accessor, value } of node.entries) this.problems.push(...accessorFaults(accessor, value));
    for (const { style, value } of node.entries)
      if (style === "shorthand" && value.type === "Assignment")
        this.report(value, "A default can stand only in a pattern", "Write `key: value`.");
    const [, second] = node.entries.filter(
      ({ key, style, value }) =>
        (style === "word" || style === "literal") &&
        !(value.type === "FunctionExpression" && value.method) &&
        literalKey(key) === "__proto__",
    );
    if (second) this.report(second.key, "`__proto__` is set twice", "Remove one of them.");
  }

  private export({ declaration, isDefault, specifiers, star }: ast.Export, node: ast.Node): void {
    const declared = declaredNames(declaration);
    const listed = specifiers.flatMap(({ name, alias, isType }) => (isType ? [] : (alias ?? name)));
    for (const name of isDefault
      ? ["default"]
      : [...declared, ...listed, ...(star ? [star] : [])].map((each) => each.name)) {
      if (this.exported.has(name)) this.report(node, `\`${name}\` is exported twice`, "Export it once.");
      this.exported.add(name);
    }
  }

  private function(node: ast.FunctionNode): void {
    const { parameters, body } = node;
    this.rest(parameters);
    const first = body.type === "Block" ? body.body[0] : undefined;
    const isStrict = first?.type === "ExpressionStatement" && stringValue(first.expression) === "use strict";
    if (isStrict && parameters.some((each) => unwrap(each).type !== "Identifier"))
      this.report(first, "`'use strict'` cannot follow a default, a pattern or a rest parameter", "Remove it.");
  }

  private check(node: ast.Node, parent: ast.Node | undefined): void {
    const fault = misplacement(node, this.path);
    if (fault) this.problems.push(fault);
    switch (node.type) {
      case "ClassDeclaration":
      case "ClassExpression":
        return void this.problems.push(...classFaults(node));
      case "Identifier":
        if (
          node.name !== "null" &&
          RESERVED.test(node.name) &&
          parent?.type !== "Specifier" &&
          parent?.type !== "Export"
        )
          this.report(node, `\`${node.name}\` cannot be a variable's name`, "Choose another name.");
        break;
      case "RegexLiteral": {
        const fault = regexFault(node.pattern, node.flags);
        if (fault) this.problems.push(invalidRegex(node, fault));
        break;
      }
      case "Jump":
        return this.jump(node);
      case "Return":
        if (!isFunction(this.path.findLast((each) => isFunction(each) || each.type === "ClassMember") ?? node)) {
          const hint = "Put the rest of the page in an `else`, or all of it in a function.";
          this.problems.push(misplaced(node, "`return`", "inside a function", hint));
        }
        break;
      case "Labeled":
        if (RESERVED.test(node.label) || /^(?:this|super|debugger)$/.test(node.label))
          this.report(node, `\`${node.label}\` cannot be a label`, "Choose another name.");
        if (this.enclosing.some((each) => each.type === "Labeled" && each.label === node.label))
          this.report(node, `The label \`${node.label}\` is already in use`, "Choose another name.");
        break;
      case "Unary":
        if (node.operator === "delete" && unwrap(node.operand).type === "Identifier")
          this.problems.push(
            misplaced(node, "`delete`", "on a key of an object", "Assign `undefined` to the variable."),
          );
        if (node.operator === "delete" && (unwrap(node.operand) as ast.Member).isPrivate)
          this.report(node, "A private member cannot be deleted", "Assign `undefined` to it.");
        break;
      case "DictionaryLiteral":
        return this.object(node);
      case "Export":
        return this.export(node, node);
      case "FunctionDeclaration":
      case "FunctionExpression":
        return this.function(node);
    }
  }

  run(program: ast.Program): void {
    walk(program, {
      enter: (node, parent) => {
        for (const target of targetsOf(node)) if (target) this.target(target);
        this.check(node, parent);
        this.path.push(node);
      },
      leave: () => this.path.pop(),
    });
  }
}

export function earlyErrors(program: ast.Program): Problem[] {
  const checker = new Checker();
  checker.run(program);
  return checker.problems;
}
