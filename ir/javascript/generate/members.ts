/** Telling the members of a union apart, and JavaScript's truth. */

import { binary, builtin, integer, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isUnit } from "../core/constants.js";
import { isShape, mayBeList } from "../core/shape.js";
import * as t from "../core/types.js";
import { encodingOf, MAYBE_EMPTY, TEXTS } from "../represent/encodings.js";
import { itemOf, nameOf, plainAs, repeatable, withFallback } from "./held.js";
import type { Test } from "./tests.js";
import { all, any, equals, not } from "./tests.js";
import type { Held, Writer } from "./writer.js";

/** 0 times 0 has a digit, and a string or a list times 0 has none. */
function isZero(cx: Writer, code: ir.Expression, stored: t.Type): Test {
  const product = builtin(cx.at, "str", binary(code, "*", integer(cx.at, 0)));
  return mayBeList(stored) ? equals(product, text(cx.at, "0")) : product;
}

/** Whether a lookup finds nothing. A default may replace `''` too, so a string is told by how it adds. */
function isMissing(cx: Writer, { code, stored }: Held): Test {
  const encoding = encodingOf(stored);
  const zero = integer(cx.at, 0);
  if (t.isNever(stored)) return true;
  if (stored.kinds & MAYBE_EMPTY ? encoding !== "tagged" : encoding === "blank") {
    const sum = binary(binary(binary(code, "+", zero), "+", zero), "+", text(cx.at, "k"));
    return not(any(stored.kinds & TEXTS ? builtin(cx.at, "len", code) : code, equals(sum, text(cx.at, "00k"))));
  }
  if (encoding === "plain" && mayBeList(stored)) return isZero(cx, withFallback(code, zero), stored);
  const mayBeFalse =
    encoding === "zero" || encoding === "named" || (encoding !== "tagged" && stored.kinds & (t.INTEGER | t.BOOLEAN));
  const mark = text(cx.at, "undefined");
  return mayBeFalse ? equals(withFallback(code, mark), mark) : not(code);
}

/** Whether a value that is there is of one member of its stored type. */
function isStoredAs(cx: Writer, value: Held, member: t.Type, possible: t.Type[]): Test {
  const { code, stored } = value;
  const isNamed = (name: string): Test => equals(code, text(cx.at, name));
  if (possible.length === 1) return true;
  switch (encodingOf(stored)) {
    case "tagged":
      return equals(itemOf(cx, code, 0), cx.tagOf(member));
    case "blank":
      return isUnit(member) ? not(code) : code;
    case "zero":
      return isUnit(member) ? isZero(cx, code, stored) : not(isZero(cx, code, stored));
    default:
      if (member.kinds & t.BOOLEAN)
        return any(
          (member.kinds & t.TRUE) !== 0 && isNamed("true"),
          (member.kinds & t.FALSE) !== 0 && isNamed("false"),
        );
      if (!(member.kinds & t.INTEGER)) return isNamed(nameOf(member));
      return not(
        any(
          ...possible
            .filter(({ kinds }) => !(kinds & t.INTEGER))
            .map((other) => isStoredAs(cx, value, other, possible)),
        ),
      );
  }
}

/** Whether the value is of one of the members that `wanted` accepts. It must be repeatable. */
export function is(cx: Writer, value: Held, wanted: (member: t.Type) => boolean): Test {
  const members = t.membersOf(value.type);
  if (members.every(wanted) || !members.some(wanted)) return members.some(wanted);
  const { stored, type, isLoose } = value;
  const absent = t.ofKinds(t.UNDEFINED);
  // A gap in a list, and a lookup that finds nothing, both read as `undefined`.
  const readsGaps = type.kinds & t.UNDEFINED && !(type.kinds & t.HOLE);
  const possible = t.membersOf(
    t.withKinds(type, (type.kinds & stored.kinds) | (readsGaps ? stored.kinds & t.HOLE : 0)),
  );
  const accepts = (member: t.Type): boolean => wanted(readsGaps && member.kinds === t.HOLE ? absent : member);
  const [yes, no] = [possible.filter(accepts), possible.filter((member) => !accepts(member))];
  const among = (some: t.Type[]): Test => any(...some.map((member) => isStoredAs(cx, value, member, possible)));
  const isShorter = yes.length <= no.length && !yes.some(({ kinds }) => kinds & t.INTEGER);
  const present = isShorter ? among(yes) : not(among(no));
  if (!isLoose) return present;
  return wanted(absent) ? any(isMissing(cx, value), present) : all(not(isMissing(cx, value)), present);
}

export function truth(cx: Writer, given: Held): Test {
  const { type, stored, isLoose, code } = given;
  const [truthyType, falsyType] = [t.truthyPart(type), t.falsyPart(type)];
  if (t.isNever(truthyType) || t.isNever(falsyType)) return t.isNever(falsyType);
  const encoding = encodingOf(stored);
  const isOwnTruth =
    encoding === "plain" ||
    (encoding === "none" && isLoose) ||
    ((encoding === "blank" || encoding === "zero") && stored.things.every(isShape));
  if (isOwnTruth && !mayBeList(stored)) {
    if (stored.kinds & t.BOOLEAN && !isLoose) cx.truths.add(code);
    return code;
  }
  const value = repeatable(cx, given);
  const varying = t
    .membersOf(type)
    .filter((member) => !t.isNever(t.truthyPart(member)) && !t.isNever(t.falsyPart(member)));
  const isOf = (member: t.Type): Test =>
    (encoding === "named" && (member.kinds & t.BOOLEAN) !== 0) || is(cx, value, t.isLike(member));
  return any(
    is(cx, value, (member) => t.isNever(t.falsyPart(member))),
    ...varying.map((member) => all(isOf(member), plainAs(cx, value, member))),
  );
}
