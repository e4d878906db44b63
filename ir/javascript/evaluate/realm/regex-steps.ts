/** Nothing can interrupt the engine's own matching, so a match that might take long is first gone through here, counting. */

import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";
import type { Budget } from "../state/budget.js";

/** What is left to match, the next part first. */
interface Rest {
  node: AST.Element | AST.Alternative;
  /** For an alternative, its next element; for a repeat, the rounds so far; for a group, 1 at its end. */
  count: number;
  /** Where the round or the group started. */
  from: number;
  next: Rest | undefined;
}

interface Captures {
  group: AST.Node;
  text: string;
  earlier: Captures | undefined;
}

interface Thread {
  at: number;
  rest: Rest | undefined;
  captures: Captures | undefined;
}

/** A match that cannot take more steps than this is left to the engine at once. */
const SURELY_QUICK = 100_000;
/** Whatever is not yet tried takes memory. */
const MOST_OPEN = 2_000_000;

const rest = (node: Rest["node"], next: Rest | undefined, count = 0, from = -1): Rest => ({ node, count, from, next });

export class RegexSteps {
  private readonly pattern: AST.Pattern;
  private readonly singles = new Map<AST.Node, RegExp>();
  /** At most `ways * length ** degree` steps are taken from one start. */
  private degree = 0;
  private ways: number;
  private text = "";

  constructor(
    source: string,
    private readonly flags: string,
    private readonly budget: Budget,
  ) {
    this.pattern = new RegExpParser().parsePattern(source, 0, source.length, {
      unicode: flags.includes("u"),
      unicodeSets: flags.includes("v"),
    });
    this.ways = source.length * this.pattern.alternatives.length;
    const branching = ({ alternatives }: { alternatives: unknown[] }): void => {
      this.ways *= alternatives.length;
    };
    visitRegExpAST(this.pattern, {
      onGroupEnter: branching,
      onCapturingGroupEnter: branching,
      onAssertionEnter: (node) => "alternatives" in node && branching(node),
      onBackreferenceEnter: () => this.degree++,
      onQuantifierEnter: ({ element, max, min }) => {
        if (max === 1) this.ways *= 2;
        else
          this.degree +=
            "alternatives" in element || min > SURELY_QUICK || flags.includes("v") ? Number.POSITIVE_INFINITY : 1;
      },
    });
  }

  /** Where one character, or an assertion about a place, ends if it matches. */
  private single(node: AST.Node, at: number, isBackward: boolean): number | undefined {
    const regex =
      this.singles.get(node) ??
      new RegExp(isBackward ? `(?<=(${node.raw}))` : node.raw, `${this.flags.replace(/[dgy]/g, "")}y`);
    this.singles.set(node, regex);
    regex.lastIndex = at;
    if (!isBackward) return regex.test(this.text) ? regex.lastIndex : undefined;
    const match = regex.exec(this.text);
    return match ? at - match[1].length : undefined;
  }

  private repeat({ at, captures }: Thread, node: AST.Quantifier, { count, from, next }: Rest): Thread[] {
    if (count > node.min && from === at) return [];
    const again = count < node.max ? [{ at, captures, rest: rest(node.element, rest(node, next, count + 1, at)) }] : [];
    const onward = count >= node.min ? [{ at, captures, rest: next }] : [];
    return node.greedy ? [...again, ...onward] : [...onward, ...again];
  }

  private reference(
    { at, captures }: Thread,
    { resolved }: AST.Backreference,
    isBackward: boolean,
  ): number | undefined {
    let found = captures;
    while (found && ![resolved].flat().includes(found.group as AST.CapturingGroup)) found = found.earlier;
    const wanted = found?.text ?? "";
    const end = isBackward ? at - wanted.length : at + wanted.length;
    const there = this.text.substring(at, end);
    this.budget.spend(wanted.length / 16);
    return (this.flags.includes("i") ? there.toUpperCase() === wanted.toUpperCase() : there === wanted)
      ? end
      : undefined;
  }

  /** What may come of the next part, in the order in which it is tried. */
  private step(thread: Thread, part: Rest, isBackward: boolean): Thread[] {
    const [{ at, captures }, { node, count, from, next }] = [thread, part];
    if (node.type === "Quantifier") return this.repeat(thread, node, part);
    if (node.type === "Alternative") {
      const element = count < node.elements.length && node.elements.at(isBackward ? -1 - count : count);
      return [{ at, captures, rest: element ? rest(element, rest(node, next, count + 1)) : next }];
    }
    if (node.type === "Assertion" && "alternatives" in node) {
      const found = this.search(node.alternatives, at, captures, node.kind === "lookbehind");
      return Boolean(found) === node.negate ? [] : [{ at, captures: found?.captures ?? captures, rest: next }];
    }
    if (node.type === "CapturingGroup" && count > 0)
      return [{ at, rest: next, captures: { group: node, text: this.text.substring(from, at), earlier: captures } }];
    if (node.type === "Group" || node.type === "CapturingGroup")
      return node.alternatives.map((each) => ({
        at,
        captures,
        rest: rest(each, node.type === "Group" ? next : rest(node, next, 1, at)),
      }));
    const end =
      node.type === "Backreference" ? this.reference(thread, node, isBackward) : this.single(node, at, isBackward);
    return end === undefined ? [] : [{ at: end, captures, rest: next }];
  }

  private search(
    alternatives: AST.Alternative[],
    at: number,
    captures: Captures | undefined,
    isBackward: boolean,
  ): Thread | undefined {
    const open = alternatives.map((each): Thread => ({ at, captures, rest: rest(each, undefined) })).reverse();
    for (let thread = open.pop(); thread; thread = open.pop()) {
      if (!thread.rest) return thread;
      this.budget.spend(open.length > MOST_OPEN ? Number.POSITIVE_INFINITY : 1.5);
      open.push(...this.step(thread, thread.rest, isBackward).reverse());
    }
    return undefined;
  }

  /** Spends what it takes to find the first match from a place on. Gives false if that is best told from the match. */
  count(text: string, from: number): boolean {
    const [length, isSticky] = [Math.max(text.length - from, 0) + 2, this.flags.includes("y")];
    if (this.degree === 0 && this.ways < 1000) return false;
    const most = this.ways * length ** (this.degree + Number(!isSticky));
    if (most < SURELY_QUICK) this.budget.spend(most / 1000);
    this.text = text;
    for (let at = from; most >= SURELY_QUICK && at <= text.length; at++)
      if (this.search(this.pattern.alternatives, at, undefined, false) || isSticky) break;
    return true;
  }
}
