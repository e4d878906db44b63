import type { IToken } from "chevrotain";
import { brokenCharacter, fraction, leadingZero } from "../../../grammar/diagnostics/syntax.js";
import type * as ast from "../../../grammar/js/ast.js";
import type { Dialect } from "../../../grammar/js/dialects.js";
import { unescapeName } from "../../../grammar/js/names.js";
import * as t from "../../../lexer/js/tokens.js";
import { BaseParser, type Rule } from "../../base-parser.js";
import { hasLoneSurrogate, normalizeLineBreaks, numberValueOf, stringValueOf, templateValueOf } from "../literals.js";

type Expression = ast.Expression;

/** Names, numbers, strings, regexes and templates. */
export abstract class LiteralRules extends BaseParser {
  abstract readonly dialect: Dialect;
  protected abstract sequence: Rule<Expression>;

  protected identifier(token: IToken): ast.Identifier {
    const start = this.base + token.startOffset;
    return { type: "Identifier", start, end: start + token.image.length, name: unescapeName(token.image) };
  }

  protected integer(token: IToken): ast.IntegerLiteral | ast.DecimalLiteral | ast.BigIntLiteral {
    const raw = token.image;
    const start = this.startOf(token);
    const node: ast.IntegerLiteral = {
      type: "IntegerLiteral",
      start,
      end: start + raw.length,
      value: numberValueOf(raw),
      raw,
    };
    if (raw.includes(".") || !Number.isInteger(node.value)) {
      const isFraction = raw.includes(".") || node.value < 1;
      if (isFraction) this.problems.push(fraction(node, raw));
      node.value = isFraction ? 1 : Number.MAX_SAFE_INTEGER;
    } else if (raw.charCodeAt(0) === 48 && node.value > 7 && /^0\d/.test(raw))
      this.problems.push(leadingZero(node, node.value));
    return node;
  }

  protected boolean(token: IToken): ast.BooleanLiteral {
    return { type: "BooleanLiteral", ...this.spanOf(token), value: token.image === "true" };
  }

  protected regex(token: IToken): ast.RegexLiteral {
    const slash = token.image.lastIndexOf("/");
    return {
      type: "RegexLiteral",
      ...this.spanOf(token),
      pattern: token.image.slice(1, slash),
      flags: token.image.slice(slash + 1),
    };
  }

  protected string: Rule<ast.StringLiteral> = this.RULE("string", (): ast.StringLiteral => {
    const pieces = [this.CONSUME(t.StringLiteral)];
    if (this.mayStart(t.StringLiteral)) this.MANY(() => pieces.push(this.CONSUME2(t.StringLiteral)));
    return this.joinedString(pieces);
  });

  protected joinedString(pieces: IToken[]): ast.StringLiteral {
    const raw =
      pieces.length === 1
        ? [normalizeLineBreaks(pieces[0].image)]
        : pieces.map(({ image }) => normalizeLineBreaks(image));
    const value = raw.length === 1 ? stringValueOf(raw[0]) : raw.map(stringValueOf).join("");
    const node: ast.StringLiteral = {
      type: "StringLiteral",
      start: this.startOf(pieces[0]),
      end: this.end(),
      value,
      raw,
    };
    if (hasLoneSurrogate(value)) this.problems.push(brokenCharacter(node));
    return node;
  }

  protected templateValueOf(raw: string): string {
    return templateValueOf(raw);
  }

  protected template: Rule<ast.TemplateLiteral> = this.RULE("template", (): ast.TemplateLiteral => {
    const start = this.startOf(this.CONSUME(t.TemplateStart));
    const pieces = [""];
    const substitutions: Expression[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => (pieces[pieces.length - 1] += this.CONSUME(t.TemplateText).image) },
        {
          ALT: () => {
            this.CONSUME(t.Substitution);
            substitutions.push(this.SUBRULE(this.sequence));
            this.CONSUME(t.RBrace);
            pieces.push("");
          },
        },
      ]),
    );
    this.CONSUME(t.TemplateEnd);
    const texts = pieces.map(normalizeLineBreaks).map((raw) => ({ value: this.templateValueOf(raw), raw }));
    const node: ast.TemplateLiteral = {
      type: "TemplateLiteral",
      start,
      end: this.end(),
      html: false,
      texts,
      substitutions,
    };
    if (this.dialect === "js2esi" && texts.some((text) => hasLoneSurrogate(text.value)))
      this.problems.push(brokenCharacter(node));
    return node;
  });
}
