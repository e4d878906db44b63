/** `<` and its kin, where a side may be a fraction. Rounding that side is exact only against an integer. */
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { unwrap } from "../../../grammar/js/ast-queries.js";
import type { Context } from "../core/context.js";
import type { Condition, Value } from "../core/model.js";
import { numberOf, toNumeric } from "../values/arithmetic.js";
import { compare, MIRRORED, type Order, refuseForeign } from "../values/comparisons.js";
import { constant, isWide } from "../values/constants.js";
import { mayHaveFraction, rounded } from "../values/fractions.js";
import { inOrder } from "../values/order.js";
import { isCallOf } from "../values/variables.js";
import { ifItFits } from "./repeat.js";

const SCALES = [10, 100, 1000, 10_000, 100_000, 1_000_000, 100_000_000];

/** The right side of a comparison with an integer. */
export const boundOf = (cx: Context, node: ast.Expression, operator: Order): Value =>
  mayHaveFraction(cx, node)
    ? rounded(cx, node, operator === "<" || operator === ">=" ? "ceil" : "floor")
    : cx.value(node);

function numeric(cx: Context, value: Value): Value {
  refuseForeign(cx, value);
  return toNumeric(cx, value);
}

function expectWhole(cx: Context, value: Value): Value {
  if (value.type.things.some((thing) => isWide(thing) && Math.floor(thing.value) !== thing.value))
    cx.refuse(notSupported(cx.at, "two-fractions"));
  return value;
}

/** `Math.random() < 0.2` draws an integer below 10, and compares that with 2. */
function chance(cx: Context, random: ast.Expression, operator: Order, other: ast.Expression): Condition {
  const bound = numeric(cx, cx.value(other));
  const share = numberOf(bound) ?? 0;
  if (!(share > 0 && share < 1))
    return compare(cx, operator, boundOf(cx, random, MIRRORED[operator]), expectWhole(cx, bound));
  const scale = SCALES.find((each) => Math.round(share * each) / each === share) ?? SCALES[SCALES.length - 1];
  const drawn = cx.helper("integers.random", constant(cx, scale), constant(cx, "floor"));
  return compare(cx, operator.startsWith("<") ? "<" : ">=", drawn, constant(cx, Math.round(share * scale)));
}

/** The value itself if it is a constant or provably whole, or else what `round` gives. */
function exactOr(cx: Context, node: ast.Expression, round: () => Value): Value {
  if (!mayHaveFraction(cx, node)) return cx.value(node);
  const problems = cx.instance.problems.length;
  let value: Value | undefined;
  cx.on(node, () =>
    ifItFits(
      cx,
      () => {
        value = cx.value(node);
      },
      () => cx.instance.problems.length > problems,
      () => {
        value = round();
      },
    ),
  );
  return value as Value;
}

export function order(cx: Context, sides: ast.Expression[], operator: Order): Condition {
  const [first, second] = sides;
  if (isCallOf(cx, unwrap(first), "Math.random")) return chance(cx, first, operator, second);
  if (isCallOf(cx, unwrap(second), "Math.random")) return chance(cx, second, MIRRORED[operator], first);
  let roundedSide: number | undefined;
  const values = inOrder(
    cx,
    sides.map(
      (node, side) => () =>
        exactOr(cx, node, () => {
          if (roundedSide !== undefined) cx.refuse(notSupported(cx.at, "two-fractions"));
          roundedSide = side;
          return boundOf(cx, node, side === 0 ? MIRRORED[operator] : operator);
        }),
    ),
  );
  if (roundedSide !== undefined) values[1 - roundedSide] = expectWhole(cx, numeric(cx, values[1 - roundedSide]));
  return compare(cx, operator, values[0], values[1]);
}
