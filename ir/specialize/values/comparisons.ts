/** Equality and order, in forms on which all engines agree, with what each outcome tells of the operands. */
import { notSupported, typeConflict } from "../../../grammar/diagnostics/javascript.js";
import { COMPARATORS } from "../../../grammar/operators.js";
import { binary, chain, text, unary } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { knowing, membership, plainCondition, truthOf } from "../control/branches.js";
import type { Context } from "../core/context.js";
import { after } from "../core/flow.js";
import type { Changes, Condition, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { BOXED, IDENTIFIED } from "../types/shape.js";
import { bothNumeric, isNumeric, numberOf } from "./arithmetic.js";
import { constant, constantOf, isShape, staticOf, textOf } from "./constants.js";
import { encodingOf, is, itemOf, plain, plainAs, repeatable } from "./encoding.js";
import { capturedBy } from "./lifetimes.js";
import { IDENTITY } from "./lists.js";
import { identityOf } from "./records.js";
import { asText } from "./request.js";
import { all, any, equals, not, type Test } from "./tests.js";

export type Order = "<" | "<=" | ">" | ">=";

export const MIRRORED: Readonly<Record<Order, Order>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const DENIED: Readonly<Record<Order, Order>> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** Text that no engine takes for a number, or for no value. */
const isWord = (value: Value): boolean =>
  /[^\d\s.+-]/.test(textOf(value) ?? "") && !/^[-+.\s]*\d/.test(textOf(value) ?? "");

/** With a letter in front, two strings compare as text on every engine. */
function marked(cx: Context, code: ir.Expression): ir.Expression {
  return code.type === "Text"
    ? text(code, `k${code.value}`)
    : chain(cx.at, "+", [text(cx.at, "k"), ...(cx.joined.get(code) ?? [code])]);
}

const only =
  (member: t.Type) =>
  (each: t.Type): boolean =>
    t.familyOf(each) === t.familyOf(member);

export function refuseForeign(cx: Context, ...values: Value[]): void {
  if (values.some(({ type }) => type.kinds & t.FOREIGN))
    cx.refuse(
      typeConflict(
        cx.at,
        "Nothing is known of this value's type, since it comes from outside the javascript dialect",
        "Convert it with `String(…)` or `Number(…)`, or give it a type with `as` in a `.ts` file.",
      ),
    );
}

function sameObject(cx: Context, a: Value, b: Value): Test {
  const shape = cx.shapeOf(a.type);
  if (shape !== cx.shapeOf(b.type)) return false;
  if (a.variable && a.variable === b.variable) return true;
  if (shape.kind === "record") return equals(identityOf(cx, a), identityOf(cx, b));
  shape.raise(IDENTIFIED | BOXED);
  return equals(itemOf(cx, plain(cx, a), IDENTITY), itemOf(cx, plain(cx, b), IDENTITY));
}

/** For two values of one member. */
function sameMember(cx: Context, a: Value, b: Value): Test {
  const [x, y] = [constantOf(a.type), constantOf(b.type)];
  if (x && y) return x[0] === y[0];
  const { kinds, things, low, high } = a.type;
  if (isShape(things[0])) return sameObject(cx, a, b);
  const thing = staticOf(a.type);
  if (
    thing?.kind === "regex" ||
    (thing?.kind === "function" &&
      (thing.routine.name?.owner.parent || !thing.routine.name || capturedBy(a.type).length > 0))
  )
    return a.variable && a.variable === b.variable ? true : cx.refuse(notSupported(cx.at, "function-identity"));
  if (thing || kinds === t.HOLE) return true;
  if (x) return sameMember(cx, b, a);
  if (kinds & t.INTEGER) return low <= b.type.high && b.type.low <= high && equals(plain(cx, a), plain(cx, b));
  if (!(kinds & b.type.kinds)) return false;
  const [left, right] = [plain(cx, a), plain(cx, b)];
  if (y && (kinds & t.BOOLEAN || y[0] === "")) return y[0] ? left : not(left);
  if (kinds & t.BOOLEAN) return equals(unary(left, "!", left), unary(right, "!", right));
  return isWord(b) ? equals(left, right) : equals(marked(cx, left), marked(cx, right));
}

/** Whether no other member of `value` could be taken for `other`, so that its kind needs no test. */
function needsNoGuard(value: Value, other: Value): boolean {
  const encoding = encodingOf(value.stored);
  if (value.stored.things.some(isShape) || encoding === "tagged") return false;
  // A member with one value is compared as that literal, which says nothing of what is held.
  if (constantOf(t.part(value.type, other.type.kinds & t.STRING ? t.STRING : t.INTEGER))) return false;
  if (t.isOnly(other.type, t.INTEGER)) return !(value.stored.kinds & (t.STRING | t.BOOLEAN)) || encoding === "named";
  return isWord(other) && (value.stored.kinds & t.STRING) !== 0;
}

/** What is left of `type` if a value of it is not equal to one of `other`. */
function excluding(type: t.Type, other: t.Type): t.Type {
  const known = constantOf(other);
  if (!known || other.kinds === t.NAN || other.kinds === t.FILLED) return type;
  if (other.things.length > 0) return t.part(type, -1, (thing) => thing !== other.things[0]);
  if (other.kinds !== t.INTEGER) return t.without(type, other.kinds);
  return t.withRange(type, type.low + Number(type.low === other.low), type.high - Number(type.high === other.low));
}

function common(type: t.Type, other: t.Type): t.Type {
  const shared = t.part(type, other.kinds & ~t.NAN, (thing) =>
    other.things.some(({ family }) => family === thing.family),
  );
  return t.withRange(shared, other.low, other.high);
}

export function strictlyEqual(cx: Context, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  const [ours, theirs] = [t.membersOf(left.type), t.membersOf(right.type)];
  const pairs = ours
    .flatMap((member) => theirs.filter(only(member)).map((other) => [member, other]))
    .filter(([{ kinds }]) => kinds !== t.NAN);
  if (pairs.length > 2 && !cx.inLibrary) return truthOf(cx, cx.helper("operators.same", left, right));
  const [a, b] = [
    [left, right],
    [right, left],
  ].map(([value, other]) =>
    ours.length + theirs.length === 2 ||
    pairs.length === 0 ||
    (needsNoGuard(value, other) && t.membersOf(other.type).length === 1)
      ? value
      : repeatable(cx, value),
  );
  const test = any(
    ...pairs.map(([member, other]) => {
      const as = (value: Value, type: t.Type): Value => ({ ...value, type, isLoose: false });
      const same = sameMember(cx, as(a, member), as(b, other));
      if (same === false) return false;
      const guard = (value: Value, against: Value): Test =>
        (same !== true && needsNoGuard(value, against)) || is(cx, value, only(member));
      return all(guard(a, b), guard(b, a), same);
    }),
  );
  const both = (narrow: (type: t.Type, other: t.Type) => t.Type): Changes =>
    after(knowing(cx, left, narrow(left.type, right.type)), knowing(cx, right, narrow(right.type, left.type)));
  return { test, yes: both(common), no: both(excluding) };
}

export function looselyEqual(cx: Context, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  const isNullish = ({ kinds }: t.Type): boolean => (kinds & t.NULLISH) !== 0;
  if (t.isOnly(right.type, t.NULLISH)) return membership(cx, left, isNullish);
  if (t.isOnly(left.type, t.NULLISH)) return membership(cx, right, isNullish);
  const [a, b] = [left.type, right.type].map((type) => t.without(type, t.NULLISH));
  const areAlike =
    [t.STRING, t.BOOLEAN].some((kinds) => t.isOnly(a, kinds) && t.isOnly(b, kinds)) ||
    (isNumeric(a) && isNumeric(b)) ||
    [a, b].every(({ kinds, things }) => kinds === 0 && things.every(({ kind }) => kind !== "number"));
  const mayMixNullish =
    isNullish(left.type) && isNullish(right.type) && ((left.type.kinds | right.type.kinds) & t.NULLISH) === t.NULLISH;
  return areAlike && !mayMixNullish
    ? strictlyEqual(cx, left, right)
    : truthOf(cx, cx.helper("operators.looselyEqual", left, right));
}

function compareNumbers(cx: Context, operator: Order, a: Value, x: t.Type, b: Value, y: t.Type): Test {
  const holds = COMPARATORS[operator] as (left: number, right: number) => boolean;
  const bounds = (type: t.Type): number[] =>
    type.kinds & t.INTEGER ? [type.low, type.high] : [numberOf({ ...a, type }) as number];
  const outcomes = bounds(x).flatMap((left) => bounds(y).map((right) => holds(left, right)));
  if (outcomes.every((outcome) => outcome === outcomes[0])) return outcomes[0];
  // An integer is below a fraction if it is below the next integer.
  const code = (value: Value, type: t.Type, order: Order): ir.Expression =>
    type.kinds & t.INTEGER
      ? plainAs(cx, value, type)
      : constant(cx, Math[order === "<" || order === ">=" ? "ceil" : "floor"](bounds(type)[0])).code;
  return binary(code(a, x, MIRRORED[operator]), operator, code(b, y, operator));
}

/** What `value` can be if it stands in this order to a number of `other`. */
function ordered(cx: Context, value: Value, operator: Order, other: Value, isFalse: boolean): Changes {
  // A comparison with NaN is false either way.
  if (!isNumeric(value.type, t.UNDEFINED) || !t.isOnly(other.type, t.INTEGER | (isFalse ? 0 : t.NAN | t.UNDEFINED)))
    return new Map();
  const type = isFalse ? value.type : t.without(value.type, t.NAN | t.UNDEFINED);
  const strict = Number(operator.length === 1);
  if (operator.startsWith(">"))
    return knowing(cx, value, t.withRange(type, other.type.low + strict, Number.POSITIVE_INFINITY));
  const measure = other.lengthOf && other.lengthOf.by + strict > 0 ? other.lengthOf.variable : undefined;
  return knowing(
    cx,
    value,
    t.withRange(type, Number.NEGATIVE_INFINITY, other.type.high - strict),
    measure && t.isOnly(type, t.INTEGER) ? { below: measure } : {},
  );
}

const mayBeText = ({ type }: Value): boolean =>
  (type.kinds & t.STRING) !== 0 || type.things.some(({ kind }) => kind !== "number");

export function compare(cx: Context, operator: Order, first: Value, second: Value): Condition {
  const [left, right] = [asText(cx, first), asText(cx, second)];
  refuseForeign(cx, left, right);
  const [x, y] = [constantOf(left.type), constantOf(right.type)];
  if (x && y) return plainCondition((COMPARATORS[operator] as (a: unknown, b: unknown) => boolean)(x[0], y[0]));
  if (mayBeText(left) && mayBeText(right)) {
    if (![left, right].every(({ type }) => t.isOnly(type, t.STRING | t.UNDEFINED)))
      return plainCondition(compare(cx, operator, cx.helper("operators.order", left, right), constant(cx, 0)).test);
    const [a, b] = [left, right].map((value) =>
      cx.options.isWatched || value.type.kinds & t.UNDEFINED ? repeatable(cx, value) : value,
    );
    const [p, q] = [a, b].map((value) => plainAs(cx, value, t.part(value.type, t.STRING)));
    // UTF-8 and UTF-16 order these differently.
    if (!x && !y) cx.watch("astral", () => [p, q]);
    const isText = (value: Value): Test => is(cx, value, ({ kinds }) => (kinds & t.STRING) !== 0);
    return plainCondition(all(isText(a), isText(b), binary(marked(cx, p), operator, marked(cx, q))));
  }
  const [a, b] = bothNumeric(cx, left, right).map((value, _, pair) =>
    pair.some(({ type }) => t.membersOf(type).length > 1) ? repeatable(cx, value) : value,
  );
  const numbers = ({ type }: Value): t.Type[] => t.membersOf(t.without(type, t.NAN | t.UNDEFINED));
  const test = any(
    ...numbers(a).flatMap((p) =>
      numbers(b).map((q) => {
        const holds = compareNumbers(cx, operator, a, p, b, q);
        return holds && all(is(cx, a, only(p)), is(cx, b, only(q)), holds);
      }),
    ),
  );
  const given = (order: Order, isFalse: boolean): Changes =>
    after(ordered(cx, left, order, right, isFalse), ordered(cx, right, MIRRORED[order], left, isFalse));
  return { test, yes: given(operator, false), no: given(DENIED[operator], true) };
}
