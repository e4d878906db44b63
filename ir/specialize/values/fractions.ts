/** Divisions, square roots and random numbers. ESI has no fractions, so each must be whole or be rounded at once. */
import { notSupported, notWhole } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { integerValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { builtin } from "../../tree/build.js";
import { dispatch } from "../control/branches.js";
import type { Context } from "../core/context.js";
import { CHANGES, type Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import {
  arithmetic,
  asInteger,
  bothNumeric,
  bounded,
  folded,
  isNumeric,
  numberOf,
  operation,
  plus,
  SMALLER_UNITS,
  toInteger,
  toNumeric,
} from "./arithmetic.js";
import { constant, integerOf, isWide, typed } from "./constants.js";
import { narrowed, plain, repeatable } from "./encoding.js";
import { inOrder, valuesOf } from "./order.js";
import { isCallOf, variableOf } from "./variables.js";

export type Rounding = "floor" | "ceil" | "round" | "trunc";

/** Below this, adding an integer to a quotient cannot round it across a whole number in JavaScript. */
const LARGEST_ADDED_DIVISOR = 2 ** 20;

/** Twice the scale of this many still fits in an integer. */
const MOST_DECIMALS = 9;

/** The last operator of a run, with what stands on each side of it. */
export function sidesOf(node: ast.Binary): [ast.Expression, ast.Expression] {
  const { operands } = node;
  const before = operands.slice(0, -1);
  return [
    before.length === 1 ? before[0] : { ...node, end: before[before.length - 1].end, operands: before },
    operands[before.length],
  ];
}

const factorsOf = (source: ast.Expression): ast.Expression[] => {
  const node = unwrap(source);
  return node.type === "Binary" && node.operator === "*" ? node.operands.flatMap(factorsOf) : [node];
};

/** Whether it is written as something that rounding can make exact. */
export function mayHaveFraction(cx: Context, source: ast.Expression): boolean {
  const node = unwrap(source);
  if (node.type === "Unary") return node.operator === "-" && mayHaveFraction(cx, node.operand);
  if (node.type !== "Binary") return isCallOf(cx, node, "Math.sqrt") || isCallOf(cx, node, "Math.random");
  if (node.operator === "*") return factorsOf(node).some((factor) => isCallOf(cx, factor, "Math.random"));
  if (node.operator !== "+" && node.operator !== "-") return node.operator === "/";
  return node.operands.filter((operand) => mayHaveFraction(cx, operand)).length === 1;
}

const textOfNode = (cx: Context, node: ast.Expression): string => cx.options.sources.text(node).replace(/[\s()]/g, "");

/** A number that is sure to divide the value of an expression. */
function knownFactor(cx: Context, source: ast.Expression): number {
  const node = unwrap(source);
  const literal = integerValue(node);
  if (literal !== undefined) return Math.abs(literal);
  const multipleOf = cx.factOf(variableOf(cx, node))?.multipleOf;
  if (typeof multipleOf === "number") return multipleOf;
  if (node.type !== "Binary") return 1;
  const factors = node.operands.map((operand) => knownFactor(cx, operand));
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  if (node.operator === "-") return factors.reduce(divisor);
  if (node.operator !== "*") return 1;
  // Of two neighbouring integers, one is even.
  const names = node.operands.map((operand) =>
    unwrap(operand).type === "Identifier" || unwrap(operand).type === "Binary" ? textOfNode(cx, operand) : "",
  );
  const hasNeighbours = names.some(
    (name) => /^[\w$]+$/.test(name) && (names.includes(`${name}+1`) || names.includes(`${name}-1`)),
  );
  const product = factors.reduce((all, factor) => all * factor);
  return hasNeighbours && product % 2 === 1 ? product * 2 : product;
}

function isWhole(cx: Context, dividend: ast.Expression, divisor: ast.Expression, by: Value): boolean {
  const known = integerOf(by);
  if (known && knownFactor(cx, dividend) % known === 0) return true;
  const holder = variableOf(cx, unwrap(divisor));
  if (
    holder &&
    factorsOf(dividend).some(
      (factor) => variableOf(cx, factor) === holder || cx.factOf(variableOf(cx, factor))?.multipleOf === holder,
    )
  )
    return true;
  const [whole, part] = [textOfNode(cx, dividend), textOfNode(cx, divisor)];
  const name = /^[\w$]+/.exec(whole)?.[0];
  return (
    /^[\w$]+$/.test(part) &&
    whole === `${name}-${name}%${part}` &&
    unwrap(dividend).type === "Binary" &&
    (unwrap(dividend) as ast.Binary).operator === "-"
  );
}

function divisorOf(cx: Context, value: Value): Value {
  const divisor = asInteger(cx, value);
  if (divisor.type.low > 0 || divisor.type.high < 0) return divisor;
  const checked = cx.options.isWatched ? repeatable(cx, divisor) : divisor;
  cx.watch("number", () => [plain(cx, checked)]);
  return checked;
}

function quotient(cx: Context, a: Value, b: Value): Value {
  const isPlain = b.type.low >= 0 && a.type.low >= 0;
  const most = Math.max(-a.type.low, a.type.high);
  const least = Math.max(b.type.low, 1);
  const code = operation(cx, a, "/", b);
  if (isPlain)
    return typed(t.ofRange(Math.floor(a.type.low / Math.max(b.type.high, 1)), Math.floor(a.type.high / least)), code);
  return b.type.low >= 0
    ? typed(t.ofRange(Math.floor(-most / least), Math.floor(most / least)), code)
    : bounded(cx, -most, most, code);
}

/** `left / right`, where nothing rounds it. */
export function divide(cx: Context, sides: [ast.Expression, ast.Expression], left: Value, right: Value): Value {
  const [x, y] = bothNumeric(cx, left, right);
  const known = folded(cx, "/", x, y);
  if (known) return known;
  if (cx.inLibrary || isWhole(cx, ...sides, y)) return quotient(cx, asInteger(cx, x), divisorOf(cx, y));
  const hint =
    "Divide last, straight inside `Math.floor`, `ceil`, `round` or `trunc`: `Math.round(part * 100 / whole)`. To show decimals, write `(cents / 100).toFixed(2)` or `(Math.round(sum * 10 / count) / 10).toFixed(1)`.";
  cx.report(notWhole(cx.at, "This division may give a fraction", hint));
  return quotient(cx, asInteger(cx, x), asInteger(cx, y));
}

/** `(cents / 100).toFixed(2)`, which only moves the point. Undefined for any other call. */
export function withDecimalPoint(cx: Context, { callee, args, optional }: ast.Call): Value | undefined {
  if (callee.type !== "Member" || callee.property !== "toFixed" || optional || args.length !== 1) return undefined;
  const [division, digits] = [unwrap(callee.object), integerValue(args[0]) ?? 0];
  if (division.type !== "Binary" || division.operator !== "/" || digits < 1 || digits > MOST_DECIMALS) return undefined;
  const [dividend, divisor] = sidesOf(division);
  const scale = 10 ** digits;
  if (integerValue(unwrap(divisor)) !== scale) return undefined;
  const value = toNumeric(cx, cx.value(dividend));
  const known = numberOf(value);
  if (known !== undefined) return constant(cx, (known / scale).toFixed(digits));
  return cx.helper("integers.decimalText", asInteger(cx, value), constant(cx, scale));
}

export function round(cx: Context, value: Value, mode: Rounding): Value {
  const number = toNumeric(cx, value);
  const exact = number.type.kinds & t.UNDEFINED ? cx.helper("conversions.toNumber", number) : number;
  if (!exact.type.things.some(isWide)) return exact;
  return dispatch(cx, exact, (member) =>
    member.type.kinds & t.INTEGER ? member : constant(cx, Math[mode](numberOf(member) as number)),
  );
}

function roundedQuotient(cx: Context, node: ast.Binary, mode: Rounding, isAdded: boolean): Value {
  const sides = sidesOf(node);
  if (isCallOf(cx, sides[0], "Date.now")) {
    const unit = integerOf(cx.value(sides[1])) ?? 1;
    if (unit % 1000 !== 0 || unit <= 0 || (mode !== "floor" && mode !== "trunc"))
      cx.refuse(notSupported(cx.at, "date"));
    cx.noteEffects(CHANGES);
    const seconds = typed(t.ofRange(0, 2 ** 31), cx.store(builtin(cx.at, "time")));
    return unit === 1000 ? seconds : quotient(cx, seconds, constant(cx, unit / 1000));
  }
  const [x, y] = bothNumeric(cx, ...(valuesOf(cx, sides) as [Value, Value]));
  const known = folded(cx, "/", x, y);
  if (known) return round(cx, known, mode);
  const [a, b] = [asInteger(cx, x), divisorOf(cx, y)];
  if (isAdded && Math.max(-b.type.low, b.type.high) > LARGEST_ADDED_DIVISOR)
    cx.refuse(notWhole(cx.at, "This adds to a fraction", "Round the division first, and then add."));
  const isPlain = a.type.low >= 0 && b.type.low >= 0;
  if (isPlain && (mode === "floor" || mode === "trunc")) return quotient(cx, a, b);
  const result = cx.helper(`integers.${mode}Quotient`, a, b);
  return isPlain ? narrowed(cx, result, t.withRange(result.type, 0, a.type.high)) : result;
}

function random(cx: Context, node: ast.Expression, mode: Rounding): Value {
  const factors = factorsOf(node);
  const others = factors.filter((factor) => !isCallOf(cx, factor, "Math.random"));
  if (mode === "round" || others.length !== factors.length - 1) return cx.value(node);
  const size = toInteger(
    cx,
    valuesOf(cx, others).reduce((product, factor) => arithmetic(cx, "*", product, factor), constant(cx, 1)),
  );
  const drawn = cx.helper("integers.random", size, constant(cx, mode));
  return size.type.low > 0
    ? narrowed(cx, drawn, t.withRange(drawn.type, 0, size.type.high - Number(mode !== "ceil")))
    : drawn;
}

const OPPOSITES = { floor: "ceil", ceil: "floor", trunc: "trunc", round: undefined } as const;

/** The value of an expression, rounded. `isAdded` says that an integer is added to it first. */
export function rounded(cx: Context, source: ast.Expression, mode: Rounding, isAdded = false): Value {
  const node = unwrap(source);
  const opposite = OPPOSITES[mode];
  if (!mayHaveFraction(cx, node)) return round(cx, cx.value(node), mode);
  return cx.on(node, () => {
    if (node.type === "Unary" && opposite)
      return arithmetic(cx, "-", constant(cx, 0), rounded(cx, node.operand, opposite, isAdded));
    if (node.type === "Call" && isCallOf(cx, node, "Math.sqrt")) {
      const [square = constant(cx, undefined)] = valuesOf(cx, node.args).map((value) => toNumeric(cx, value));
      const known = numberOf(square);
      return known === undefined
        ? cx.helper("integers.squareRoot", asInteger(cx, square), constant(cx, mode))
        : constant(cx, Math[mode](Math.sqrt(known)));
    }
    if (node.type === "Call" || (node.type === "Binary" && node.operator === "*")) return random(cx, node, mode);
    if (node.type === "Binary" && node.operator === "/") return roundedQuotient(cx, node, mode, isAdded);
    return node.type === "Binary" ? roundedSum(cx, node, mode) : round(cx, cx.value(node), mode);
  });
}

/** Rounding up, down or to the nearest gives the same before and after an integer is added. */
function roundedSum(cx: Context, node: ast.Binary, mode: Rounding): Value {
  const sides = sidesOf(node);
  const inexact = mayHaveFraction(cx, sides[0]) ? 0 : 1;
  const inner = node.operator === "-" && inexact === 1 ? OPPOSITES[mode] : mode;
  if (!inner) return round(cx, cx.value(node), mode);
  const [a, b] = inOrder(
    cx,
    sides.map(
      (side, at) => () =>
        at === inexact ? rounded(cx, side, inner === "trunc" ? "floor" : inner, true) : cx.value(side),
    ),
  );
  const other = inexact === 0 ? b : a;
  const isCertain = mode !== "trunc" || (node.operator === "+" && a.type.low >= 0 && b.type.low >= 0);
  if (!isCertain || !isNumeric(other.type, t.UNDEFINED) || other.type.things.length > 0)
    cx.refuse(notWhole(cx.at, "This adds to a fraction", SMALLER_UNITS));
  return node.operator === "+" ? plus(cx, a, b) : arithmetic(cx, "-", a, b);
}
