/** Sends each operator to its rule. Operands come as they are, with any fraction. */

import { notSupported } from "../../../../grammar/diagnostics/javascript.js";
import { isBitwise } from "../../../../grammar/operators.js";
import { isNumeric, isWide } from "../../core/constants.js";
import { isShape } from "../../core/shape.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { dispatch } from "../branches.js";
import { helper } from "../calls.js";
import { membership, truthOf, valueOfCondition } from "../conditions.js";
import type { Context } from "../context.js";
import type { Condition, Native, Value } from "../model.js";
import { expectPrototype } from "../records.js";
import { constant, stable, staticOf, whole } from "../values.js";
import { arithmetic, negative, plus } from "./arithmetic.js";
import type { Bitwise } from "./bits.js";
import { bitwise, complement } from "./bits.js";
import { looselyEqual, strictlyEqual } from "./equality.js";
import { asFraction, divide, negatedFraction, random, sumWithFraction } from "./fractions.js";
import { hasMember } from "./keys.js";
import { toNumber, toNumeric } from "./numbers.js";
import { order } from "./order.js";
import { asText, holdsMarkup, joinedFrom, refuseForeign } from "./text.js";

export function typeName({ kinds, things: [thing] }: t.Type): string {
  if (thing?.kind === "native")
    return /^(?:Math|JSON|console|esi|module)$/.test((thing as Native).name) ? "object" : "function";
  if (thing) return thing.kind === "function" || thing.kind === "number" ? thing.kind : "object";
  if (kinds & (t.STRING | t.BOOLEAN)) return kinds & t.STRING ? "string" : "boolean";
  return kinds & (t.INTEGER | t.NAN) ? "number" : kinds & (t.NULL | t.MARKUP) ? "object" : "undefined";
}

/** The library sees markup and request variables for what they are. */
export function typeofOperand(cx: Context, given: Value): Value {
  const value = cx.inLibrary ? given : asText(cx, given);
  refuseForeign(cx, value);
  return value;
}

function instanceOf(cx: Context, value: Value, maker: Value): Condition {
  const native = staticOf(maker.type);
  if (native?.kind !== "native" || !native.construct)
    cx.refuse(notSupported(cx.at, native?.kind === "function" ? "new" : "native-value"));
  const { name } = native;
  if (name.endsWith("Error") && name !== "Error")
    return truthOf(cx, helper(cx, "errors.isKind", value, constant(cx, name)));
  refuseForeign(cx, value);
  if (name === "Object") expectPrototype(cx, value.type);
  return membership(cx, value, ({ things: [thing] }) => {
    if (name === "Object")
      return thing !== undefined && !isWide(thing) && !(thing.kind === "native" && "keys" in thing);
    return (
      name ===
      (isShape(thing) ? thing.brand || (thing.kind === "list" ? "Array" : "") : thing?.kind === "regex" && "RegExp")
    );
  });
}

export function unaryOperation(
  cx: Context,
  operator: Extract<source.Operation, { name: "unary" }>["operator"],
  given: Value,
): Value {
  if (operator === "~") return complement(cx, given);
  if (operator === "-" && given.fraction) return negatedFraction(cx, given.fraction);
  const value = whole(cx, given);
  if (operator === "typeof") return dispatch(cx, typeofOperand(cx, value), ({ type }) => constant(cx, typeName(type)));
  return operator === "-" ? negative(cx, value) : operator === "+" ? toNumber(cx, value) : toNumeric(cx, value);
}

const addMarkup = (cx: Context, left: Value, right: Value): Value =>
  dispatch(cx, left, (a) => dispatch(cx, right, (b) => joinedFrom(cx, [a.type, b.type], plus(cx, a, b))));

/** What can be done with one fraction, short of rounding it. */
function withFraction(cx: Context, operator: source.Arithmetic, left: Value, right: Value): Value | undefined {
  const [{ fraction, form }, other] = left.fraction ? [left, right] : [right, left];
  if (!fraction || other.fraction || !isNumeric(other.type, t.UNDEFINED)) return undefined;
  if (operator === "*" && fraction.randomTimes)
    return random(cx, [...fraction.randomTimes, stable(cx, other)], fraction.problem);
  if (operator !== "+" && operator !== "-") return undefined;
  return form ? arithmetic(cx, operator, left, right) : sumWithFraction(cx, operator, left, right);
}

function calculate(cx: Context, operator: source.Arithmetic, first: Value, second: Value): Value {
  if (operator !== "+" || ![first, second].some(({ type }) => t.isOnly(type, t.STRING)))
    refuseForeign(cx, first, second);
  if (isBitwise(operator)) return bitwise(cx, operator as Bitwise, first, second);
  if (operator === "/") return divide(cx, first, whole(cx, second));
  const isSum = operator === "+" || operator === "-";
  const [a, b] = isSum ? [asFraction(cx, first, second), asFraction(cx, second, first)] : [first, second];
  const inexact = withFraction(cx, operator, a, b);
  if (inexact) return inexact;
  const [left, right] = [whole(cx, first), whole(cx, second)];
  if (operator !== "+") return arithmetic(cx, operator as "-", left, right);
  return holdsMarkup(left.type) || holdsMarkup(right.type) ? addMarkup(cx, left, right) : plus(cx, left, right);
}

export function binaryOperation(
  cx: Context,
  operator: Extract<source.Operation, { name: "binary" }>["operator"],
  left: Value,
  right: Value,
): Value {
  switch (operator) {
    case "===":
    case "==":
      return valueOfCondition(
        cx,
        (operator === "==" ? looselyEqual : strictlyEqual)(cx, whole(cx, left), whole(cx, right)),
      );
    case "<":
    case "<=":
    case ">":
    case ">=":
      return valueOfCondition(cx, order(cx, operator, left, right));
    case "in":
      return hasMember(cx, whole(cx, right), whole(cx, left), false);
    case "instanceof":
      return valueOfCondition(cx, instanceOf(cx, whole(cx, left), whole(cx, right)));
    default:
      return calculate(cx, operator, left, right);
  }
}
