import type { Span } from "../../grammar/source/span.js";
import type { Binding } from "./model.js";

/** The keys from a variable down to a value in it. `null` is any key. */
export type Path = (string | null)[];

/** The value at `path`, and everything inside it, may have another holder. */
export interface Share {
  path: Path;
  at: Span;
  /** It is a parameter, or a variable from outside the function. */
  isFromOutside?: boolean;
}

/** By path, each with the time at which it was added. */
type Shares = Map<string, Share & { time: number }>;

export const overlaps = (shared: Path, pushed: Path): boolean =>
  shared.length <= pushed.length &&
  shared.every((key, at) => key === null || pushed[at] === null || key === pushed[at]);

/** At one point in the code: the variables that hold a value of their own, each with the parts that have been shared since. */
export class Sharing {
  private readonly shares = new Map<Binding, Shares>();
  /** What the innermost optional stretch of code has replaced. */
  private replaced: Map<Binding, Shares> | undefined;
  /** Shares that an assignment has ended, but that a jump before it may have carried past it. */
  private readonly carried: [Binding, Share][] = [];
  private clock = 0;
  private lastJump = -1;
  private interruptions = 0;

  get isEmpty(): boolean {
    return this.shares.size === 0;
  }

  tracks(binding: Binding | undefined): boolean {
    return binding !== undefined && this.shares.has(binding);
  }

  of(binding: Binding | undefined): readonly Share[] | undefined {
    const shares = binding && this.shares.get(binding);
    return shares && [...shares.values()];
  }

  /** A share that covers the value at `path`. */
  overlapping(binding: Binding, path: Path): Share | undefined {
    const shares = this.shares.get(binding);
    if (!shares || path.includes(null) || 2 ** path.length > shares.size)
      return this.of(binding)?.find((share) => overlaps(share.path, path));
    // Of thousands of shares, only those with these keys, or with any key in their place, can.
    const covering: Path[] = [[]];
    for (const shorter of covering)
      if (shorter.length < path.length) covering.push([...shorter, path[shorter.length]], [...shorter, null]);
    return covering.map((each) => shares.get(JSON.stringify(each))).find(Boolean);
  }

  add(binding: Binding | undefined, share: Share): void {
    const shares = binding && this.shares.get(binding);
    if (!shares) return;
    const key = JSON.stringify(share.path);
    if (!shares.has(key)) shares.set(key, { time: this.clock++, ...share });
  }

  /** The variable gets a new value, of which these parts are shared. */
  reset(binding: Binding, shares: Share[]): void {
    const old: Shares = this.shares.get(binding) ?? new Map();
    if (this.replaced && !this.replaced.has(binding)) this.replaced.set(binding, old);
    for (const share of old.values())
      if (share.time < this.lastJump || this.interruptions > 0) this.carried.push([binding, share]);
    this.shares.set(binding, new Map());
    for (const share of shares) this.add(binding, share);
  }

  noteJump(): void {
    this.lastJump = this.clock++;
  }

  /** Follows code that may stop at any point, as if by a jump to its end. */
  interruptible(work: () => void): void {
    this.interruptions++;
    this.catchingJumps(work);
    this.interruptions--;
  }

  /** Follows code that may be skipped, after which what it has replaced may still hold. */
  maybe(work: () => void): void {
    const outer = this.replaced;
    const since = this.clock;
    const replaced = new Map<Binding, Shares>();
    this.replaced = replaced;
    work();
    this.replaced = outer;
    for (const [binding, shares] of replaced)
      for (const share of shares.values()) if (share.time < since) this.add(binding, share);
  }

  /** Follows code whose jumps land at its end. */
  catchingJumps(work: () => void): void {
    const from = this.carried.length;
    work();
    for (const [binding, share] of this.carried.slice(from)) this.add(binding, share);
  }
}

export const isWhole = (path: Path): boolean => path.length === 0;
