/** What other ESI sees of a module: a copy of each variable, and a function that converts its arguments and its result. */
import { untypedExport } from "../../../grammar/diagnostics/javascript.js";
import { ARGUMENTS } from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { assign, integer, returnValue, text, variable } from "../../tree/build.js";
import { failPage } from "../control/failures.js";
import { printBuffer, runInstance } from "../control/instances.js";
import type { Context } from "../core/context.js";
import { createFrame } from "../core/frames.js";
import { type Closure, type Instance, PRINTS, type Variable } from "../core/model.js";
import * as t from "../types/lattice.js";
import { isShape, staticOf, staticValue } from "../values/constants.js";
import { read } from "../values/variables.js";
import { foreign, fromForeign, toForeign } from "./foreign.js";

export interface Published {
  esiName: string;
  variable: () => Variable;
  /** What its callers in the js2esi dialect pass. Undefined if only other ESI calls it. */
  passed: ast.TypeMeaning[] | undefined;
  /** How often it had been assigned when it was last copied, in which run. */
  copied?: string;
}

function annotationOf(parameter: ast.Expression): ast.TypeMeaning | undefined {
  const target = parameter.type === "Assignment" ? parameter.target : parameter;
  const meaning = target.type === "Typed" ? target.annotation?.meaning : undefined;
  const isOptional = target !== parameter || (target.type === "Typed" && target.mark === "?");
  return meaning && isOptional
    ? { kind: "union", members: [meaning, { kind: "name", name: "undefined", args: [] }] }
    : meaning;
}

function runEntry(cx: Context, instance: Instance, meanings: ast.TypeMeaning[]): void {
  const closure = instance.closure as Closure;
  const work = (): void => {
    const given = (at: number): ReturnType<typeof foreign> =>
      foreign(variable(cx.at, ARGUMENTS, integer(cx.at, at), text(cx.at, "")));
    const values = meanings.map((meaning, at) =>
      cx.on(closure.routine.node.parameters[at], () => fromForeign(cx, given(at), meaning)),
    );
    const result = cx.call(staticValue(cx, closure), ...values);
    // As in the js2esi dialect, the text that a function prints is its result.
    const buffer = instance.effects & PRINTS && t.isOnly(result.type, t.UNDEFINED) ? printBuffer(cx) : undefined;
    const code = buffer ? cx.store(buffer) : toForeign(cx, result);
    if (buffer) cx.emit(assign(cx.at, buffer.name, text(cx.at, ""), buffer.key));
    cx.emit(returnValue(cx.at, code));
  };
  const onThrow = (): never => {
    failPage(cx, "function", "threw an error");
    cx.emit(returnValue(cx.at, text(cx.at, "")));
    return cx.unreachable();
  };
  runInstance(cx, instance, work, { onReturn: undefined, onThrow });
}

/** The ESI function by which other ESI calls it, if the types of its parameters are known. */
function entryFor(cx: Context, closure: Closure, { esiName, passed, variable: holder }: Published): void {
  const { parameters } = closure.routine.node;
  const meanings = parameters.map(
    (parameter, at) =>
      annotationOf(parameter) ?? (passed && (passed[at] ?? { kind: "name", name: "undefined", args: [] })),
  );
  const { source } = holder();
  if (!meanings.every((meaning) => meaning !== undefined)) {
    if (source.reads === 0) cx.report(untypedExport(source.declaration, source.name));
    return;
  }
  const entry = cx.intern(`entry ${esiName}`, () => {
    const instance = cx.createInstance({
      name: esiName,
      closure,
      frame: createFrame(closure.frame, closure.frame.unit),
      isGuarded: false,
      libraryDepth: 0,
    });
    instance.site = source.declaration;
    instance.work = () =>
      runEntry(cx, instance, meanings.slice(0, passed && !parameters.some(annotationOf) ? passed.length : undefined));
    return instance;
  });
  cx.instance.callees.add(entry);
}

/** Copies the variables that have changed. At the end of a module its lists and objects may have, and its functions are ready. */
export function publish(cx: Context, items: readonly Published[], isEnd: boolean): void {
  for (const item of items) {
    const variable = item.variable();
    const version = `${cx.instance.run} ${variable.writes}`;
    if (variable.declaredIn !== cx.instance.run) continue;
    const thing = staticOf(variable.storage);
    if (thing?.kind === "function") {
      if (isEnd) entryFor(cx, thing, item);
    } else if (
      item.copied !== version ||
      (isEnd && (variable.isVolatile || (variable.storage.things.some(isShape) && cx.counts.changes > 0)))
    ) {
      item.copied = version;
      const isPlain = !variable.storage.things.some(({ kind }) => kind === "function" || kind === "regex");
      if (isPlain)
        cx.on(variable.source.declaration, () =>
          cx.emit(assign(cx.at, item.esiName, toForeign(cx, read(cx, variable)))),
        );
    }
  }
}
