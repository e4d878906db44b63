/**
 * Chevrotain's parser, less the work that these grammars have no use for: recording the grammar at every start, and the
 * bookkeeping for concrete trees and for its own recovery. This is the one file that relies on members outside its typings.
 */
import { toFastProperties } from "@chevrotain/utils";
import {
  type ConsumeMethodOpts,
  EarlyExitException,
  EmbeddedActionsParser,
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  NotAllInputParsedException,
  NoViableAltException,
  type TokenType,
  tokenMatcher,
} from "chevrotain";
import { type Lookahead, OneTokenLookahead, type Recording } from "./lookahead.js";

type Action = (this: unknown, ...args: unknown[]) => unknown;

type Part = Action | { GATE?: Action; DEF: Action };

const actionOf = (part: Part): Action => (typeof part === "function" ? part : part.DEF);

interface DefinedRule {
  ruleName: string;
  originalGrammarAction: Action;
  lookahead?: Lookahead[];
}

/** A Chevrotain error carries only what was expected. Each language words the rest itself. */
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? expected.name,
  buildNoViableAltMessage: () => "",
  buildEarlyExitMessage: () => "",
  buildNotAllInputParsedMessage: () => "",
};

export abstract class LeanParser extends EmbeddedActionsParser {
  declare private readonly lookaheadStrategy: OneTokenLookahead;
  declare private readonly fullRuleNameToShort: Record<string, number>;
  /** By the number of a rule, then by the key of a choice in it. */
  declare private readonly lookAheadFuncsCache: Lookahead[][];
  declare private currRuleLookaheadFuncs: Lookahead[];
  declare private selfAnalysisDone: boolean;
  declare private currIdx: number;
  declare private tokVectorLength: number;
  declare private readonly SAVE_ERROR: (error: Error) => Error;
  declare private readonly consumeInternalError: (type: TokenType, found: IToken, options?: ConsumeMethodOpts) => never;

  /** The lookahead to go back to after each rule that was called directly, as some are in mid-parse. */
  private readonly callers: Lookahead[][] = [];

  constructor(vocabulary: TokenType[], validate: boolean) {
    super(vocabulary, {
      maxLookahead: 1,
      lookaheadStrategy: new OneTokenLookahead(vocabulary),
      skipValidations: !validate,
      errorMessageProvider: expectations,
    });
  }

  /** Ends the constructor of a grammar. */
  protected prepare(recording: string | undefined): void {
    if (recording) {
      for (const [rule, key, choice] of JSON.parse(recording) as Recording) {
        this.lookAheadFuncsCache[rule] ??= [];
        this.lookAheadFuncsCache[rule][key] = this.lookaheadStrategy.lookaheadOf(choice);
      }
      this.selfAnalysisDone = true;
    } else this.performSelfAnalysis();
    toFastProperties(this);
  }

  recording(): Recording {
    return this.lookAheadFuncsCache.flatMap((lookaheads, rule) =>
      lookaheads.flatMap(({ choice }, key): Recording => [[rule, key, choice]]),
    );
  }

  /** The index of the next token. */
  protected get position(): number {
    return this.currIdx + 1;
  }

  protected set position(index: number) {
    this.currIdx = index - 1;
  }

  /** Changes the input in mid-parse, as `splice` would. */
  protected replaceTokens(index: number, count: number, tokens: IToken[]): void {
    this.input.splice(index, count, ...tokens);
    this.tokVectorLength += tokens.length - count;
  }

  protected onBeforeParse(): void {
    this.callers.push(this.currRuleLookaheadFuncs);
  }

  protected onAfterParse(): void {
    this.currRuleLookaheadFuncs = this.callers.pop() ?? [];
    if (this.callers.length === 0 && this.LA(1).tokenType !== EOF)
      this.SAVE_ERROR(new NotAllInputParsedException("the end", this.LA(1)));
  }

  protected subruleInternal(rule: DefinedRule, _: number, options?: { ARGS?: unknown[] }): unknown {
    const outer = this.currRuleLookaheadFuncs;
    rule.lookahead ??= this.lookAheadFuncsCache[this.fullRuleNameToShort[rule.ruleName]] ?? [];
    this.currRuleLookaheadFuncs = rule.lookahead;
    try {
      return options
        ? rule.originalGrammarAction.apply(this, options.ARGS ?? [])
        : rule.originalGrammarAction.call(this);
    } finally {
      this.currRuleLookaheadFuncs = outer;
    }
  }

  protected consumeInternal(type: TokenType, _: number, options?: ConsumeMethodOpts): IToken {
    const token = this.LA(1);
    if (token.tokenType !== type && !tokenMatcher(token, type)) this.consumeInternalError(type, token, options);
    this.currIdx++;
    return token;
  }

  protected optionInternalLogic(part: Part, _: number, key: number): unknown {
    return this.takes(part, key) ? actionOf(part).call(this) : undefined;
  }

  protected manyInternalLogic(_: number, part: Part, key: number): void {
    for (let before = -2; this.currIdx > before && this.takes(part, key); actionOf(part).call(this))
      before = this.currIdx;
  }

  private takes(part: Part, key: number): boolean {
    const isOpen = typeof part === "function" || !part.GATE || part.GATE.call(this);
    return Boolean(isOpen && (this.currRuleLookaheadFuncs[key] as (this: unknown) => boolean).call(this));
  }

  protected raiseNoAltException(_: number, expected = ""): never {
    throw this.SAVE_ERROR(new NoViableAltException(expected, this.LA(1), this.LA(0)));
  }

  protected raiseEarlyExitException(_: number, __: unknown, expected = ""): never {
    throw this.SAVE_ERROR(new EarlyExitException(expected, this.LA(1), this.LA(0)));
  }
}
