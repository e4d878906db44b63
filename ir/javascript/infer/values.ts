/** Making values, and holding on to them. */

import type { Primitive } from "../core/constants.js";
import { integerOf, isSingle, typeOfConstant } from "../core/constants.js";
import { isShape } from "../core/shape.js";
import * as t from "../core/types.js";
import type { Context } from "./context.js";
import type { Fact, Static, Value } from "./model.js";

export const sole = (type: t.Type): Value => ({ binding: undefined, type });

export const staticValue = (thing: Static): Value => sole(t.ofThing(thing));

export const constant = (cx: Context, value: Primitive): Value => sole(typeOfConstant(value, cx.at));

export const NOTHING: Value = /* @__PURE__ */ sole(/* @__PURE__ */ t.ofKinds(t.UNDEFINED));

export const GAP: Value = /* @__PURE__ */ sole(/* @__PURE__ */ t.ofKinds(t.HOLE));

export const packOf = (cx: Context, values: Value[]): Value => staticValue(cx.known("pack", { values }));

/** The one thing that a type holds, if it is known while building. */
export function staticOf({ kinds, things }: t.Type): Static | undefined {
  return kinds === 0 && things.length === 1 && !isShape(things[0]) ? (things[0] as Static) : undefined;
}

export const isCallable = ({ type }: Value): boolean =>
  type.things.some(({ kind }) => kind === "function" || kind === "native");

export const holdsCollection = ({ things }: t.Type): boolean =>
  things.some((thing) => isShape(thing) && thing.brand !== "");

/** An iterator can be gone through only once, which holds only if it is not kept. */
export const holdsIterator = ({ things }: t.Type): boolean => things.some(({ family }) => family === "recordIterator");

export const isSameValue = (a: Value, b: Value): boolean =>
  (a.identity !== undefined && a.identity === b.identity) ||
  (integerOf(a) !== undefined && integerOf(a) === integerOf(b));

export function narrowed(cx: Context, value: Value, type: t.Type): Value {
  if (t.isNever(type)) cx.unreachable();
  return type === value.type ? value : { ...value, type };
}

/** The value with all that has been learnt of it by now. */
export function withFact(value: Value, fact: Fact): Value {
  const { type, least, multipleOf, below } = fact;
  const lengthOf =
    below === undefined || value.lengthOf?.identity === below ? value.lengthOf : { identity: below, by: 1 };
  const isSame =
    type === value.type && least === value.least && multipleOf === value.multipleOf && lengthOf === value.lengthOf;
  return isSame ? value : { ...value, type, least, multipleOf, lengthOf };
}

export const factFor = ({ type, least, multipleOf, lengthOf }: Value, value?: Value): Fact => ({
  type,
  isUnset: false,
  below: lengthOf?.by ? lengthOf.identity : undefined,
  multipleOf,
  least,
  value,
});

/** The value, in a binding that no later assignment changes, with an identity and a cell. */
export function stable(cx: Context, value: Value): Value {
  const { cell, type } = value;
  const isVariable = cell !== undefined && "source" in cell;
  const isCopied = value.binding?.isMutable === true;
  if (value.identity && !isCopied && !isVariable && (cell ? cell.fact?.type === type : isSingle(type))) return value;
  // Every value passes here, and a spread would be several times slower.
  return {
    binding: isCopied ? cx.compute({ name: "copy" }, [value], type).binding : value.binding,
    type,
    cell: isSingle(type)
      ? undefined
      : {
          fact: factFor(value),
          region: cx.place.region,
          madeAt: ++cx.clock,
          origin: cell && { cell, identity: value.identity },
        },
    identity: value.identity ?? ++cx.clock,
    lengthOf: value.lengthOf,
    least: value.least,
    multipleOf: value.multipleOf,
    madeAt: value.madeAt,
    isHash: value.isHash,
    form: value.form,
    fraction: value.fraction,
  };
}

/** The value for any use but those that can take a fraction. */
export function whole(cx: Context, value: Value): Value {
  if (!value.fraction) return value;
  const { problem, quotient } = value.fraction;
  cx.report(problem);
  // After a division the rest is still worth checking.
  return quotient ? { binding: cx.temporary(value.type), type: value.type } : cx.unreachable();
}
