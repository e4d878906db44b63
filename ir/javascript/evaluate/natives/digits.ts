/** Numbers from text that needs no checks: a part of a digest, or a regex's group of digits. */

import { leavesIn, mapLeaves, narrowed } from "../control/choices.js";
import { callLibrary, parseDecimal } from "../control/formulas.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { Dynamic, isOpaque, isPrimitive, Kind, kindsOf } from "../state/values.js";

/** More may not fit in the edge's integers. */
const MOST_DIGITS = 7;

const digitsIn = (m: Machine, text: Dynamic): { count: number } => m.memo(text, "digits", () => ({ count: 0 }));

export const decimalsIn = (m: Machine, text: Dynamic): { isAll: boolean } =>
  m.memo(text, "decimals", () => ({ isAll: false }));

function numberOfDigits(m: Machine, text: Value): [Value] | undefined {
  const fits = (leaf: Value): boolean =>
    leaf instanceof Dynamic
      ? decimalsIn(m, leaf).isAll
      : /^\d{1,9}$/.test(isPrimitive(leaf) ? String(leaf) : "") && !Object.is(leaf, -0);
  if (!(text instanceof Dynamic && leavesIn(m, text).every(fits))) return undefined;
  return [
    mapLeaves(m, text, (leaf) =>
      leaf instanceof Dynamic ? callLibrary(m, "conversions", "decimalOf", [leaf], Kind.number) : Number(leaf),
    ),
  ];
}

/** For the result of a function or a method that is left to the edge. */
export function noteDigits(m: Machine, result: Dynamic, name: string, receiver: Value, args: Value[]): void {
  if (name === "digest_md5_hex") digitsIn(m, result).count = 32;
  const isCut = /^(?:slice|substring|substr)$/.test(name) && args.every((each) => typeof each === "number");
  if (isCut && receiver instanceof Dynamic)
    digitsIn(m, result).count = "0".repeat(digitsIn(m, receiver).count)[name as "slice"](...(args as number[])).length;
}

export function parseDigits(m: Machine, path: string, [text, radix]: Value[]): [Value] | undefined {
  const number =
    path === "Number" || (path === "parseInt" && (radix ?? 10) === 10) ? numberOfDigits(m, text) : undefined;
  if (number) return number;
  if (path === "parseInt" && radix === 10 && isOpaque(text) && !(kindsOf(text) & ~(Kind.text | Kind.missing)))
    return [parseDecimal(m, narrowed(m, text))];
  const count = path === "parseInt" && radix === 16 && text instanceof Dynamic ? digitsIn(m, text).count : 0;
  if (count === 0 || count > MOST_DIGITS) return undefined;
  return [callLibrary(m, "conversions", "hexNumber", [text, count], Kind.number)];
}
