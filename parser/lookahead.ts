/** Chevrotain's general lookahead takes much of a short run to work out. One token of it needs only FIRST sets, in a table. */
import {
  Alternation,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  LLkLookaheadStrategy,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  type Rule,
  Terminal,
  type TokenType,
} from "chevrotain";

type Choice = Alternation | Option | Repetition | RepetitionMandatory;
type Looking = BaseParser & { LA(ahead: number): { tokenTypeIdx: number } };

const KINDS = { Alternation, Option, Repetition, RepetitionMandatory };

const sequencesOf = ({ definition }: Alternation): IProduction[][] =>
  definition.map((alternative) => (alternative as Choice).definition);

function findChoice(productions: IProduction[], kind: keyof typeof KINDS, occurrence: number): Choice | undefined {
  for (const production of productions) {
    if (production instanceof KINDS[kind] && production.idx === occurrence) return production;
    const inner =
      production instanceof NonTerminal || production instanceof Terminal
        ? undefined
        : findChoice((production as Choice).definition, kind, occurrence);
    if (inner) return inner;
  }
  return undefined;
}

export class OneTokenLookahead extends LLkLookaheadStrategy {
  private readonly firstOfRule = new Map<Rule, { first: number[]; mayBeEmpty: boolean }>();
  private readonly tokenTypes: number;

  constructor(vocabulary: TokenType[]) {
    super({ maxLookahead: 1 });
    this.tokenTypes = 1 + Math.max(...vocabulary.map(({ tokenTypeIdx = 0 }) => tokenTypeIdx));
  }

  /** Adds the token types with which the sequence can start, and returns whether it can also be empty. */
  private addFirst(productions: IProduction[], first: number[]): boolean {
    return productions.every((production) => {
      if (production instanceof Terminal) {
        first.push(production.terminalType.tokenTypeIdx ?? 0, ...(production.terminalType.categoryMatches ?? []));
        return false;
      }
      if (production instanceof NonTerminal) return this.addFirstOfRule(production.referencedRule, first);
      if (production instanceof Alternation)
        return sequencesOf(production).filter((sequence) => this.addFirst(sequence, first)).length > 0;
      return this.addFirst((production as Choice).definition, first) || !(production instanceof RepetitionMandatory);
    });
  }

  private addFirstOfRule(rule: Rule, first: number[]): boolean {
    let known = this.firstOfRule.get(rule);
    if (!known) {
      const own: number[] = [];
      known = { first: own, mayBeEmpty: this.addFirst(rule.definition, own) };
      this.firstOfRule.set(rule, known);
    }
    first.push(...known.first);
    return known.mayBeEmpty;
  }

  /** For each token type, the number (from 1) of the first sequence that it can start, or 0. */
  private tableOf(sequences: IProduction[][]): Uint8Array {
    const table = new Uint8Array(this.tokenTypes);
    for (let at = sequences.length; at > 0; at--) {
      const first: number[] = [];
      this.addFirst(sequences[at - 1], first);
      for (const type of first) table[type] = at;
    }
    return table;
  }

  override buildLookaheadForAlternation(
    options: Parameters<ILookaheadStrategy["buildLookaheadForAlternation"]>[0],
  ): (alternatives?: IOrAlt<unknown>[]) => number | undefined {
    const table = this.tableOf(
      sequencesOf(findChoice(options.rule.definition, "Alternation", options.prodOccurrence) as Alternation),
    );
    const { hasPredicates } = options;
    return function (this: Looking, alternatives) {
      const at = (table[this.LA(1).tokenTypeIdx] ?? 0) - 1;
      return at < 0 || (hasPredicates && alternatives?.[at].GATE?.call(this) === false) ? undefined : at;
    };
  }

  override buildLookaheadForOptional(
    options: Parameters<ILookaheadStrategy["buildLookaheadForOptional"]>[0],
  ): () => boolean {
    const { definition } = findChoice(
      options.rule.definition,
      options.prodType as keyof typeof KINDS,
      options.prodOccurrence,
    ) as Choice;
    const table = this.tableOf([definition]);
    return function (this: Looking) {
      return table[this.LA(1).tokenTypeIdx] > 0;
    };
  }
}
