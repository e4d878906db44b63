/** Assignments, and patterns. */
import { invalidTarget } from "../../../grammar/diagnostics/compile.js";
import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { isPattern, literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { type BinaryOperator, operatorOfCompound } from "../../../grammar/operators.js";
import type { Context } from "../core/context.js";
import type { Value, Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { arithmetic, toNumeric } from "../values/arithmetic.js";
import { brandOf, constant, holdsCollection, holdsIterator, isList, nothing, textOf } from "../values/constants.js";
import { repeatable, settled } from "../values/encoding.js";
import { createList } from "../values/lists.js";
import { getMember, setMember, withDefault } from "../values/members.js";
import { applyOperator } from "../values/operators.js";
import { Operands, valuesOf } from "../values/order.js";
import { createRecord, field, isInherited } from "../values/records.js";
import { toText } from "../values/text.js";
import { initialize, read, variableOf, write } from "../values/variables.js";
import { either, membership, negated, truthOf } from "./branches.js";
import { objectAndKey } from "./chains.js";
import { asDefaultLookup } from "./conditions.js";
import { expecting, isDefined } from "./failures.js";

function targetVariable(cx: Context, node: ast.Identifier): Variable {
  return variableOf(cx, node) ?? cx.refuse(invalidTarget(node, "it is not a variable of the program"));
}

function setVariable(cx: Context, node: ast.Identifier, value: Value, declares: boolean): void {
  if (!cx.inLibrary && holdsIterator(value.type) && targetVariable(cx, node).source.reads > 1)
    cx.refuse(notSupported(cx.at, "stored-iterator"));
  (declares ? initialize : write)(cx, targetVariable(cx, node), value);
}

/** The holder and the key of a target come before its value. */
function bindLazily(cx: Context, source: ast.Expression, value: () => Value, declares: boolean): void {
  const target = unwrap(source);
  if (target.type === "Assignment") {
    const defaulted = (): Value => {
      const given = value();
      return (
        asDefaultLookup(cx, given, target.value, "undefined") ?? withDefault(cx, given, () => cx.value(target.value))
      );
    };
    bindLazily(cx, target.target, defaulted, declares);
  } else if (target.type === "Member" || target.type === "Index") {
    const operands = new Operands(cx);
    objectAndKey(cx, target, undefined, operands);
    operands.add(value);
    const [object, key, result] = operands.values;
    setMember(cx, object, key, result);
  } else if (target.type === "Identifier") setVariable(cx, target, value(), declares);
  else if (target.type === "ListLiteral") cx.on(target, () => bindList(cx, target, value(), declares));
  else if (target.type === "DictionaryLiteral") cx.on(target, () => bindObject(cx, target, value(), declares));
}

export const bind = (cx: Context, target: ast.Expression, value: Value, declares: boolean): void =>
  bindLazily(cx, target, () => value, declares);

/** The pattern may assign to the very variable that it takes apart. */
const lasting = (cx: Context, value: Value): Value =>
  value.variable?.source.assignments.length === 0 ? value : settled(cx, value);

function bindList(cx: Context, { items }: ast.ListLiteral, source: Value, declares: boolean): void {
  const defined = expecting(cx, source, isDefined, { message: () => "The value is not iterable", isExact: false });
  const list = lasting(
    cx,
    isList(defined.type) || defined.type.kinds === t.FOREIGN ? defined : cx.helper("lookups.toList", defined),
  );
  const { changes } = cx.counts;
  for (const [at, item] of items.entries()) {
    // JavaScript reads an item only when its turn comes, and this has read them all.
    if (changes !== cx.counts.changes && holdsCollection(defined.type))
      cx.refuse(notSupported(cx.at, "changing-pattern"));
    if (item.type === "Spread")
      bindLazily(cx, item.operand, () => cx.helper("lookups.restOf", list, constant(cx, at)), declares);
    else if (item.type !== "Hole") bindLazily(cx, item, () => getMember(cx, list, constant(cx, at)), declares);
  }
}

function restOfObject(cx: Context, object: Value, taken: Value[]): Value {
  const names = taken.map(textOf);
  const keys = brandOf(object.type) === "" && !names.includes(undefined) && cx.shapeOf(object.type).keys;
  if (!keys) return cx.helper("lookups.omit", object, createList(cx, taken, "taken"));
  return createRecord(
    cx,
    new Map(keys.filter((key) => !names.includes(key)).map((key) => [key, field(cx, object, key)])),
  );
}

function bindObject(cx: Context, { entries }: ast.DictionaryLiteral, source: Value, declares: boolean): void {
  const { fields } = source;
  const names = entries.map(({ key }) => literalKey(key));
  if (fields && names.every((name) => name !== null && !isInherited(name))) {
    for (const [at, { value: target }] of entries.entries())
      bind(cx, target, fields.get(names[at] as string) ?? nothing(cx), declares);
    return;
  }
  const object = lasting(
    cx,
    expecting(cx, source, isDefined, { message: () => "Cannot destructure a missing value", isExact: false }),
  );
  const taken: Value[] = [];
  for (const { key, value: target } of entries) {
    if (target.type === "Spread")
      bindLazily(
        cx,
        target.operand,
        () =>
          restOfObject(
            cx,
            object,
            taken.map((each) => toText(cx, each)),
          ),
        declares,
      );
    else {
      const name = settled(cx, cx.value(key));
      taken.push(name);
      bindLazily(cx, target, () => getMember(cx, object, name), declares);
    }
  }
}

/** `target = value`, where nobody wants the result. `[a, b] = [b, a]` needs no list. */
export function assignTo(
  cx: Context,
  source: ast.Expression,
  given: ast.Expression,
  declares: boolean,
  lower = cx.value,
): void {
  const [target, value] = [unwrap(source), unwrap(given)];
  const isFlat = (node: ast.ListLiteral): boolean =>
    node.items.every(({ type }) => type !== "Spread" && type !== "Hole");
  if (
    target.type !== "ListLiteral" ||
    value.type !== "ListLiteral" ||
    !isFlat(target) ||
    !isFlat(value) ||
    target.items.length > value.items.length
  )
    return bindLazily(cx, source, () => lower(given), declares);
  const values = valuesOf(cx, value.items).map((each) => settled(cx, each));
  for (const [at, item] of target.items.entries()) bind(cx, item, values[at], declares);
}

/** A place that is read and then set, whose own parts are evaluated once. */
interface Reference {
  operands: Operands;
  get(): Value;
  /** Gives the value again. */
  set(value: Value, isUsed: boolean): Value;
}

function referenceTo(cx: Context, source: ast.Expression): Reference {
  const target = unwrap(source);
  const operands = new Operands(cx);
  if (target.type === "Identifier") {
    const variable = targetVariable(cx, target);
    const set = (value: Value, isUsed: boolean): Value => {
      setVariable(cx, target, value, false);
      return isUsed ? read(cx, variable) : value;
    };
    return { operands, get: () => read(cx, variable), set };
  }
  const parts = objectAndKey(cx, target as ast.Member).map((part) => ({
    ...repeatable(cx, part),
    shortcuts: undefined,
  }));
  operands.add(() => parts);
  const { values } = operands;
  const set = (value: Value, isUsed: boolean): Value => {
    const kept = isUsed ? { ...settled(cx, value), isFresh: false } : value;
    setMember(cx, values[0], values[1], kept);
    return kept;
  };
  return { operands, get: () => getMember(cx, values[0], values[1]), set };
}

function assignIfNeeded(cx: Context, node: ast.Assignment, operator: BinaryOperator, isUsed: boolean): Value {
  const { operands, get, set } = referenceTo(cx, node.target);
  // The value's statements stand in a branch, so they cannot be put after a store of these.
  for (const [at, part] of operands.values.entries()) operands.values[at] = lasting(cx, part);
  const old = repeatable(cx, get());
  const isKept =
    operator === "??"
      ? membership(cx, old, isDefined)
      : operator === "||"
        ? truthOf(cx, old)
        : negated(truthOf(cx, old));
  const assigned = (): Value => set(cx.value(node.value), isUsed);
  const kept =
    operator === "??"
      ? t.without(old.type, t.NULLISH)
      : operator === "||"
        ? t.truthyPart(old.type)
        : t.falsyPart(old.type);
  const ignored = constant(cx, undefined);
  return either(
    cx,
    isKept,
    () => (isUsed ? { ...old, type: kept, isLoose: old.isLoose && operator === "&&" } : ignored),
    () => [assigned(), ignored][Number(!isUsed)],
  );
}

export function assignment(cx: Context, node: ast.Assignment, isUsed: boolean): Value {
  const { target, value } = node;
  if (node.operator === "=" && !isUsed) {
    assignTo(cx, target, value, false);
    return constant(cx, undefined);
  }
  if (isPattern(unwrap(target))) {
    const result = { ...settled(cx, cx.value(value)), isFresh: false };
    bind(cx, target, result, false);
    return result;
  }
  const operator = operatorOfCompound(node.operator);
  if (operator === "??" || operator === "||" || operator === "&&") return assignIfNeeded(cx, node, operator, isUsed);
  const { operands, get, set } = referenceTo(cx, target);
  if (node.operator !== "=") operands.add(get);
  operands.add(() => cx.value(value));
  const [left, right] = operands.values.slice(-2);
  return set(
    node.operator === "=" ? (right ?? left) : applyOperator(cx, operator, left, right, [target, value]),
    isUsed,
  );
}

export function update(cx: Context, { target, operator, prefix }: ast.Update, isUsed: boolean): Value {
  const { get, set } = referenceTo(cx, target);
  const number = toNumeric(cx, get());
  const old = isUsed && !prefix ? settled(cx, number) : number;
  const result = set(arithmetic(cx, operator === "++" ? "+" : "-", old, constant(cx, 1)), isUsed && prefix);
  return prefix ? result : old;
}
