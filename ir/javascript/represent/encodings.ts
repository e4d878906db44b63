/**
 * How a value of each type is held at the edge, which cannot tell types apart. No encoding is ever unset.
 *
 * | Encoding | For | Holds |
 * |---|---|---|
 * | none | One value, such as `null` or a function | Nothing that is read |
 * | plain | One kind | The ESI value |
 * | named | Integers, booleans and single values | An integer, or the name of the value |
 * | blank | An object or a string that is not empty, and one single value | `''` for that value |
 * | zero | A list, a string or markup, and one single value | 0 for that value |
 * | tagged | Any other union | `[kind, value]` |
 */

import { isShape } from "../core/shape.js";
import * as t from "../core/types.js";

export type Encoding = "none" | "plain" | "named" | "blank" | "zero" | "tagged";

/** The kinds that are held as an ESI string, and those of which that may be `''`. */
export const TEXTS: number = t.STRING | t.MARKUP;
export const MAYBE_EMPTY: number = t.EMPTY | t.MARKUP | t.FOREIGN;

const count = (kinds: number, ...groups: number[]): number => groups.filter((group) => kinds & group).length;

export function encodingOf({ kinds, things }: t.Type): Encoding {
  if (things.length === 0 && (kinds === t.INTEGER || (kinds > 0 && (kinds & ~t.STRING) === 0))) return "plain";
  const shapes = things.filter(isShape);
  const singles = count(kinds, t.UNDEFINED, t.NULL, t.NAN, t.HOLE) + things.length - shapes.length;
  const families = count(kinds, t.BOOLEAN, t.INTEGER, t.STRING, t.MARKUP, t.FOREIGN) + shapes.length;
  if (families + singles <= 1) return families === 1 ? "plain" : "none";
  if (!(kinds & (TEXTS | t.FOREIGN)) && shapes.length === 0) return "named";
  if (families > 1 || singles > 1 || kinds & t.FOREIGN) return "tagged";
  return kinds & MAYBE_EMPTY || shapes[0]?.kind === "list" ? "zero" : "blank";
}
