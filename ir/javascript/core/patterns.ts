/** What a regex's pattern says of its matches. */
import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";

export interface Group {
  name: string | null;
  isOptional: boolean;
  isRepeated: boolean;
  mayBeEmpty: boolean;
  /** It is one or more decimal digits. */
  isDigits: boolean;
}

export interface Reading {
  /** The whole match first. */
  groups: Group[];
  /** The pattern in a group of its own, with its back-references moved up by one. */
  wrapped: string;
  /** Whether it looks at what comes before the match. */
  looksBack: boolean;
  /** Whether every match is filled and starts at `^`, and whether it ends at `$`. */
  isAtStart: boolean;
  isAtEnd: boolean;
}

function mayBeEmpty(node: AST.Element | AST.Pattern | AST.Alternative): boolean {
  if (node.type === "Alternative") return node.elements.every(mayBeEmpty);
  if (node.type === "Quantifier") return node.min === 0 || mayBeEmpty(node.element);
  if (node.type === "Assertion" || node.type === "Backreference") return true;
  return "alternatives" in node && node.alternatives.some(mayBeEmpty);
}

function groupOf(node: AST.CapturingGroup | AST.Pattern): Group {
  const name = node.type === "Pattern" ? null : node.name;
  const isDigits = node.alternatives.every(({ raw }) => /^(?:\\d|\[0-9\])(?:\+|\{[1-9]\d*(?:,\d*)?\})?$/.test(raw));
  const group = { name, isOptional: false, isRepeated: false, mayBeEmpty: mayBeEmpty(node), isDigits };
  for (let outer: AST.Node | null = node.parent; outer; outer = outer.parent) {
    group.isRepeated ||= outer.type === "Quantifier" && outer.max > 1;
    group.isOptional ||=
      outer.type === "Quantifier"
        ? outer.min === 0
        : ("alternatives" in outer && outer.alternatives.length > 1) || ("negate" in outer && outer.negate);
  }
  return group;
}

export function readPattern(pattern: string): Reading {
  const parsed = new RegExpParser().parsePattern(pattern);
  const isAnchored = (side: 0 | -1, raw: string): boolean =>
    !mayBeEmpty(parsed) && parsed.alternatives.every(({ elements }) => elements.at(side)?.raw === raw);
  const reading = {
    groups: [groupOf(parsed)],
    wrapped: "",
    looksBack: false,
    isAtStart: isAnchored(0, "^"),
    isAtEnd: isAnchored(-1, "$"),
  };
  let done = 0;
  visitRegExpAST(parsed, {
    onCapturingGroupEnter: (node) => reading.groups.push(groupOf(node)),
    onAssertionEnter({ kind }) {
      reading.looksBack ||= kind !== "end" && kind !== "lookahead";
    },
    onBackreferenceEnter({ ref, start, end }) {
      if (typeof ref !== "number") return;
      reading.wrapped += `${pattern.slice(done, start)}(?:\\${ref + 1})`;
      done = end;
    },
  });
  return { ...reading, wrapped: `(${reading.wrapped}${pattern.slice(done)})` };
}

/** With the flags `i` and `u`, these two are an `s` and a `k`. */
const FOLDING_LETTERS = ["\u017f", "\u212a"];

/** The pattern that matches under `i` alone what this one does under `i` and `u`. */
export function withUnicodeFolding(pattern: string): string {
  let [result, done] = ["", 0];
  const rewrite = ({ raw, start, end }: AST.Node): void => {
    if (start < done) return;
    const matches = (flags: string, letter: string): boolean => new RegExp(raw, flags).test(letter);
    const differing = FOLDING_LETTERS.filter((letter) => matches("iu", letter) !== matches("i", letter));
    const [added, lost] = [true, false].map((isIn) => differing.filter((letter) => matches("iu", letter) === isIn));
    const guard = lost.map((letter) => `(?!${letter})`).join("");
    result += pattern.slice(done, start) + (differing.length > 0 ? `(?:${[guard + raw, ...added].join("|")})` : raw);
    done = end;
  };
  const visitor = { onCharacterEnter: rewrite, onCharacterClassEnter: rewrite, onCharacterSetEnter: rewrite };
  visitRegExpAST(new RegExpParser().parsePattern(pattern), visitor);
  return result + pattern.slice(done);
}

/** Why JavaScript refuses the regex, if it does. */
export function regexFault(pattern: string, flags: string): string | undefined {
  try {
    return void new RegExp(pattern, flags);
  } catch (error) {
    return String((error as Error).message.split(": ").at(-1)).toLowerCase();
  }
}
