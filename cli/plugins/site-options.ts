/** The options of `jslite/node` and `jslite/vite`, which are the command line's flags by their names in the library. */
import type { Dialect } from "../../grammar/js/dialects.js";
import type { CompileOptions, RunOptions } from "../../ir/pipeline/text.js";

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
