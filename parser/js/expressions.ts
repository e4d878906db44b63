import { type IOrAlt, type IToken, type TokenType, tokenMatcher } from "chevrotain";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../grammar/js/ast.js";
import {
  type AssignmentOperator,
  type BinaryOperator,
  PRECEDENCE,
  type UnaryOperator,
} from "../../grammar/operators.js";
import { breaksLine, tokenEnd } from "../../lexer/js/neighbours.js";
import { RegexLiteral } from "../../lexer/js/regex-token.js";
import * as t from "../../lexer/js/tokens.js";
import type { Rule } from "../base-parser.js";
import { JsLiteralParser } from "./literal-rules.js";

type Expression = ast.Expression;

/** The right side of an assignment, or of the `:` of a conditional. An assignment in either is a level deeper. */
type Position = "value" | "alternate";

const PRECEDENCES: ReadonlyMap<string, number> = new Map(Object.entries(PRECEDENCE));

/** 0 for a token that is no infix operator. */
const precedenceOf = (token: IToken): number =>
  tokenMatcher(token, t.BinaryOperator)
    ? (PRECEDENCES.get(token.image) ?? 0)
    : token.tokenType === t.As
      ? PRECEDENCE.matches
      : 0;

const startsSuffix = (type: TokenType): boolean =>
  type === t.LParen || type === t.LBracket || type === t.Dot || type === t.TemplateStart || type === t.Step;

const opensLevel = (type: TokenType): boolean =>
  type === t.LParen ||
  type === t.LBracket ||
  type === t.LBrace ||
  type === t.TemplateStart ||
  type === t.ArrowParameter ||
  type === t.ArrowParen ||
  type === t.FunctionKeyword;

const takesNamedArguments = (callee: Expression): boolean =>
  callee.type === "Identifier" && (callee.name === "include" || callee.name === "eval");

function named(argument: Expression): Expression {
  if (argument.type !== "Assignment" || argument.operator !== "=" || argument.target.type !== "Identifier")
    return argument;
  const { start, end, target, value } = argument;
  return { type: "NamedArgument", start, end, name: target.name, value };
}

/** The grammar of JS lite's expressions. */
export abstract class JsExpressionParser extends JsLiteralParser {
  protected text = "";
  protected abstract block: Rule<ast.Block>;

  protected onNewLine(): boolean {
    return breaksLine(this.text, tokenEnd(this.LA(0)), this.here() - this.base);
  }

  // Most operands are followed by nothing that continues them. The next rules run for every one of them, so they look
  // at the next token themselves, and only then call the part of the grammar that is optional.

  protected sequence: Rule<Expression> = this.RULE("sequence", (): Expression => this.commaSeparated());

  /** The body of `sequence`, for the busiest rules to have without entering another. */
  protected commaSeparated(): Expression {
    const first = this.SUBRULE(this.expression);
    return this.RECORDING_PHASE || this.at(t.Comma) ? this.restOfSequence(first) : first;
  }

  private restOfSequence(first: Expression): Expression {
    const expressions = [first];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      expressions.push(this.SUBRULE2(this.expression));
    });
    return { type: "Sequence", start: first.start, end: this.end(), expressions };
  }

  protected expression: Rule<Expression, [Position?]> = this.RULE("expression", (position?: Position): Expression => {
    const depth = this.depth;
    let node = this.climb(this.nextOperand(), 0);
    const assigns = !this.RECORDING_PHASE && tokenMatcher(this.LA(1), t.AssignOperator);
    if (this.RECORDING_PHASE || assigns || (this.at(t.Question) && position !== "alternate")) {
      this.depth = depth;
      if (assigns && position) this.descend();
      this.subject = node;
      node = this.OPTION(this.tail) ?? node;
    }
    this.depth = depth;
    return node;
  });

  /** The left side for a cached alternative, which must read it before it parses anything else. */
  private subject!: Expression;

  private readonly tail = (): Expression => this.OR(this.tails);

  private readonly tails: IOrAlt<Expression>[] = [
    {
      ALT: () => {
        const target = this.subject;
        const operator = this.CONSUME(t.AssignOperator).image as AssignmentOperator;
        const value = this.SUBRULE(this.expression, { ARGS: ["value"] });
        return { type: "Assignment", start: target.start, end: value.end, operator, target, value };
      },
    },
    { ALT: () => this.conditional(this.subject) },
  ];

  /** Reads `a ? b : c ? d : e` in a loop, so that a chain of any length is one level. */
  private conditional(first: Expression): Expression {
    const links: [test: Expression, consequent: Expression][] = [];
    let rest = first;
    do {
      this.CONSUME(t.Question);
      this.descend();
      const consequent = this.SUBRULE2(this.expression);
      this.depth--;
      this.CONSUME(t.Colon);
      links.push([rest, consequent]);
      rest = this.SUBRULE3(this.expression, { ARGS: ["alternate"] });
    } while (!this.RECORDING_PHASE && this.at(t.Question));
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

  /** Precedence climbing: takes the operators that bind tighter than `floor`. */
  private climb(first: Expression, floor: number): Expression {
    if (this.RECORDING_PHASE) this.MANY(this.anyInfix);
    let left = first;
    while (!this.RECORDING_PHASE && precedenceOf(this.LA(1)) > floor)
      left = this.at(t.As) ? this.capture(left) : this.operation(left);
    return left;
  }

  private readonly anyInfix = (): Expression => this.SUBRULE(this.infix);

  private infix: Rule<Expression> = this.RULE("infix", (): Expression => {
    const left = this.subject;
    return this.OR([{ ALT: () => this.operation(left) }, { ALT: () => this.capture(left) }]);
  });

  private operation(left: Expression): Expression {
    const token = this.CONSUME(t.BinaryOperator);
    const operator = token.image as BinaryOperator;
    const depth = this.depth;
    const right = this.climb(this.nextOperand(), precedenceOf(token));
    this.depth = depth;
    if (this.RECORDING_PHASE) return right;
    if (left.type === "Binary" && left.operator === operator) {
      left.operands.push(right);
      left.end = right.end;
      return left;
    }
    if (left.type === "Binary" || left.type === "Capture") this.descend();
    return { type: "Binary", start: left.start, end: right.end, operator, operands: [left, right] };
  }

  private capture(match: Expression): Expression {
    this.CONSUME(t.As);
    const name = this.identifier(this.CONSUME(t.Name));
    this.descend();
    return this.ACTION(() => ({ type: "Capture", start: match.start, end: name.end, match, name }));
  }

  /** The commonest operands are one token, and are taken without entering the rule. */
  private nextOperand(): Expression {
    const type = this.LA(1).tokenType;
    const after = this.LA(2).tokenType;
    if (!startsSuffix(after)) {
      if (type === t.Name) return this.identifier(this.CONSUME(type));
      if (type === t.NumberLiteral) return this.integer(this.CONSUME(type));
      if (type === t.StringLiteral && after !== type) return this.joinedString([this.CONSUME(type)]);
    }
    return this.SUBRULE(this.operand);
  }

  /** A primary expression with its prefixes and suffixes. */
  protected operand: Rule<Expression> = this.RULE("operand", (): Expression => {
    const depth = this.depth;
    if (!this.RECORDING_PHASE && opensLevel(this.LA(1).tokenType)) this.descend();
    let node = this.OR(this.primaries);
    this.depth = depth;
    if (this.RECORDING_PHASE) {
      this.subject = node;
      this.MANY(this.suffix);
    }
    while (!this.RECORDING_PHASE && this.suffixFollows(node)) {
      // `.name(…)` is one link of a chain.
      if (node.type !== "Member" || !this.at(t.LParen)) this.descend();
      this.subject = node;
      node = this.suffix();
    }
    this.depth = depth;
    return node;
  });

  private readonly suffix = (): Expression => this.OR2(this.suffixes);

  private suffixFollows(node: Expression): boolean {
    const next = this.LA(1).tokenType;
    const follows = startsSuffix(next) && !(next === t.Step && this.onNewLine());
    return follows && node.type !== "Update" && node.type !== "FunctionExpression";
  }

  private readonly primaries: IOrAlt<Expression>[] = [
    { ALT: () => this.identifier(this.CONSUME(t.Name)) },
    { ALT: () => this.SUBRULE(this.string) },
    { ALT: () => this.integer(this.CONSUME(t.NumberLiteral)) },
    {
      ALT: () => {
        const token = this.CONSUME(t.Truth);
        return { type: "BooleanLiteral", ...this.spanOf(token), value: token.image === "true" };
      },
    },
    {
      ALT: () => {
        const start = this.startOf(this.CONSUME(t.LParen));
        const expression = this.SUBRULE(this.sequence);
        this.CONSUME(t.RParen);
        return { type: "Group", start, end: this.end(), expression };
      },
    },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.dictionary) },
    { ALT: () => this.SUBRULE(this.template) },
    { ALT: () => this.SUBRULE(this.arrowFunction) },
    { ALT: () => this.SUBRULE(this.functionExpression) },
    { ALT: () => this.SUBRULE(this.prefixed) },
    {
      ALT: () => {
        const token = this.CONSUME(RegexLiteral);
        const slash = token.image.lastIndexOf("/");
        return {
          type: "RegexLiteral",
          ...this.spanOf(token),
          pattern: token.image.slice(1, slash),
          flags: token.image.slice(slash + 1),
        };
      },
    },
  ];

  private readonly suffixes: IOrAlt<Expression>[] = [
    {
      ALT: () => {
        const callee = this.subject;
        this.CONSUME2(t.LParen);
        const args = this.SUBRULE(this.argumentList);
        return this.ACTION(() => ({
          type: "Call",
          start: callee.start,
          end: this.end(),
          callee,
          args: takesNamedArguments(callee) ? args.map(named) : args,
        }));
      },
    },
    {
      ALT: () => {
        const object = this.subject;
        this.CONSUME(t.LBracket);
        const index = this.SUBRULE(this.expression);
        this.CONSUME(t.RBracket);
        return { type: "Index", start: object.start, end: this.end(), object, index };
      },
    },
    {
      ALT: () => {
        const object = this.subject;
        this.CONSUME(t.Dot);
        const property = this.CONSUME(t.Word).image;
        return { type: "Member", start: object.start, end: this.end(), object, property };
      },
    },
    {
      ALT: () => {
        const target = this.subject;
        const operator = this.CONSUME(t.Step).image as "++" | "--";
        return { type: "Update", start: target.start, end: this.end(), operator, prefix: false, target };
      },
    },
    {
      ALT: () => {
        const tag = this.subject;
        if (tag.type !== "Identifier" || tag.name !== "html") this.refuse(unsupported(tag, "tagged-template"));
        return { ...this.SUBRULE2(this.template), start: tag.start, html: true };
      },
    },
  ];

  private prefixed: Rule<Expression> = this.RULE("prefixed", (): Expression => {
    const token = this.CONSUME(t.PrefixOperator);
    this.descend();
    const operand = this.SUBRULE(this.operand);
    const span = { start: this.startOf(token), end: operand.end };
    return token.tokenType === t.Step
      ? { type: "Update", ...span, operator: token.image as "++" | "--", prefix: true, target: operand }
      : { type: "Unary", ...span, operator: token.image as UnaryOperator, operand };
  });

  private arrowFunction: Rule<ast.FunctionExpression> = this.RULE("arrowFunction", (): ast.FunctionExpression => {
    const start = this.here();
    const parameters = this.OR<Expression[]>([
      { ALT: () => [this.identifier(this.CONSUME(t.ArrowParameter))] },
      {
        ALT: () => {
          this.CONSUME(t.ArrowParen);
          return this.SUBRULE(this.argumentList);
        },
      },
    ]);
    this.CONSUME(t.Arrow);
    const body = this.OR2<ast.Block | Expression>([
      { ALT: () => this.SUBRULE(this.block), IGNORE_AMBIGUITIES: true },
      { ALT: () => this.SUBRULE(this.expression) },
    ]);
    return { type: "FunctionExpression", start, end: body.end, arrow: true, parameters, body };
  });

  private functionExpression: Rule<ast.FunctionExpression> = this.RULE(
    "functionExpression",
    (): ast.FunctionExpression => {
      const keyword = this.CONSUME(t.FunctionKeyword);
      if (!this.at(t.LParen))
        this.refuse(unsupported(this.spanOf(keyword), this.at(t.Star) ? "yield" : "function-value"));
      this.CONSUME(t.LParen);
      const parameters = this.SUBRULE(this.argumentList);
      const body = this.SUBRULE(this.block);
      return {
        type: "FunctionExpression",
        start: this.startOf(keyword),
        end: body.end,
        arrow: false,
        parameters,
        body,
      };
    },
  );
}
