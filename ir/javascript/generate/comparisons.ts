/** Equality and order, in forms on which all engines agree. */

import { binary, chain, integer, text, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { constantOf, isUnit, numberOf, textOf } from "../core/constants.js";
import { knownOrder, MIRRORED, numbersIn, pairsOf } from "../core/operators.js";
import { isList, isShape, shapeOf } from "../core/shape.js";
import type * as source from "../core/source.js";
import * as t from "../core/types.js";
import { encodingOf, TEXTS } from "../represent/encodings.js";
import { itemOf, plain, repeatable } from "./held.js";
import { IDENTITY } from "./lists.js";
import { is } from "./members.js";
import { identityOf } from "./records.js";
import type { Test } from "./tests.js";
import { all, any, equals, not } from "./tests.js";
import type { Held, Writer } from "./writer.js";

/** Text that no engine takes for a number, or for no value. */
const isWord = (value: Held): boolean =>
  /[^\d\s.+-]/.test(textOf(value) ?? "") && !/^[-+.\s]*\d/.test(textOf(value) ?? "");

/** Whether the target is known to compare any two strings as text. */
const comparesText = ({ options: { engine } }: Writer): boolean =>
  engine.answers["digit-comparison"] === "text" && /^unset-/.test(engine.answers["empty-comparison"] ?? "");

/** With a letter in front, two strings compare as text on every engine. */
function marked(cx: Writer, value: Held): ir.Expression {
  const code = plain(cx, value);
  return code.type === "Text"
    ? text(code, `k${code.value}`)
    : chain(cx.at, "+", [text(cx.at, "k"), ...(value.pieces ?? [code])]);
}

/** For two values of one member. */
function sameMember(cx: Writer, a: Held, b: Held): Test {
  const [x, y] = [constantOf(a.type), constantOf(b.type)];
  if (x && y) return x[0] === y[0];
  const { kinds, things, low, high } = a.type;
  if (isShape(things[0])) {
    if (shapeOf(a.type) !== shapeOf(b.type)) return false;
    const [ours, theirs] = [a, b].map((value) =>
      isList(value.type) ? itemOf(cx, plain(cx, value), IDENTITY) : identityOf(cx, value),
    );
    return equals(ours, theirs);
  }
  if (isUnit(a.type)) return true;
  if (x) return sameMember(cx, b, a);
  if (kinds & t.INTEGER) return low <= b.type.high && b.type.low <= high && equals(plain(cx, a), plain(cx, b));
  if (!(kinds & b.type.kinds)) return false;
  if (y && (kinds & t.BOOLEAN || y[0] === "")) return y[0] ? plain(cx, a) : not(plain(cx, a));
  if (kinds & t.BOOLEAN) return equals(unary(cx.at, "!", plain(cx, a)), unary(cx.at, "!", plain(cx, b)));
  return isWord(b) || comparesText(cx) ? equals(plain(cx, a), plain(cx, b)) : equals(marked(cx, a), marked(cx, b));
}

/** Whether no other member of `value` could be taken for `other`, so that its kind needs no test. */
function needsNoGuard(value: Held, other: Held): boolean {
  const { stored } = value;
  const encoding = encodingOf(stored);
  if (stored.things.some(isShape) || encoding === "tagged") return false;
  // A member with one value is compared as that literal, which says nothing of what is held.
  if (constantOf(t.part(value.type, other.type.kinds & t.STRING ? t.STRING : t.INTEGER))) return false;
  if (t.isOnly(other.type, t.INTEGER)) return !(stored.kinds & (TEXTS | t.BOOLEAN)) || encoding === "named";
  return isWord(other) && (stored.kinds & t.STRING) !== 0;
}

const isMixed = ({ type }: Held): boolean => t.membersOf(type).length > 1;

export function equal(cx: Writer, left: Held, right: Held): Test {
  const ready = (value: Held, other: Held): Held =>
    !isMixed(other) && (!isMixed(value) || needsNoGuard(value, other)) ? value : repeatable(cx, value);
  const [a, b] = [ready(left, right), ready(right, left)];
  const tests = pairsOf(a.type, b.type).map(([ours, theirs]) => {
    const same = sameMember(cx, { ...a, type: ours, isLoose: false }, { ...b, type: theirs, isLoose: false });
    const guard = (value: Held, against: Held): Test =>
      (same !== true && needsNoGuard(value, against)) || is(cx, value, t.isLike(ours));
    return same && all(guard(a, b), guard(b, a), same);
  });
  return any(...tests);
}

function orderOfNumbers(cx: Writer, operator: source.Order, a: Held, b: Held): Test {
  // An integer is below a fraction if it is below the next integer.
  const code = (value: Held, order: source.Order): ir.Expression =>
    value.type.kinds & t.INTEGER
      ? plain(cx, value)
      : integer(cx.at, Math[order === "<" || order === ">=" ? "ceil" : "floor"](numberOf(value) as number) + 0);
  return knownOrder(operator, a.type, b.type) ?? binary(code(a, MIRRORED[operator]), operator, code(b, operator));
}

export function order(cx: Writer, operator: source.Order, left: Held, right: Held): Test {
  const [a, b] = [left, right].map((value) => (isMixed(left) || isMixed(right) ? repeatable(cx, value) : value));
  const isText = (a.type.kinds | b.type.kinds) & t.STRING;
  const tests = numbersIn(a.type).flatMap((ours) =>
    numbersIn(b.type).map((theirs) => {
      const [x, y] = [
        { ...a, type: ours },
        { ...b, type: theirs },
      ];
      const holds = isText ? binary(marked(cx, x), operator, marked(cx, y)) : orderOfNumbers(cx, operator, x, y);
      return holds && all(is(cx, a, t.isLike(ours)), is(cx, b, t.isLike(theirs)), holds);
    }),
  );
  return any(...tests);
}
