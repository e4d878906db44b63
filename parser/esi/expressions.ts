import { EOF, type IOrAlt, type IToken } from "chevrotain";
import { type Problem, quoted, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { malformedEsi } from "../../grammar/diagnostics/esi.js";
import { INTEGER_MAX, INTEGER_MIN, LIMITS } from "../../grammar/limits.js";
import { type EsiOperator, isComparison, PRECEDENCE } from "../../grammar/operators.js";
import type { Span } from "../../grammar/source/span.js";
import * as make from "../../ir/tree/build.js";
import type { Expression, Template } from "../../ir/tree/nodes.js";
import * as t from "../../lexer/esi/expression.js";
import { BaseParser, type Rule } from "../base-parser.js";
import * as recordings from "../recordings.js";
import { reportBackslashes } from "./escapes.js";
import { strayDollarHint, syntaxHint } from "./hints.js";
import type { Excerpt } from "./nodes.js";
import { stringPieces } from "./strings.js";

/** An operator whose right operand is still being read. */
interface Waiting {
  left: Expression;
  operator: EsiOperator;
  depth: number;
}

/** Parses the expressions and the evaluated text of a page. Each method throws a `Refusal` on an error. */
export class EsiExpressionParser extends BaseParser {
  /** Whether a backslash makes the next character plain. */
  escapes = true;
  private strayDollarIsText = false;
  private text = "";

  constructor(validate: boolean) {
    // Above the limit of JS lite, because compiling adds a few levels.
    super(t.EXPRESSION_VOCABULARY, validate, LIMITS.nesting + 40);
    this.prepare(recordings.expressions);
  }

  parseExpression(source: Excerpt, warnings: Problem[]): Expression {
    this.beginAt(source, "expression", warnings);
    // The expression as a whole is not inside anything.
    this.depth = -1;
    return this.checked(source, this.binary(), false);
  }

  parseTemplate(source: Excerpt, inAttribute: boolean, warnings: Problem[]): Template {
    if (!/[$\\]/.test(source.text)) return source.text ? [make.text(source, source.text)] : [];
    this.strayDollarIsText = inAttribute || !this.escapes;
    this.beginAt(source, "text", warnings);
    return this.checked(source, this.template(), !inAttribute);
  }

  private beginAt({ text, start }: Excerpt, mode: "expression" | "text", warnings: Problem[]): void {
    this.text = text;
    this.begin(t.lexExpression(text, mode, this.escapes), start, text.length, warnings);
  }

  private checked<Result>(source: Excerpt, result: Result, inText: boolean): Result {
    const [error] = this.errors;
    if (!error) {
      reportBackslashes(source, this.input, this.problems);
      return result;
    }
    const { token, message } = error;
    const found = token.tokenType === EOF ? "the end of the expression" : quoted(token.image);
    const hint = syntaxHint(source.text, this.input, token, inText);
    throw new Refusal(
      malformedEsi(
        this.spanOf(token),
        `Expected ${message === "the end" ? "an operator" : message || "a value"}, but found ${found}`,
        hint,
      ),
    );
  }

  private from(token: IToken): Span {
    return { start: this.startOf(token), end: this.end() };
  }

  private template: Rule<Template> = this.RULE("template", (): Template => {
    const parts: Template = [];
    const addText = (token: IToken, value: string): void => {
      const last = parts.at(-1);
      if (last?.type !== "Text") parts.push(make.text(this.spanOf(token), value));
      else Object.assign(last, { value: last.value + value, end: this.end() });
    };
    const alternatives: IOrAlt<unknown>[] = [
      { ALT: () => parts.push(this.SUBRULE(this.variable)) },
      { ALT: () => parts.push(this.SUBRULE(this.call)) },
      {
        ALT: () => {
          const token = this.CONSUME(t.Characters);
          addText(token, token.image.replace(/^\\(?=[\s\S])/, ""));
        },
      },
      {
        ALT: () => {
          const token = this.CONSUME(t.PlainCharacters);
          addText(token, token.image);
        },
      },
      {
        ALT: () => {
          const token = this.CONSUME(t.Dollar);
          if (!this.strayDollarIsText)
            this.refuse(
              malformedEsi(
                this.spanOf(token),
                "This `$` starts neither a variable nor a call",
                strayDollarHint(this.text, token.startOffset),
              ),
            );
          addText(token, "$");
        },
      },
    ];
    this.MANY(() => this.OR(alternatives));
    return parts;
  });

  /** Takes the operators that bind tighter than `floor`, going on from `first` if it is given. Only brackets recurse. */
  private binary: Rule<Expression, [number?, Expression?]> = this.RULE(
    "binary",
    (floor = 0, first?: Expression): Expression => {
      const depth = this.depth;
      if (floor === 0) this.descend();
      const waiting: Waiting[] = [];
      for (let given = first; ; given = undefined) {
        const operand = given ?? this.OR(this.operands);
        const next = PRECEDENCE[this.LA(1).image as EsiOperator];
        const goesOn = next > floor;
        const left = this.reduce(waiting, operand, goesOn ? next : floor);
        if (next === PRECEDENCE["*"] && left.type === "Binary" && left.operator !== this.LA(1).image)
          this.noteIfBare(left);
        const operator = this.OPTION({ GATE: () => goesOn, DEF: () => this.CONSUME(t.Operator) });
        if (!(goesOn && operator)) {
          this.depth = depth;
          return left;
        }
        waiting.push({ left, operator: operator.image as EsiOperator, depth: this.depth });
      }
    },
  );

  /** Marks an operation that has just been read, unless brackets or quotes enclose it. */
  private noteIfBare(node: Expression): Expression {
    if (node.type === "Binary" && node.end === this.end() && node.operands[1].start !== node.start) node.bare = true;
    return node;
  }

  /** Gives `last` to the waiting operators that bind at least as tightly as `least`. */
  private reduce(waiting: Waiting[], last: Expression, least: number): Expression {
    let right = last;
    for (let top = waiting.at(-1); top && PRECEDENCE[top.operator] >= least; top = waiting.at(-1)) {
      const { left, operator, depth } = top;
      waiting.pop();
      this.depth = depth;
      if (
        PRECEDENCE[operator] === PRECEDENCE["+"] &&
        right.type === "Binary" &&
        PRECEDENCE[right.operator] === PRECEDENCE["*"]
      )
        this.noteIfBare(right);
      if (left.type === "Binary" && left.operator === operator) {
        left.operands.push(right);
        left.end = this.end();
        right = left;
      } else {
        this.descend();
        right = make.chain({ start: left.start, end: this.end() }, operator, [left, right]);
      }
    }
    return right;
  }

  private readonly operands: IOrAlt<Expression>[] = [
    { ALT: () => this.SUBRULE(this.variable) },
    { ALT: () => this.SUBRULE(this.call) },
    { ALT: () => this.integer(this.CONSUME(t.Integer), "") },
    { ALT: () => this.word(this.CONSUME(t.Word), 0) },
    { ALT: () => this.word(this.CONSUME(t.WordOperator), 0) },
    { ALT: () => this.word(this.CONSUME(t.RawString), 3) },
    { ALT: () => this.word(this.CONSUME(t.PlainString), 1) },
    {
      ALT: () => {
        const token = this.CONSUME(t.QuotedString);
        const span = this.spanOf(token);
        return make.chain(span, "+", stringPieces(span, token.image.slice(1, -1)));
      },
    },
    { ALT: () => this.SUBRULE(this.group) },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.dictionary) },
    { ALT: () => this.SUBRULE(this.prefixed) },
  ];

  private word(token: IToken, quotes: number): Expression {
    return make.text(this.spanOf(token), token.image.slice(quotes, token.image.length - quotes));
  }

  private integer(token: IToken, sign: string): Expression {
    const span = this.spanOf(token);
    const value = Number(sign + token.image) || 0;
    const fits = value >= INTEGER_MIN && value <= INTEGER_MAX;
    return fits ? make.integer(span, value) : make.builtin(span, "int", make.text(span, sign + token.image));
  }

  private prefixed: Rule<Expression> = this.RULE("prefixed", (): Expression => {
    const token = this.OR([
      { ALT: () => this.CONSUME(t.Not) },
      { ALT: () => this.CONSUME(t.Complement) },
      { ALT: () => this.CONSUME(t.Minus) },
    ]);
    if (token.tokenType === t.Minus && this.at(t.Integer)) return this.integer(this.CONSUME(t.Integer), "-");
    this.descend();
    // `!` negates a whole comparison.
    const operand = this.SUBRULE(this.binary, {
      ARGS: [token.tokenType === t.Not ? PRECEDENCE["&"] : PRECEDENCE.unary],
    });
    this.depth--;
    if (operand.type === "Binary" && isComparison(operand.operator)) this.noteIfBare(operand);
    const span = this.from(token);
    return token.tokenType === t.Minus
      ? make.chain(span, "-", [make.integer(span, 0), operand])
      : make.unary(span, token.image as "!" | "~", operand);
  });

  /** A run of opening brackets is read in a loop, because a long chain is printed as `(((a||b)||c)||d)`. */
  private group: Rule<Expression> = this.RULE("group", (): Expression => {
    const depth = this.depth;
    let open = 0;
    this.AT_LEAST_ONE(() => {
      this.CONSUME(t.LParen);
      open++;
    });
    let inner: Expression | undefined;
    do {
      const before = inner;
      inner = this.SUBRULE(this.binary, { ARGS: [0, before] });
      this.CONSUME(t.RParen);
      if (before && inner !== before) this.descend();
    } while (--open > 0);
    this.depth = depth;
    return inner;
  });

  private variable: Rule<Expression> = this.RULE("variable", (): Expression => {
    const token = this.CONSUME(t.VariableStart);
    const key = this.OPTION(() => {
      this.CONSUME(t.LBrace);
      const expression = this.SUBRULE(this.binary);
      this.CONSUME(t.RBrace);
      return expression;
    });
    const fallback = this.OPTION2(() => {
      const pipe = this.CONSUME(t.Pipe);
      return this.OPTION3(() => this.SUBRULE2(this.binary)) ?? make.text(this.spanOf(pipe), "");
    });
    this.CONSUME(t.RParen);
    return make.variable(this.from(token), token.image.slice(2).trimStart(), key, fallback);
  });

  /** Items with commas between them. A trailing comma is allowed. */
  private separated(item: () => void): void {
    let open = true;
    this.MANY({
      GATE: () => open,
      DEF: () => {
        item();
        open = this.accept(t.Comma);
      },
    });
  }

  private call: Rule<Expression> = this.RULE("call", (): Expression => {
    const token = this.CONSUME(t.CallStart);
    const args: Expression[] = [];
    this.separated(() => args.push(this.SUBRULE(this.binary)));
    this.CONSUME(t.RParen);
    return make.call(this.from(token), token.image.slice(1, -1), args);
  });

  private list: Rule<Expression> = this.RULE("list", (): Expression => {
    const token = this.CONSUME(t.LBracket);
    const items: Expression[] = [];
    this.separated(() => {
      const from = this.noteIfBare(this.SUBRULE(this.binary));
      const to = this.OPTION(() => this.CONSUME(t.DotDot) && this.noteIfBare(this.SUBRULE2(this.binary)));
      items.push(to ? make.range({ start: from.start, end: to.end }, from, to) : from);
    });
    this.CONSUME(t.RBracket);
    return make.list(this.from(token), items);
  });

  private dictionary: Rule<Expression> = this.RULE("dictionary", (): Expression => {
    const token = this.CONSUME(t.LBrace);
    const entries: { key: Expression; value: Expression }[] = [];
    this.separated(() => {
      const key = this.SUBRULE(this.binary);
      this.CONSUME(t.Colon);
      entries.push({ key, value: this.SUBRULE2(this.binary) });
    });
    this.CONSUME(t.RBrace);
    return make.dictionary(this.from(token), entries);
  });
}
