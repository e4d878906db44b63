import { type IOrAlt, type IToken, type TokenType, tokenMatcher } from "chevrotain";
import type * as ast from "../grammar/ast.js";
import { brokenCharacter, fraction, leadingZero, unexpected } from "../grammar/diagnostics/syntax.js";
import { unsupported } from "../grammar/diagnostics/unsupported.js";
import { type AssignmentOperator, type BinaryOperator, PRECEDENCE, type UnaryOperator } from "../grammar/operators.js";
import { breaksLine, tokenEnd } from "../lexer/js-neighbours.js";
import { RegexLiteral } from "../lexer/js-regex-token.js";
import * as t from "../lexer/js-tokens.js";
import { BaseParser, type Rule } from "./base-parser.js";
import { hasLoneSurrogate, normalizeLineBreaks, numberValueOf, stringValueOf, templateValueOf } from "./js-literals.js";

type Expression = ast.Expression;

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

const takesNamedArguments = (callee: Expression): boolean =>
  callee.type === "Identifier" && (callee.name === "include" || callee.name === "eval");

function named(argument: Expression): Expression {
  if (argument.type !== "Assignment" || argument.operator !== "=" || argument.target.type !== "Identifier")
    return argument;
  const { start, end, target, value } = argument;
  return { type: "NamedArgument", start, end, name: target.name, value };
}

/** The expression half of the JS-lite grammar. */
export abstract class JsExpressionParser extends BaseParser {
  protected text = "";
  protected abstract block: Rule<ast.Block>;

  protected onNewLine(): boolean {
    return breaksLine(this.text, tokenEnd(this.LA(0)), this.here() - this.base);
  }

  protected identifier(token: IToken): ast.Identifier {
    const start = this.base + token.startOffset;
    return { type: "Identifier", start, end: start + token.image.length, name: token.image };
  }

  // Most operands are followed by nothing that continues them. The next rules run for every one of them, so they look
  // at the next token themselves, and only then call the part of the grammar that is optional.

  protected sequence: Rule<Expression> = this.RULE("sequence", (): Expression => {
    const first = this.SUBRULE(this.expression);
    return this.RECORDING_PHASE || this.at(t.Comma) ? this.restOfSequence(first) : first;
  });

  private restOfSequence(first: Expression): Expression {
    const expressions = [first];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      expressions.push(this.SUBRULE2(this.expression));
    });
    return { type: "Sequence", start: first.start, end: this.end(), expressions };
  }

  protected expression: Rule<Expression> = this.RULE("expression", (): Expression => {
    const depth = this.depth;
    this.descend();
    let node = this.climb(this.nextOperand(), 0);
    if (this.RECORDING_PHASE || this.at(t.Question) || tokenMatcher(this.LA(1), t.AssignOperator)) {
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
        const value = this.SUBRULE(this.expression);
        return { type: "Assignment", start: target.start, end: value.end, operator, target, value };
      },
    },
    {
      ALT: () => {
        const test = this.subject;
        this.CONSUME(t.Question);
        const consequent = this.SUBRULE2(this.expression);
        this.CONSUME(t.Colon);
        const alternate = this.SUBRULE3(this.expression);
        return { type: "Conditional", start: test.start, end: alternate.end, test, consequent, alternate };
      },
    },
  ];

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
    this.descend();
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
    let node = this.OR(this.primaries);
    if (this.RECORDING_PHASE) {
      this.subject = node;
      this.MANY(this.suffix);
    }
    while (!this.RECORDING_PHASE && this.suffixFollows(node)) {
      this.descend();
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

  private integer(token: IToken): ast.IntegerLiteral {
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

  private joinedString(pieces: IToken[]): ast.StringLiteral {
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

  private template: Rule<ast.TemplateLiteral> = this.RULE("template", (): ast.TemplateLiteral => {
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
    // An array that has been pushed to holds spare room, which adds up over a large tree.
    return items.slice();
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
    return { type: "ListLiteral", start, end: this.end(), items };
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
    return { type: "DictionaryLiteral", start, end: this.end(), entries };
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
