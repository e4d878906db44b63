/** The stages of the javascript dialect, in order. */

import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { isError, Refusal } from "../../grammar/diagnostics/diagnostic.js";
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { DEFAULT_MAX_ITERATIONS } from "../../grammar/limits.js";
import type { Span } from "../../grammar/source/span.js";
import type { LexicalNames } from "../bind/lexical.js";
import type { Scopes } from "../bind/model.js";
import { describeAll } from "../javascript/core/describe.js";
import type * as source from "../javascript/core/source.js";
import type * as typed from "../javascript/core/typed.js";
import type * as t from "../javascript/core/types.js";
import { generate } from "../javascript/generate/generate.js";
import type { InferOptions } from "../javascript/infer/context.js";
import { infer } from "../javascript/infer/infer.js";
import { normalize } from "../javascript/normalize/normalize.js";
import { addCounters } from "../javascript/probes/coverage.js";
import { addWatches, dropProbes } from "../javascript/probes/watching.js";
import type { Representation } from "../javascript/represent/represent.js";
import { represent } from "../javascript/represent/represent.js";
import { simplify } from "../javascript/simplify/simplify.js";
import type { Lowered } from "../js2esi/lower.js";
import type { Compilation } from "./compilation.js";
import { modulesOf } from "./legacy.js";
import { Mixture } from "./surroundings.js";

/**
 * `watch` tells the interpreter of limits, errors and `console.log`, and `count` of coverage. For `check`, request
 * variables are plain lookups, which its rules can follow.
 */
export type Purpose = "build" | "watch" | "count" | "check";

export interface Observer {
  /** Hears of what each stage has made. */
  onStage?(stage: string, program: source.Program | typed.Program, representation?: Representation): void;
  onType?: InferOptions["onType"];
}

export interface LoweredJavaScript extends Lowered {
  /** Those of the files in the js2esi dialect. */
  scopes: Scopes;
  entryNames: LexicalNames | undefined;
}

/** Thrown past the stages that follow an error. */
const STOP = Symbol("stop");

export function lowerJavaScript(
  compilation: Compilation,
  purpose: Purpose = "build",
  { onStage, onType }: Observer = {},
): LoweredJavaScript {
  const { options, sources } = compilation;
  const { entry } = compilation.program;
  const engine = engineOf(options.target);
  const counters = purpose === "count" ? compilation.counted.table : undefined;
  const modules = modulesOf(compilation.program);
  const mixture = new Mixture(modules, compilation, !!counters, counters && ((node) => counters.has(node)));
  const { scopes, lowered } = mixture;
  const problems = [...lowered.problems];
  const result: LoweredJavaScript = {
    ...lowered,
    problems,
    body: [],
    scopes,
    entryNames: entry.program.dialect && modules.of(entry).names,
  };
  const checked = <Made>(made: Made | undefined, found: Problem[]): Made => {
    for (const problem of found) problems.push(problem);
    if (!made || problems.some(isError)) throw STOP;
    return made;
  };
  try {
    const normalized = normalize(modules, mixture);
    const core = checked(normalized.program, normalized.problems);
    if (counters) addCounters(core, counters);
    onStage?.("normalize", core);

    const inferred = infer(core, { engine, hasPlainLookups: purpose === "check", onType });
    const program = checked(inferred.program, inferred.problems);
    onStage?.("infer", program);

    if (purpose === "watch") addWatches(program);
    else result.hasWatches = dropProbes(program);
    simplify(program);
    onStage?.("simplify", program);

    const represented = represent(program);
    const representation = checked(represented.representation, represented.problems);
    onStage?.("represent", program, representation);

    const { maxIterations = DEFAULT_MAX_ITERATIONS } = options;
    const { names, functionNames } = scopes;
    const fileAt = ({ start }: Span): string => sources.fileAt(start).name;
    const { body, generated } = generate(program, representation, {
      engine,
      maxIterations,
      fileAt,
      names,
      functionNames,
    });
    const exported = [...lowered.exported, ...mixture.shownByEntry.map(({ esiName }) => esiName)];
    Object.assign(result, { body, exported, generated: [...generated, ...lowered.generated] });
  } catch (error) {
    if (error instanceof Refusal) problems.push(error.problem);
    else if (error !== STOP) throw error;
  }
  if (purpose === "build" || purpose === "check") compilation.report(problems);
  return result;
}

/** For an editor: all that the variable declared at an offset ever holds, or the function returns, in the words of TypeScript. */
export function typesOf(compilation: Compilation): (offset: number) => string | undefined {
  const found = new Map<number, Set<t.Type>>();
  const onType = ({ start }: Span, type: t.Type): unknown =>
    found.set(start, (found.get(start) ?? new Set()).add(type));
  lowerJavaScript(compilation, "watch", { onType });
  return (offset) => (found.has(offset) ? describeAll([...(found.get(offset) ?? [])]) : undefined);
}
