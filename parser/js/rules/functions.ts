import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { CollectionRules } from "./collections.js";

/** Functions, as declarations and as values. */
export abstract class FunctionRules extends CollectionRules {
  protected abstract block: Rule<ast.Block>;
  protected abstract statement: Rule<ast.Statement>;

  protected functionDeclaration: Rule<ast.Statement> = this.RULE("functionDeclaration", (): ast.Statement => {
    const keyword = this.CONSUME(t.FunctionKeyword);
    if (this.at(t.Star)) this.refuse(unsupported(this.spanOf(this.LA(1)), "yield"));
    const marked = this.OPTION({
      GATE: () => this.LA(1).image === "inline" && !this.at(t.LParen, 2),
      DEF: () => this.CONSUME(t.Name),
    });
    const name = this.identifier(this.CONSUME2(t.Name));
    this.CONSUME(t.LParen);
    const parameters = this.SUBRULE(this.argumentList);
    const body = this.SUBRULE(this.statement);
    const marker = this.ACTION(() => takeInlineMarker(body));
    return {
      type: "FunctionDeclaration",
      start: this.startOf(keyword),
      end: body.end,
      name,
      parameters,
      body,
      inline: marked ? "keyword" : marker,
    };
  });

  protected arrowFunction: Rule<ast.Expression> = this.RULE("arrowFunction", (): ast.FunctionExpression => {
    const start = this.here();
    const parameters = this.OR([
      { ALT: () => [this.identifier(this.CONSUME(t.ArrowParameter))] },
      {
        ALT: () => {
          this.CONSUME(t.ArrowParen);
          return this.SUBRULE(this.argumentList);
        },
      },
    ]);
    this.CONSUME(t.Arrow);
    const body = this.OR2([
      { ALT: () => this.SUBRULE(this.block), IGNORE_AMBIGUITIES: true },
      { ALT: () => this.SUBRULE(this.expression) },
    ]);
    return { type: "FunctionExpression", start, end: body.end, arrow: true, parameters, body };
  });

  protected functionExpression: Rule<ast.FunctionExpression> = this.RULE(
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

/** Removes an opening `"inline";` or `inline` from a function's body, and says which it was. */
function takeInlineMarker(body: ast.Statement): ast.FunctionDeclaration["inline"] {
  const first = body.type === "Block" ? body.body[0] : undefined;
  if (body.type !== "Block" || first?.type !== "ExpressionStatement") return null;
  const { expression } = first;
  const isDirective = expression.type === "StringLiteral" && expression.value === "inline";
  if (!isDirective && !isInlineWord(expression)) return null;
  body.body.shift();
  return isDirective ? "directive" : "word";
}

export const isInlineWord = (node: ast.Expression): boolean => node.type === "Identifier" && node.name === "inline";
