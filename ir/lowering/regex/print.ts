/** Writes a regex in forms that Perl-like engines agree on, to match UTF-8 bytes as JavaScript matches characters. */
import {
  ALL_WIDE,
  type CharacterSet,
  CONTINUATION,
  either,
  isOpen,
  listed,
  NAMED_SETS,
  printWide,
  startOf,
} from "./characters.js";
import { withoutEmptyRounds } from "./empty-rounds.js";
import { Lookbehind } from "./lookbehind.js";
import {
  type Choice,
  countGroups,
  forEachTerm,
  type Look,
  mayBeEmpty,
  type Repeat,
  someTerm,
  type Term,
  withoutGroups,
} from "./tree.js";

/** Where the match may stand: between two characters, wherever the search began, or anywhere. Each includes those before it. */
const ALIGNED = 0;
const SEARCHING = 1;
const ANYWHERE = 2;

/** Whether the whole match starts or ends with a term. */
interface Edges {
  isFirst: boolean;
  isLast: boolean;
}

const INSIDE: Edges = { isFirst: false, isLast: false };
const LINE_ENDS = listed(NAMED_SETS.lineEnd, false);

const hasOpenSet = (term: Term): boolean => someTerm(term, (inner) => inner.type === "Set" && isOpen(inner.set));

/** Whether it can match only from the first byte of a character. */
const startsAligned = (term: Term | undefined): boolean => term !== undefined && !mayBeEmpty(term) && !hasOpenSet(term);

function quantifier({ min, max, greedy }: Repeat): string {
  const upTo = Number.isFinite(max) ? String(max) : "";
  if (min === max) return min === 1 ? "" : `{${min}}`;
  const count = `{${min},${upTo}}`;
  return ({ "{0,}": "*", "{1,}": "+", "{0,1}": "?" }[count] ?? count) + (greedy ? "" : "?");
}

export class Printer {
  private position = SEARCHING;
  /** How many repeats of several rounds are around the current term. */
  private loops = 0;
  private readonly referenced = new Set<number>();
  private lookaheads = 0;
  private readonly keepsGroups: boolean;

  /** Without `isCaptured`, all that counts is whether there is a match. */
  constructor(
    private readonly pattern: Choice,
    private readonly ignoresCase: boolean,
    private readonly isCaptured: boolean,
  ) {
    forEachTerm(pattern, (term) => term.type === "Reference" && this.referenced.add(term.group));
    this.keepsGroups = isCaptured || this.referenced.size > 0;
  }

  print(): string {
    const isFree = !this.keepsGroups;
    return this.options(this.pattern, { isFirst: isFree, isLast: isFree }).join("|") || "(?:)";
  }

  /** JavaScript clears groups at each round. Perl does not, so there every round has to set them all. */
  private mustClear(term: Term): boolean {
    return this.keepsGroups && this.loops > 0 && countGroups(term) > 0;
  }

  /** Whether it can matter how a repeat matches, and not just whether. A lookahead keeps the first way that it finds. */
  private mindsRounds(term: Repeat): boolean {
    if (this.isCaptured || (this.keepsGroups && this.lookaheads > 0)) return true;
    return this.keepsGroups && this.isReferredTo(term);
  }

  private isReferredTo(term: Term): boolean {
    return someTerm(term, (inner) => inner.type === "Group" && this.referenced.has(inner.number));
  }

  /** Alternatives to be joined by `|`. */
  private options(term: Choice, edges: Edges): string[] {
    if (term.options.length === 0) return listed(NAMED_SETS.nothing, false);
    const before = this.position;
    let after = ALIGNED;
    const printed = term.options.map((option) => {
      this.position = before;
      const text = this.sequence(option, edges);
      after = Math.max(after, this.position);
      return text;
    });
    this.position = after;
    if (term.sharesGroups) return [`(?|${printed.join("|")})`];
    if (printed.length === 1 || !this.mustClear(term)) return printed;
    const groups = term.options.map((option) => "()".repeat(countGroups({ ...term, options: [option] })));
    return [`(?|${printed.map((text, at) => groups.with(at, text).join("")).join("|")})`];
  }

  private sequence(terms: Term[], { isFirst, isLast }: Edges): string {
    const pieces = terms.map((term, at) =>
      this.term(term, { isFirst: isFirst && at === 0, isLast: isLast && at === terms.length - 1 }, terms[at + 1]),
    );
    // A digit must not run on from the number of a reference.
    return pieces.reduce(
      (text, piece) => (/^\d/.test(piece) && /\\[1-9]$/.test(text.slice(-2)) ? `${text}(?:)` : text) + piece,
      "",
    );
  }

  private term(term: Term, edges: Edges, next?: Term): string {
    switch (term.type) {
      case "Set":
        return this.set(term.set);
      case "Wide":
        this.position = ALIGNED;
        return printWide(term.character);
      case "Choice":
        return either(this.options(term, edges));
      case "Group":
        return `(${this.options(term.body, edges).join("|")})`;
      case "Repeat": {
        const exact = this.mindsRounds(term) ? withoutEmptyRounds(term, this.isReferredTo(term)) : term;
        return exact.type === "Repeat" ? this.repeat(exact) : this.term(exact, INSIDE);
      }
      case "Reference": {
        // A conditional also keeps `\10` from being read as octal.
        const { group, isSurelySet } = term;
        return isSurelySet && group < 10 ? `\\${group}` : `(?(${group})\\${group})`;
      }
      case "Look":
        return term.isNegative ? this.align(next) + this.negativeLook(term) : this.look(term);
      case "Anchor": {
        const guard = term.kind === "noBoundary" ? this.align(next) : "";
        this.position = ALIGNED;
        return guard + anchor(term.kind, edges);
      }
    }
  }

  /** For an assertion that would also hold between two bytes of one character. */
  private align(next: Term | undefined): string {
    const isNeeded = this.position !== ALIGNED && !startsAligned(next);
    this.position = ALIGNED;
    return isNeeded ? `(?!${CONTINUATION})` : "";
  }

  /** Perl may keep what was captured on the way to a failure, so empty groups stand in for those inside. */
  private negativeLook(term: Look): string {
    if (!this.keepsGroups || this.isReferredTo(term)) return this.look(term);
    return this.look({ ...term, body: withoutGroups(term.body) }) + "()".repeat(countGroups(term));
  }

  private look(term: Look): string {
    const { position, loops } = this;
    if (term.isNegative) this.loops = 0;
    this.lookaheads++;
    const printAssertion = (inner: Term): string => {
      this.position = ALIGNED;
      return this.term(inner, INSIDE);
    };
    const printed = term.isBehind
      ? new Lookbehind(this.ignoresCase, this.keepsGroups, printAssertion).print(term)
      : `(?${term.isNegative ? "!" : "="}${this.options(term.body, INSIDE).join("|")})`;
    [this.position, this.loops] = [position, loops];
    this.lookaheads--;
    return term.isBehind && !term.isNegative && mayBeEmpty(term.body) ? this.align(undefined) + printed : printed;
  }

  private set(set: CharacterSet): string {
    this.position = isOpen(set) ? ANYWHERE : ALIGNED;
    return isOpen(set)
      ? `${startOf(set, this.ignoresCase, false)}${CONTINUATION}*`
      : either(listed(set, this.ignoresCase));
  }

  /** Whether a run of bytes will do for a run of characters, as in `[^/]+`. */
  private isRunOfBytes({ min, max, greedy }: Repeat, set: CharacterSet): boolean {
    if (!isOpen(set) || Number.isFinite(max) || min > Number(greedy) || this.referenced.size > 0) return false;
    return this.position === ALIGNED || (set.wide === ALL_WIDE && (min === 0 || this.position === SEARCHING));
  }

  private repeat(term: Repeat): string {
    const { body, min, max, greedy } = term;
    if (body.type === "Set" && this.isRunOfBytes(term, body.set)) {
      this.position = ANYWHERE;
      return startOf(body.set, this.ignoresCase, true) + quantifier(term);
    }
    const before = this.position;
    const mustClear = min === 0 && max > 0 && this.mustClear(body);
    const isLoop = Number(max > 1);
    if (isLoop && hasOpenSet(body)) this.position = ANYWHERE;
    this.loops += isLoop;
    const atom = this.atom(body);
    this.loops -= isLoop;
    if (min === 0) this.position = Math.max(this.position, before);
    if (!mustClear) return atom + quantifier(term);
    const branches = [atom + quantifier({ ...term, min: 1 }), "()".repeat(countGroups(body))];
    return `(?|${(greedy ? branches : branches.reverse()).join("|")})`;
  }

  /** Something that a quantifier can follow. */
  private atom(term: Term): string {
    if (term.type === "Choice") {
      const [only, more] = term.options.flat();
      if (term.options.length === 1 && only && !more) return this.atom(only);
      return `(?:${this.options(term, INSIDE).join("|")})`;
    }
    const printed = this.term(term, INSIDE);
    const isOneByte = term.type === "Set" && !isOpen(term.set) && (term.set.ascii !== 0n || term.set.wide === 0);
    return isOneByte || term.type === "Group" || term.type === "Reference" ? printed : `(?:${printed})`;
  }
}

/** Perl's `$` also matches before a final newline, and its lines end only at newlines. At an edge, a line end may simply be matched. */
function anchor(kind: Extract<Term, { type: "Anchor" }>["kind"], { isFirst, isLast }: Edges): string {
  if (kind === "lineStart") return either(["^", ...LINE_ENDS.map((end) => (isFirst ? end : `(?<=${end})`))]);
  if (kind === "lineEnd") return `(?${isLast ? ":" : "="}\\z|${LINE_ENDS.join("|")})`;
  return { start: "^", end: "\\z", boundary: "\\b", noBoundary: "\\B" }[kind];
}
