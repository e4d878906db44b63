import type { Value } from "../../evaluate/values.js";

/** What a variable is known to hold: a value, or whatever another variable held at some version. */
export type Knowledge = { value: Value } | { copyOf: string; version: number };

/** Knowledge about variables at a point in the code, with a way back to an earlier point. */
export class Environment {
  private readonly known = new Map<string, Knowledge>();
  private readonly versions = new Map<string, number>();
  private readonly trail: [name: string, before: Knowledge | undefined][] = [];
  private asides = 0;

  get(name: string): Knowledge | undefined {
    return this.known.get(name);
  }

  version(name: string): number {
    return this.versions.get(name) ?? 0;
  }

  /** Records an assignment. Undefined says that its value is not known. */
  set(name: string, knowledge: Knowledge | undefined): void {
    if (this.asides > 0) this.trail.push([name, this.known.get(name)]);
    this.versions.set(name, this.version(name) + 1);
    this.put(name, knowledge);
  }

  private put(name: string, knowledge: Knowledge | undefined): void {
    if (knowledge) this.known.set(name, knowledge);
    else this.known.delete(name);
  }

  /** Does work that may not run, forgets what it learned, and adds the names that it set to `written`. */
  aside<Result>(written: Set<string>, work: () => Result): Result {
    const mark = this.trail.length;
    this.asides++;
    const result = work();
    this.asides--;
    for (const [name, before] of this.trail.splice(mark).reverse()) {
      this.put(name, before);
      written.add(name);
    }
    return result;
  }

  forget(names: Iterable<string>): void {
    for (const name of names) this.set(name, undefined);
  }
}
