import { EOF, type IToken, type ParserMethod, type TokenType, tokenMatcher } from "chevrotain";
import { type Problem, Refusal } from "../grammar/diagnostics/diagnostic.js";
import { tooDeep } from "../grammar/diagnostics/syntax.js";
import type { Span } from "../grammar/source/span.js";
import { LeanParser } from "./lean-parser.js";

export type Rule<Result, Parameters extends unknown[] = []> = ParserMethod<Parameters, Result>;

/** What the parsers of both languages share: positions, problems and the nesting limit. */
export abstract class BaseParser extends LeanParser {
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
    super(vocabulary, validate);
  }

  protected begin(tokens: IToken[], base: number, length: number, problems: Problem[]): void {
    this.input = tokens;
    this.base = base;
    this.length = length;
    this.problems = problems;
    this.depth = 0;
  }

  protected startOf(token: IToken): number {
    return this.base + (token.tokenType === EOF ? this.length : token.startOffset);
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

  /**
   * Guards an optional part that is tried after every operand and seldom taken, to spare setting it up.
   * `first` must cover every token with which that part can start.
   */
  protected mayStart(first: TokenType): boolean {
    return this.RECORDING_PHASE || tokenMatcher(this.LA(1), first);
  }

  /** An optional token. A rule can have one of these. */
  protected accept(type: TokenType): boolean {
    if (this.RECORDING_PHASE) return this.OPTION9(() => this.CONSUME9(type)) !== undefined;
    return tokenMatcher(this.LA(1), type) && this.CONSUME9(type) !== undefined;
  }

  /**
   * MANY, with `goesOn` alone as its lookahead. So it does not stop in silence at a token that cannot start an item, and
   * takes little stack, as the nesting limit needs. `occurrence` tells its uses in one rule apart.
   */
  protected manyWhile(occurrence: number, goesOn: () => boolean, item: () => void): void {
    if (this.RECORDING_PHASE) this.many(occurrence, item);
    else while (goesOn()) item();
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
