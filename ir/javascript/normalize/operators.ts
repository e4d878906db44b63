import type * as ast from "../../../grammar/js/ast.js";
import { chainOf, stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { isComparison, isLogical } from "../../../grammar/operators.js";
import { combined, literal, negation, truthy } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Operation, Test } from "../core/source.js";
import { isAvailable } from "../library/globals.js";
import { BindingBuilder, isKeyword } from "./bindings.js";
import { NOTHING } from "./builder.js";

type Strict = Extract<Operation, { name: "binary" }>["operator"];
export type Logical = "&&" | "||" | "??";

const isBoolean = (source: ast.Expression): boolean => {
  const node = unwrap(source);
  if (node.type === "Binary")
    return isLogical(node.operator) ? node.operands.every(isBoolean) : isComparison(node.operator);
  return node.type === "BooleanLiteral" || (node.type === "Unary" && node.operator === "!");
};

const isArithmetic = (source: ast.Expression): boolean => {
  const node = unwrap(source);
  return node.type === "Binary" && /^[-+*%]$/.test(node.operator);
};

/** Tests, and the operators of two operands or more. */
export abstract class OperatorBuilder extends BindingBuilder {
  protected abstract isLibrary: boolean;

  protected test(source: ast.Expression): Test {
    const node = unwrap(source);
    return this.tried(() =>
      this.on(node, () => {
        if (node.type === "Unary" && node.operator === "!") return negation(this.test(node.operand));
        if (node.type === "Binary" && isComparison(node.operator)) return this.comparison(node);
        if (node.type !== "Binary" || !isLogical(node.operator)) return truthy(this.value(source));
        const isDefaulted = (operand: ast.Expression, at: number): boolean =>
          node.operator === "||" && at < node.operands.length - 1 && isArithmetic(operand);
        return combined(
          node.operator === "&&" ? "all" : "any",
          node.operands.map((operand, at) =>
            isDefaulted(operand, at) ? this.tried(() => truthy(this.tested(operand, "||"))) : this.test(operand),
          ),
        );
      }),
    );
  }

  protected typeofOperand(source: ast.Expression): core.Operand {
    const node = unwrap(source);
    const isMissing = node.type === "Identifier" && !isKeyword(node) && this.isGlobal(node) && !isAvailable(node.name);
    return isMissing ? NOTHING : this.value(source);
  }

  /** `typeof x === 'name'`, either way round. */
  private typeTest({ operator, operands }: ast.Binary): core.Operand | undefined {
    if (!/^[=!]=/.test(operator) || operands.length > 2) return undefined;
    for (const [first, second] of [operands, operands.toReversed()]) {
      const [node, type] = [unwrap(first), stringValue(second)];
      if (node.type === "Unary" && node.operator === "typeof" && type !== undefined)
        return this.compute({ name: "isType", type }, [this.typeofOperand(node.operand)]);
    }
    return undefined;
  }

  private comparison(node: ast.Binary): Test {
    const isNegated = node.operator.startsWith("!");
    const operator = node.operator.replace("!", "=") as Strict;
    const outcome = (value: core.Operand): Test => (isNegated ? negation(truthy(value)) : truthy(value));
    const ofType = this.typeTest(node);
    if (ofType) return outcome(ofType);
    return outcome(this.run(node, operator, (value) => (isNegated ? this.decide(outcome(value)) : value)));
  }

  /** A run of one operator, from the left. `between` is applied to each result but the last. */
  private run(
    { operands, start }: ast.Binary,
    operator: Strict,
    between = (value: core.Operand) => value,
  ): core.Operand {
    let result = this.value(operands[0]);
    for (const [at, right] of operands.slice(1).entries()) {
      const left = at === 0 ? result : between(result);
      const pair = this.inOrder([() => left, () => this.value(right)]);
      this.at = { start, end: right.end };
      result = this.compute({ name: "binary", operator }, pair);
    }
    return result;
  }

  /** An operand of `&&`, `||` or `??` whose value may be the result. */
  protected tested(source: ast.Expression, operator: Logical): core.Operand {
    const value = this.value(source);
    const needsNote = isArithmetic(source)
      ? operator === "||" && !this.isLibrary
      : /^(?:Identifier|Member|Index|Call|Conditional)$/.test(unwrap(source).type);
    return needsNote && value.binding ? this.compute({ name: "tested" }, [value]) : value;
  }

  /** Whether an operand of this operator is its result. */
  protected decides(value: core.Operand, operator: Logical): Test {
    if (operator === "??") return negation(truthy(this.compute({ name: "isNullish" }, [value])));
    return operator === "||" ? truthy(value) : negation(truthy(value));
  }

  /** Uses whichever operand is the result, each in its own branch. */
  protected eachOperand(
    { operator, operands }: ast.Binary,
    useEarlier: (value: core.Operand) => void,
    useLast: (node: ast.Expression) => void,
  ): void {
    const { at } = this;
    const last = operands[operands.length - 1];
    // In `QUERY_STRING ?? {}` the keys are meant, and not the text.
    const meansKeys = unwrap(last).type === "DictionaryLiteral";
    const arms = operands.slice(0, -1).map((operand) => {
      let value!: core.Operand;
      const test = this.tried(() => {
        value = meansKeys ? this.value(operand) : this.tested(operand, operator as Logical);
        return this.decides(value, operator as Logical);
      });
      return { test, body: this.collect(() => useEarlier(value)) };
    });
    this.emit({ kind: "if", at, arms, otherwise: this.collect(() => useLast(last)) });
  }

  /** Uses whichever outcome of a chain of `?:` is its result, each in its own branch. */
  protected eachOutcome(node: ast.Conditional, useOutcome: (outcome: ast.Expression) => void): void {
    const { links, otherwise } = chainOf(node);
    const arms = links.map(({ test, consequent }) => ({
      test: this.test(test),
      body: this.collect(() => useOutcome(consequent)),
    }));
    this.emit({ kind: "if", at: node, arms, otherwise: this.collect(() => useOutcome(otherwise)) });
  }

  protected binary(node: ast.Binary): core.Operand {
    const { operator } = node;
    if (isComparison(operator) && !operator.startsWith("!"))
      return this.typeTest(node) ?? this.run(node, operator as Strict);
    if (isBoolean(node)) return this.decide(this.test(node));
    if (!isLogical(operator) && operator !== "??") return this.run(node, operator as Strict);
    return this.joined((deliver) => this.eachOperand(node, deliver, (last) => deliver(this.value(last))));
  }

  /** Joins texts with the values between them. */
  protected template(texts: readonly string[], parts: readonly (() => core.Operand)[]): core.Operand {
    if (parts.length === 0) return literal(texts[0]);
    const values = this.inOrder(parts);
    const operands = texts.flatMap((text, at) => [...(text ? [literal(text)] : []), ...values.slice(at, at + 1)]);
    return this.compute({ name: "template" }, operands);
  }
}
