import type { IOrAlt, IToken } from "chevrotain";
import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { needsTypeScript, notJavaScript } from "../../../grammar/diagnostics/javascript.js";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { javascriptValueOf, normalizeLineBreaks, numberValueOf } from "../literals.js";
import { ClassRules } from "./classes.js";

type Expression = ast.Expression;

/** Where the dialect's expressions are not js2esi's. */
export abstract class JavaScriptExpressionRules extends ClassRules {
  constructor(validate: boolean) {
    super(validate);
    this.primaries.push(
      { ALT: () => this.SUBRULE(this.construction) },
      { ALT: () => this.SUBRULE(this.classExpression) },
      { ALT: () => this.SUBRULE(this.yield) },
      { ALT: () => this.privateTest(this.CONSUME(t.PrivateName)) },
    );
  }

  protected override integer(token: IToken): ast.IntegerLiteral | ast.DecimalLiteral | ast.BigIntLiteral {
    const raw = token.image;
    const value = numberValueOf(raw);
    const span = this.spanOf(token);
    if (/^0[\d_]/.test(raw)) this.problems.push(notJavaScript(span, "A number with a leading zero", String(value)));
    if (/_(?![\da-f])|(?<![\da-f])_|^(?!0x).*(?:e_|_e)/i.test(raw))
      this.problems.push(notJavaScript(span, "A `_` that is not between two digits"));
    if (raw.endsWith("n")) return { type: "BigIntLiteral", ...span, raw };
    return { type: Number.isInteger(value) ? "IntegerLiteral" : "DecimalLiteral", ...span, value, raw };
  }

  protected override templateValueOf(raw: string): string {
    return javascriptValueOf(raw);
  }

  protected override enclosed(): Rule<Expression> {
    return this.sequence;
  }

  protected override string: Rule<ast.StringLiteral> = this.OVERRIDE_RULE("string", (): ast.StringLiteral => {
    const token = this.CONSUME(t.StringLiteral);
    const raw = normalizeLineBreaks(token.image);
    return {
      type: "StringLiteral",
      ...this.spanOf(token),
      value: javascriptValueOf(raw.slice(1, -1)),
      raw: [raw],
    };
  });

  protected override group: Rule<Expression> = this.OVERRIDE_RULE("group", (): Expression => {
    const arrow = this.ACTION(() => this.arrowWithResult());
    if (arrow && !this.RECORDING_PHASE) return arrow;
    const start = this.startOf(this.CONSUME(t.LParen));
    const expression = this.SUBRULE(this.sequence);
    this.CONSUME(t.RParen);
    return { type: "Group", start, end: this.end(), expression };
  });

  private construction: Rule<ast.New> = this.RULE("construction", (): ast.New => {
    const start = this.startOf(this.CONSUME(t.New));
    let callee: Expression = this.OR([
      { ALT: (): Expression => this.identifier(this.CONSUME(t.Name)) },
      { ALT: () => this.SUBRULE(this.group) },
      { ALT: () => this.SUBRULE(this.functionExpression) },
      { ALT: () => this.SUBRULE(this.construction) },
      { ALT: () => this.SUBRULE(this.classExpression) },
      // No literal can be constructed, so these throw.
      { ALT: () => this.SUBRULE(this.string) },
      { ALT: () => this.integer(this.CONSUME(t.NumberLiteral)) },
      { ALT: () => this.boolean(this.CONSUME(t.Truth)) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.dictionary) },
    ]);
    this.MANY(() => {
      callee = this.OR2([
        { ALT: () => this.member(callee) },
        { ALT: () => this.index(callee) },
        { ALT: () => this.taggedTemplate(callee) },
      ]);
    });
    const typeArguments = this.at(t.TypeArguments) ? this.typeList() : undefined;
    const args = this.OPTION(() => this.CONSUME(t.LParen) && this.SUBRULE(this.argumentList)) ?? [];
    return { type: "New", start, end: this.end(), callee, args, ...(typeArguments && { typeArguments }) };
  });

  private yield: Rule<ast.Yield> = this.RULE("yield", (): ast.Yield => {
    const start = this.startOf(this.CONSUME(t.Yield));
    const delegates = !this.onNewLine() && this.take("*");
    const operand =
      this.OPTION({ GATE: () => delegates || !this.onNewLine(), DEF: () => this.SUBRULE(this.expression) }) ?? null;
    if (delegates && !operand) this.expression();
    return { type: "Yield", start, end: this.end(), delegates, operand };
  });

  /** `#name in object`. Any other is most likely js2esi's comment. */
  private privateTest(token: IToken): ast.PrivateName {
    const node = this.privateName(token);
    if (!this.at(t.In)) this.refuse(notJavaScript({ start: node.start, end: node.start + 1 }, "A `#` comment", "//"));
    return node;
  }

  protected override takesTag(): void {}

  protected override takesSuffix(node: Expression): boolean {
    if (node.type === "Yield") return false;
    return super.takesSuffix(node) || (node.type === "FunctionExpression" && !node.arrow && !this.at(t.Step));
  }

  protected override suffixesOf(node: Expression): IOrAlt<Expression>[] {
    return [
      ...super.suffixesOf(node),
      { ALT: () => this.SUBRULE(this.optionalLink, { ARGS: [node] }) },
      { ALT: () => this.SUBRULE(this.typedCall, { ARGS: [node] }) },
      {
        ALT: () => {
          const { end } = this.spanOf(this.CONSUME(t.NonNull));
          return { type: "Cast", start: node.start, end, expression: node, operator: "!", annotation: null };
        },
      },
    ];
  }

  private typedCall: Rule<Expression, [Expression]> = this.RULE("typedCall", (callee: Expression): Expression => {
    this.CONSUME(t.TypeArguments);
    const typeArguments = this.ACTION(() => {
      this.position--;
      return this.typeList();
    });
    const call = this.OPTION(() => this.call(callee ?? NO_NODE) as ast.Call);
    if (call) return { ...call, typeArguments };
    const annotation = typeArguments ?? null;
    return { type: "Cast", start: callee.start, end: this.end(), expression: callee, operator: "<>", annotation };
  });

  private optionalLink: Rule<Expression, [Expression]> = this.RULE("optionalLink", (given: Expression): Expression => {
    const object = given ?? NO_NODE;
    this.CONSUME(t.OptionalDot);
    const link = this.OR({
      ERR_MSG: "a name",
      DEF: [
        { ALT: () => this.call(object) },
        { ALT: () => this.index(object) },
        { ALT: () => this.SUBRULE(this.typedCall, { ARGS: [object] }) },
        { ALT: () => this.property(object) },
      ],
    });
    if (link.type === "Cast") this.expect("(");
    return { ...(link as ast.Call | ast.Index | ast.Member), optional: true };
  });

  protected override capture(expression: Expression): Expression {
    const operator = this.CONSUME(t.As).image as "as" | "satisfies";
    const isCapture = expression.type === "Binary" && expression.operator.startsWith("matches");
    if (!this.hasTypes && !isCapture) this.refuse(needsTypeScript(this.spanOf(this.LA(0))));
    const start = this.here();
    const meaning = this.SUBRULE(this.type);
    this.descend();
    const annotation = { start, end: this.end(), text: this.textFrom(start), meaning };
    return { type: "Cast", start: expression.start, end: this.end(), expression, operator, annotation };
  }

  protected override entry: Rule<ast.Entry> = this.OVERRIDE_RULE("entry", (): ast.Entry => {
    return this.OR([
      { ALT: () => this.SUBRULE(this.keyedEntry) },
      { ALT: () => spreadEntry(this.SUBRULE(this.spread)) },
    ]);
  });

  private keyedEntry: Rule<ast.Entry> = this.RULE("keyedEntry", (): ast.Entry => {
    const start = this.here();
    const { key, style, first, accessor, flags } = this.SUBRULE(this.memberHead);
    if (this.ACTION(() => key.type === "PrivateName" || (key.type === "Unary" && style !== "computed")))
      this.refuse(unexpected(key, "a key", quoted(first.image), "Put it in quotes."));
    const value =
      this.ACTION(() => accessor || flags || this.sees("(") || this.sees("<")) && !this.RECORDING_PHASE
        ? this.method(this.here(), this.head(), flags)
        : this.OPTION(() => this.CONSUME(t.Colon) && this.SUBRULE2(this.expression));
    if (value && !this.RECORDING_PHASE)
      return { type: "Entry", start, end: value.end, key, value, style, ...(accessor && { accessor }) };
    if (this.ACTION(() => first.tokenType !== t.Name))
      this.refuse(unexpected(key, "`:` after this key", "none", "Write `key: value`."));
    const target = this.ACTION(() => this.identifier(first));
    const fallback = this.OPTION2(() => this.CONSUME(t.Assign) && this.SUBRULE3(this.expression));
    const span = { start, end: this.end() };
    const short: Expression = fallback
      ? { type: "Assignment", ...span, operator: "=", target, value: fallback }
      : target;
    return { type: "Entry", ...span, key, value: short, style: "shorthand" };
  });
}

/** Stands for a rule's argument while Chevrotain records the grammar. */
const NO_NODE: Expression = { type: "Hole", start: 0, end: 0 };

const spreadEntry = (value: ast.Spread): ast.Entry => {
  const { start, end } = value;
  return { type: "Entry", start, end, key: { type: "Hole", start, end: start }, value, style: "spread" };
};
