/** For the js2esi dialect, at any level and on any engine. */
import { Compiler, lowerJs2esi } from "../../compile.js";
import { optimize } from "../../ir/optimize/optimize.js";
import { parseJs2esi } from "../../parser/js/read.js";
import { retarget } from "../../retarget.js";

export const { compile } = new Compiler({ parse: (file) => parseJs2esi(file), lower: lowerJs2esi, optimize, retarget });
