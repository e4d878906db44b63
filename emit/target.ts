import { type Engine, hasQuirk, isBasic } from "../grammar/esi/targets/engine.js";
import type * as ir from "../ir/tree/nodes.js";
import { printEsi } from "./esi.js";
import { printBasicEsi } from "./esi-basic.js";
import { SEPARATOR } from "./esi-escape.js";
import type { Mark } from "./esi-writer.js";

/** Comments, and then text without any tag. */
const ENDS_IN_BARE_TEXT =
  /^(?:<esi:comment text="[^"]*"\/>|<esi:remove>(?:(?!<\/esi:remove>)[\s\S])*<\/esi:remove>)+[^<]+$/;

export function printForEngine(body: ir.Statement[], engine: Engine, marks?: Mark[]): string {
  if (isBasic(engine)) return printBasicEsi(body, engine, marks);
  const code = printEsi(body, marks, hasQuirk(engine, "opaque-html"));
  return hasQuirk(engine, "chunked-reading") && ENDS_IN_BARE_TEXT.test(code) ? code + SEPARATOR : code;
}
