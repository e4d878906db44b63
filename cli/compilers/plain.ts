/** For the js2esi dialect on Akamai, up to level 7. */
import { Compiler, lowerJs2esi } from "../../compile.js";
import { optimizeLocally } from "../../ir/optimize/levels.js";
import { parseJs2esi } from "../../parser/js/read.js";

export const { compile } = new Compiler({
  parse: (file) => parseJs2esi(file),
  lower: lowerJs2esi,
  optimize: optimizeLocally,
});
