import { notJavaScript } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { TypeDeclarationRules } from "./type-declarations.js";

type Expression = ast.Expression;
export type Flags = Pick<ast.FunctionExpression, "isAsync" | "isGenerator">;
export type Head = Pick<ast.FunctionExpression, "parameters" | "typeParameters" | "receiver" | "returns">;

const PROPERTY_MODIFIER = /^(?:public|private|protected|readonly|override)$/;

/** Declared names and functions, with their types. */
export abstract class TypedFunctionRules extends TypeDeclarationRules {
  protected binding: Rule<Expression> = this.RULE("binding", (): Expression => {
    const start = this.here();
    const isRest = this.accept(t.Ellipsis);
    const name = this.OR(this.targets);
    const target: Expression = isRest ? { type: "Spread", start, end: this.end(), operand: name } : name;
    const mark = this.hasTypes && this.take("?") ? "?" : this.at(t.NonNull) && this.take("!") ? "!" : "";
    const annotation = this.OPTION(() => this.SUBRULE(this.annotation)) ?? null;
    return mark || annotation ? { type: "Typed", start, end: this.end(), target, mark, annotation } : target;
  });

  protected override declarator: Rule<ast.Declarator> = this.OVERRIDE_RULE("declarator", (): ast.Declarator => {
    const target = this.SUBRULE(this.binding);
    const value = this.accept(t.Assign) ? this.SUBRULE(this.expression) : null;
    return { type: "Declarator", start: target.start, end: this.end(), target, value };
  });

  private parameter: Rule<Expression> = this.RULE("parameter", (): Expression => {
    const start = this.here();
    const words: string[] = [];
    while (
      this.hasTypes &&
      PROPERTY_MODIFIER.test(this.LA(1).image) &&
      /^[\w$]/.test(this.LA(2).image) &&
      this.take(this.LA(1).image)
    )
      words.push(this.LA(0).image);
    const plain = this.SUBRULE(this.binding);
    const target: Expression =
      words.length === 0
        ? plain
        : {
            mark: "",
            annotation: null,
            target: plain,
            ...(plain.type === "Typed" && plain),
            type: "Typed",
            start,
            end: plain.end,
            modifiers: words.join(" "),
          };
    const value = this.OPTION(() => this.CONSUME(t.Assign) && this.SUBRULE(this.expression));
    return value ? { type: "Assignment", start: target.start, end: value.end, operator: "=", target, value } : target;
  });

  /** From the type parameters to the type of the result. */
  protected head: Rule<Head> = this.RULE("head", (): Head => {
    const typeParameters = this.typeList();
    const parameters: Expression[] = [];
    let open = true;
    this.OR({
      ERR_MSG: "`(`",
      DEF: [{ ALT: () => this.CONSUME(t.LParen) }, { ALT: () => this.CONSUME(t.ArrowParen) }],
    });
    const receiver =
      this.hasTypes && this.sees("this")
        ? this.annotated(() => {
            this.position++;
            return this.annotation().meaning;
          })
        : undefined;
    if (receiver) open = this.take(",");
    this.MANY({
      GATE: () => open,
      DEF: () => {
        parameters.push(this.SUBRULE(this.parameter));
        open = this.accept(t.Comma);
      },
    });
    this.CONSUME(t.RParen, { ERR_MSG: open ? "a parameter or `)`" : "`,` or `)`" });
    const returns = this.OPTION(() => this.SUBRULE(this.annotation));
    return {
      parameters,
      ...(typeParameters && { typeParameters }),
      ...(receiver && { receiver }),
      ...(returns && { returns }),
    };
  });

  private functionKeyword(): Flags & { start: number } {
    const start = this.here();
    const isAsync = this.OPTION8(() => this.CONSUME(t.AsyncFunction)) !== undefined;
    this.CONSUME(t.FunctionKeyword);
    const isGenerator = this.accept(t.Star);
    return { start, ...(isAsync && { isAsync }), ...(isGenerator && { isGenerator }) };
  }

  protected override functionDeclaration: Rule<ast.FunctionDeclaration | ast.TypeDeclaration> = this.OVERRIDE_RULE(
    "functionDeclaration",
    (): ast.FunctionDeclaration | ast.TypeDeclaration => {
      const { start, ...flags } = this.functionKeyword();
      const inline = this.at(t.Name, 2) && this.take("inline") ? "keyword" : null;
      const name = this.identifier(this.CONSUME(t.Name));
      const head = this.SUBRULE(this.head);
      // One signature of an overloaded function.
      if (this.hasTypes && !this.at(t.LBrace)) return this.erased(start, []);
      const body = this.SUBRULE(this.block);
      return { type: "FunctionDeclaration", start, end: body.end, name, ...flags, ...head, body, inline };
    },
  );

  protected override functionExpression: Rule<ast.FunctionExpression> = this.OVERRIDE_RULE(
    "functionExpression",
    (): ast.FunctionExpression => {
      const { start, ...flags } = this.functionKeyword();
      const name = this.OPTION(() => this.identifier(this.CONSUME(t.Name)));
      const head = this.SUBRULE(this.head);
      const body = this.SUBRULE(this.block);
      return {
        type: "FunctionExpression",
        start,
        end: body.end,
        arrow: false,
        ...(name && { name }),
        ...flags,
        ...head,
        body,
      };
    },
  );

  protected override arrowFunction: Rule<Expression> = this.OVERRIDE_RULE("arrowFunction", (): Expression => {
    const start = this.here();
    const first = this.OR([
      { ALT: () => this.CONSUME(t.ArrowParameter) },
      { ALT: () => this.CONSUME(t.ArrowParen) },
      { ALT: () => this.CONSUME(t.TypeParameters) },
      { ALT: () => this.CONSUME(t.AsyncArrow) },
    ]);
    return this.ACTION(() => {
      if (first.tokenType === t.AsyncArrow) {
        const head = this.at(t.ArrowParameter) ? { parameters: [this.identifier(this.LA(1))] } : this.head();
        if (this.at(t.ArrowParameter)) this.position++;
        return { ...this.arrowBody(start, head), isAsync: true };
      }
      if (first.tokenType === t.ArrowParameter) return this.arrowBody(start, { parameters: [this.identifier(first)] });
      this.position--;
      const head = first.tokenType === t.ArrowParen ? this.head() : this.attempt(this.headBeforeArrow);
      return head ? this.arrowBody(start, head) : this.angleCast(start);
    });
  });

  /** The older way to write `x as T`, which has the same tree. */
  private angleCast(start: number): Expression {
    this.expect("<");
    const annotation = this.annotated(() => this.type());
    this.closeAngle();
    const expression = this.operand();
    const cast: Expression = { type: "Cast", start, end: expression.end, expression, operator: "as", annotation };
    return { type: "Group", start, end: cast.end, expression: cast };
  }

  private readonly headBeforeArrow = (): Head | undefined => {
    const head = this.head();
    return this.at(t.Arrow) ? head : undefined;
  };

  private body: Rule<ast.Block | Expression> = this.RULE("body", (): ast.Block | Expression => {
    if (this.at(t.Arrow) && this.onNewLine())
      this.refuse(notJavaScript(this.spanOf(this.LA(1)), "A line break before `=>`"));
    this.CONSUME(t.Arrow);
    return this.OR([
      { ALT: () => this.SUBRULE(this.block), IGNORE_AMBIGUITIES: true },
      { ALT: () => this.SUBRULE(this.expression) },
    ]);
  });

  private arrowBody(start: number, head: Head): ast.FunctionExpression {
    const body = this.body();
    return { type: "FunctionExpression", start, end: body.end, arrow: true, ...head, body };
  }

  /** `(x): T => …` starts as a value in brackets does, so only trying it tells. In `c ? (x) : y => z` it is one. */
  protected arrowWithResult(): ast.FunctionExpression | undefined {
    if (!this.hasTypes || !this.sees(":", this.afterBrackets())) return undefined;
    const start = this.here();
    const isOutcome = this.LA(0).tokenType === t.Question;
    if (!isOutcome) {
      const read = this.attempt(this.headBeforeArrow);
      return read && this.arrowBody(start, read);
    }
    return this.attempt(() => {
      const read = this.headBeforeArrow();
      const node = read && this.arrowBody(start, read);
      return this.at(t.Colon) ? node : undefined;
    });
  }
}
