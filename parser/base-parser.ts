import {
  EmbeddedActionsParser,
  type IParserErrorMessageProvider,
  type IToken,
  type ParserMethod,
  type TokenType,
} from "chevrotain";
import { type Problem, Refusal } from "../grammar/diagnostics/diagnostic.js";
import { tooDeep } from "../grammar/diagnostics/syntax.js";
import type { Span } from "../grammar/source/span.js";
import { OneTokenLookahead } from "./lookahead.js";

export type Rule<Result, Parameters extends unknown[] = []> = ParserMethod<Parameters, Result>;

/** A Chevrotain error carries only what was expected. Each language words the rest itself. */
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? expected.name,
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildNotAllInputParsedMessage: () => "the end",
};

/** What the parsers of both languages share: positions, problems and the nesting limit. */
export abstract class BaseParser extends EmbeddedActionsParser {
  protected problems: Problem[] = [];
  /** Added to the offsets of tokens. */
  protected base = 0;
  protected length = 0;
  protected depth = 0;

  constructor(
    vocabulary: TokenType[],
    validate: boolean,
    private readonly nestingLimit: number,
  ) {
    super(vocabulary, {
      maxLookahead: 1,
      lookaheadStrategy: new OneTokenLookahead(vocabulary),
      skipValidations: !validate,
      errorMessageProvider: expectations,
    });
  }

  protected begin(tokens: IToken[], base: number, length: number, problems: Problem[]): void {
    this.input = tokens;
    this.base = base;
    this.length = length;
    this.problems = problems;
    this.depth = 0;
  }

  protected startOf(token: IToken): number {
    return this.base + (Number.isNaN(token.startOffset) ? this.length : token.startOffset);
  }

  /** Where the next token starts. */
  protected here(): number {
    return this.startOf(this.LA(1));
  }

  /** Where the last token ended. */
  protected end(): number {
    const token = this.LA(0);
    return this.startOf(token) + token.image.length;
  }

  protected spanOf(token: IToken): Span {
    const start = this.startOf(token);
    return { start, end: start + token.image.length };
  }

  protected at(type: TokenType, ahead = 1): boolean {
    return this.LA(ahead).tokenType === type;
  }

  /** An optional token. Unlike a call of OPTION, this makes no closure. `occurrence` tells its uses in one rule apart. */
  protected accept(occurrence: number, type: TokenType): boolean {
    return this.RECORDING_PHASE ? this.recordOptional(occurrence, type) : this.at(type) && Boolean(this.CONSUME(type));
  }

  private recordOptional(occurrence: number, type: TokenType): boolean {
    this.option(10 + occurrence, () => this.consume(10 + occurrence, type));
    return true;
  }

  /** Goes one level deeper. The caller restores `depth`. */
  protected descend(): void {
    if (++this.depth > this.nestingLimit) throw new Refusal(tooDeep(this.spanOf(this.LA(1)), this.nestingLimit));
  }

  /** Abandons the current statement, except while Chevrotain records the grammar. */
  protected refuse(problem: Problem): void {
    this.ACTION(() => {
      throw new Refusal(problem);
    });
  }
}
