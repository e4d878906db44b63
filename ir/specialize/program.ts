/** The entry to this folder. */
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { DEFAULT_MAX_ITERATIONS } from "../../grammar/limits.js";
import type { Compilation } from "../lower/compilation.js";
import type { Purpose, SpecializeOptions } from "./core/context.js";
import { type Specialized, specialize } from "./specialize.js";

export function optionsFor(compilation: Compilation, purpose: Purpose): SpecializeOptions {
  const { sources, options } = compilation;
  const { target, maxIterations = DEFAULT_MAX_ITERATIONS, define = {}, globals = [], keep = [] } = options;
  return {
    ...{ engine: engineOf(target), sources, maxIterations, define, globals, keep, purpose },
    isWatched: purpose === "watch",
    counters: purpose === "count" ? compilation.counted.table : undefined,
    parseLibrary: (name, text) => compilation.parseOwn(name, `'use javascript';${text}`, true).program,
    parseStandIn: (text) => compilation.parseOwn("stand-in", text),
  };
}

export function lowerJavaScript(compilation: Compilation, purpose: Purpose = "build"): Specialized {
  const specialized = specialize(compilation.program, optionsFor(compilation, purpose), (legacy, scopes) =>
    compilation.lowerQuietly(legacy, scopes, purpose === "count"),
  );
  if (purpose === "build" || purpose === "check") compilation.report(specialized.problems);
  return specialized;
}
