/** The entry to this folder. */
import { engineOf } from "../../grammar/esi/targets/targets.js";
import { DEFAULT_MAX_ITERATIONS } from "../../grammar/limits.js";
import type { Compilation } from "../lower/compilation.js";
import { type Specialized, specialize } from "./specialize.js";

/** A watched build reports nothing, since it is made only of a program that has compiled. */
export function lowerJavaScript(compilation: Compilation, isWatched = false): Specialized {
  const { program, sources, options } = compilation;
  const { target, maxIterations = DEFAULT_MAX_ITERATIONS, define = {}, globals = [], keep = [] } = options;
  const specialized = specialize(
    program,
    {
      ...{ engine: engineOf(target), sources, maxIterations, define, globals, keep, isWatched },
      parseLibrary: (name, text) => compilation.parseOwn(name, `'use javascript';${text}`, true).program,
      parseStandIn: (text) => compilation.parseOwn("stand-in", text),
    },
    (legacy, scopes) => compilation.lowerQuietly(legacy, scopes),
  );
  if (!isWatched) compilation.report(specialized.problems);
  return specialized;
}
