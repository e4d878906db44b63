/** Decides between running a loop's rounds now and leaving the loop to the edge. */

import type { Machine, Moment } from "../state/machine.js";
import { Entry } from "../state/places.js";
import type { Jump } from "../state/signals.js";
import { ENDED, GivenUp, Unfit } from "../state/signals.js";
import { comparedIn } from "./join.js";
import { trying } from "./paths.js";
import { Scales } from "./weight.js";

/** A loop whose rounds leave less than this is not worth trying to keep. */
const LEAST_WEIGHT = 400;
/** Text that is all known is cheap to serve, so it takes more for a loop to pay. */
const LEAST_CONSTANT_WEIGHT = 16_000;
/** Past these, rounds are not run to their end. */
const MOST_EMITTED = 2000;
const MOST_WRITTEN = 20_000;

export interface Unrolling {
  /** The loop, by which it is remembered. */
  site: object;
  /** Runs the rounds, and calls `next` before each. It throws `Unfit` for that trial if it cannot. */
  unrolled(next: () => void, trial: Moment): Jump | undefined;
  /** Leaves the loop to the edge. Unless `isForced`, it may throw `Unfit` instead. */
  kept(isForced: boolean): void;
  canKeep: boolean;
  /** How many rounds may branch before it is clear that they never end. */
  mostBranching: number;
  /** Whether the edge would bound the rounds. */
  isBounded: boolean;
}

/** What the edge can do to a counter as well as the build can. */
const CHEAP = /^(?:copy|binary|unary|tested|expectObject|toPrimitive)$/;

/** Whether the last rounds have each compared one value with a constant, and so are about to become a table. */
function isSearch(m: Machine, start: Moment): boolean {
  const [last, earlier] = [m.path, m.path.earlier].map(
    (path) => comparedIn(path?.condition ? m.known.not(path.condition) : null)?.[0].subject,
  );
  return m.emitted === start.emitted && m.path.depth > start.path.depth + 1 && last !== undefined && last === earlier;
}

/** The jump that leaves the loop, if control surely takes one. */
export function runLoop(
  m: Machine,
  { site, unrolled, kept, canKeep, mostBranching, isBounded }: Unrolling,
): Jump | undefined {
  const { isCompact, maxIterations } = m.options;
  const memo = m.memo(site, "loop", () => ({ isEndless: false, leastWeight: 0 }));
  let rounds = 0;
  const unroll = (start: Moment): Jump | undefined => {
    let [branching, { path }] = [0, m];
    rounds = 0;
    return unrolled(() => {
      rounds++;
      branching += Number(m.path !== path);
      path = m.path;
      const isLong =
        isCompact &&
        canKeep &&
        (m.emitted - start.emitted > MOST_EMITTED || m.out.length - start.written > MOST_WRITTEN);
      if (
        isLong ||
        (branching > (memo.isEndless ? 0 : mostBranching) && !(isSearch(m, start) && mostBranching > MOST_OPEN_ROUNDS))
      ) {
        memo.isEndless ||= !isLong;
        throw new Unfit(start);
      }
    }, start);
  };
  const [firstLeft, { wideNumbers }] = [m.leftAt.length, m.counts];
  const first = trying(m, (start) => ({ start, exit: unroll(start) }));
  if (!first) {
    m.counts.compactions += Number(!memo.isEndless && rounds > 2);
    return void kept(true);
  }
  const [{ start, exit }] = first;
  const mayKeep =
    isCompact &&
    canKeep &&
    rounds > 2 &&
    m.out.length > start.written &&
    wideNumbers === m.counts.wideNumbers &&
    !(isBounded && rounds >= maxIterations);
  if (!mayKeep || isSearch(m, start)) return exit;
  const scales = new Scales(m);
  const weight = scales.statements(m.out.slice(start.written));
  const isSpent = [...m.heap.changedSince(start.heap)].some((place) => place instanceof Entry && place.turns > 0);
  if (isSpent || weight < Math.max(memo.leastWeight, scales.isDynamic ? LEAST_WEIGHT : LEAST_CONSTANT_WEIGHT))
    return exit;

  const places = new Set(m.leftAt.slice(firstLeft).map(({ at }) => at));
  m.abandon(start);
  const second = trying(m, (again) => {
    const from = m.leftAt.length;
    try {
      kept(false);
    } catch (signal) {
      throw signal === ENDED || signal instanceof GivenUp ? new Unfit(again) : signal;
    }
    const knowsLess = m.leftAt.slice(from).some(({ at, operation }) => !places.has(at) && !CHEAP.test(operation.name));
    if (knowsLess || new Scales(m).statements(m.out.slice(again.written)) * 1.4 + 100 > weight) throw new Unfit(again);
  });
  m.counts.compactions += Number(second !== undefined);
  if (second) return undefined;
  memo.leastWeight = weight * 4;
  const third = trying(m, unroll);
  return third ? third[0] : void kept(true);
}

/** For a loop that only a branch can end. */
export const MOST_OPEN_ROUNDS = 32;
