/** The operators, on values that are known, partly known or not at all. */

import { buildOnly } from "../../../../grammar/diagnostics/javascript.js";
import { readTemplate } from "../../../../grammar/html/slots.js";
import { BUILD_LIMITS } from "../../../../grammar/limits.js";
import { ARITHMETIC, ORDERS } from "../../core/operators.js";
import type * as source from "../../core/source.js";
import { asBoolean, concatAll, conditionOver, leavesIn, nullishOf, truthOf } from "../control/choices.js";
import { leave } from "../control/leaving.js";
import { splitValues } from "../control/split.js";
import { brandName } from "../state/images.js";
import type { Machine } from "../state/machine.js";
import { GivenUp } from "../state/signals.js";
import type { Condition, Value } from "../state/values.js";
import {
  Choice,
  Clock,
  Dynamic,
  Html,
  isMissing,
  isObject,
  isOpaque,
  isPrimitive,
  Joined,
  Kind,
  kindsOf,
} from "../state/values.js";
import { clockAsInteger, operateOnClock } from "./clock.js";
import { hosted, readProperty, textOfValue, toPrimitiveValue, withoutHtml } from "./conversions.js";
import { FEW_COMBINATIONS, hasKeyAnywhere, isSimple } from "./properties.js";

type Binary = Extract<source.Operation, { name: "binary" }>;
type Unary = Extract<source.Operation, { name: "unary" }>;

const LARGEST_BIGINT = 1n << BigInt(BUILD_LIMITS.bigintBits);
const OPERATORS: Readonly<Record<string, (a: number, b: number) => Value>> = { ...ARITHMETIC, ...ORDERS };

function onBigInts(m: Machine, operator: string, a: bigint, b: bigint): Value {
  const [size, count] = [a < 0n ? -a : a, operator === ">>" ? -b : b];
  const bits =
    operator === "**"
      ? size > 1n
        ? size.toString(16).length * 4 * Number(b)
        : 0
      : /^(?:<<|>>)$/.test(operator) && size > 0n
        ? Number(count)
        : 0;
  if (bits > 4 * BUILD_LIMITS.bigintBits) m.budget.exceed("makes too large a number");
  const result = hosted(m, () => OPERATORS[operator](a as never, b as never));
  const largest = [a, b, result].reduce<bigint>(
    (most, each) => (typeof each === "bigint" && (each > most || -each > most) ? (each < 0n ? -each : each) : most),
    0n,
  );
  if (largest > LARGEST_BIGINT) m.budget.exceed("makes too large a number");
  if (largest >> 512n) m.budget.spend(largest.toString(16).length / 4);
  return result;
}

function onPrimitives(m: Machine, { operator, isStep }: Binary, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") {
    const result = OPERATORS[operator](a, b);
    if (typeof result === "number" && (result | 0) !== result) m.counts.wideNumbers++;
    return result;
  }
  if (typeof a === "bigint" && (typeof b === "bigint" || isStep)) return onBigInts(m, operator, a, BigInt(b as bigint));
  if (operator !== "+") for (const each of [a, b]) if (typeof each === "string") m.budget.inspect(each);
  const result = hosted(m, () => OPERATORS[operator](a as number, b as number));
  if (typeof result === "string") m.budget.expectLength(result.length);
  return result;
}

/** Whether it can be joined to markup and leave that markup: it is no visitor's text, and leaves no tag open. */
export function isTrusted(m: Machine, value: Value): boolean {
  if (value instanceof Html) return true;
  if (value instanceof Choice) return leavesIn(m, value).every((leaf) => isTrusted(m, leaf));
  return value instanceof Dynamic
    ? value.kinds === Kind.boolean
    : !/[<]/.test(String(value)) || readTemplate([String(value)]).isClosed;
}

export const mayBeHtml = (value: Value): boolean => value instanceof Html || (value instanceof Choice && value.hasHtml);

/** Joins primitives and markup as a template does. `atEdge` does it where the edge's types must decide what that gives. */
export function joinParts(m: Machine, given: Value[], atEdge: () => Value): Value {
  const parts = given.map((part) => clockAsInteger(m, part));
  const isForeign = (part: Value): boolean =>
    part instanceof Dynamic &&
    !isPrimitive(part) &&
    leavesIn(m, part).some((leaf) => !isPrimitive(leaf) && !(leaf instanceof Html));
  const text = (): Value =>
    concatAll(
      m,
      parts.map((part) =>
        part instanceof Dynamic && isOpaque(part) && isPrimitive(part) ? part : textOfValue(m, part),
      ),
    );
  if (parts.some(isForeign)) return atEdge();
  if (!parts.some(mayBeHtml)) return text();
  const isPlain = (part: Value): boolean => isOpaque(part) && kindsOf(part) === Kind.text;
  if (parts.some(isPlain)) return text();
  if (parts.some((part) => part instanceof Html) && parts.every((part) => isTrusted(m, part)))
    return new Html(m.at, text());
  if (parts.some((part) => !(part instanceof Dynamic) && !isTrusted(m, part))) return text();
  return (splitValues(
    m,
    parts.filter((part) => !(part instanceof Html)),
    () =>
      joinParts(
        m,
        parts.map((part) => m.current(part)),
        atEdge,
      ),
    16,
  ) ?? [parts.some((part) => part instanceof Joined) ? text() : atEdge()])[0];
}

/** Whether the edge's own code for an object could be taken for it. */
const hasCopies = (m: Machine, object: object): boolean =>
  typeof object === "function" || brandName(object) === "RegExp" || m.heap.of(object).rare?.path !== undefined;

/** The condition that a value is some known primitive. */
export function equalsConstant(m: Machine, value: Value, constant: Value): Condition {
  return conditionOver(m, value, (given) => {
    const leaf = clockAsInteger(m, withoutHtml(m, given));
    if (!Object.is(leaf, given)) return equalsConstant(m, leaf, constant);
    if (!(leaf instanceof Dynamic)) return leaf === constant;
    const isPossible =
      !Number.isNaN(constant) &&
      (leaf.kinds & (kindsOf(constant) | Kind.other)) !== 0 &&
      !/^(?:symbol|bigint)$/.test(typeof constant);
    return isPossible && m.known.atom(m.at, "equal", leaf, constant);
  });
}

export function strictEquality(m: Machine, first: Value, second: Value): Value {
  const [a, b] = [first, second].map((value) => clockAsInteger(m, withoutHtml(m, m.current(value))));
  if (!(a instanceof Dynamic || b instanceof Dynamic)) {
    if (typeof a === "string" && typeof b === "string" && a.length === b.length) m.budget.spend(a.length / 256);
    return a === b;
  }
  const [subject, other] = a instanceof Dynamic ? [a, b] : [b as Dynamic, a];
  const isLazy = !(other instanceof Dynamic) && !isObject(other) && !(subject instanceof Joined && !isOpaque(subject));
  if (isLazy) return asBoolean(m, equalsConstant(m, subject, other));
  const isWorthIt = ![a, b].some(isOpaque) || [a, b].some((each) => each instanceof Choice && each.hasObjects);
  const each = isWorthIt
    ? splitValues(
        m,
        [a, b],
        ([x, y]) => strictEquality(m, x, y),
        [a, b].every((one) => isSimple(m, one)) ? 4 * FEW_COMBINATIONS : undefined,
      )
    : undefined;
  if (each) return each[0];
  if (isObject(other) && !(subject instanceof Choice) && (isPrimitive(subject) || !hasCopies(m, other))) return false;
  return leave(m, { name: "binary", operator: "===" }, [a, b], { kinds: Kind.boolean, key: "===" });
}

function looseEquality(m: Machine, operation: Binary, a: Value, b: Value): Value {
  const [subject, other] = isMissing(a) ? [b, a] : [a, b];
  if (isMissing(other) && (!isOpaque(subject) || isPrimitive(subject))) return asBoolean(m, nullishOf(m, subject));
  if (isObject(a) && isObject(b)) return a === b;
  if (a instanceof Dynamic || b instanceof Dynamic) {
    if (kindsOf(a) === kindsOf(b) && [Kind.text, Kind.number, Kind.boolean].includes(kindsOf(a) as 1))
      return strictEquality(m, a, b);
    return overOperands(m, operation, a, b, Kind.boolean);
  }
  if (isObject(a) || isObject(b))
    return binaryValue(m, operation, toPrimitiveValue(m, a, "default"), toPrimitiveValue(m, b, "default"));
  // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
  return a == b;
}

function instanceOf(m: Machine, operation: Binary, value: Value, maker: Value): Value {
  if (maker instanceof Dynamic) return overOperands(m, operation, value, maker, Kind.boolean);
  if (!isObject(maker)) return m.fail("TypeError", "Right-hand side of 'instanceof' is not an object");
  const test = readProperty(m, maker, Symbol.hasInstance);
  if (!isMissing(test)) return asBoolean(m, truthOf(m, m.call(test, maker, [value])));
  return typeof maker === "function"
    ? inheritsFrom(m, value, maker)
    : m.fail("TypeError", "Right-hand side of 'instanceof' is not callable");
}

/** `instanceof`, as a function has it unless it says otherwise. */
export function inheritsFrom(m: Machine, given: Value, maker: Value): Value {
  const [value, entry] = [m.current(given), m.heap.entryOf(maker)];
  if (typeof maker !== "function") return false;
  if (entry?.rare?.bound)
    return binaryValue(m, { name: "binary", operator: "instanceof" }, value, entry.rare.bound.callee);
  if (value instanceof Dynamic && !isPrimitive(value)) {
    const each = value instanceof Choice && splitValues(m, [value], ([one]) => inheritsFrom(m, one, maker));
    // No instance of the program's own classes is ever at the edge.
    if (each || entry?.closure) return each ? each[0] : false;
    return leave(m, { name: "binary", operator: "instanceof" }, [value, maker], { kinds: Kind.boolean });
  }
  if (!isObject(value)) return false;
  const prototype = readProperty(m, maker, "prototype");
  if (prototype instanceof Dynamic) throw new GivenUp(buildOnly(m.at, "A prototype"));
  if (!isObject(prototype))
    m.fail("TypeError", `Function has non-object prototype '${String(prototype)}' in instanceof check`);
  return Object.prototype.isPrototypeOf.call(prototype, value);
}

/** For each of the few values that the operands may be, or else at the edge. */
function overOperands(m: Machine, operation: Binary, a: Value, b: Value, kinds: number): Value {
  const areSimple = [a, b].every((each) => isSimple(m, each)) && !/^(?:\/|\*\*)$/.test(operation.operator);
  const isFutile = [a, b].some(isOpaque) && [a, b].every((each) => isOpaque(each) || isSimple(m, each));
  const each = isFutile
    ? undefined
    : splitValues(m, [a, b], ([x, y]) => binaryValue(m, operation, x, y), areSimple ? FEW_COMBINATIONS : undefined);
  if (each) return each[0];
  const isMemorable = kinds === Kind.boolean ? operation.operator : undefined;
  return leave(m, operation, [a, b], {
    kinds,
    key: isMemorable,
    mayThrow: operation.operator === "instanceof",
    transfer: operation.operator === "==" ? "move" : "copy",
  });
}

function onDynamic(m: Machine, operation: Binary, left: Value, right: Value): Value {
  const { operator } = operation;
  const isText = (value: Value): boolean => kindsOf(value) === Kind.text || value instanceof Html;
  const sumKinds =
    isPrimitive(left) && isPrimitive(right) ? ((kindsOf(left) | kindsOf(right)) & Kind.text) | Kind.number : Kind.any;
  if (operator === "+" && (isText(left) || isText(right)))
    return joinParts(m, [left, right], () => leave(m, operation, [left, right]));
  const [x, y] = operator === "+" ? [left, right] : [withoutHtml(m, left), withoutHtml(m, right)];
  const timed = x instanceof Clock || y instanceof Clock ? operateOnClock(m, operator, x, y) : undefined;
  if (timed !== undefined) return timed;
  const [a, b] = [x, y].some((each) => each instanceof Choice && !isOpaque(each))
    ? [x, y]
    : [clockAsInteger(m, x), clockAsInteger(m, y)];
  if (!(a instanceof Dynamic || b instanceof Dynamic)) return onPrimitives(m, operation, a, b);
  return overOperands(
    m,
    operation,
    a,
    b,
    operator in ORDERS ? Kind.boolean : operator === "+" ? sumKinds : Kind.number,
  );
}

export function binaryValue(m: Machine, operation: Binary, first: Value, second: Value): Value {
  const { operator } = operation;
  if (operator === "===") return strictEquality(m, first, second);
  if (operator === "==") return looseEquality(m, operation, m.current(first), m.current(second));
  if (operator === "in") return hasKeyAnywhere(m, second, first, false);
  if (operator === "instanceof") return instanceOf(m, operation, first, m.current(second));
  if (typeof first === "number" && typeof second === "number") return onPrimitives(m, operation, first, second);
  const hint = operator === "+" ? "default" : "number";
  const a = toPrimitiveValue(m, first, hint);
  if (typeof a === "symbol" && operator !== "+" && !(operator in ORDERS))
    m.fail("TypeError", "Cannot convert a Symbol value to a number");
  const b = toPrimitiveValue(m, second, hint);
  return a instanceof Dynamic || b instanceof Dynamic
    ? onDynamic(m, operation, a, b)
    : onPrimitives(m, operation, a, b);
}

const TYPE_NAMES: Readonly<Record<number, string>> = {
  [Kind.text]: "string",
  [Kind.number]: "number",
  [Kind.boolean]: "boolean",
};

/** Undefined where only the edge can tell. */
export function typeOfValue(m: Machine, value: Value): Value {
  if (value instanceof Html) return "string";
  if (!(value instanceof Dynamic)) return typeof value;
  if (TYPE_NAMES[value.kinds] || !(value instanceof Choice) || isOpaque(value)) return TYPE_NAMES[value.kinds];
  return splitValues(m, [value], ([one]) => unaryValue(m, { name: "unary", operator: "typeof" }, one))?.[0];
}

export function unaryValue(m: Machine, operation: Unary, given: Value): Value {
  const { operator } = operation;
  if (operator === "typeof")
    return typeOfValue(m, m.current(given)) ?? leave(m, operation, [given], { kinds: Kind.text, key: operator });
  const value = withoutHtml(m, toPrimitiveValue(m, given, "number"));
  if (!(value instanceof Dynamic)) {
    const number = value as number;
    return hosted(m, () =>
      operator === "-"
        ? -number
        : operator === "~"
          ? ~number
          : operator === "toNumeric" && typeof value === "bigint"
            ? value
            : +number,
    );
  }
  if (
    value.kinds === Kind.number &&
    (operator === "+" || operator === "toNumeric") &&
    (!isOpaque(value) || value instanceof Clock)
  )
    return value;
  const each = splitValues(m, [value], ([one]) => unaryValue(m, operation, one));
  return each ? each[0] : leave(m, operation, [clockAsInteger(m, value)], { kinds: Kind.number });
}
