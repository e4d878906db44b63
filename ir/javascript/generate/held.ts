/** Code for values, in the encodings that `represent/encodings.ts` lists. */

import { integer, list, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { constantOf, isLongText, isSingle, isUnit, LONGEST_REPEATED } from "../core/constants.js";
import * as t from "../core/types.js";
import { encodingOf } from "../represent/encodings.js";
import { equals } from "./tests.js";
import type { Held, Writer } from "./writer.js";

export const held = (type: t.Type, code: ir.Expression): Held => ({ type, code, stored: type });

/** The one value of a type. */
export function constantHeld({ at }: Writer, type: t.Type): Held {
  const [value] = constantOf(type) ?? [];
  return held(type, typeof value === "string" ? text(at, value) : integer(at, isUnit(type) ? 1 : Number(value) + 0));
}

/** The value as one of a narrower type, and as a literal if that is short. */
export function narrowed(cx: Writer, value: Held, type: t.Type): Held {
  if (isSingle(type) && !isLongText(type)) return constantHeld(cx, type);
  return type === value.type ? value : { ...value, type, isLoose: value.isLoose && (type.kinds & t.UNDEFINED) !== 0 };
}

/** The name of a variable that holds it: ESI can put a key only on a name. */
export const holderOf = (cx: Writer, code: ir.Expression): string =>
  (isPlainVariable(code) ? code : cx.store(code)).name;

export const itemOf = (cx: Writer, code: ir.Expression, index: number): ir.Variable =>
  variable(cx.at, holderOf(cx, code), integer(cx.at, index));

const isSimple = (code: ir.Expression, depth = 2): boolean =>
  isLiteral(code)
    ? String(code.value).length <= LONGEST_REPEATED
    : code.type === "Variable" && depth > 0 && (!code.key || isSimple(code.key, depth - 1));

export const withFallback = (code: ir.Expression, fallback: ir.Expression): ir.Expression => ({
  ...(code as ir.Variable),
  fallback,
});

/** The value, in code that may be written twice, as long as nothing is assigned in between. */
export function repeatable(cx: Writer, value: Held): Held {
  const { type, code, stored, isLoose } = value;
  if (encodingOf(stored) === "tagged" && !isPlainVariable(code)) {
    const absent = t.ofKinds(t.UNDEFINED);
    if (!isLoose) return { type, stored, code: cx.store(code) };
    return {
      type,
      stored: t.union(stored, absent),
      code: cx.store(withFallback(code, list(cx.at, [cx.tagOf(absent)]))),
    };
  }
  if (isSimple(code)) return value;
  if (!isLoose) return { type, stored, code: cx.store(code) };
  const lookup = code as ir.Variable;
  return { ...value, code: { ...lookup, key: cx.store(lookup.key as ir.Expression) } };
}

/** The ESI value of something whose type has one member. */
export function plain(cx: Writer, value: Held): ir.Expression {
  const { code, stored, type } = narrowed(cx, value, value.type);
  const encoding = encodingOf(stored);
  if (encoding === "tagged") return itemOf(cx, code, 1);
  return encoding === "named" && type.kinds & t.BOOLEAN ? equals(code, text(cx.at, "true")) : code;
}

/** The ESI value that it has if it is of this member. */
export const plainAs = (cx: Writer, value: Held, member: t.Type): ir.Expression =>
  plain(cx, { ...value, type: member });

/** What stands for a single value in the encoding `named`. */
export function nameOf(member: t.Type): string {
  const known = constantOf(member);
  return known ? String(known[0]) : (member.things[0]?.family ?? "hole");
}
