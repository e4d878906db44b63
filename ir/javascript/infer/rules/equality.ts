/** `===` and `==`, with what each outcome tells of the operands. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { constantOf, integerOf, isNumeric, isWide } from "../../core/constants.js";
import { pairsOf } from "../../core/operators.js";
import { isShape } from "../../core/shape.js";
import * as t from "../../core/types.js";
import { helper } from "../calls.js";
import { holds, knowing, membership, truthOf } from "../conditions.js";
import type { Context } from "../context.js";
import { followedBy } from "../flow.js";
import { capturedBy } from "../lifetimes.js";
import type { Changes, Closure, Condition, Value } from "../model.js";
import { constant, isSameValue, staticOf } from "../values.js";
import { formOf } from "./arithmetic.js";
import { knowingMultiple } from "./divisibility.js";
import { operate } from "./numbers.js";
import { asText, refuseForeign } from "./text.js";

/** Whether two values of one member are the same, if that is known. */
function sameMember(cx: Context, a: Value, b: Value): boolean | undefined {
  const [x, y] = [constantOf(a.type), constantOf(b.type)];
  if (x && y) return x[0] === y[0];
  const { kinds, things, low, high } = a.type;
  const thing = staticOf(a.type);
  if (things.length > 0 && isSameValue(a, b)) return true;
  if (isShape(things[0])) return cx.shapeOf(a.type) === cx.shapeOf(b.type) ? undefined : false;
  const isMadeOften =
    thing?.kind === "function" &&
    (thing.routine.parent?.parent ||
      thing.routine.hasCopies ||
      !thing.routine.declared ||
      capturedBy(cx, a.type).length > 0);
  if (thing?.kind === "regex" || isMadeOften) cx.refuse(notSupported(cx.at, "function-identity"));
  if (thing || kinds === t.HOLE) return true;
  const mayMeet = kinds & t.INTEGER ? low <= b.type.high && b.type.low <= high : kinds & b.type.kinds;
  return mayMeet ? undefined : false;
}

/** What is left of `type` if a value of it is not equal to one of `other`. */
function excluding(type: t.Type, other: t.Type): t.Type {
  if (!constantOf(other) || other.kinds === t.NAN || other.kinds === t.FILLED) return type;
  if (other.things.length > 0) return t.part(type, -1, ({ family }) => family !== other.things[0].family);
  if (other.kinds !== t.INTEGER) return t.without(type, other.kinds);
  return t.withRange(type, type.low + Number(type.low === other.low), type.high - Number(type.high === other.low));
}

function common(type: t.Type, other: t.Type): t.Type {
  const shared = t.part(type, other.kinds & ~t.NAN, (thing) =>
    other.things.some(({ family }) => family === thing.family),
  );
  return t.withRange(shared, other.low, other.high);
}

/** `a % b === 0` is the same whichever way an engine rounds. */
function divisibility(cx: Context, rest: Value): Condition | undefined {
  const form = formOf(rest);
  if (form?.operator !== "%") return undefined;
  const { left: a, right: b } = form;
  const isPlain = t.isOnly(a.type, t.INTEGER) && t.isOnly(b.type, t.INTEGER) && b.type.low > 0 && a.type.low < 0;
  const subject = isPlain ? operate(cx, a, "%", b, -b.type.high, b.type.high) : { ...rest, form: undefined };
  const { test, yes, no } = strictlyEqual(cx, subject, constant(cx, 0));
  return { test, yes: followedBy(yes, knowingMultiple(cx, a, b)), no };
}

export function strictlyEqual(cx: Context, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  if ([left, right].every(({ type }) => type.things.some((thing) => (thing as Closure).routine?.hasCopies)))
    cx.refuse(notSupported(cx.at, "function-identity"));
  const ofRemainder =
    (integerOf(right) === 0 && divisibility(cx, left)) || (integerOf(left) === 0 && divisibility(cx, right));
  if (ofRemainder) return ofRemainder;
  const pairs = pairsOf(left.type, right.type);
  if (pairs.length > 2 && !cx.inLibrary) return truthOf(cx, helper(cx, "operators.same", left, right));
  const outcomes = pairs.map(([type, other]) => sameMember(cx, { ...left, type }, { ...right, type: other }));
  const both = (narrow: (type: t.Type, other: t.Type) => t.Type): Changes =>
    followedBy(knowing(cx, left, narrow(left.type, right.type)), knowing(cx, right, narrow(right.type, left.type)));
  const [yes, no] = [both(common), both(excluding)];
  if (outcomes.every((outcome) => outcome === false)) return { test: false, yes, no };
  const open = [left, right].filter(({ type }) => t.membersOf(type).length > 1);
  if (outcomes.length > 1 || !outcomes[0] || open.length > 1)
    return { test: holds(cx, { name: "equal" }, [left, right]), yes, no };
  return { test: open.length === 0 || membership(cx, open[0], t.isLike(pairs[0][0])).test, yes, no };
}

export const isNullish = ({ kinds }: t.Type): boolean => (kinds & t.NULLISH) !== 0;

export function looselyEqual(cx: Context, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  if (t.isOnly(right.type, t.NULLISH)) return membership(cx, left, isNullish);
  if (t.isOnly(left.type, t.NULLISH)) return membership(cx, right, isNullish);
  const [a, b] = [left.type, right.type].map((type) => t.without(type, t.NULLISH));
  const areAlike =
    [t.STRING, t.BOOLEAN].some((kinds) => t.isOnly(a, kinds) && t.isOnly(b, kinds)) ||
    (isNumeric(a) && isNumeric(b)) ||
    [a, b].every(({ kinds, things }) => kinds === 0 && !things.some(isWide));
  const mayMixNullish =
    isNullish(left.type) && isNullish(right.type) && ((left.type.kinds | right.type.kinds) & t.NULLISH) === t.NULLISH;
  return areAlike && !mayMixNullish
    ? strictlyEqual(cx, left, right)
    : truthOf(cx, helper(cx, "operators.looselyEqual", left, right));
}
