import type { Value } from "../../evaluate/values.js";
import type { VariableSymbol } from "../../tree/symbols.js";

/** What a variable is known to hold: a value, or whatever another variable held at some version. */
export type Knowledge = { value: Value } | { copyOf: VariableSymbol; version: number };

/** Knowledge about variables at a point in the code, with a way back to an earlier point. */
export class Environment {
  private readonly known = new Map<VariableSymbol, Knowledge>();
  private readonly versions = new Map<VariableSymbol, number>();
  private readonly trail: [symbol: VariableSymbol, before: Knowledge | undefined][] = [];
  private asides = 0;

  get(symbol: VariableSymbol): Knowledge | undefined {
    return this.known.get(symbol);
  }

  version(symbol: VariableSymbol): number {
    return this.versions.get(symbol) ?? 0;
  }

  /** Records an assignment. Undefined says that its value is not known. */
  set(symbol: VariableSymbol, knowledge: Knowledge | undefined): void {
    if (this.asides > 0) this.trail.push([symbol, this.known.get(symbol)]);
    this.versions.set(symbol, this.version(symbol) + 1);
    this.put(symbol, knowledge);
  }

  private put(symbol: VariableSymbol, knowledge: Knowledge | undefined): void {
    if (knowledge) this.known.set(symbol, knowledge);
    else this.known.delete(symbol);
  }

  /** Does work that may not run, forgets what it learned, and adds the names that it set to `written`. */
  aside<Result>(written: Set<VariableSymbol>, work: () => Result): Result {
    const mark = this.trail.length;
    this.asides++;
    const result = work();
    this.asides--;
    for (const [symbol, before] of this.trail.splice(mark).reverse()) {
      this.put(symbol, before);
      written.add(symbol);
    }
    return result;
  }

  forget(symbols: Iterable<VariableSymbol>): void {
    for (const symbol of symbols) this.set(symbol, undefined);
  }
}
