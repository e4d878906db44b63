// Apart from `SiteOptions`, whose published declarations must not need the types of Node or commander.
import type { SiteFlags } from "../server/pages/runnable.js";
import type { SiteOptions } from "./site-options.js";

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
