import type { IOrAlt, IToken } from "chevrotain";
import { brokenCharacter, fraction, leadingZero, unexpected } from "../../grammar/diagnostics/syntax.js";
import { unsupported } from "../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../grammar/js/ast.js";
import { trimmed } from "../../grammar/lists.js";
import * as t from "../../lexer/js/tokens.js";
import { BaseParser, type Rule } from "../base-parser.js";
import { hasLoneSurrogate, normalizeLineBreaks, numberValueOf, stringValueOf, templateValueOf } from "./literals.js";

type Expression = ast.Expression;

/** The grammar of JS lite's literals, and of the other lists that have commas in them. */
export abstract class JsLiteralParser extends BaseParser {
  protected abstract expression: Rule<Expression>;
  protected abstract sequence: Rule<Expression>;

  protected identifier(token: IToken): ast.Identifier {
    const start = this.base + token.startOffset;
    return { type: "Identifier", start, end: start + token.image.length, name: token.image };
  }

  protected integer(token: IToken): ast.IntegerLiteral {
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

  protected string: Rule<ast.StringLiteral> = this.RULE("string", (): ast.StringLiteral => {
    const pieces: IToken[] = [];
    this.AT_LEAST_ONE({ ERR_MSG: "a string", DEF: () => pieces.push(this.CONSUME(t.StringLiteral)) });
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
    const texts = pieces.map(normalizeLineBreaks).map((raw) => ({ value: templateValueOf(raw), raw }));
    const node: ast.TemplateLiteral = {
      type: "TemplateLiteral",
      start,
      end: this.end(),
      html: false,
      texts,
      substitutions,
    };
    if (texts.some((text) => hasLoneSurrogate(text.value))) this.problems.push(brokenCharacter(node));
    return node;
  });

  private spread: Rule<ast.Spread> = this.RULE("spread", (): ast.Spread => {
    const start = this.startOf(this.CONSUME(t.Ellipsis));
    const operand = this.SUBRULE(this.expression);
    return { type: "Spread", start, end: operand.end, operand };
  });

  private readonly elements: IOrAlt<Expression>[] = [
    { ALT: () => this.SUBRULE(this.expression) },
    { ALT: () => this.SUBRULE(this.spread) },
  ];

  /** Arguments or parameters, and the bracket that closes them. */
  protected argumentList: Rule<Expression[]> = this.RULE("argumentList", (): Expression[] => {
    const items: Expression[] = [];
    let open = true;
    this.MANY({
      GATE: () => open,
      DEF: () => {
        items.push(this.OR(this.elements));
        open = this.accept(0, t.Comma);
      },
    });
    this.CONSUME(t.RParen, { ERR_MSG: open ? "an expression or `)`" : "`,` or `)`" });
    return trimmed(items);
  });

  protected list: Rule<ast.ListLiteral> = this.RULE("list", (): ast.ListLiteral => {
    const start = this.startOf(this.CONSUME(t.LBracket));
    const items: Expression[] = [];
    let open = true;
    const item = (): void => {
      const from = this.OR2(this.elements);
      const to = this.OPTION(() => {
        this.CONSUME(t.DotDot);
        return this.SUBRULE2(this.expression);
      });
      items.push(to ? { type: "Range", start: from.start, end: to.end, from, to } : from);
      open = this.accept(0, t.Comma);
    };
    const hole = (): void => {
      items.push({ type: "Hole", ...this.spanOf(this.CONSUME2(t.Comma)) });
    };
    const alternatives = [{ ALT: item }, { ALT: hole }];
    this.MANY({ GATE: () => open, DEF: () => this.OR(alternatives) });
    this.CONSUME(t.RBracket, { ERR_MSG: open ? "an expression or `]`" : "`,` or `]`" });
    return { type: "ListLiteral", start, end: this.end(), items: trimmed(items) };
  });

  protected dictionary: Rule<ast.DictionaryLiteral> = this.RULE("dictionary", (): ast.DictionaryLiteral => {
    const start = this.startOf(this.CONSUME(t.LBrace));
    const entries: ast.Entry[] = [];
    let open = true;
    this.MANY({
      GATE: () => open,
      DEF: () => {
        entries.push(this.SUBRULE(this.entry));
        open = this.accept(0, t.Comma);
      },
    });
    if (open && this.at(t.Ellipsis)) this.refuse(unsupported(this.spanOf(this.LA(1)), "spread"));
    this.CONSUME(t.RBrace, { ERR_MSG: open ? "a key or `}`" : "`,` or `}`" });
    return { type: "DictionaryLiteral", start, end: this.end(), entries: trimmed(entries) };
  });

  private readonly keys: IOrAlt<Expression>[] = [
    { ALT: () => this.SUBRULE(this.string) },
    { ALT: () => this.integer(this.CONSUME(t.NumberLiteral)) },
    {
      ALT: () => {
        const word = this.CONSUME(t.Word);
        return { type: "StringLiteral", ...this.spanOf(word), value: word.image, raw: [word.image] };
      },
    },
    {
      ALT: () => {
        const start = this.startOf(this.CONSUME(t.Minus));
        const operand = this.integer(this.CONSUME2(t.NumberLiteral));
        return { type: "Unary", start, end: operand.end, operator: "-", operand };
      },
    },
    {
      ALT: () => {
        this.CONSUME(t.LBracket);
        const key = this.SUBRULE(this.expression);
        this.CONSUME(t.RBracket);
        return key;
      },
    },
  ];

  private entry: Rule<ast.Entry> = this.RULE("entry", (): ast.Entry => {
    const first = this.LA(1);
    const start = this.here();
    const key = this.OR(this.keys);
    const isWord = key.type === "StringLiteral" && first.tokenType !== t.StringLiteral;
    const style = first.tokenType === t.LBracket ? "computed" : isWord ? "word" : "literal";
    if (this.at(t.LParen) || this.at(t.Name)) this.refuse(unsupported(key, "function-value"));
    const value = this.OPTION(() => {
      this.CONSUME(t.Colon);
      return this.SUBRULE2(this.expression);
    });
    if (value && !this.RECORDING_PHASE) return { type: "Entry", start, end: value.end, key, value, style };
    if (first.tokenType !== t.Name) this.refuse(unexpected(key, "`:` after this key", "none", "Write `key: value`."));
    const target = this.identifier(first);
    const defaulted = this.OPTION2((): Expression => {
      this.CONSUME(t.Assign);
      const fallback = this.SUBRULE3(this.expression);
      return { type: "Assignment", start, end: fallback.end, operator: "=", target, value: fallback };
    });
    return { type: "Entry", start, end: this.end(), key, value: defaulted ?? target, style: "shorthand" };
  });
}
