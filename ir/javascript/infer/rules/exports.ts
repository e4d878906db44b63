/** What other ESI sees of a module: a copy of each variable, and a function that converts its arguments and its result. */

import { untypedExport } from "../../../../grammar/diagnostics/javascript.js";
import type * as ast from "../../../../grammar/js/ast.js";
import { createBinding } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import { isShape } from "../../core/shape.js";
import type * as source from "../../core/source.js";
import * as t from "../../core/types.js";
import { callValue } from "../calls.js";
import type { Context } from "../context.js";
import { failPage } from "../failures.js";
import { createInstance, returnFrom, runInstance } from "../instances.js";
import { lookUp } from "../lifetimes.js";
import type { Closure, Identity, Instance } from "../model.js";
import { PRINTS } from "../model.js";
import { NOTHING, stable, staticOf, staticValue } from "../values.js";
import { read } from "../variables.js";
import { fromForeign, namedMeaning, toForeign } from "./foreign.js";

function runEntry(cx: Context, instance: Instance, meanings: ast.TypeMeaning[]): void {
  const { closure, routine } = instance;
  const work = (): void => {
    const values = routine.parameters.map((binding, at) =>
      cx.apart(`parameter ${at}`, () => stable(cx, fromForeign(cx, { binding, type: binding.type }, meanings[at]))),
    );
    const result = callValue(cx, staticValue(closure as Closure), { values });
    // As in the js2esi dialect, the text that a function prints is its result.
    const isPrinted = instance.effects & PRINTS && t.isOnly(result.type, t.UNDEFINED);
    returnFrom(cx, toForeign(cx, isPrinted ? cx.compute({ name: "takePrinted" }, [], t.ofKinds(t.STRING)) : result));
  };
  const onThrow = (): never => {
    failPage(cx, "function", "threw an error");
    return returnFrom(cx, toForeign(cx, NOTHING));
  };
  runInstance(cx, instance, work, { onReturn: () => cx.unreachable(), onThrow });
}

/** The ESI function by which other ESI calls it, if the types of its parameters are known. */
function addEntry(
  cx: Context,
  closure: Closure,
  { name, at }: core.Binding,
  { esiName, passed, isUnread }: source.Publication,
): void {
  const { annotations } = closure.routine;
  const meanings = annotations.map((own, index) => own ?? (passed && (passed[index] ?? namedMeaning("undefined"))));
  if (!meanings.every((meaning) => meaning !== undefined))
    return isUnread ? cx.report(untypedExport(at, name)) : undefined;
  const given = meanings.slice(0, passed && !annotations.some(Boolean) ? passed.length : undefined);
  const entry = cx.intern(`entry ${esiName}`, () => {
    const instance = createInstance(cx, esiName, closure, (made) => runEntry(cx, made, given));
    const { routine } = Object.assign(instance, { site: at });
    routine.isExported = true;
    routine.parameters = given.map(() => createBinding(routine, at, "", t.ofKinds(t.FOREIGN)));
    return instance;
  });
  cx.instance.callees.add(entry);
}

/** Copies the variables that have changed. At the end of a module its lists and objects may have, and its functions are ready. */
export function publish(
  cx: Context,
  operands: core.Operand[],
  publications: source.Publication[],
  isEnd: boolean,
): void {
  for (const [index, publication] of publications.entries()) {
    const source = operands[index].binding as core.Binding;
    const found = lookUp(cx.place.frame, source);
    if (!found || ("source" in found && found.declaredIn !== cx.instance.run)) continue;
    const value = read(cx, operands[index]);
    const { type, identity } = value;
    const thing = staticOf(type);
    if (thing?.kind === "function" && isEnd) addEntry(cx, thing, source, publication);
    const last = cx.intern(`published ${publication.esiName}`, () => ({
      identity: 0 as Identity | undefined,
      moment: 0,
    }));
    const hasChanged =
      identity !== last.identity || (isEnd && type.things.some(isShape) && last.moment !== cx.counts.moment);
    if (!hasChanged || type.things.some(({ kind }) => kind === "function" || kind === "regex")) continue;
    const { at } = cx;
    cx.at = source.at;
    cx.perform({ name: "setOutside", esiName: publication.esiName }, [
      cx.apart(publication.esiName, () => toForeign(cx, value)),
    ]);
    cx.at = at;
    Object.assign(last, { identity: read(cx, operands[index]).identity, moment: cx.counts.moment });
  }
}
