import { isRequestVariable } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { lookupRoot } from "../../grammar/js/ast-queries.js";
import { isLogical, isMatch, PRECEDENCE } from "../../grammar/operators.js";
import { type Span, spanOf } from "../../grammar/source/span.js";
import { BOOLEAN } from "../../grammar/types.js";
import type * as ir from "../tree/nodes.js";
import { isEffect, isLiteral, typeOf } from "../tree/queries.js";
import { someExpression } from "../tree/walk.js";
import type { Survey } from "./survey.js";
import * as js from "./syntax.js";

/** Built-ins that read better as the methods that compile back to them. */
const METHOD_NAMES: ReadonlyMap<string, string> = new Map([
  ["upper", "toUpperCase"],
  ["lower", "toLowerCase"],
  ["strip", "trim"],
  ["lstrip", "trimStart"],
  ["rstrip", "trimEnd"],
]);

const isTruthValue = (node: ir.Expression): boolean =>
  node.type === "Binary" && (node.operator === "&" || node.operator === "|")
    ? node.operands.every(isTruthValue)
    : typeOf(node) === BOOLEAN;

export class ExpressionRaiser {
  /** The `matchname` of the test being raised. */
  private matchName: string | null = null;

  constructor(private readonly page: Survey) {}

  test({ test, matchName }: ir.When): ast.Expression {
    this.matchName = matchName;
    const raised = this.raise(test, true);
    this.matchName = null;
    return raised;
  }

  readonly value = (node: ir.Expression): ast.Expression => this.raise(node, false);

  private raise(node: ir.Expression, isTest: boolean): ast.Expression {
    switch (node.type) {
      case "Integer":
        return js.integer(node, node.value);
      case "Text":
        return js.string(node, node.value);
      case "Variable":
        return this.variable(node);
      case "Call":
        return this.method(node) ?? this.call(node);
      case "Unary":
        return {
          type: "Unary",
          ...spanOf(node),
          operator: node.operator,
          operand: js.atLeast(PRECEDENCE.unary, this.raise(node.operand, node.operator === "!")),
        };
      case "Binary":
        return this.binary(node, isTest);
      case "List":
        return { type: "ListLiteral", ...spanOf(node), items: node.items.map(this.value) };
      case "Range":
        return { type: "Range", ...spanOf(node), from: this.value(node.from), to: this.value(node.to) };
      case "Dictionary":
        return js.dictionary(
          node,
          node.entries.map(({ key, value }) => [this.value(key), this.value(value)]),
        );
    }
  }

  lookup(at: Span, name: string, key: ir.Expression | null): ast.Expression {
    const object = js.name(at, name);
    if (!key) return object;
    const isMember = key.type === "Text" && js.isPlainKey(key.value) && key.value !== "length";
    return isMember
      ? js.member(at, object, key.value)
      : { type: "Index", ...spanOf(at), object, index: this.value(key) };
  }

  private variable(node: ir.Variable): ast.Expression {
    const operands: ast.Expression[] = [];
    let rest: ir.Expression | null = node;
    for (; rest?.type === "Variable"; rest = rest.fallback) operands.push(this.lookup(rest, rest.name, rest.key));
    if (rest) operands.push(this.value(rest));
    return operands.length === 1 ? operands[0] : js.binary(node, "??", operands);
  }

  call(node: ir.Call): ast.Call {
    return js.call(
      node,
      js.name({ start: node.start + 1, end: node.start + 1 + node.name.length }, node.name),
      node.args.map(this.value),
    );
  }

  private method(node: ir.Call): ast.Expression | undefined {
    const [receiver, extra] = node.args;
    if (receiver?.type !== "Variable" || receiver.fallback || extra || this.page.functions.has(node.name))
      return undefined;
    if (node.name === "len") return js.member(node, this.value(receiver), "length");
    const method = METHOD_NAMES.get(node.name);
    return method ? js.call(node, js.member(node, this.value(receiver), method), []) : undefined;
  }

  /** The old `&` and `|` between comparisons are `&&` and `||`, unless skipping an operand would show. */
  private modernOperator(node: ir.Binary): ast.Binary["operator"] {
    const { operator, operands } = node;
    if ((operator !== "&" && operator !== "|") || !isTruthValue(node)) return operator;
    const shows = (inner: ir.Expression): boolean =>
      inner.type === "Binary" && isMatch(inner.operator)
        ? this.page.readsCaptures || this.matchName !== null
        : isEffect(inner) || (inner.type === "Call" && this.page.functions.has(inner.name));
    return operands.slice(1).some((operand) => someExpression(operand, shows))
      ? operator
      : operator === "&"
        ? "&&"
        : "||";
  }

  private binary(node: ir.Binary, isTest: boolean): ast.Expression {
    const operator = this.modernOperator(node);
    const operands = node.operands.map((operand, at) => {
      const raised = this.raise(operand, isLogical(operator));
      // JS lite refuses a literal divisor of 0, but the page has it, and must fail in the same way.
      const isZeroDivisor =
        at > 0 && (operator === "/" || operator === "%") && operand.type === "Integer" && operand.value === 0;
      return isZeroDivisor ? js.call(operand, js.word(operand, "int"), [raised]) : raised;
    });
    // Without brackets, JS lite would read these as default lookups.
    const isSurelyBitwise =
      node.operands.at(-1)?.type === "Integer" &&
      !node.operands.some((operand) => operand.type === "Variable" && isRequestVariable(operand.name));
    if (lookupRoot(operands[0]) && (operator === "||" ? !isTest : operator === "|" && !isSurelyBitwise))
      operands[0] = js.group(operands[0]);
    const raised = js.binary(node, operator, operands);
    return this.matchName && isMatch(operator)
      ? { type: "Capture", ...spanOf(node), match: raised, name: js.name(node, this.matchName) }
      : raised;
  }

  /** One template, except that a value which it would convert is an argument of its own. */
  printArguments(at: Span, parts: ir.Template): ast.Expression[] {
    const pieces: ir.Template[] = [[]];
    for (const part of parts) {
      if (this.page.converted.mayInclude(part)) pieces.push([part], []);
      else pieces[pieces.length - 1].push(part);
    }
    return pieces.filter((piece) => piece.length > 0).map((piece) => this.text(at, piece, js.pageText));
  }

  /** A string, a template, or the one expression that the text consists of. */
  text(at: Span, parts: ir.Template, write = js.oneLineText): ast.Expression {
    const values = [""];
    const substitutions: ast.Expression[] = [];
    for (const part of parts) {
      if (isLiteral(part)) values[values.length - 1] += part.value;
      else if (substitutions.push(this.value(part))) values.push("");
    }
    return parts.length === 1 && substitutions.length === 1 ? substitutions[0] : write(at, values, substitutions);
  }
}
