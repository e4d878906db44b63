import type { IOrAlt, TokenType } from "chevrotain";
import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unescapeName } from "../../../grammar/js/names.js";
import type { UnaryOperator } from "../../../grammar/operators.js";
import { breaksLine, tokenEnd } from "../../../lexer/js/neighbours.js";
import { RegexLiteral } from "../../../lexer/js/regex-token.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { FunctionRules } from "./functions.js";

type Expression = ast.Expression;

const opensLevel = (type: TokenType): boolean =>
  type === t.LParen ||
  type === t.LBracket ||
  type === t.LBrace ||
  type === t.TemplateStart ||
  type === t.ArrowParameter ||
  type === t.ArrowParen ||
  type === t.FunctionKeyword ||
  type === t.New ||
  type === t.Class ||
  type === t.Yield ||
  type === t.AsyncArrow ||
  type === t.AsyncFunction ||
  type === t.TypeParameters;

const takesNamedArguments = (callee: Expression): boolean =>
  callee.type === "Identifier" && (callee.name === "include" || callee.name === "eval");

function named(argument: Expression): Expression {
  if (argument.type !== "Assignment" || argument.operator !== "=" || argument.target.type !== "Identifier")
    return argument;
  const { start, end, target, value } = argument;
  return { type: "NamedArgument", start, end, name: target.name, value };
}

/** What stands between infix operators: a primary expression with its prefixes and suffixes. */
export abstract class OperandRules extends FunctionRules {
  protected text = "";
  /** The text as `layoutOf` gives it. */
  protected layout = "";

  protected onNewLine(): boolean {
    return breaksLine(this.layout, tokenEnd(this.LA(0)), this.here() - this.base);
  }

  protected operand: Rule<Expression> = this.RULE("operand", (): Expression => {
    const depth = this.depth;
    if (opensLevel(this.LA(1).tokenType)) this.descend();
    const primary = this.OR(this.primaries);
    this.depth = depth;
    return this.mayStart(t.Suffix) ? this.suffixes(primary) : primary;
  });

  private suffixes(primary: Expression): Expression {
    const depth = this.depth;
    let node = primary;
    this.manyWhile(
      0,
      () => this.mayStart(t.Suffix) && this.takesSuffix(node),
      () => {
        // `.name(…)` is one link of a chain.
        if (node.type !== "Member" || !this.at(t.LParen)) this.descend();
        node = this.OR2(this.suffixesOf(node));
      },
    );
    this.depth = depth;
    return node;
  }

  protected suffixesOf(node: Expression): IOrAlt<Expression>[] {
    return [
      { ALT: () => this.call(node) },
      { ALT: () => this.index(node) },
      { ALT: () => this.member(node) },
      { ALT: () => this.postfix(node) },
      { ALT: () => this.taggedTemplate(node) },
    ];
  }

  protected takesSuffix({ type }: Expression): boolean {
    return type !== "Update" && type !== "FunctionExpression" && !(this.at(t.Step) && this.onNewLine());
  }

  protected readonly primaries: IOrAlt<Expression>[] = [
    { ALT: () => this.identifier(this.CONSUME(t.Name)) },
    { ALT: () => this.SUBRULE(this.string) },
    { ALT: () => this.integer(this.CONSUME(t.NumberLiteral)) },
    { ALT: () => this.boolean(this.CONSUME(t.Truth)) },
    { ALT: () => this.regex(this.CONSUME(RegexLiteral)) },
    { ALT: () => this.SUBRULE(this.group) },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.dictionary) },
    { ALT: () => this.SUBRULE(this.template) },
    { ALT: () => this.SUBRULE(this.arrowFunction) },
    { ALT: () => this.SUBRULE(this.functionExpression) },
    { ALT: () => this.SUBRULE(this.prefixed) },
  ];

  protected group: Rule<Expression> = this.RULE("group", (): Expression => {
    const start = this.startOf(this.CONSUME(t.LParen));
    const expression = this.SUBRULE(this.sequence);
    this.CONSUME(t.RParen);
    return { type: "Group", start, end: this.end(), expression };
  });

  private prefixed: Rule<Expression> = this.RULE("prefixed", (): Expression => {
    const token = this.CONSUME(t.PrefixOperator);
    this.descend();
    const operand = this.SUBRULE(this.operand);
    const span = { start: this.startOf(token), end: operand.end };
    return token.tokenType === t.Step
      ? { type: "Update", ...span, operator: token.image as "++" | "--", prefix: true, target: operand }
      : { type: "Unary", ...span, operator: token.image as UnaryOperator, operand };
  });

  protected call(callee: Expression): Expression {
    this.CONSUME(t.LParen);
    const args = this.SUBRULE(this.argumentList);
    return {
      type: "Call",
      start: callee.start,
      end: this.end(),
      callee,
      args: takesNamedArguments(callee) ? args.map(named) : args,
    };
  }

  /** The rule for a key, a `case` and what `for … in` goes over. */
  protected enclosed(): Rule<Expression> {
    return this.expression;
  }

  protected index(object: Expression): Expression {
    this.CONSUME(t.LBracket);
    const index = this.SUBRULE(this.enclosed());
    this.CONSUME(t.RBracket);
    return { type: "Index", start: object.start, end: this.end(), object, index };
  }

  protected member(object: Expression): Expression {
    this.CONSUME(t.Dot);
    return this.property(object);
  }

  protected property(object: Expression): ast.Member {
    const { image, tokenType } = this.CONSUME(t.Word);
    const node: ast.Member = {
      type: "Member",
      start: object.start,
      end: this.end(),
      object,
      property: unescapeName(image),
    };
    return tokenType === t.PrivateName ? { ...node, property: node.property.slice(1), isPrivate: true } : node;
  }

  private postfix(target: Expression): Expression {
    const operator = this.CONSUME(t.Step).image as "++" | "--";
    return { type: "Update", start: target.start, end: this.end(), operator, prefix: false, target };
  }

  protected takesTag(tag: Expression): void {
    this.refuse(unsupported(tag, "tagged-template"));
  }

  protected taggedTemplate(tag: Expression): Expression {
    const isHtml = tag.type === "Identifier" && tag.name === "html";
    if (!isHtml) this.takesTag(tag);
    return { ...this.SUBRULE2(this.template), start: tag.start, ...(isHtml ? { html: true } : { tag }) };
  }
}
