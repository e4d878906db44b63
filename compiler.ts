/** The compiler with all its stages. */
import { Compiler, lowerJs2esi } from "./compile.js";
import { optimize } from "./ir/optimize/optimize.js";
import { lowerJavaScript } from "./ir/specialize/program.js";
import { parseJs } from "./parser/js/parse.js";
import { retarget } from "./retarget.js";

export const compiler: Compiler = /* @__PURE__ */ new Compiler({
  parse: (file, dialect) => parseJs(file, undefined, dialect),
  lower: (compilation) => (compilation.hasJavaScript ? lowerJavaScript(compilation) : lowerJs2esi(compilation)),
  optimize,
  retarget,
});
