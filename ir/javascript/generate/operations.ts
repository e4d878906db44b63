/** The code for each operation of the typed core. */

import { BUILTINS, SILENT_BUILTINS } from "../../../grammar/esi/builtins.js";
import { spanOf } from "../../../grammar/source/span.js";
import { assign, binary, builtin, call, integer, list, print, text, unary, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { changesAnything } from "../analysis/access.js";
import type * as core from "../core/nodes.js";
import { DETAILS, isList, shapeOf } from "../core/shape.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { encodingOf } from "../represent/encodings.js";
import { equal, order } from "./comparisons.js";
import { captured, fetchFragment, matches, matchStart, requestText } from "./edge.js";
import { encode, orElse } from "./encode.js";
import { held, holderOf, itemOf, plain, plainAs, repeatable } from "./held.js";
import {
  append,
  createList,
  IDENTITY,
  itemCode,
  joinLists,
  listFrom,
  plainList,
  repeatItem,
  storedAt,
  storedItems,
} from "./lists.js";
import { is } from "./members.js";
import { createRecord, deleteField, hasField, keysCode, readField, setField } from "./records.js";
import type { Test } from "./tests.js";
import { booleanCode } from "./tests.js";
import { concatenated, failPage, printBuffer, printTexts, report, textHeld } from "./text.js";
import type { Held, Writer } from "./writer.js";

/** Gives the code of an operand. Each call of it may emit statements. */
export type Operands = (operand: core.Operand) => Held;

export const functionName = (cx: Writer, routine: typed.Routine): string =>
  routine.isExported ? routine.name : cx.nameOf(routine, routine.name);

/** Code with an effect runs at once, and only once. */
const effect = (cx: Writer, code: ir.Expression): ir.Variable => cx.through((use) => [use(code)]);

function invoke(cx: Writer, routine: typed.Routine, values: Held[], type: t.Type): Held {
  const { at } = cx;
  const summary = cx.plan.effects.of(routine);
  const isPassed = ({ type: own }: core.Binding): boolean => encodingOf(own) !== "none";
  const args = routine.parameters.flatMap((parameter, index) =>
    isPassed(parameter) ? encode(cx, values[index], parameter.type) : [],
  );
  const made = call(at, functionName(cx, routine), args);
  const code = changesAnything(summary) || t.isNever(type) ? effect(cx, made) : made;
  if (summary.prints && cx.routine === cx.program.page) {
    cx.emit(print(at, [printBuffer(cx)]));
    cx.set(printBuffer(cx), text(at, ""));
  }
  return { type, code, stored: routine.result };
}

function callBuiltin(
  cx: Writer,
  { builtin: name, items }: Extract<typed.Operation, { name: "builtin" }>,
  values: Held[],
  type: t.Type,
): Held {
  const code = call(
    cx.at,
    name,
    values.map((value) => (isList(value.type) ? plainList(cx, value) : plain(cx, value))),
  );
  if (items) return listFrom(cx, type, code, items);
  if (SILENT_BUILTINS.has(name)) cx.emit(print(cx.at, [code]));
  return held(type, BUILTINS.get(name)?.effect && !SILENT_BUILTINS.has(name) && !cx.isPlaced ? effect(cx, code) : code);
}

/** The test for an operation that gives a boolean, which is shorter than its value. */
export function testOf(cx: Writer, { operation, operands }: typed.Compute, code: Operands): Test | undefined {
  const [first, second] = operands;
  switch (operation.name) {
    case "is":
      return is(cx, repeatable(cx, code(first)), (member) => t.membersOf(operation.members).some(t.isLike(member)));
    case "equal":
      return equal(cx, code(first), code(second));
    case "order":
      return order(cx, operation.operator, code(first), code(second));
    case "has":
      return binary(plain(cx, code(first)), "has", plain(cx, code(second)));
    case "hasField":
      return hasField(cx, code(first), code(second));
    case "matches":
      return matches(cx, operation.search, code(first), code(second));
    default:
      return undefined;
  }
}

/** Does an operation that gives nothing. False for any other. */
function perform(cx: Writer, operation: typed.Operation, values: Held[]): boolean {
  const [first, second, third] = values;
  if (operation.name === "append") append(cx, first, values.slice(1), operation.segments, operation.replaces);
  else if (operation.name === "setItem")
    cx.set(itemCode(cx, first, second), encode(cx, third, storedAt(first, second)));
  else if (operation.name === "setField") setField(cx, first, second, third);
  else if (operation.name === "deleteField") deleteField(cx, first, second);
  else if (operation.name === "setOutside")
    cx.consume(plain(cx, first), (code) => assign(cx.at, operation.esiName, code));
  else if (operation.name === "print") printTexts(cx, values);
  else if (operation.name === "esi") cx.emitAll(operation.body);
  else if (operation.name === "fail") failPage(cx, operation.what, operation.problem);
  else if (operation.name === "probe")
    report(
      cx,
      operation.what,
      values.map((value) => encode(cx, value, value.type)),
    );
  else return operation.name === "start";
  return true;
}

/** `type` is that of the result, or `NEVER` if nothing uses one. */
export function resultOf(cx: Writer, operation: typed.Operation, values: Held[], type: t.Type): Held | undefined {
  const { at } = cx;
  const [first, second] = values;
  const result = (code: ir.Expression): Held => held(type, code);
  const orBlank = (name: string, key: ir.Expression | null): Held => result(variable(at, name, key, text(at, "")));
  if (perform(cx, operation, values)) return undefined;
  switch (operation.name) {
    case "copy":
      return first;
    case "assume":
      return result(first.type.kinds & t.INTEGER ? plainAs(cx, first, t.part(first.type, t.INTEGER)) : integer(at, 0));
    case "orElse":
      return result(orElse(cx, first, second, operation.when, type));
    case "arithmetic":
      return result({ ...binary(plain(cx, first), operation.operator, plain(cx, second)), ...spanOf(at) });
    case "complement":
      return result(unary(at, "~", plain(cx, first)));
    case "text":
    case "markup":
      return textHeld(cx, first, type);
    case "concat":
      return concatenated(cx, values, type);
    case "times":
      return result(binary(plain(cx, first), "*", plain(cx, second)));
    case "builtin":
      return callBuiltin(cx, operation, values, type);
    case "length":
      return result(builtin(at, "len", isList(first.type) ? plainList(cx, first) : plain(cx, first)));
    case "item":
      return { type, code: itemCode(cx, first, second), stored: storedAt(first, second), isLoose: !operation.isThere };
    case "list":
      return createList(cx, type, values, operation.details);
    case "joinLists":
      return joinLists(cx, type, values, operation.segments);
    case "repeatItem":
      return repeatItem(cx, type, first, second);
    case "detail": {
      const code = itemOf(cx, plain(cx, first), IDENTITY + 1 + DETAILS.indexOf(operation.detail));
      return { type, code, stored: shapeOf(first.type).detail(operation.detail), isLoose: true };
    }
    case "removeItem":
      return {
        type,
        code: effect(cx, builtin(at, "list_delitem", plainList(cx, first), plain(cx, second))),
        stored: storedItems(first),
      };
    case "record":
      return createRecord(cx, type, operation.keys, values);
    case "field":
      return readField(cx, first, second, type, operation.isThere);
    case "keys":
      return listFrom(cx, type, keysCode(cx, first), t.ofKinds(t.STRING));
    case "captured":
      return captured(cx, operation.search, first, type, operation.isLoose);
    case "matchStart":
      return result(matchStart(cx, first, operation.groups));
    case "request":
      if (type.kinds & t.UNDEFINED) return result(requestText(cx, operation, first));
      return result(
        first ? booleanCode(cx, variable(at, operation.variable, plain(cx, first))) : variable(at, operation.variable),
      );
    case "outside":
      return orBlank(operation.esiName, null);
    case "outsideKey":
      return orBlank(holderOf(cx, plain(cx, first)), plain(cx, second));
    case "outsideCall":
      // Its result may be unset, so it passes through a list.
      return orBlank(
        cx.store(
          list(at, [
            call(
              at,
              operation.esiName,
              values.map((value) => plain(cx, value)),
            ),
          ]),
        ).name,
        integer(at, 0),
      );
    case "foreign":
      return result(isList(first.type) ? plainList(cx, first) : plain(cx, first));
    case "invoke":
      return invoke(cx, operation.routine, values, type);
    case "takePrinted": {
      const printed = cx.store(printBuffer(cx));
      cx.set(printBuffer(cx), text(at, ""));
      return result(printed);
    }
    case "fetch":
      return result(fetchFragment(cx, operation, values, !t.isNever(type)));
    default:
      return undefined;
  }
}
