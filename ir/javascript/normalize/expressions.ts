import { notJavaScript, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import { isLogical } from "../../../grammar/operators.js";
import { combined, ifElse, literal, negation } from "../core/build.js";
import type * as core from "../core/nodes.js";
import { NOTHING } from "./builder.js";
import { isLookup } from "./chains.js";
import { isElement, JsxBuilder } from "./jsx.js";

/** Sends each kind of expression to the class that handles it. */
export abstract class ExpressionBuilder extends JsxBuilder {
  /** Whether any value can come from other ESI, without which TypeScript's types mean nothing to the compiler. */
  protected abstract hasOutside: boolean;

  protected abstract yield(node: ast.Yield): core.Operand;

  protected annotated(value: core.Operand, annotation: ast.Annotation | null): core.Operand {
    return annotation && this.hasOutside
      ? this.compute({ name: "annotate", meaning: annotation.meaning }, [value])
      : value;
  }

  private unary(node: ast.Unary): core.Operand {
    const { operator, operand } = node;
    if (operator === "!") return this.decide(this.test(node));
    if (operator === "await")
      return this.compute({ name: "refuse", problem: notSupported(node, "await") }, [this.value(operand)]);
    if (operator !== "void" && operator !== "delete")
      return this.compute({ name: "unary", operator }, [
        operator === "typeof" ? this.typeofOperand(operand) : this.value(operand),
      ]);
    const target = unwrap(operand);
    if (operator === "delete" && isLookup(target)) return this.deletion(target);
    this.effect(operand);
    return operator === "void" ? NOTHING : literal(true);
  }

  /** `print(<…>)` writes as it goes. */
  private printCall(node: ast.Call): core.Operand {
    const { args, callee } = node;
    this.routine.callsPrint = true;
    if (!args.some(isElement) || args.some(({ type }) => type === "Spread")) return this.chain(node);
    for (const argument of args) {
      if (isElement(argument)) this.eachResult(argument, "print", () => undefined);
      else this.chain({ ...node, callee, args: [argument] });
    }
    return NOTHING;
  }

  private evaluate(node: ast.Expression): core.Operand {
    switch (node.type) {
      case "Identifier":
        return this.identifier(node);
      case "StringLiteral":
      case "IntegerLiteral":
      case "DecimalLiteral":
      case "BooleanLiteral":
        return literal(node.value);
      case "BigIntLiteral":
        return this.compute({ name: "bigint", digits: node.raw.slice(0, -1).replaceAll("_", "") }, []);
      case "PrivateName":
        return this.hidden(node, "#");
      case "ClassExpression":
        return this.class(node);
      case "Yield":
        return this.yield(node);
      case "Member":
      case "Index":
        return this.chain(node);
      case "Call":
        return this.isCallOf(node, "print") || this.isCallOf(node, "printv") ? this.printCall(node) : this.chain(node);
      case "Binary":
        return this.binary(node);
      case "Group":
        return this.value(node.expression);
      case "Cast":
        return this.annotated(this.value(node.expression), node.annotation);
      case "Unary":
        return this.unary(node);
      case "ListLiteral":
        return this.list(node);
      case "DictionaryLiteral":
        return this.object(node);
      case "TemplateLiteral":
        return this.templateLiteral(node);
      case "JsxElement":
        return this.compose(undefined, () => this.element(node));
      case "RegexLiteral":
        return this.compute({ name: "regex", pattern: node.pattern, flags: node.flags }, []);
      case "FunctionExpression":
        return this.closure(node);
      case "Conditional":
        return this.joined((deliver) => this.eachOutcome(node, (outcome) => deliver(this.value(outcome))));
      case "Assignment":
        return this.assignment(node, true);
      case "Update":
        return this.update(node);
      case "New":
        return this.construction(node);
      case "Sequence":
        for (const each of node.expressions.slice(0, -1)) this.effect(each);
        return this.value(node.expressions[node.expressions.length - 1]);
      default:
        return this.refuse(notJavaScript(node, "This"));
    }
  }

  protected value(node: ast.Expression): core.Operand {
    return this.on(node, () => this.evaluate(node));
  }

  /** Evaluates an expression whose value nobody wants. */
  protected effect(source: ast.Expression): void {
    const node = unwrap(source);
    this.on(node, () => {
      if (node.type === "Assignment") this.assignment(node, false);
      else if (node.type === "Sequence") for (const each of node.expressions) this.effect(each);
      else if (node.type === "Conditional") this.eachOutcome(node, (outcome) => this.effect(outcome));
      else if (node.type === "Binary" && isLogical(node.operator)) {
        const tests = node.operands.slice(0, -1).map((operand) => this.test(operand));
        const rest = this.collect(() => this.effect(node.operands[tests.length]));
        this.emit(
          ifElse(node, node.operator === "&&" ? combined("all", tests) : negation(combined("any", tests)), rest),
        );
      } else {
        const value = this.evaluate(node);
        // Even a read that nothing uses throws if it comes too early.
        if (value.binding?.isCaptured) this.compute({ name: "copy" }, [value]);
      }
    });
  }
}
