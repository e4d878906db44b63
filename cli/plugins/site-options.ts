/** The options of `jslite/node` and `jslite/vite`, which are the command line's flags by their names in the library. */
import type { Dialect } from "../../grammar/js/dialects.js";
import type { CompileOptions, RunOptions } from "../../index.js";
import type { SiteFlags } from "../server/pages/runnable.js";

export interface SiteOptions
  extends Pick<CompileOptions, "level" | "define" | "keep" | "maxIterations" | "verbose">,
    Pick<RunOptions, "geo" | "variables" | "now" | "seed" | "dca" | "legacyOperators" | "alias" | "timeout"> {
  /** The folder of page files and fragments. For Vite it starts from Vite's root, and is `edge` by default. */
  root?: string;
  /** A path, or `false` for none. By default each file uses the nearest `jslite.config.json`. */
  config?: string | false;
  dialect?: Dialect;
  /** The name of an engine, or the path of a target file. */
  target?: string;
  libraryPaths?: readonly string[];
  /** Other hosts from which fragments may come. They get no cookies. */
  allowHost?: readonly string[];
}

export function flagsOf(options: SiteOptions): SiteFlags {
  const { config, dialect, target, maxIterations, verbose, now, seed, dca, legacyOperators, timeout } = options;
  const {
    level,
    define = {},
    geo = {},
    variables = {},
    keep = [],
    libraryPaths = [],
    alias = [],
    allowHost = [],
  } = options;
  return {
    ...{ config, dialect, target, maxIterations, verbose, now, seed, dca, legacyOperators, timeout },
    ...{ optimize: level, define: Object.entries(define), geo: Object.entries(geo), var: Object.entries(variables) },
    ...{ keep: [...keep], library: [...libraryPaths], alias: [...alias], allowHost: [...allowHost] },
  };
}
