/** From one encoding to another. */

import { choose, integer, list, text, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { constantOf, isSingle, isUnit } from "../core/constants.js";
import * as t from "../core/types.js";
import type { Encoding } from "../represent/encodings.js";
import { encodingOf, MAYBE_EMPTY } from "../represent/encodings.js";
import { constantHeld, nameOf, narrowed, plain, repeatable, withFallback } from "./held.js";
import { is, truth } from "./members.js";
import type { Test } from "./tests.js";
import { testCode } from "./tests.js";
import type { Held, Writer } from "./writer.js";

/** The first of the outcomes whose test holds. The last one's is taken to. */
function select(cx: Writer, outcomes: [test: Test, code: () => ir.Expression][]): ir.Expression {
  const { at } = cx;
  const open = outcomes.filter(([test], index) => test !== false || index === outcomes.length - 1);
  const reached = open.slice(0, open.findIndex(([test]) => test === true) + 1 || open.length);
  if (reached.length === 1) return reached[0][1]();
  return cx.through((use) => {
    const bodies = reached.map(([, code]) => cx.collect(() => cx.consume(code(), use)));
    const whens = reached.slice(0, -1).map(([test], index) => when(at, testCode(cx, test), bodies[index]));
    return [choose(at, whens, bodies[whens.length])];
  });
}

function encodeMember(cx: Writer, value: Held, encoding: Encoding): ir.Expression {
  const { type } = value;
  if (isUnit(type)) {
    if (encoding === "tagged") return list(cx.at, [cx.tagOf(type)]);
    return encoding === "zero" ? integer(cx.at, 0) : text(cx.at, encoding === "named" ? nameOf(type) : "");
  }
  if (encoding === "named" && type.kinds & t.BOOLEAN) {
    if (type.kinds !== t.BOOLEAN) return text(cx.at, nameOf(type));
    if (encodingOf(value.stored) === "named") return value.code;
    return select(cx, [
      [plain(cx, value), () => text(cx.at, "true")],
      [true, () => text(cx.at, "false")],
    ]);
  }
  return encoding === "tagged" ? list(cx.at, [cx.tagOf(type), plain(cx, value)]) : plain(cx, value);
}

/** Whether the code for `type`, as it is held under `from`, is right under `to` as well. */
function isAlike(type: t.Type, from: Encoding, to: Encoding): boolean {
  if (from === to) return true;
  return (
    t.membersOf(type).length === 1 && !isUnit(type) && from !== "tagged" && to !== "tagged" && !(type.kinds & t.BOOLEAN)
  );
}

/** A lookup with `fallback` where it finds nothing, if that is all that it takes to encode the rest for `target`. */
function withDefault(
  { stored, isLoose, code }: Held,
  target: t.Type,
  fallback: ir.Expression,
): ir.Expression | undefined {
  const encoding = encodingOf(stored);
  const mayBeEmpty = encoding === "blank" || (encoding !== "tagged" && (stored.kinds & MAYBE_EMPTY) !== 0);
  const fits = isLoose && !(stored.kinds & t.HOLE) && isAlike(stored, encoding, encodingOf(target));
  return fits && (!mayBeEmpty || (fallback.type === "Text" && fallback.value === ""))
    ? withFallback(code, fallback)
    : undefined;
}

/** Code for the value in the encoding of `target`, which must hold its type. */
export function encode(cx: Writer, value: Held, target: t.Type): ir.Expression {
  const encoding = encodingOf(target);
  if (encoding === "none") return integer(cx.at, 1);
  const { type, stored, isLoose } = value;
  const members = t.membersOf(type);
  const readsGaps = stored.kinds & t.HOLE && type.kinds & t.UNDEFINED && !(type.kinds & t.HOLE);
  // Each of these two has one code for its single value, whichever that is.
  const isReady =
    !isLoose && encodingOf(stored) === encoding && (!readsGaps || encoding === "blank" || encoding === "zero");
  if (isReady && (members.length > 1 || encoding === "tagged")) return value.code;
  if (members.length === 1) return encodeMember(cx, narrowed(cx, value, type), encoding);
  const found =
    isLoose && withDefault(value, target, encodeMember(cx, constantHeld(cx, t.ofKinds(t.UNDEFINED)), encoding));
  if (found) return found;
  const subject = repeatable(cx, value);
  const outcomeFor = (member: t.Type, at: number): [Test, () => ir.Expression] => [
    is(
      cx,
      { ...subject, type: members.slice(at).reduce(t.union), isLoose: subject.isLoose && at === 0 },
      t.isLike(member),
    ),
    () => encodeMember(cx, { type: member, code: subject.code, stored: subject.stored }, encoding),
  ];
  return select(cx, members.map(outcomeFor));
}

/** `value`, or `fallback` where that is undefined, nullish or falsy. */
export function orElse(
  cx: Writer,
  value: Held,
  fallback: Held,
  when: "undefined" | "nullish" | "falsy",
  target: t.Type,
): ir.Expression {
  const { type, stored, isLoose, code } = value;
  const missing = when === "undefined" ? t.UNDEFINED : t.NULLISH;
  const isText = t.isOnly(target, t.STRING) && fallback.type.kinds === t.EMPTY;
  if (isText && encodingOf(stored) === "blank" && t.isOnly(type, t.FILLED | missing | (when === "falsy" ? t.EMPTY : 0)))
    return isLoose ? withFallback(code, text(cx.at, "")) : code;
  const rest = t.without(type, t.UNDEFINED);
  const [own, given] = [constantOf(t.falsyPart(rest)), constantOf(fallback.type)];
  const keepsRest =
    when === "falsy" ? t.isNever(t.falsyPart(rest)) || (own && given && own[0] === given[0]) : !(rest.kinds & missing);
  const isSimple = fallback.type.things.length === 0 && (isPlainVariable(fallback.code) || isLiteral(fallback.code));
  const isDirect = isSimple && (isSingle(fallback.type) || encodingOf(fallback.stored) === encodingOf(target));
  const found =
    isLoose &&
    keepsRest &&
    isDirect &&
    !(stored.kinds & t.UNDEFINED) &&
    withDefault(value, target, encode(cx, fallback, target));
  if (found) return found;
  const subject = repeatable(cx, value);
  const kept = when === "falsy" ? t.truthyPart(type) : t.without(type, missing);
  return select(cx, [
    [
      !t.isNever(kept) && (when === "falsy" ? truth(cx, subject) : is(cx, subject, ({ kinds }) => !(kinds & missing))),
      () => encode(cx, narrowed(cx, subject, kept), target),
    ],
    [true, () => encode(cx, fallback, target)],
  ]);
}
