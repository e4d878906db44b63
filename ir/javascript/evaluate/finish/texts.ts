/** Lays out a text so that what its choices share is written once. */

import { concatAll, partsOf } from "../control/choices.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Branches, Choice, Dynamic, Formula, isOpaque, Joined, Kind, Table, UNSEEN } from "../state/values.js";

/** This much text between two choices on one selector is written again, so that they become one. */
const MOST_BETWEEN = 24;
/** What the options share at either end is taken out of them from this length on, and quotes and brackets always. */
const LEAST_SHARED = 12;

/** Whether the text is written as its parts. One with a binding is needed as a whole anyway. */
export type Opens = (joined: Joined) => boolean;

const isConstantText = (parts: Value[]): boolean => parts.every((part) => typeof part === "string");

export class TextLayout {
  constructor(
    private readonly m: Machine,
    private readonly opens: Opens,
  ) {}

  private rowsOf({ options }: Choice): (Value[] | undefined)[] {
    return options.map((option) =>
      option === UNSEEN ? undefined : partsOf(option instanceof Dynamic ? option : String(option), this.opens),
    );
  }

  private choiceOf({ selector }: Choice, rows: (Value[] | undefined)[]): Value {
    const { m } = this;
    const texts = rows.map((row) => (row ? concatAll(m, row) : UNSEEN));
    const seen = texts.filter((text) => text !== UNSEEN);
    return seen.every((text) => text === seen[0]) ? seen[0] : new Choice(m.at, selector, texts);
  }

  /** The constant text with which all the rows start, or with `side` -1 end. */
  private sharedEnd(rows: Value[][], side: 0 | -1): string {
    const texts = rows.map((row) => row.at(side)).map((part) => (typeof part === "string" ? part : ""));
    const [first] = texts;
    let length = 0;
    const at = (text: string): string | undefined => text.at(side === 0 ? length : -1 - length);
    while (length < first.length && texts.every((text) => at(text) === at(first))) length++;
    const shared = side === 0 ? first.slice(0, length) : first.slice(first.length - length);
    const whole = shared.replace(side === 0 ? /[\ud800-\udbff]$/ : /^[\udc00-\udfff]/, "");
    return whole.length * (rows.length - 1) >= LEAST_SHARED
      ? whole
      : ((side === 0 ? /^["<>]+/ : /["<>]+$/).exec(whole)?.[0] ?? "");
  }

  /** A choice as the parts that its options share, and smaller choices between those. */
  private factored(choice: Choice): Value[] {
    const rows = this.rowsOf(choice);
    const seen = rows.filter((row) => row !== undefined);
    const anchor = seen[0].find((part) => part instanceof Dynamic && seen.every((row) => row.includes(part)));
    const cut = (change: (row: Value[]) => Value[]): Value[] =>
      this.parts(
        this.choiceOf(
          choice,
          rows.map((row) => row && change(row)),
        ),
      );
    if (anchor)
      return [
        ...cut((row) => row.slice(0, row.indexOf(anchor))),
        ...this.parts(anchor),
        ...cut((row) => row.slice(row.indexOf(anchor) + 1)),
      ];
    const start = this.sharedEnd(seen, 0);
    if (start) return [start, ...cut(([first, ...rest]) => [(first as string).slice(start.length), ...rest])];
    const end = this.sharedEnd(seen, -1);
    if (end) return [...cut((row) => [...row.slice(0, -1), (row.at(-1) as string).slice(0, -end.length)]), end];
    return [choice];
  }

  private isOpen(part: Value): part is Choice {
    return (
      part instanceof Choice &&
      !part.binding &&
      (part.kinds === Kind.text || !isOpaque(part)) &&
      (!isOpaque(part) ||
        part.options.some(
          (option) =>
            option instanceof Joined ||
            (option instanceof Choice && this.isOpen(option)) ||
            (option instanceof Formula && option.operation.name !== "get"),
        ))
    );
  }

  /** Neighbouring choices on one selector become one. */
  private merged(parts: Value[], withChoices = true): Value[] {
    const done: Value[] = [];
    for (const part of parts) {
      const between = typeof done.at(-1) === "string" ? (done.at(-1) as string) : "";
      const earlier = done.at(between ? -2 : -1);
      const isSame = withChoices && this.isOpen(part) && this.isOpen(earlier) && earlier.selector === part.selector;
      if (
        isSame &&
        between.length * (part.selector.size - 1) <=
          (part.selector instanceof Table ? part.selector.size * 3 : MOST_BETWEEN * 2)
      ) {
        const [ours, theirs] = [this.rowsOf(earlier), this.rowsOf(part)];
        const rows = ours.map((row, at) => row && theirs[at] && [...row, between, ...theirs[at]]);
        const keepsTable =
          !(part.selector instanceof Table) || [...ours, ...theirs].every((row) => !row || isConstantText(row));
        if (keepsTable && rows.some(Boolean)) {
          done.splice(between ? -2 : -1, 2, this.choiceOf(part, rows));
          continue;
        }
      }
      if (typeof part === "string" && typeof done.at(-1) === "string") done.push(`${done.pop()}${part}`);
      else if (part !== "") done.push(part);
    }
    return done;
  }

  parts(text: Value): Value[] {
    const plain = partsOf(text, this.opens);
    const isTabled = (part: Value): boolean => this.isOpen(part) && part.selector instanceof Table;
    const early = plain.flatMap((part) => (isTabled(part) ? this.factored(part as Choice) : [part]));
    const parts = this.merged(early).flatMap((part) =>
      this.isOpen(part) && !isTabled(part) ? this.factored(part) : [part],
    );
    return this.merged(parts, false);
  }

  /** Whether a choice is best printed by a branch for each case. */
  isBranched(part: Value): part is Choice {
    return (
      this.isOpen(part) &&
      part.selector instanceof Branches &&
      !this.rowsOf(part).every((row) => !row || isConstantText(row))
    );
  }
}
