import { splitLoopVariable } from "./variables.js";

/** Hands out ESI names that nothing in the program uses. */
export class Names {
  private readonly uses = new Map<string, number>();
  private readonly counters = new Map<string, number>();
  private readonly loopItems = new Set<string>();

  note(name: string): void {
    const count = this.count(name);
    this.uses.set(name, count + 1);
    const item = count === 0 && splitLoopVariable(name)?.item;
    if (item) this.loopItems.add(item);
  }

  /** Whether some name ends like a loop variable. */
  get hasLoopLikeNames(): boolean {
    return this.loopItems.size > 0;
  }

  /** How many things have this name. */
  count(name: string): number {
    return this.uses.get(name) ?? 0;
  }

  /** `base` with a number. It starts with a letter, because whether Akamai allows a leading `_` is unknown. */
  fresh(base: string): string {
    const stem =
      base
        .replace(/\W/g, "")
        .replace(/^[\d_]+/, "")
        .replace(/^HTTP(?=_|$)/, "http")
        .slice(0, 200) || "v";
    let counter = this.counters.get(stem) ?? 0;
    let name: string;
    do name = `${stem}_${++counter}`;
    while (this.uses.has(name) || this.loopItems.has(name));
    this.counters.set(stem, counter);
    this.uses.set(name, 1);
    return name;
  }
}
