/** Calls that are replaced by the function's body. */

import { Refusal } from "../../../grammar/diagnostics/diagnostic.js";
import { buildOnly } from "../../../grammar/diagnostics/javascript.js";
import { overLimit } from "../../../grammar/diagnostics/syntax.js";
import { LIMITS } from "../../../grammar/limits.js";
import { isShape } from "../core/shape.js";
import type * as source from "../core/source.js";
import type * as typed from "../core/typed.js";
import * as t from "../core/types.js";
import { walk } from "../core/walk.js";
import { finishing } from "./branches.js";
import type { Context } from "./context.js";
import { createFrame } from "./context.js";
import type { Arguments, Closure, Value } from "./model.js";
import { NOTHING } from "./values.js";
import { define } from "./variables.js";

/** A function with several callers is expanded only while that takes fewer statements of ESI than this. */
const MOST_REPEATED_STATEMENTS = 16;

/** The same for types that need the same code. With `byShape`, lists and objects count only if they are the same ones. */
export const signatureOf = ({ kinds, things }: t.Type, byShape: boolean): string =>
  (kinds | (kinds & t.BOOLEAN ? t.BOOLEAN : 0) | (kinds & t.STRING ? t.STRING : 0)) +
  (things.length === 0
    ? ""
    : things
        .map((thing) => (byShape && isShape(thing) ? `@${thing.current.id}` : thing.family))
        .sort()
        .join(""));

const valuesOf = ({ values, rest }: Arguments): Value[] => (rest ? [...values, rest] : values);

export const signatureOfCall = (args: Arguments): string =>
  valuesOf(args)
    .map(({ type }) => signatureOf(type, true))
    .join();

/** A pack is new in each run. If it got a new frame too, the types in that would never settle. */
const lastingSignature = (args: Arguments): string =>
  valuesOf(args)
    .map(({ type }) => {
      const hasPack = type.things.some(({ kind }) => kind === "pack");
      return hasPack
        ? `${signatureOf(
            t.part(type, -1, ({ kind }) => kind !== "pack"),
            false,
          )}pack`
        : signatureOf(type, false);
    })
    .join();

/** Runs a function's body in the current frame. It ends in `onReturn`. */
export function enter(cx: Context, routine: source.Routine, values: Value[]): void {
  const { parameters, body, implicit, isAsync, isGenerator } = routine;
  if (isAsync || isGenerator || Object.keys(implicit).length > 0) cx.refuse(buildOnly(cx.at, "This function"));
  for (const [at, parameter] of parameters.entries()) define(cx, parameter, values[at]);
  cx.run(body);
}

/** About how many statements of ESI they come to. */
function weightOf(statements: typed.Statement[]): number {
  let weight = 0;
  walk(statements, (node) => {
    const isStep = node.kind === "compute" && (node.operation.name === "probe" || node.target?.name === "");
    if (!isStep && node.kind !== "decide" && node.kind !== "block") weight++;
  });
  return weight;
}

/** `parameters` gives one value for each. */
export function expand(cx: Context, closure: Closure, args: Arguments, parameters: () => Value[]): Value {
  const { routine } = closure;
  const outer = cx.place.expansions;
  const show = routine.isLibrary ? undefined : args.show;
  const expansions = {
    outer,
    routine,
    signature: signatureOfCall(args),
    depth: (outer?.depth ?? 0) + 1,
    renders: !!show,
  };
  if (expansions.depth > LIMITS.inlineDepth || cx.isExhausted)
    throw new Refusal(
      overLimit(
        cx.at,
        "Expanding these functions goes past the limit on depth or size",
        "Functions that print, include or take a callback are copied into each caller. Call them from fewer places.",
      ),
    );
  const frame = cx.remember(`${closure.family} ${lastingSignature(args)}`, () =>
    createFrame(closure.frame, routine.isLibrary),
  );
  const [values, from] = [parameters(), cx.out.length];
  const result = finishing(cx, (finish) => {
    const onReturn = (value: Value): never => {
      show?.(value);
      return finish(show ? NOTHING : value);
    };
    cx.within({ frame, expansions, streams: false, onReturn }, () => enter(cx, routine, values));
  });
  const isRepeated = !routine.isLibrary && routine.declared && routine.declared.reads !== 1 && !cx.manners.has(routine);
  if (isRepeated && weightOf(cx.out.slice(from)) > MOST_REPEATED_STATEMENTS) cx.manners.set(routine, "call");
  return result;
}
