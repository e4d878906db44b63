/** The questions about limits. The top rungs are low enough that no page is a load on an edge. */
import { assign, define, include, type Ladder, PARTS, vars } from "./question.js";

export const upTo = (last: number): number[] => Array.from({ length: last }, (_, at) => at + 1);

/** One more than the deepest limit that is known from any engine. */
export const DEEPEST_INCLUDE = 16;

/** A chain, since recursion would rest on arguments, arithmetic and `choose`. */
export const nestedCalls = (depth: number): string =>
  upTo(depth)
    .map((level) => define(`f${level}`, "", level === 1 ? "'a'" : `$f${level - 1}()`))
    .join("") + vars(`$f${depth}()`);

/** They differ only at the end, which shows an engine that cuts names short. */
function longNames(length: number): string {
  const [first, second] = ["a", "b"].map((last) => last.padStart(length, "n"));
  return assign(first, "'a'") + assign(second, "'b'") + vars(`$(${first})$(${second})`);
}

export const LADDERS: readonly Ladder[] = [
  { limit: "callDepth", label: "call-depth", rungs: upTo(33), esi: nestedCalls, gives: () => "a", beyond: /^$/ },
  {
    limit: "includes",
    label: "includes",
    rungs: [...upTo(DEEPEST_INCLUDE + 1), 20, 21, 32, 33, 50, 51, 64, 65, 66],
    // An engine might fetch equal URLs only once.
    esi: (count) =>
      upTo(count)
        .map((at) => include(`${PARTS.text}?${at}`))
        .join(""),
    gives: (count) => "a".repeat(count),
    beyond: /^a*$/,
  },
  {
    limit: "includeDepth",
    label: "include-depth",
    rungs: upTo(DEEPEST_INCLUDE),
    esi: (depth) => include(PARTS.depth(depth), "esi"),
    gives: (depth) => "a".repeat(depth),
    beyond: /^a+(<esi:include .*)?$/,
  },
  {
    limit: "nameLength",
    label: "name-length",
    rungs: [16, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257],
    esi: longNames,
    gives: () => "ab",
    beyond: /^(aa|bb)?$/,
  },
];

export const UNASKED_LIMITS = { sourceBytes: "it would take pages of a megabyte" } as const;
