/**
 * How a value of each type is held at the edge, which cannot tell types apart. No encoding is ever unset.
 *
 * | Encoding | For | Holds |
 * |---|---|---|
 * | none | One value, such as `null` or a function | Nothing that is read |
 * | plain | One kind | The ESI value |
 * | named | Integers, booleans and single values | An integer, or the name of the value |
 * | blank | An object or a string that is not empty, and one single value | `''` for that value |
 * | zero | A list or a string, and one single value | 0 for that value |
 * | tagged | Any other union | `[kind, value]` |
 */
import { assign, binary, builtin, choose, integer, list, text, variable, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import type { Context } from "../core/context.js";
import type { Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { PREFIXED } from "../types/shape.js";
import { constant, constantOf, isShape, mayBeList, typed } from "./constants.js";
import { all, any, asTruth, equals, not, type Test, testCode } from "./tests.js";

export type Encoding = "none" | "plain" | "named" | "blank" | "zero" | "tagged";

/** A longer string is read from its variable, and not written out again. */
const LONGEST_REPEATED = 12;

const count = (kinds: number, ...groups: number[]): number => groups.filter((group) => kinds & group).length;

export function encodingOf({ kinds, things }: t.Type): Encoding {
  if (things.length === 0 && (kinds === t.INTEGER || (kinds > 0 && (kinds & ~t.STRING) === 0))) return "plain";
  const shapes = things.filter(isShape);
  const singles = count(kinds, t.UNDEFINED, t.NULL, t.NAN, t.HOLE) + things.length - shapes.length;
  const families = count(kinds, t.BOOLEAN, t.INTEGER, t.STRING, t.FOREIGN) + shapes.length;
  if (families + singles <= 1) return families === 1 ? "plain" : "none";
  if (!(kinds & (t.STRING | t.FOREIGN)) && shapes.length === 0) return "named";
  if (families > 1 || singles > 1 || kinds & t.FOREIGN) return "tagged";
  return kinds & t.EMPTY || shapes[0]?.kind === "list" ? "zero" : "blank";
}

const isSingle = (member: t.Type): boolean => encodingOf(member) === "none";

/** A value in the encoding of its own type, as a literal if that is short. */
export function simplified(cx: Context, value: Value): Value {
  const known = constantOf(value.type);
  if (!known || isLiteral(value.code) || (typeof known[0] === "string" && known[0].length > LONGEST_REPEATED))
    return value;
  return { ...constant(cx, known[0]), variable: value.variable };
}

export function narrowed(cx: Context, value: Value, type: t.Type): Value {
  if (t.isNever(type)) cx.unreachable();
  return type === value.type
    ? value
    : simplified(cx, {
        ...value,
        type,
        isLoose: value.isLoose && (type.kinds & t.UNDEFINED) !== 0,
        shortcuts: undefined,
        narrowing: undefined,
      });
}

/** The name of a variable that holds it: ESI can put a key only on a name. */
export const holderOf = (cx: Context, code: ir.Expression): string =>
  (isPlainVariable(code) ? code : cx.store(code)).name;

export const itemOf = (cx: Context, code: ir.Expression, index: number): ir.Variable =>
  variable(cx.at, holderOf(cx, code), integer(cx.at, index));

const isSimple = (code: ir.Expression, depth = 2): boolean =>
  isLiteral(code)
    ? String(code.value).length <= LONGEST_REPEATED
    : code.type === "Variable" && depth > 0 && (!code.key || isSimple(code.key, depth - 1));

export const repeatableCode = (cx: Context, code: ir.Expression): ir.Expression =>
  isSimple(code) ? code : cx.store(code);

/** The value, in code that may be written twice, as long as nothing is assigned in between. */
export function repeatable(cx: Context, value: Value): Value {
  const { code, stored, isLoose } = value;
  if (encodingOf(stored) === "tagged" && !isPlainVariable(code)) return settled(cx, value);
  if (isLoose)
    return isSimple(code)
      ? value
      : { ...value, code: { ...(code as ir.Variable), key: cx.store((code as ir.Variable).key as ir.Expression) } };
  return isSimple(code) ? value : settled(cx, value);
}

/** The value, in a variable that nothing else assigns to. */
export function settled(cx: Context, value: Value): Value {
  const { type, code, isFresh, isLoose } = value;
  cx.release(value);
  if (isLiteral(code) && isSimple(code)) return { type, code, stored: value.stored };
  const stored = isLoose ? t.join(t.without(value.stored, t.HOLE), type) : value.stored;
  return {
    type,
    stored,
    isFresh,
    least: value.least,
    code: encodingOf(stored) === "none" ? integer(cx.at, 1) : cx.store(isLoose ? encode(cx, value, stored) : code),
  };
}

function nameOf(member: t.Type): string {
  const known = constantOf(member);
  return known ? String(known[0]) : (member.things[0]?.family ?? "hole");
}

const tagOf = (cx: Context, member: t.Type): ir.Integer =>
  integer(
    cx.at,
    cx.intern(`tag ${t.familyOf(member)}`, () => cx.intern("tags", (): string[] => []).push("")),
  );

const withFallback = (code: ir.Expression, fallback: ir.Expression): ir.Expression => ({
  ...(code as ir.Variable),
  fallback,
});

/** An empty dictionary is false on some engines, so an object that is tested has a key. */
function filled(cx: Context, { stored, code }: Value): ir.Expression {
  const shape = stored.things.some(isShape) && cx.shapeOf(stored);
  if (shape && shape.kind === "record" && shape.required.size === 0) shape.raise(PREFIXED);
  return code;
}

/** 0 times 0 has a digit, and a string or a list times 0 has none. */
function isZero(cx: Context, code: ir.Expression, stored: t.Type): Test {
  const product = builtin(cx.at, "str", binary(code, "*", integer(cx.at, 0)));
  return mayBeList(stored) ? equals(product, text(cx.at, "0")) : product;
}

/** Whether a lookup finds nothing. A default may replace `''` too, so a string is told by how it adds. */
export function isMissing(cx: Context, value: Value): Test {
  const { code, stored } = value;
  const encoding = encodingOf(stored);
  const zero = integer(cx.at, 0);
  if (t.isNever(stored)) return true;
  if (stored.kinds & (t.EMPTY | t.FOREIGN) ? encoding !== "tagged" : encoding === "blank") {
    const sum = binary(binary(binary(code, "+", zero), "+", zero), "+", text(cx.at, "k"));
    const isFilled = stored.kinds & t.STRING ? builtin(cx.at, "len", code) : filled(cx, value);
    return not(any(isFilled, equals(sum, text(cx.at, "00k"))));
  }
  if (encoding === "plain" && mayBeList(stored)) return isZero(cx, withFallback(code, zero), stored);
  const mayBeFalse =
    encoding === "zero" || (encoding !== "tagged" && (encoding === "named" || stored.kinds & (t.INTEGER | t.BOOLEAN)));
  const mark = text(cx.at, "undefined");
  return mayBeFalse ? equals(withFallback(code, mark), mark) : not(filled(cx, value));
}

/** Whether a value that is there is of one member of its stored type. */
function isStoredAs(cx: Context, value: Value, member: t.Type, possible: t.Type[]): Test {
  const { code, stored } = value;
  const isNamed = (name: string): Test => equals(code, text(cx.at, name));
  if (possible.length === 1) return true;
  switch (encodingOf(stored)) {
    case "tagged":
      return equals(itemOf(cx, code, 0), tagOf(cx, member));
    case "blank":
      return isSingle(member) ? not(filled(cx, value)) : filled(cx, value);
    case "zero":
      return isSingle(member) ? isZero(cx, code, stored) : not(isZero(cx, code, stored));
    default:
      if (member.kinds & t.BOOLEAN)
        return any(member.kinds & t.TRUE ? isNamed("true") : false, member.kinds & t.FALSE ? isNamed("false") : false);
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
export function is(cx: Context, value: Value, wanted: (member: t.Type) => boolean): Test {
  const members = t.membersOf(value.type);
  if (members.every(wanted) || !members.some(wanted)) return members.some(wanted);
  const { stored, type, isLoose } = value;
  const undefinedType = t.ofKinds(t.UNDEFINED);
  // A gap in a list, and a lookup that finds nothing, both read as `undefined`.
  const readsGaps = type.kinds & t.UNDEFINED && !(type.kinds & t.HOLE);
  const possible = t.membersOf(
    t.withKinds(type, (type.kinds & stored.kinds) | (readsGaps ? stored.kinds & t.HOLE : 0)),
  );
  const accepts = (member: t.Type): boolean => wanted(readsGaps && member.kinds === t.HOLE ? undefinedType : member);
  const [yes, no] = [possible.filter(accepts), possible.filter((member) => !accepts(member))];
  const among = (some: t.Type[]): Test => any(...some.map((member) => isStoredAs(cx, value, member, possible)));
  const isShorter = yes.length <= no.length && !yes.some(({ kinds }) => kinds & t.INTEGER);
  const present = isShorter ? among(yes) : not(among(no));
  if (!isLoose) return present;
  return wanted(undefinedType) ? any(isMissing(cx, value), present) : all(not(isMissing(cx, value)), present);
}

export const isKind = (cx: Context, value: Value, kinds: number): Test =>
  is(cx, value, (member) => (member.kinds & kinds) !== 0);

/** The ESI value of something whose type has one member. */
export function plain(cx: Context, value: Value): ir.Expression {
  const { code, stored, type } = simplified(cx, value);
  const encoding = encodingOf(stored);
  if (encoding === "tagged") return itemOf(cx, code, 1);
  return encoding === "named" && type.kinds & t.BOOLEAN ? equals(code, text(cx.at, "true")) : code;
}

/** The ESI value that it has if it is of this kind. */
export const plainAs = (cx: Context, value: Value, member: t.Type): ir.Expression =>
  plain(cx, { ...value, type: member });

/** The first of the outcomes whose test holds. */
function select(cx: Context, outcomes: [test: Test, code: () => ir.Expression][]): ir.Expression {
  const name = cx.temporary();
  const bodies = outcomes.map(([, code]) => cx.collect(() => cx.emit(assign(cx.at, name, code()))));
  const whens = outcomes.slice(0, -1).map(([test], at) => when(cx.at, testCode(cx, test), bodies[at]));
  cx.emit(choose(cx.at, whens, bodies[whens.length]));
  return variable(cx.at, name);
}

function encodeMember(cx: Context, value: Value, encoding: Encoding): ir.Expression {
  const { type } = value;
  if (isSingle(type)) {
    if (encoding === "tagged") return list(cx.at, [tagOf(cx, type)]);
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
  return encoding === "tagged" ? list(cx.at, [tagOf(cx, type), plain(cx, value)]) : plain(cx, value);
}

/** Whether the code for `type`, as it is held under `from`, is right under `to` as well. */
function isAlike(type: t.Type, from: Encoding, to: Encoding): boolean {
  if (from === to) return true;
  if (t.membersOf(type).length > 1 || isSingle(type) || from === "tagged" || to === "tagged") return false;
  return !(type.kinds & t.BOOLEAN);
}

/** A lookup with `fallback` where it finds nothing, if that is all that it takes to encode the rest for `target`. */
export function orElse(value: Value, target: t.Type, fallback: ir.Expression): ir.Expression | undefined {
  const { stored, isLoose, code } = value;
  const encoding = encodingOf(stored);
  const mayBeEmpty = encoding === "blank" || (encoding !== "tagged" && (stored.kinds & (t.EMPTY | t.FOREIGN)) !== 0);
  const fits = isLoose && !(stored.kinds & t.HOLE) && isAlike(stored, encoding, encodingOf(target));
  return fits && (!mayBeEmpty || (fallback.type === "Text" && fallback.value === ""))
    ? withFallback(code, fallback)
    : undefined;
}

/** Code for the value in the encoding of `target`, which must hold its type. */
export function encode(cx: Context, value: Value, target: t.Type): ir.Expression {
  const encoding = encodingOf(target);
  if (encoding === "none") return integer(cx.at, 1);
  const { type, stored, isLoose } = value;
  const members = t.membersOf(type);
  const readsGaps = stored.kinds & t.HOLE && type.kinds & t.UNDEFINED && !(type.kinds & t.HOLE);
  if (members.length === 1) {
    const isReady = encoding === "tagged" && encodingOf(stored) === encoding && !isLoose && !readsGaps;
    return isReady ? value.code : encodeMember(cx, simplified(cx, value), encoding);
  }
  if (!isLoose && !readsGaps && encodingOf(stored) === encoding) return value.code;
  const found = isLoose && orElse(value, target, encodeMember(cx, constant(cx, undefined), encoding));
  if (found) return found;
  if (isLoose && encoding === "zero" && t.isOnly(stored, t.STRING))
    return plain(cx, cx.helper("lookups.textOrZero", typed(t.ofKinds(t.FOREIGN), list(cx.at, [value.code]))));
  const subject = isLoose && encodingOf(stored) === "tagged" ? unpacked(cx, value) : repeatable(cx, value);
  return select(
    cx,
    members.map((member, at) => [
      at === members.length - 1 ||
        is(
          cx,
          { ...subject, type: members.slice(at).reduce(t.join), isLoose: subject.isLoose && at === 0 },
          (each) => t.familyOf(each) === t.familyOf(member),
        ),
      () => encodeMember(cx, { type: member, code: subject.code, stored: subject.stored }, encoding),
    ]),
  );
}

/** A tagged item that may be missing, in a variable. */
function unpacked(cx: Context, { type, code, stored }: Value): Value {
  const absent = t.ofKinds(t.UNDEFINED);
  return { type, stored: t.join(stored, absent), code: cx.store(withFallback(code, list(cx.at, [tagOf(cx, absent)]))) };
}

/** JavaScript's truth of a value. */
export function truth(cx: Context, source: Value): Test {
  const { type, stored, isLoose } = source;
  const [truthy, falsy] = [t.truthyPart(type), t.falsyPart(type)];
  if (t.isNever(truthy) || t.isNever(falsy)) return t.isNever(falsy);
  const encoding = encodingOf(stored);
  const isOwnTruth =
    !mayBeList(stored) &&
    !t.holdsMarkup(type) &&
    (encoding === "plain" ||
      (encoding === "none" && isLoose) ||
      ((encoding === "blank" || encoding === "zero") && stored.things.every(isShape)));
  if (isOwnTruth) return stored.kinds & t.BOOLEAN && !isLoose ? asTruth(source.code) : filled(cx, source);
  const value = repeatable(cx, source);
  const varies = (member: t.Type): boolean => !t.isNever(t.truthyPart(member)) && !t.isNever(t.falsyPart(member));
  const only = (member: t.Type): Test => is(cx, value, (each) => t.familyOf(each) === t.familyOf(member));
  const tested = (member: t.Type): ir.Expression => {
    const code = plainAs(cx, value, member);
    return t.holdsMarkup(member) ? variable(cx.at, holderOf(cx, code), text(cx.at, t.MARKUP_KEY)) : code;
  };
  return any(
    is(cx, value, (member) => t.isNever(t.falsyPart(member))),
    ...t
      .membersOf(type)
      .filter(varies)
      .map((member) => all(encoding === "named" && member.kinds & t.BOOLEAN ? true : only(member), tested(member))),
  );
}
