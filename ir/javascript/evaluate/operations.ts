/** Sends each operation of the source core to its rule. */

import { compute } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type * as source from "../core/source.js";
import { callOperation, constructOperation, lookUpMethod, Method } from "./calls.js";
import { asBoolean, nullishOf } from "./control/choices.js";
import { leave } from "./control/leaving.js";
import { hasHandler, trying } from "./control/paths.js";
import { splitValues } from "./control/split.js";
import { addMember, callSuper, createClass, runStatics, superView } from "./rules/classes.js";
import { textOfValue, toPrimitiveValue } from "./rules/conversions.js";
import { leaveMethodCall } from "./rules/edge-calls.js";
import { createClosure } from "./rules/functions.js";
import { createNamespace, globalOf, publishCells } from "./rules/globals.js";
import { addPiece, includeFragment } from "./rules/jsx.js";
import { createList } from "./rules/lists.js";
import type { Unpacked } from "./rules/literals.js";
import { listValue, objectValue, omitKeys } from "./rules/literals.js";
import { attributeHtml, declarationText, placedText, propsHtml } from "./rules/markup.js";
import { binaryValue, joinParts, strictEquality, typeOfValue, unaryValue } from "./rules/operators.js";
import { deleteKey, expectPresent, getKey, isRequestKeys, PrivateKey, setKey } from "./rules/properties.js";
import { assignCell, cellOf, define, readOperand } from "./rules/variables.js";
import type { Machine } from "./state/machine.js";
import { Cell } from "./state/places.js";
import { Thrown, Unfit } from "./state/signals.js";
import type { Value } from "./state/values.js";
import { Choice, Html, isMissing, isOpaque, isPrimitive, Kind, kindsOf, UNSET, Unknown } from "./state/values.js";

/** For these, infer's own words on an operand that does not fit are better than a plain failure. */
const EXPLAINED = /^(?:get|set|method|call|construct)$/;

function tested(m: Machine, operation: Extract<source.Operation, { name: "tested" }>, value: Value): Value {
  const mayDiffer =
    isOpaque(value) && value instanceof Unknown
      ? (value.kinds & (Kind.number | Kind.other)) !== 0
      : isRequestKeys(value);
  if (!mayDiffer) return value;
  if (!isRequestKeys(value)) return leave(m, operation, [value], { kinds: kindsOf(value) });
  const isText =
    operation.key === undefined ||
    /^(?:length|\d+)$/.test(operation.key) ||
    (operation.isCalled && operation.key !== "hasOwnProperty");
  return isText ? m.formula("", { name: "tested" }, [value], Kind.text | Kind.missing) : value;
}

function isOfType(m: Machine, operation: Extract<source.Operation, { name: "isType" }>, value: Value): Value {
  const { type } = operation;
  const name = typeOfValue(m, value);
  if (name !== undefined) return strictEquality(m, name, type);
  const kind =
    type === "string"
      ? Kind.text
      : type === "number" || type === "boolean"
        ? Kind[type]
        : type === "undefined" || type === "object"
          ? Kind.missing
          : 0;
  return (
    (kindsOf(value) & (kind | Kind.other)) !== 0 && leave(m, operation, [value], { kinds: Kind.boolean, key: type })
  );
}

function templateStrings(m: Machine, operation: Extract<source.Operation, { name: "strings" }>): Value {
  return m.memo(operation, "strings", () =>
    m.heap.fromTheStart(() => {
      const raw = Object.freeze(createList(m, [...operation.raw]));
      return Object.freeze(Object.defineProperty(createList(m, [...operation.cooked]), "raw", { value: raw }));
    }),
  );
}

/** A run of counters for coverage that nothing comes between becomes one each. */
function tally(m: Machine, operation: Extract<source.Operation, { name: "count" }>): void {
  const { tallies } = m;
  const last = m.out.at(-1);
  if (tallies.last !== last || tallies.since !== m.heap.latestMark) tallies.open = new Map();
  const earlier = tallies.open.get(operation);
  if (earlier) return void Object.assign(earlier, { times: (earlier.times ?? 1) + 1 });
  const counter = { ...operation };
  m.emit(compute<source.Operation>(m.at, undefined, counter, []));
  tallies.open.set(operation, counter);
  Object.assign(tallies, { last: m.out.at(-1), since: m.heap.latestMark });
}

/** Whether an operand is a literal, or a constant at the top level of a file. */
const isWritten = ({ program }: Machine, { binding }: core.Operand): boolean =>
  !binding || (program.topLevel.has(binding) && !binding.isMutable);

function resultOf(m: Machine, { operation, operands }: source.Compute, values: Value[]): Value {
  const [value, second, third] = values;
  switch (operation.name) {
    case "copy":
      return value;
    case "binary":
      return binaryValue(m, operation, value, second);
    case "get":
      return getKey(m, value, second);
    case "method":
      return lookUpMethod(m, operation, value, second);
    case "call":
      return callOperation(m, operation, values);
    case "set":
      return setKey(m, value, second, third);
    case "delete":
      return deleteKey(m, value, second);
    case "unary":
      return unaryValue(m, operation, value);
    case "isType":
      return isOfType(m, operation, value);
    case "isNullish":
      return asBoolean(m, nullishOf(m, value));
    case "tested":
      return tested(m, operation, value);
    case "toPrimitive":
      return isOpaque(value) && !isPrimitive(value) && !(value instanceof Html)
        ? leave(m, operation, [value])
        : toPrimitiveValue(m, value, "string");
    case "template":
      return joinParts(m, values, () => leave(m, operation, values));
    case "construct":
      return constructOperation(m, value, value, values.slice(1), operation.spreads);
    case "list":
      return listValue(m, values, operation.spreads, operation.holes);
    case "object":
      return objectValue(m, operation, values);
    case "closure":
      return createClosure(m, operation.routine).object;
    case "regex":
      return m.realm.adopt(new RegExp(operation.pattern, operation.flags));
    case "expectObject":
      if (isMissing(value)) m.fail("TypeError", "Cannot destructure a missing value", false);
      if (!(kindsOf(value) & Kind.missing) || (value instanceof Choice && !isOpaque(value) && !hasHandler(m)))
        return value instanceof Choice ? expectPresent(m, value, undefined) : value;
      return (splitValues(m, [value], ([one]) =>
        isMissing(one) ? m.fail("TypeError", "Cannot destructure a missing value", false) : one,
      ) ?? [leave(m, operation, [value], { mayThrow: true, kinds: kindsOf(value) })])[0];
    case "omit":
      return omitKeys(m, value, values.slice(1));
    case "take":
    case "takeRest":
      return (value as Unpacked).take(operation);
    case "global":
      return globalOf(m, operation);
    case "namespace":
      return createNamespace(m, operation.keys, values);
    case "annotate":
      return value instanceof Unknown && value.kinds === Kind.any ? leave(m, operation, values) : value;
    case "markup":
      return new Html(m.at, textOfValue(m, value));
    case "placed":
      return placedText(m, operation, value, isWritten(m, operands[0]));
    case "attribute":
      return attributeHtml(m, operation.tag, operation.attribute, value, isWritten(m, operands[0]));
    case "style":
      return declarationText(m, operation.property, value);
    case "attributes":
    case "content":
      return propsHtml(m, operation, value);
    case "piece":
    case "child":
      return addPiece(m, value, operation.name === "child");
    case "fragment":
      return includeFragment(m, operation, value);
    case "bigint":
      return BigInt(operation.digits);
    case "strings":
      return templateStrings(m, operation);
    case "privateName":
      return new PrivateKey(operation.description);
    case "class":
      return createClass(m, operation.routine, values);
    case "member":
      return addMember(m, operation, values);
    case "runStatics":
      return runStatics(m, value as object);
    case "super":
      return superView(m, values);
    case "superCall":
      return callSuper(m, cellOf(m, operation.self), value as object, second, (parent) =>
        constructOperation(m, parent, second, values.slice(2), operation.spreads),
      );
    case "count":
      return tally(m, operation);
    case "mark":
      return undefined;
    default:
      return leave(
        m,
        operation,
        operation.name === "refuse" ? values.filter((each) => each instanceof Unknown) : values,
      );
  }
}

/** Shows the edge an operation that always throws, so that it is explained where it stands. */
function explain(m: Machine, { operation, operands }: source.Compute, values: Value[]): void {
  const [first, second, ...rest] = values;
  trying(m, (start) => {
    const from = m.leftAt.length;
    if (first instanceof Method && first.name !== undefined)
      leaveMethodCall(m, second, first.name, [], { written: (operation as { written?: string }).written });
    else if (first instanceof Method) throw new Unfit(start);
    else
      leave(
        m,
        operation,
        operation.name === "call" ? [first, undefined, ...rest.map(() => undefined)] : values.slice(0, operands.length),
        { transfer: "copy" },
      );
    if (m.leftAt.slice(from).some((node) => node.operation.name === "refuse")) throw new Unfit(start);
  });
}

/** What throws for only some of the values that an operand may be is no mistake. */
const isOfChoice = (m: Machine, operands: core.Operand[]): boolean =>
  m.counts.splits > 0 ||
  operands.some(({ binding }) => {
    const held = binding && cellOf(m, binding);
    return (held instanceof Cell ? held.value : held) instanceof Choice;
  });

export function runCompute(m: Machine, node: source.Compute): void {
  const { operation, operands, target } = node;
  const { name } = operation;
  if (name === "declare")
    return void m.frame.values.set(target as core.Binding, m.heap.createCell(target as core.Binding, UNSET));
  if (name === "publish") return publishCells(m, operation, operands);
  const values = operands.map((operand) => readOperand(m, operand));
  if (target && (target.isMutable || target.isCaptured))
    return assignCell(m, cellOf(m, target), values[0], name !== "copy");
  try {
    const result = resultOf(m, node, values);
    if (target) define(m, target, result);
  } catch (signal) {
    const isOwn = signal instanceof Thrown && signal.isImplicit && signal.at === node.at && !signal.isExplained;
    if (isOwn && EXPLAINED.test(name) && !hasHandler(m) && !m.host && !isOfChoice(m, operands))
      explain(m, node, values);
    if (isOwn) signal.isExplained = true;
    throw signal;
  }
}
