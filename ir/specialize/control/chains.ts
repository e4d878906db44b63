/** Lookups and calls, one after another, where a `?.` may skip the rest. */

import { quoted } from "../../../grammar/diagnostics/diagnostic.js";
import { alwaysThrows, notSupported } from "../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../grammar/js/ast.js";
import { keyOfLookup, unwrap } from "../../../grammar/js/ast-queries.js";
import type { Context } from "../core/context.js";
import type { Regex, Value } from "../core/model.js";
import * as t from "../types/lattice.js";
import { constant, describe, isShape, nothing, staticOf, textOf } from "../values/constants.js";
import { narrowed, repeatable } from "../values/encoding.js";
import { withDecimalPoint } from "../values/fractions.js";
import { deleteMember, expectObject, getMember, prototypeOf } from "../values/members.js";
import { inOrder, Operands } from "../values/order.js";
import { forKey, requestText } from "../values/request.js";
import { nameOf } from "../values/variables.js";
import { finishing, ifElse, membership } from "./branches.js";
import { argumentsOf } from "./calls.js";
import { type Complaint, isDefined } from "./failures.js";
import { callMethod, expectFunction, holdsCallee } from "./methods.js";

type Link = ast.Member | ast.Index | ast.Call;
type Skip = (() => never) | undefined;

function innerLink(node: Link): ast.Expression {
  let inner = node.type === "Call" ? node.callee : node.object;
  while (inner.type === "Cast" && inner.operator === "!") inner = inner.expression;
  return inner;
}

const isLink = (node: ast.Expression): node is Link =>
  node.type === "Member" || node.type === "Index" || node.type === "Call";

const hasOptional = (node: ast.Expression): boolean =>
  isLink(node) && (node.optional === true || hasOptional(innerLink(node)));

function unlessNullish(cx: Context, source: Value, skip: Skip): Value {
  if (!skip || !(source.type.kinds & t.NULLISH)) return source;
  const value = repeatable(cx, source);
  ifElse(
    cx,
    membership(cx, value, (member) => !isDefined(member)),
    skip,
  );
  return narrowed(cx, value, t.without(value.type, t.NULLISH));
}

const valueOfInner = (cx: Context, node: ast.Expression, skip: Skip): Value =>
  skip && isLink(node) ? cx.on(node, () => follow(cx, node, skip)) : cx.value(node);

/** A key that an object never has is most likely misspelt, if something is asked of its value. */
function warnOfMissingKey(cx: Context, node: ast.Member | ast.Index, { type }: Value): void {
  const inner = unwrap(node.object);
  if (
    !node.optional &&
    inner.type === "Member" &&
    type.kinds === t.UNDEFINED &&
    type.things.length === 0 &&
    !cx.inLibrary &&
    !cx.place.isGuarded &&
    cx.place.depth === 0
  )
    cx.report(alwaysThrows(node, `${quoted(inner.property)} is never set`));
}

export function objectAndKey(
  cx: Context,
  node: ast.Member | ast.Index,
  skip?: Skip,
  operands = new Operands(cx),
  isCalled = false,
): Value[] {
  operands.add(() => {
    const object = valueOfInner(cx, innerLink(node), skip);
    const name = keyOfLookup(node);
    // A request variable has its keys even when it is missing, so `?.` tests it only where it is used as text.
    if (!node.optional) return object;
    return unlessNullish(
      cx,
      isCalled && name !== "hasOwnProperty" ? requestText(cx, object) : forKey(cx, object, name),
      skip,
    );
  });
  warnOfMissingKey(cx, node, operands.values[0]);
  operands.add(() => (node.type === "Member" ? constant(cx, node.property) : cx.value(node.index)));
  return operands.values;
}

function notAFunction(cx: Context, callee: ast.Expression): Complaint {
  const written = cx.inLibrary ? "The callback" : cx.options.sources.text(callee);
  return { message: () => `${written} is not a function`, isExact: /^[\w$.]+$/.test(written) };
}

/** `Array(n).fill(x)` never has gaps. */
function filledArray(cx: Context, node: ast.Call): Value | undefined {
  const { callee, args } = node;
  const made = callee.type === "Member" && callee.property === "fill" && unwrap(callee.object);
  if (
    !made ||
    (made.type !== "New" && made.type !== "Call") ||
    made.callee.type !== "Identifier" ||
    made.callee.name !== "Array"
  )
    return undefined;
  const parts = [...made.args, ...args];
  if (
    nameOf(cx, made.callee) ||
    made.args.length !== 1 ||
    args.length !== 1 ||
    parts.some(({ type }) => type === "Spread")
  )
    return undefined;
  return cx.helper(
    "lookups.filledArray",
    ...inOrder(
      cx,
      parts.map((part) => () => cx.value(part)),
    ),
  );
}

/** `Object.prototype.hasOwnProperty.call(object, key)`, the older way to write `Object.hasOwn`. */
function ownKeyTest(cx: Context, { callee, args }: ast.Call): Value | undefined {
  let root = callee;
  for (const name of ["call", "hasOwnProperty", "prototype"]) {
    if (root.type !== "Member" || root.property !== name) return undefined;
    root = root.object;
  }
  if (root.type !== "Identifier" || root.name !== "Object" || nameOf(cx, root)) return undefined;
  return cx.walkers.call(cx, getMember(cx, cx.value(root), constant(cx, "hasOwn")), argumentsOf(cx, args));
}

function callOf(cx: Context, node: ast.Call, skip: Skip): Value {
  const callee = skip ? innerLink(node) : unwrap(node.callee);
  const complaint = notAFunction(cx, callee);
  let target: Value;
  if (callee.type === "Member" || callee.type === "Index") {
    const [object, key] = objectAndKey(cx, callee, skip, undefined, true);
    const name = textOf(key);
    const receiver = expectObject(cx, object, key, "read");
    const isMethod = (member: t.Type): boolean =>
      name !== undefined && !holdsCallee(cx, member, name) && !(node.optional && !(name in prototypeOf(member)));
    if (name !== undefined && t.membersOf(receiver.type).some(isMethod)) {
      if (node.optional && !t.membersOf(receiver.type).every(isMethod)) cx.refuse(notSupported(cx.at, "native-value"));
      const isStateful = (thing: t.Thing): boolean =>
        thing.kind === "regex" && (thing as Regex).literal.flags.includes("g");
      if (
        /^(?:test|exec)$/.test(name) &&
        receiver.type.things.some(isStateful) &&
        unwrap(callee.object).type !== "RegexLiteral"
      )
        cx.refuse(notSupported(cx.at, "regex-state"));
      const operands = new Operands(cx);
      operands.add(() => receiver);
      const args = argumentsOf(cx, node.args, operands);
      return callMethod(cx, operands.values[0], name, args, complaint);
    }
    target = getMember(cx, receiver, key);
    const [thing] = receiver.type.things;
    if (
      t.isOnly(target.type, t.UNDEFINED) &&
      name !== undefined &&
      !node.optional &&
      !cx.place.isGuarded &&
      isShape(thing) &&
      thing.current.keys
    )
      cx.report(
        alwaysThrows(callee, `${quoted(describe(receiver.type, 1))} has no function ${quoted(name)}`, {
          span: thing.current.origin,
          message: "the object is made here",
        }),
      );
  } else target = valueOfInner(cx, callee, skip);
  const operands = new Operands(cx);
  operands.add(() => unlessNullish(cx, target, node.optional && skip));
  const native = staticOf(operands.values[0].type);
  const special = native?.kind === "native" && native.callSyntax?.(node);
  if (special) return special;
  const args = argumentsOf(cx, node.args, operands);
  return cx.walkers.call(cx, expectFunction(cx, operands.values[0], complaint), args);
}

function follow(cx: Context, node: Link, skip: Skip): Value {
  if (node.type === "Call")
    return filledArray(cx, node) ?? withDecimalPoint(cx, node) ?? ownKeyTest(cx, node) ?? callOf(cx, node, skip);
  const [object, key] = objectAndKey(cx, node, skip);
  return getMember(cx, object, key);
}

export const valueOfChain = (cx: Context, node: Link): Value =>
  hasOptional(node)
    ? finishing(cx, (finish) => finish(follow(cx, node, () => finish(nothing(cx)))))
    : follow(cx, node, undefined);

export function deleteKey(cx: Context, node: ast.Member | ast.Index): Value {
  return finishing(cx, (finish) => {
    const [object, key] = objectAndKey(cx, node, () => finish(constant(cx, true)));
    finish(deleteMember(cx, object, key));
  });
}
