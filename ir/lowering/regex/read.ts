/** From JavaScript's syntax tree of a regex to the plainer one in `tree.ts`. */
import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import { between, type CharacterSet, complement, holdsWide, inBothCases, NAMED_SETS, union } from "./characters.js";
import { type Choice, choice, type Term, Untranslatable } from "./tree.js";

export interface Flags {
  ignoreCase: boolean;
  multiline: boolean;
  dotAll: boolean;
}

/** The highest count that Perl takes. */
const MOST_REPEATS = 65_534;
/** Each character beyond ASCII in a class becomes an option of its own. */
const MOST_WIDE_MEMBERS = 256;

const isSurrogate = (node: AST.Node | undefined, first: number): node is AST.Character =>
  node?.type === "Character" && node.value >= first && node.value < first + 0x400;

function ancestorsOf(node: AST.Node): AST.Node[] {
  const ancestors: AST.Node[] = [];
  for (let above = node.parent; above; above = above.parent) ancestors.push(above);
  return ancestors;
}

const isNegative = (node: AST.Node): boolean => node.type === "Assertion" && "negate" in node && node.negate;

const isOptional = (node: AST.Node): boolean =>
  node.type === "Quantifier" ? node.min === 0 : "alternatives" in node && node.alternatives.length > 1;

/** Leaves out the characters beyond ASCII that a class names. */
function setOf(node: AST.Node, flags: Flags): CharacterSet {
  if (node.type === "CharacterClass") {
    const members = node.elements.map((element) => setOf(element, flags)).reduce(union, NAMED_SETS.nothing);
    return node.negate ? complement(members) : members;
  }
  if (node.type === "CharacterSet" && node.kind !== "property") {
    if (node.kind === "any") return complement(flags.dotAll ? NAMED_SETS.nothing : NAMED_SETS.lineEnd);
    return node.negate ? complement(NAMED_SETS[node.kind]) : NAMED_SETS[node.kind];
  }
  const { min, max } =
    node.type === "CharacterClassRange" ? node : { min: node as AST.Character, max: node as AST.Character };
  if (min.value > 127) return NAMED_SETS.nothing;
  const set = { ascii: between(min.value, Math.min(max.value, 127)), wide: 0 };
  return flags.ignoreCase ? inBothCases(set) : set;
}

function wide(character: string, { ignoreCase }: Flags): Term {
  if (/\p{Cs}/u.test(character)) throw new Untranslatable("regex-surrogate");
  // The other case of these two is ASCII, which JavaScript leaves out without the flag `u`.
  const hasCases = character.toLowerCase() !== character.toUpperCase() && !"\u017f\u212a".includes(character);
  if (ignoreCase && hasCases) throw new Untranslatable("regex-unicode");
  return { type: "Wide", character };
}

function wideMembers({ elements }: AST.CharacterClass): string[] {
  const members = new Set<string>();
  for (const element of elements) {
    if (element.type !== "Character" && element.type !== "CharacterClassRange") continue;
    const { min, max } = element.type === "Character" ? { min: element, max: element } : element;
    for (let code = Math.max(min.value, 128); code <= max.value; code++)
      if (members.add(String.fromCharCode(code)).size > MOST_WIDE_MEMBERS) throw new Untranslatable("regex-unicode");
  }
  return [...members];
}

/** `[aä]` is `(?:a|ä)`, and `[^aä]` is `(?!ä)[^a]`. */
function classOf(node: AST.CharacterClass, flags: Flags): Term {
  const set = setOf(node, flags);
  const rest: Term = { type: "Set", set };
  // Two options that match the same character would be tried in every combination.
  const named = wideMembers(node).flatMap((character) => {
    const term = wide(character, flags);
    return holdsWide(set, character) === node.negate ? [[term]] : [];
  });
  if (named.length === 0) return rest;
  if (node.negate) return choice([{ type: "Look", isBehind: false, isNegative: true, body: choice(...named) }, rest]);
  return set.ascii || set.wide ? choice([rest], ...named) : choice(...named);
}

export class Reader {
  /** Whether a group such as `(?-i:…)` makes case count, so that the match as a whole cannot ignore it. */
  mindsCase = false;
  /** The ways in which references compare: ignoring case, minding it, or both. */
  readonly referenceCases: Set<boolean> = new Set();
  private readonly numbers = new Map<AST.CapturingGroup, number>();

  constructor(pattern: AST.Pattern) {
    visitRegExpAST(pattern, { onCapturingGroupEnter: (group) => this.numbers.set(group, this.numbers.size + 1) });
  }

  choice({ alternatives }: { alternatives: AST.Alternative[] }, flags: Flags): Choice {
    this.mindsCase ||= !flags.ignoreCase;
    return { type: "Choice", options: alternatives.map(({ elements }) => this.sequence(elements, flags)) };
  }

  private sequence(elements: AST.Element[], flags: Flags): Term[] {
    const terms: Term[] = [];
    for (let at = 0; at < elements.length; at++) {
      const [element, next] = [elements[at], elements[at + 1]];
      // A quantifier takes only the second half of a pair, which can come just once.
      const low = next?.type === "Quantifier" && next.min === 1 ? next.element : next;
      if (isSurrogate(element, 0xd800) && isSurrogate(low, 0xdc00)) {
        terms.push(wide(String.fromCharCode(element.value, low.value), flags));
        at++;
      } else terms.push(this.term(element, flags));
    }
    return terms;
  }

  private term(node: AST.Element, flags: Flags): Term {
    switch (node.type) {
      case "Group":
        return this.choice(node, modified(flags, node.modifiers));
      case "CapturingGroup":
        return { type: "Group", number: this.numbers.get(node) as number, body: this.choice(node, flags) };
      case "Quantifier": {
        const { min, max, greedy } = node;
        if ((Number.isFinite(max) ? max : min) > MOST_REPEATS) throw new Untranslatable("regex-count");
        return { type: "Repeat", body: this.term(node.element, flags), min, max, greedy };
      }
      case "CharacterClass":
        return classOf(node, flags);
      case "Assertion":
        return this.assertion(node, flags);
      case "Backreference":
        return choice([node.resolved].flat().flatMap((group) => this.reference(node, group, flags)));
      default:
        return node.type === "Character" && node.value > 127
          ? wide(String.fromCharCode(node.value), flags)
          : { type: "Set", set: setOf(node, flags) };
    }
  }

  private assertion(node: AST.Assertion, flags: Flags): Term {
    if (node.kind === "word") return { type: "Anchor", kind: node.negate ? "noBoundary" : "boundary" };
    if ("alternatives" in node)
      return {
        type: "Look",
        isBehind: node.kind === "lookbehind",
        isNegative: node.negate,
        body: this.choice(node, flags),
      };
    if (!flags.multiline) return { type: "Anchor", kind: node.kind };
    return { type: "Anchor", kind: node.kind === "start" ? "lineStart" : "lineEnd" };
  }

  /** In JavaScript a reference to a group that is not set matches nothing at all, where in Perl it fails. */
  private reference(node: AST.Backreference, group: AST.CapturingGroup, flags: Flags): Term[] {
    const around = ancestorsOf(node);
    if (around.some((each) => each.type === "Assertion" && each.kind === "lookbehind"))
      throw new Untranslatable("regex-lookbehind");
    const above = ancestorsOf(group);
    const shared = above.findIndex((each) => around.includes(each));
    const apart = above.slice(0, shared);
    if (group.end > node.start || above[shared].type !== "Alternative" || apart.some(isNegative)) return [];
    this.referenceCases.add(flags.ignoreCase);
    return [{ type: "Reference", group: this.numbers.get(group) as number, isSurelySet: !apart.some(isOptional) }];
  }
}

function modified(flags: Flags, modifiers: AST.Modifiers | null): Flags {
  const apply = (name: keyof Flags): boolean =>
    (flags[name] || modifiers?.add[name] === true) && !modifiers?.remove?.[name];
  return { ignoreCase: apply("ignoreCase"), multiline: apply("multiline"), dotAll: apply("dotAll") };
}
