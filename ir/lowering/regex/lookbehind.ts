/** Perl-like engines look behind only by a fixed number of bytes, so a lookbehind becomes one for each length that it can have. */
import { byLength, either, printWide } from "./characters.js";
import { countGroups, type Look, type Term, Untranslatable } from "./tree.js";

/** Patterns, by the number of bytes that they match. */
type Variants = Map<number, string[]>;

/** Perl looks no further back. */
const MOST_BYTES = 255;
const MOST_CHARACTERS = 20_000;

function refuse(): never {
  throw new Untranslatable("regex-lookbehind");
}

function merged(entries: Iterable<[length: number, patterns: string[]]>): Variants {
  const variants: Variants = new Map();
  let size = 0;
  for (const [length, patterns] of entries) {
    variants.set(length, [...(variants.get(length) ?? []), ...patterns]);
    size += patterns.join().length;
    if (length > MOST_BYTES || size > MOST_CHARACTERS) refuse();
  }
  return variants;
}

const fixed = (length: number, pattern: string): Variants => merged([[length, [pattern]]]);

const joined = (first: Variants, second: Variants): Variants =>
  merged(
    [...first].flatMap(([a, left]) =>
      [...second].map(([b, right]): [number, string[]] => [a + b, [either(left) + either(right)]]),
    ),
  );

export class Lookbehind {
  constructor(
    private readonly ignoresCase: boolean,
    /** Whether groups must keep their numbers and what they capture. */
    private readonly keepsGroups: boolean,
    private readonly printAssertion: (term: Term) => string,
  ) {}

  print({ body, isNegative }: Look): string {
    const variants = this.variants(body, true);
    const looks = [...variants.values()].map((patterns) => `(?<${isNegative ? "!" : "="}${patterns.join("|")})`);
    if (looks.length > 1 && this.keepsGroups && countGroups(body) > 0) refuse();
    return isNegative ? looks.join("") : either(looks);
  }

  /** Nothing comes before a term that `isFirst`, so its least number of rounds is enough. */
  private variants(term: Term, isFirst: boolean): Variants {
    switch (term.type) {
      case "Set":
        return merged(
          byLength(term.set, this.ignoresCase).flatMap((pattern, at): [number, string[]][] =>
            pattern ? [[at + 1, [pattern]]] : [],
          ),
        );
      case "Wide":
        return fixed(new TextEncoder().encode(term.character).length, printWide(term.character));
      case "Choice":
        return merged(term.options.flatMap((option) => [...this.sequence(option, isFirst)]));
      case "Group": {
        if (!this.keepsGroups) return this.variants(term.body, isFirst);
        const [[length, patterns], more] = this.variants(term.body, false);
        return more ? refuse() : fixed(length, `(${patterns.join("|")})`);
      }
      case "Repeat": {
        // JavaScript goes through the rounds from the right, so it would capture the first of them.
        if (this.keepsGroups && countGroups(term) > 0) refuse();
        return this.repeated(this.variants(term.body, false), term.min, isFirst ? term.min : term.max);
      }
      default:
        return fixed(0, this.printAssertion(term));
    }
  }

  private sequence(terms: Term[], isFirst: boolean): Variants {
    return terms.reduce((before, term, at) => joined(before, this.variants(term, isFirst && at === 0)), fixed(0, ""));
  }

  private repeated(once: Variants, min: number, max: number): Variants {
    if (max > MOST_BYTES) refuse();
    const [[length, patterns]] = once;
    const rounds = [fixed(0, "")];
    for (let count = 1; count <= max; count++) {
      const isCounted = once.size === 1 && count > 2;
      rounds.push(
        isCounted ? fixed(length * count, `(?:${patterns.join("|")}){${count}}`) : joined(rounds[count - 1], once),
      );
    }
    return merged(rounds.slice(min).flatMap((variants) => [...variants]));
  }
}
