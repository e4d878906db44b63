import type * as ast from "../../../grammar/js/ast.js";
import { type AssignmentOperator, type BinaryOperator, PRECEDENCE } from "../../../grammar/operators.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { OperandRules } from "./operands.js";

type Expression = ast.Expression;

/** The right side of an assignment, or of the `:` of a conditional. An assignment in either is a level deeper. */
type Position = "value" | "alternate";

/** An operator whose right operand is still being read. */
interface Waiting {
  left: Expression;
  operator: BinaryOperator;
  precedence: number;
  depth: number;
}

const PRECEDENCES: ReadonlyMap<string, number> = new Map([
  ...Object.entries(PRECEDENCE),
  ["as", PRECEDENCE.matches],
  ["satisfies", PRECEDENCE.matches],
]);

/** Operands joined by operators. Chains are read in loops, so that one of any length needs no more stack. */
export abstract class ExpressionRules extends OperandRules {
  protected sequence: Rule<Expression> = this.RULE("sequence", (): Expression => {
    const first = this.SUBRULE(this.expression);
    if (!this.mayStart(t.Comma)) return first;
    const expressions = [first];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      expressions.push(this.SUBRULE2(this.expression));
    });
    return { type: "Sequence", start: first.start, end: this.end(), expressions };
  });

  protected expression: Rule<Expression, [Position?]> = this.RULE("expression", (position?: Position): Expression => {
    let node = this.SUBRULE(this.operand);
    if (this.mayStart(t.Infix)) node = this.operations(node);
    if (this.mayStart(t.Question) && position !== "alternate") node = this.conditional(node);
    if (this.mayStart(t.AssignOperator)) node = this.OPTION(() => this.assignment(node, position)) ?? node;
    return node;
  });

  private assignment(target: Expression, position?: Position): Expression {
    const depth = this.depth;
    if (position) this.descend();
    const operator = this.CONSUME(t.AssignOperator).image as AssignmentOperator;
    const value = this.SUBRULE(this.expression, { ARGS: ["value"] });
    this.depth = depth;
    return { type: "Assignment", start: target.start, end: value.end, operator, target, value };
  }

  /** `a ? b : c ? d : e` is one level. */
  private conditional(first: Expression): Expression {
    const links: [test: Expression, consequent: Expression][] = [];
    let rest = first;
    this.manyWhile(
      1,
      () => this.at(t.Question),
      () => {
        this.CONSUME(t.Question);
        this.descend();
        const consequent = this.SUBRULE2(this.expression);
        this.depth--;
        this.CONSUME(t.Colon);
        links.push([rest, consequent]);
        rest = this.SUBRULE3(this.expression, { ARGS: ["alternate"] });
      },
    );
    return links.reduceRight<Expression>(
      (alternate, [test, consequent]) => ({
        type: "Conditional",
        start: test.start,
        end: alternate.end,
        test,
        consequent,
        alternate,
      }),
      rest,
    );
  }

  private readonly binaryOperator = (): BinaryOperator => this.CONSUME(t.BinaryOperator).image as BinaryOperator;

  private operations(first: Expression): Expression {
    const depth = this.depth;
    const waiting: Waiting[] = [];
    let last = first;
    this.manyWhile(
      0,
      () => this.mayStart(t.Infix),
      () => {
        const precedence = PRECEDENCES.get(this.LA(1).image) ?? 0;
        // `**` groups from the right.
        const left = this.reduce(waiting, last, precedence + Number(this.at(t.Power)));
        if (this.at(t.Power)) this.descend();
        const operator = this.OPTION2(this.binaryOperator);
        if (operator) waiting.push({ left, operator, precedence, depth: this.depth });
        last = operator ? this.SUBRULE2(this.operand) : this.capture(left);
      },
    );
    const node = this.reduce(waiting, last, 0);
    this.depth = depth;
    return node;
  }

  /** Gives `last` to the waiting operators that bind at least as tightly as `least`. */
  private reduce(waiting: Waiting[], last: Expression, least: number): Expression {
    let right = last;
    while (waiting.length > 0 && waiting[waiting.length - 1].precedence >= least) {
      const { left, operator, depth } = waiting.pop() as Waiting;
      this.depth = depth;
      if (left.type === "Binary" && left.operator === operator && operator !== "**") {
        left.operands.push(right);
        left.end = right.end;
        right = left;
      } else {
        if (left.type === "Binary" || left.type === "Capture") this.descend();
        right = { type: "Binary", start: left.start, end: right.end, operator, operands: [left, right] };
      }
    }
    return right;
  }

  protected capture(match: Expression): Expression {
    this.CONSUME(t.As);
    const name = this.identifier(this.CONSUME(t.Name));
    this.descend();
    return { type: "Capture", start: match.start, end: name.end, match, name };
  }
}
