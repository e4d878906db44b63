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

/**
 * A choice, as data. The table has a character for each token type of the vocabulary, whose code is that of `0` plus the
 * number (from 1) of the first sequence that the type can start.
 */
type RecordedChoice = [kind: "optional" | "alternatives" | "gated", table: string];

export type Lookahead = ((this: Looking, alternatives?: IOrAlt<unknown>[]) => number | boolean | undefined) & {
  choice: RecordedChoice;
};

export type Recording = [rule: number, key: number, choice: RecordedChoice][];

const NONE = "0".charCodeAt(0);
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
  /** A type's place in a table, by its number, which differs from bundle to bundle. Place 0 is for the end of the input. */
  private readonly places: Uint8Array;

  constructor(private readonly vocabulary: TokenType[]) {
    super({ maxLookahead: 1 });
    const numbers = vocabulary.map(({ tokenTypeIdx = 0 }) => tokenTypeIdx);
    this.places = new Uint8Array(1 + Math.max(...numbers));
    for (const [at, number] of numbers.entries()) this.places[number] = at + 1;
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

  private tableOf(sequences: IProduction[][]): string {
    const table = new Array<number>(this.vocabulary.length + 1).fill(NONE);
    for (let at = sequences.length; at > 0; at--) {
      const first: number[] = [];
      this.addFirst(sequences[at - 1], first);
      for (const type of first) if (this.places[type] > 0) table[this.places[type]] = NONE + at;
    }
    return String.fromCharCode(...table);
  }

  lookaheadOf(choice: RecordedChoice): Lookahead {
    const { places } = this;
    const [kind, table] = choice;
    function lookahead(this: Looking, alternatives?: IOrAlt<unknown>[]): number | boolean | undefined {
      const at = table.charCodeAt(places[this.LA(1).tokenTypeIdx]) - NONE - 1;
      if (kind === "optional") return at >= 0;
      return at < 0 || (kind === "gated" && alternatives?.[at].GATE?.call(this) === false) ? undefined : at;
    }
    lookahead.choice = choice;
    return lookahead;
  }

  override buildLookaheadForAlternation({
    rule,
    prodOccurrence,
    hasPredicates,
  }: Parameters<ILookaheadStrategy["buildLookaheadForAlternation"]>[0]): () => number | undefined {
    const table = this.tableOf(sequencesOf(findChoice(rule.definition, "Alternation", prodOccurrence) as Alternation));
    return this.lookaheadOf([hasPredicates ? "gated" : "alternatives", table]) as () => number | undefined;
  }

  override buildLookaheadForOptional({
    rule,
    prodType,
    prodOccurrence,
  }: Parameters<ILookaheadStrategy["buildLookaheadForOptional"]>[0]): () => boolean {
    const { definition } = findChoice(rule.definition, prodType as keyof typeof KINDS, prodOccurrence) as Choice;
    return this.lookaheadOf(["optional", this.tableOf([definition])]) as () => boolean;
  }
}
