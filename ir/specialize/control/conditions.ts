/** Expressions as tests, and `&&`, `||` and `??`. */

import { notSupported } from "../../../grammar/diagnostics/javascript.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import type * as ast from "../../../grammar/js/ast.js";
import { integerValue, stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { isComparison, isLogical } from "../../../grammar/operators.js";
import { assign, ifThen, integer } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { someExpression } from "../../tree/walk.js";
import type { Context } from "../core/context.js";
import { after, joinChanges, NO_CHANGES } from "../core/flow.js";
import type { Changes, Condition, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { arithmetic, operation } from "../values/arithmetic.js";
import { looselyEqual, MIRRORED, type Order, refuseForeign, strictlyEqual } from "../values/comparisons.js";
import { constant, constantOf, integerOf, isShape, staticOf, typed } from "../values/constants.js";
import { encode, encodingOf, narrowed, orElse, repeatable } from "../values/encoding.js";
import { sidesOf } from "../values/fractions.js";
import { hasMember } from "../values/members.js";
import { defaultedOperand, isArithmetic } from "../values/operators.js";
import { valuesOf } from "../values/order.js";
import { expectPrototype } from "../values/records.js";
import { asText, requestText } from "../values/request.js";
import { all, any, booleanOf, equals, not, type Test } from "../values/tests.js";
import { variableOf } from "../values/variables.js";
import {
  type Arm,
  branch,
  deeper,
  knowing,
  membership,
  merged,
  negated,
  plainCondition,
  truthOf,
  valueOfCondition,
} from "./branches.js";
import { order } from "./ordering.js";

/** Some engines evaluate both sides of `&&`, so a test that could fail or run long gets a branch of its own. */
const isHarmless = (test: Test): boolean =>
  typeof test === "boolean" ||
  !someExpression(test, (node) =>
    node.type === "Call"
      ? !BUILTINS.has(node.name) ||
        (node.name === "substr" && node.args[0].type === "Variable" && node.args[0].key !== null)
      : node.type === "Binary" &&
        /^(?:[*/%]|<<)$/.test(node.operator) &&
        !node.operands
          .slice(1)
          .every((each) => each.type === "Integer" && (each.value === 0) === (node.operator === "*")),
  );

/** All of some conditions, each tried only once those before it hold. */
function conjunction(cx: Context, conditions: readonly (() => Condition)[]): Condition {
  const { flow } = cx;
  const [from, mark] = [cx.out.length, flow.mark];
  const runs: { prelude: ir.Statement[]; tests: Test[] }[] = [];
  const exits: Changes[] = [];
  let mayHold = true;
  const attempt = (make: () => Condition): void => {
    const { test, yes, no } = make();
    if (test !== true) {
      exits.push(after(flow.since(mark), no));
      const prelude = cx.out.splice(from);
      if (runs.length > 0 && prelude.length === 0 && isHarmless(test)) runs[runs.length - 1].tests.push(test);
      else runs.push({ prelude, tests: [test] });
    }
    mayHold = test !== false;
    flow.apply(yes);
  };
  for (const make of conditions) {
    if (runs.length === 0) attempt(make);
    else if (mayHold) mayHold = cx.reaches(() => deeper(cx, () => attempt(make))) && mayHold;
  }
  if (runs.length === 0) return plainCondition(true);
  const tail = cx.out.splice(from);
  if (tail.length > 0) runs.push({ prelude: tail, tests: [mayHold] });
  const yes = flow.since(mark);
  flow.undo(mark);
  const no = joinChanges(exits);
  flow.apply(mayHold ? joinChanges([yes, no]) : no);
  const [first, ...later] = runs;
  cx.emitAll(first.prelude);
  if (later.length === 0) return { test: mayHold && all(...first.tests), yes, no };
  const outcome = (tests: Test[]): ir.Expression => booleanOf(cx, all(...tests)).code;
  const result = cx.store(outcome(first.tests));
  for (const { prelude, tests } of later)
    cx.emit(ifThen(result, [...prelude, assign(cx.at, result.name, outcome(tests))]));
  return { test: mayHold && result, yes, no };
}

export function disjunction(cx: Context, conditions: readonly (() => Condition)[]): Condition {
  const result = negated(
    conjunction(
      cx,
      conditions.map((make) => () => negated(make())),
    ),
  );
  const { test } = result;
  const inner = typeof test !== "boolean" && test.type === "Unary" && test.operand;
  return inner && inner.type === "Binary" && inner.operator === "&&"
    ? { ...result, test: any(...inner.operands.map(not)) }
    : result;
}

export function typeName({ kinds, things }: t.Type): string {
  if (things.length > 0)
    return (
      ({ function: "function", number: "number" } as Record<string, string>)[things[0].kind] ??
      (things[0].kind === "native" &&
      !/^(?:Math|JSON|console|esi|module)$/.test((things[0] as { name?: string }).name ?? "")
        ? "function"
        : "object")
    );
  return kinds & t.STRING
    ? "string"
    : kinds & t.BOOLEAN
      ? "boolean"
      : kinds & (t.INTEGER | t.NAN)
        ? "number"
        : kinds === t.NULL
          ? "object"
          : "undefined";
}

export function typeofOperand(cx: Context, node: ast.Expression): Value {
  const given = cx.value(node);
  const value = cx.inLibrary ? given : asText(cx, given);
  refuseForeign(cx, value);
  return value;
}

/** `x % k === 0` is the same whichever way an engine rounds. */
function divisibility(cx: Context, node: ast.Binary): Condition {
  const [a, b] = valuesOf(cx, sidesOf(node));
  const isPlain =
    t.isOnly(a.type, t.INTEGER) &&
    t.isOnly(b.type, t.INTEGER) &&
    b.type.low > 0 &&
    (integerOf(a) === undefined || integerOf(b) === undefined);
  const test = isPlain
    ? equals(operation(cx, a, "%", b), integer(cx.at, 0))
    : strictlyEqual(cx, arithmetic(cx, "%", a, b), constant(cx, 0)).test;
  const divisor = b.variable?.source.assignments.length === 0 || cx.factOf(b.variable) ? b.variable : undefined;
  if (divisor && a.variable) divisor.multiples = (divisor.multiples ?? new Set()).add(a.variable);
  const multipleOf = integerOf(b) ?? divisor;
  return { test, yes: multipleOf ? knowing(cx, a, a.type, { multipleOf }) : NO_CHANGES, no: NO_CHANGES };
}

function equality(cx: Context, sides: [ast.Expression, ast.Expression], isStrict: boolean): Condition {
  for (const [first, second] of [sides, [sides[1], sides[0]]]) {
    const [node, name] = [unwrap(first), stringValue(second)];
    if (node.type === "Unary" && node.operator === "typeof" && name !== undefined)
      return membership(cx, typeofOperand(cx, node.operand), (member) => typeName(member) === name);
    if (node.type === "Binary" && node.operator === "%" && integerValue(second) === 0) return divisibility(cx, node);
  }
  const [left, right] = valuesOf(cx, sides);
  return isStrict ? strictlyEqual(cx, left, right) : looselyEqual(cx, left, right);
}

function instanceOf(cx: Context, value: Value, maker: Value): Condition {
  const native = staticOf(maker.type);
  if (native?.kind !== "native" || !native.construct)
    cx.refuse(notSupported(cx.at, native?.kind === "function" ? "new" : "native-value"));
  const { name } = native;
  if (name.endsWith("Error") && name !== "Error")
    return truthOf(cx, cx.helper("errors.isKind", value, constant(cx, name)));
  refuseForeign(cx, value);
  if (name === "Object") expectPrototype(cx, value.type);
  return membership(cx, value, ({ things: [thing] }) => {
    const own = isShape(thing)
      ? thing.brand || (thing.kind === "list" ? "Array" : "")
      : thing?.kind === "regex"
        ? "RegExp"
        : "";
    const isModule = thing?.kind === "native" && "keys" in thing;
    return name === "Object"
      ? thing !== undefined && thing.kind !== "number" && own !== "Markup" && !isModule
      : own === name;
  });
}

function comparison(cx: Context, node: ast.Binary): Condition {
  const { operator } = node;
  const sides = sidesOf(node);
  if (/^[=!]=/.test(operator)) {
    const condition = equality(cx, sides, operator.length === 3);
    return operator.startsWith("!") ? negated(condition) : condition;
  }
  if (Object.hasOwn(MIRRORED, operator)) return order(cx, sides, operator as Order);
  const [left, right] = valuesOf(cx, sides);
  return operator === "in" ? truthOf(cx, hasMember(cx, right, left, false)) : instanceOf(cx, left, right);
}

export function conditionOf(cx: Context, source: ast.Expression): Condition {
  const node = unwrap(source);
  if (node.type === "Unary" && node.operator === "!") return negated(cx.condition(node.operand));
  if (node.type === "Binary" && isLogical(node.operator))
    return (node.operator === "&&" ? conjunction : disjunction)(
      cx,
      node.operands.map(
        (operand, at, { length }) =>
          () =>
            node.operator === "||" && at < length - 1 && isArithmetic(unwrap(operand))
              ? truthOf(cx, defaultedOperand(cx, operand))
              : cx.condition(operand),
      ),
    );
  if (node.type === "Binary" && isComparison(node.operator)) return comparison(cx, node);
  const value = requestText(cx, cx.value(node));
  return value.shortcuts ? plainCondition(value.shortcuts.truth) : truthOf(cx, value);
}

function isBoolean(cx: Context, source: ast.Expression): boolean {
  const node = unwrap(source);
  if (node.type === "Binary")
    return isLogical(node.operator)
      ? node.operands.every((operand) => isBoolean(cx, operand))
      : isComparison(node.operator);
  const variable = variableOf(cx, node);
  if (variable)
    return (
      !t.isNever(variable.storage) &&
      t.isOnly(variable.storage, t.BOOLEAN) &&
      !variable.isVolatile &&
      cx.factOf(variable)?.isUnset !== true &&
      variable.dependents.add(cx.instance) !== undefined
    );
  return node.type === "BooleanLiteral" || (node.type === "Unary" && node.operator === "!");
}

/** A lookup and a literal after it, as one default lookup. */
export function asDefaultLookup(
  cx: Context,
  value: Value,
  fallback: ast.Expression,
  replaces: "undefined" | "nullish" | "falsy",
): Value | undefined {
  // Coverage has to see whether the default is taken.
  if (cx.options.counters?.has(fallback)) return undefined;
  const node = unwrap(fallback);
  const isBlank =
    encodingOf(value.stored) === "blank" &&
    t.isOnly(value.type, t.FILLED | (replaces === "undefined" ? t.UNDEFINED : t.NULLISH));
  if (isBlank && !value.isLoose && stringValue(node) === "") return typed(t.ofKinds(t.STRING), value.code);
  if (!(value.isLoose || value.shortcuts) || !/^(?:String|Integer|Boolean)Literal$|^Identifier$/.test(node.type))
    return undefined;
  const from = cx.out.length;
  const other = cx.value(node);
  const rest = t.without(value.type, t.UNDEFINED);
  const [own, given] = [constantOf(t.falsyPart(rest)), constantOf(other.type)];
  const isKept =
    replaces === "falsy"
      ? t.isNever(t.falsyPart(rest)) || (own && given && own[0] === given[0])
      : replaces === "undefined" || !(rest.kinds & t.NULL);
  if (
    !isKept ||
    (value.stored.kinds & t.UNDEFINED && !value.shortcuts) ||
    other.type.things.length > 0 ||
    (other.code.type !== "Variable" && !isLiteral(other.code))
  )
    return undefined;
  const type = t.join(rest, other.type);
  const code = value.shortcuts
    ? other.code.type === "Text" && t.isOnly(other.type, t.STRING) && value.shortcuts.orElse(other.code)
    : orElse(value, type, encode(cx, other, type));
  if (!code) cx.out.length = from;
  return code ? typed(type, code) : undefined;
}

/** `&&`, `||` or `??` for its value. */
export function valueOfLogical(cx: Context, node: ast.Binary): Value {
  const { operator, operands } = node;
  if (isBoolean(cx, node)) return valueOfCondition(cx, cx.condition(node));
  const last = operands[operands.length - 1];
  return merged(cx, (deliver) => {
    const arms = operands.slice(0, -1).map((operand, at): Arm => {
      let result: () => Value;
      const condition = (): Condition => {
        const found = operator === "||" ? defaultedOperand(cx, operand) : cx.value(operand);
        const given = unwrap(last).type === "DictionaryLiteral" ? found : requestText(cx, found);
        const whole =
          at === operands.length - 2 &&
          operator !== "&&" &&
          asDefaultLookup(cx, given, last, operator === "||" ? "falsy" : "nullish");
        const value = whole || repeatable(cx, given);
        const kept = whole
          ? whole.type
          : operator === "&&"
            ? t.falsyPart(value.type)
            : operator === "||"
              ? t.truthyPart(value.type)
              : t.without(value.type, t.NULLISH);
        result = () => narrowed(cx, value, kept);
        if (whole) return plainCondition(true);
        if (operator === "??")
          return value.type.kinds === t.FOREIGN
            ? truthOf(cx, cx.helper("lookups.isPresent", value))
            : membership(cx, value, ({ kinds }) => !(kinds & t.NULLISH));
        return operator === "||" ? truthOf(cx, value) : negated(truthOf(cx, value));
      };
      return { condition, body: () => deliver(result()) };
    });
    branch(cx, arms, () => deliver(cx.value(last)));
  });
}
