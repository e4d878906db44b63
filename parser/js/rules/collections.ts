import type { IOrAlt } from "chevrotain";
import { unexpected } from "../../../grammar/diagnostics/syntax.js";
import { unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unescapeName } from "../../../grammar/js/names.js";
import { trimmed } from "../../../grammar/lists.js";
import * as t from "../../../lexer/js/tokens.js";
import type { Rule } from "../../base-parser.js";
import { LiteralRules } from "./literals.js";

type Expression = ast.Expression;

/** Lists, dictionaries and arguments. */
export abstract class CollectionRules extends LiteralRules {
  protected abstract expression: Rule<Expression>;

  protected spread: Rule<ast.Spread> = this.RULE("spread", (): ast.Spread => {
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
        open = this.accept(t.Comma);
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
      open = this.accept(t.Comma);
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
        open = this.accept(t.Comma);
      },
    });
    if (open && this.at(t.Ellipsis)) this.refuse(unsupported(this.spanOf(this.LA(1)), "spread"));
    this.CONSUME(t.RBrace, { ERR_MSG: open ? "a key or `}`" : "`,` or `}`" });
    return { type: "DictionaryLiteral", start, end: this.end(), entries: trimmed(entries) };
  });

  protected readonly keys: IOrAlt<Expression>[] = [
    { ALT: () => this.SUBRULE(this.string) },
    { ALT: () => this.integer(this.CONSUME(t.NumberLiteral)) },
    {
      ALT: () => {
        const word = this.CONSUME(t.Word);
        return { type: "StringLiteral", ...this.spanOf(word), value: unescapeName(word.image), raw: [word.image] };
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

  protected entry: Rule<ast.Entry> = this.RULE("entry", (): ast.Entry => {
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
    const defaulted = this.OPTION2({
      GATE: () => !value && first.tokenType === t.Name,
      DEF: (): Expression => {
        this.CONSUME(t.Assign);
        const fallback = this.SUBRULE3(this.expression);
        return {
          type: "Assignment",
          start,
          end: fallback.end,
          operator: "=",
          target: this.identifier(first),
          value: fallback,
        };
      },
    });
    if (value) return { type: "Entry", start, end: value.end, key, value, style };
    if (first.tokenType !== t.Name) this.refuse(unexpected(key, "`:` after this key", "none", "Write `key: value`."));
    return {
      type: "Entry",
      start,
      end: this.end(),
      key,
      value: defaulted ?? this.identifier(first),
      style: "shorthand",
    };
  });
}
