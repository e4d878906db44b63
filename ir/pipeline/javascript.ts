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
import { evaluate } from "../javascript/evaluate/evaluate.js";
import { dropRefused } from "../javascript/evaluate/further.js";
import { Origins } from "../javascript/evaluate/origins.js";
import type { EvaluateOptions } from "../javascript/evaluate/state/machine.js";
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

type Inferred = ReturnType<typeof infer>;

/** One run looks for no more refusals than this. */
const MOST_REFUSALS = 20;

/** Inference stops at a refusal, so it runs again without what has been refused. That spoils the program. */
function furtherRefusals(left: source.Program, first: Problem[], options: InferOptions): Problem[] {
  const found: Problem[] = [];
  let last = first.filter(isError);
  while (found.length < MOST_REFUSALS && last.filter((problem) => dropRefused(left, problem)).length > 0) {
    last = infer(left, options).problems.filter(isError);
    found.push(...last);
  }
  return found;
}

/**
 * Giving up is always allowed. If the edge cannot have what is left, it may have the program with nothing kept or shared,
 * or with nothing run at all. The refusals that count are those of the first.
 */
function evaluateAndInfer(
  core: source.Program,
  options: Omit<EvaluateOptions, "isCompact">,
  inferOptions: InferOptions,
  onStage: Observer["onStage"],
): Inferred {
  const attempt = (isCompact: boolean): Inferred & { left?: source.Program; isCompacted: boolean } => {
    const { program: left, problems, isCompacted } = evaluate(core, { ...options, isCompact });
    const inferred = left ? infer(left, inferOptions) : { problems: [] };
    return { ...inferred, left, isCompacted, problems: [...inferred.problems, ...problems] };
  };
  const compact = attempt(true);
  const plain = !compact.program && compact.isCompacted ? attempt(false) : compact;
  const { left, program, problems } = plain.left ? plain : compact;
  if (left) onStage?.("evaluate", left);
  if (program && !problems.some(({ code }) => code === "always-throws")) return { program, problems };
  const whole = infer(core, inferOptions);
  // Its words say which key is missing, and not only what fails for that.
  const explained = (problem: Problem): Problem =>
    whole.problems.find(({ code, span }) => code === problem.code && span.start === problem.span.start) ?? problem;
  if (program) return { program, problems: problems.map(explained) };
  if (whole.program) return whole;
  const origins = left && new Origins(left);
  const traced = (problem: Problem): Problem =>
    origins && isError(problem)
      ? { ...problem, notes: [...(problem.notes ?? []), ...origins.notesFor(problem.span)] }
      : problem;
  return { problems: [...problems, ...(left ? furtherRefusals(left, problems, inferOptions) : [])].map(traced) };
}

/** A warning that something is wrong adds nothing to an error there. */
function oneForEachPlace(problems: Problem[]): Problem[] {
  const refused = new Set(problems.filter(isError).map(({ span }) => `${span.start} ${span.end}`));
  const seen = new Set<string>();
  return problems.filter((problem) => {
    const place = `${problem.span.start} ${problem.span.end}`;
    const key = `${place} ${problem.code} ${problem.severity}`;
    return (isError(problem) || !refused.has(place)) && !seen.has(key) && seen.add(key);
  });
}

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

    const { maxIterations = DEFAULT_MAX_ITERATIONS, define = {} } = options;
    const inferOptions = { engine, hasPlainLookups: purpose === "check", onType };
    const inferred = onType
      ? infer(core, inferOptions)
      : evaluateAndInfer(core, { maxIterations, define }, inferOptions, onStage);
    const program = checked(inferred.program, inferred.problems);
    onStage?.("infer", program);

    if (purpose === "watch") addWatches(program);
    else result.hasWatches = dropProbes(program);
    simplify(program);
    onStage?.("simplify", program);

    const represented = represent(program);
    const representation = checked(represented.representation, represented.problems);
    onStage?.("represent", program, representation);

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
  if (purpose === "build" || purpose === "check") compilation.report(oneForEachPlace(problems));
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
