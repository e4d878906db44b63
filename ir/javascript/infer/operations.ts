/** Sends each operation of the source core to its rule. */

import { buildOnly, notSupported } from "../../../grammar/diagnostics/javascript.js";
import { integerOf, isWide } from "../core/constants.js";
import type * as core from "../core/nodes.js";
import { isList } from "../core/shape.js";
import type * as source from "../core/source.js";
import * as t from "../core/types.js";
import type { LibraryPlace } from "../normalize/library.js";
import { libraryFunction } from "../normalize/library.js";
import { callValue, closureOf, helper } from "./calls.js";
import { membership, negated, truthOf, valueOfCondition } from "./conditions.js";
import type { Context } from "./context.js";
import { expectFunction, expecting, isDefined, roughly } from "./failures.js";
import type { Value } from "./model.js";
import { CHANGES } from "./model.js";
import { keepingNaN } from "./rules/arithmetic.js";
import { isNullish } from "./rules/equality.js";
import { publish } from "./rules/exports.js";
import { fromForeign, outsideValue } from "./rules/foreign.js";
import { withDecimalPoint } from "./rules/fractions.js";
import { globalValue, moduleNamespace } from "./rules/globals.js";
import { intrinsic } from "./rules/intrinsics.js";
import { expectIterable } from "./rules/iteration.js";
import { contentText, fragment, piece, showEach, streams } from "./rules/jsx.js";
import { expectObject } from "./rules/keys.js";
import { argumentsOf, listLiteral, objectLiteral, omit, take } from "./rules/literals.js";
import { attributesText, attributeText, styleDeclaration, substitution } from "./rules/markup.js";
import { calleeOf, callMethod, holdsCallee } from "./rules/methods.js";
import { binaryOperation, typeName, typeofOperand, unaryOperation } from "./rules/operators.js";
import { printValues } from "./rules/output.js";
import { getMember, notingMissing, warnOfMissing } from "./rules/reading.js";
import { createRegex } from "./rules/regexes.js";
import { forKey, requestText } from "./rules/request.js";
import { columnOf, lookUpKey, tableOf, watchedKey } from "./rules/tables.js";
import { asText, concatenate, joinedFrom, markupOf, toText } from "./rules/text.js";
import { deleteMember, setMember } from "./rules/writing.js";
import { constant, NOTHING, stable, staticOf, whole } from "./values.js";
import { declare, define, initialize, read, readExactly, start, variableOf, write } from "./variables.js";

type Call = Extract<source.Operation, { name: "call" }>;

function callOf(
  cx: Context,
  { spreads, written, use, isBuiltIn }: Call,
  [target, , ...operands]: core.Operand[],
): Value {
  const callee = read(cx, target);
  const given = operands.map((operand) => readExactly(cx, operand));
  const { form } = callee;
  const thing = staticOf(callee.type);
  const [{ fraction } = NOTHING] = given;
  const rounded = fraction && given.length === 1 && thing?.kind === "native" && thing.onFraction?.(fraction);
  if (rounded) return rounded;
  const args = argumentsOf(
    cx,
    given.map((value) => whole(cx, value)),
    spreads,
  );
  const name = cx.inLibrary ? "The callback" : (written ?? "The value");
  const complaint = { message: () => `${name} is not a function`, isExact: name === written };
  const isOwn =
    form?.kind === "method"
      ? t.membersOf(form.receiver.type).some((member) => holdsCallee(cx, member, form.name))
      : thing?.kind !== "native";
  if (isBuiltIn && isOwn) cx.refuse(notSupported(cx.at, "own-method"));
  if (form?.kind !== "method") return callValue(cx, expectFunction(cx, callee, complaint), args);
  const { receiver } = form;
  const text = receiver.fraction && given.length === 1 && withDecimalPoint(cx, receiver.fraction, integerOf(given[0]));
  if (text) return text;
  if (use && streams(cx, use) && isList(receiver.type) && spreads.length === 0)
    return showEach(cx, receiver, stable(cx, args.values[0]));
  return callMethod(cx, whole(cx, receiver), form.name, args, complaint);
}

function construct(cx: Context, [callee, ...values]: Value[], spreads: number[]): Value {
  const thing = staticOf(callee.type);
  if (thing?.kind !== "native" || !thing.construct) return cx.refuse(notSupported(cx.at, "new"));
  return thing.construct(argumentsOf(cx, values, spreads));
}

/** A request variable has its keys even when it is missing, so `?.` tests it only where it is used as text. */
function tested(cx: Context, value: Value, key: string | undefined, isCalled = false): Value {
  if (key === undefined) return requestText(cx, cx.inLibrary ? value : keepingNaN(cx, value));
  return {
    ...(isCalled && key !== "hasOwnProperty" ? requestText(cx, value) : forKey(cx, value, key)),
    form: undefined,
  };
}

function template(cx: Context, values: Value[]): Value {
  const text = concatenate(
    cx,
    values.map((value) => toText(cx, value)),
  );
  // The library writes a template to get plain text.
  return cx.inLibrary
    ? text
    : joinedFrom(
        cx,
        values.map(({ type }) => type),
        text,
      );
}

function libraryValue(cx: Context, place: LibraryPlace): Value {
  const found = libraryFunction(place);
  return typeof found === "string" ? intrinsic(cx, found) : closureOf(cx, found, cx.libraryFrame);
}

/** Those whose operands must be whole. */
function plainOperation(cx: Context, operation: source.Operation, values: Value[]): Value | undefined {
  const [value, second, third] = values;
  switch (operation.name) {
    case "isType":
      return valueOfCondition(
        cx,
        membership(cx, typeofOperand(cx, value), (member) => typeName(member) === operation.type),
      );
    case "isNullish":
      return valueOfCondition(
        cx,
        t.isOnly(value.type, t.FOREIGN)
          ? negated(truthOf(cx, helper(cx, "lookups.isPresent", value)))
          : membership(cx, value, isNullish),
      );
    case "tested":
      return tested(cx, value, operation.key, operation.isCalled);
    case "toPrimitive":
      return value.type.things.every(isWide) ? value : toText(cx, value);
    case "template":
      return template(cx, values);
    case "get":
      warnOfMissing(cx, value);
      return notingMissing(getMember(cx, value, second), second);
    case "set":
      warnOfMissing(cx, value);
      return void setMember(cx, value, second, third);
    case "delete":
      return deleteMember(cx, value, second);
    case "construct":
      return construct(cx, values, operation.spreads);
    case "list":
      return listLiteral(cx, values, operation.spreads, operation.holes);
    case "object":
      if (operation.roles?.some((role) => role === "get" || role === "set"))
        cx.refuse(buildOnly(cx.at, "An object with accessors"));
      return objectLiteral(cx, values, operation.spreads, operation.keyPlaces);
    case "closure":
      return closureOf(cx, operation.routine);
    case "regex":
      return createRegex(cx, operation.pattern, operation.flags);
    case "expectObject":
      return operation.key === undefined
        ? expecting(cx, value, isDefined, roughly("Cannot use a missing value here"))
        : expectObject(cx, value, constant(cx, operation.key), "read");
    case "expectIterable":
      return expectIterable(cx, asText(cx, value));
    case "print":
      return printValues(cx, { values });
    case "table":
      return tableOf(cx, operation.keys, values);
    case "lookUp":
      return lookUpKey(cx, value, second, operation.only);
    case "column":
      return columnOf(cx, value, operation.index);
    case "omit":
      return omit(cx, value, values.slice(1));
    case "take":
    case "takeRest":
      return take(cx, value, operation.index, operation.name === "takeRest");
    case "global":
      return globalValue(cx, operation.global);
    case "asKey":
      return watchedKey(cx, value);
    case "library":
      return libraryValue(cx, operation);
    case "namespace":
      return moduleNamespace(cx, operation.file, operation.keys, values);
    case "outside":
      return outsideValue(cx, operation.outside);
    case "annotate":
      // A type is believed only of a value of which nothing is proved.
      return t.isOnly(value.type, t.FOREIGN) ? fromForeign(cx, value, operation.meaning) : value;
    case "esi":
      cx.perform(operation, []);
      // The code of js2esi files may call exported functions.
      return operation.body.every(({ type }) => type === "Comment") ? undefined : void cx.noteEffects(CHANGES);
    case "markup":
      return markupOf(cx, toText(cx, value));
    case "placed":
      return substitution(cx, value, operation);
    case "attribute":
      return attributeText(cx, operation.tag, operation.attribute, value);
    case "style":
      return styleDeclaration(cx, operation.property, value);
    case "attributes":
      return attributesText(cx, operation.element, value);
    case "content":
      return contentText(cx, operation.element, operation.hasChildren, value);
    case "piece":
    case "child":
      return piece(cx, value, operation.name === "child");
    case "fragment":
      return fragment(cx, value, operation.hasFallback, operation.isPrinted);
    case "refuse":
      return cx.refuse(operation.problem);
    case "count":
      return void cx.probe(
        "count",
        constant(cx, operation.file),
        constant(cx, operation.counter),
        constant(cx, operation.times ?? 1),
      );
    case "mark":
      return undefined;
    default:
      return cx.refuse(buildOnly(cx.at, "This"));
  }
}

function resultOf(cx: Context, { operation, operands }: source.Compute): Value | undefined {
  const exactly = (at: number): Value => readExactly(cx, operands[at]);
  switch (operation.name) {
    case "copy":
      return exactly(0);
    case "unary":
      return unaryOperation(cx, operation.operator, exactly(0));
    case "binary":
      return binaryOperation(cx, operation.operator, exactly(0), exactly(1));
    case "method": {
      const object = exactly(0);
      warnOfMissing(cx, object);
      return calleeOf(cx, object, whole(cx, exactly(1)), operation.isOptional, operation.isOnLiteral);
    }
    case "call":
      return callOf(cx, operation, operands);
    case "publish":
      return void publish(cx, operands, operation.publications, operation.isEnd);
    default:
      return plainOperation(
        cx,
        operation,
        operands.map((operand) => read(cx, operand)),
      );
  }
}

export function inferCompute(cx: Context, node: source.Compute): void {
  const { operation, operands, target } = node;
  if (!target) return void resultOf(cx, node);
  if (operation.name === "declare") return declare(cx, target);
  if (!target.isMutable && !target.isCaptured) return define(cx, target, resultOf(cx, node) ?? NOTHING);
  const variable = variableOf(cx, target);
  if (operation.name === "start") return start(cx, variable, operation);
  (operation.name === "initialize" ? initialize : write)(cx, variable, readExactly(cx, operands[0]));
}
