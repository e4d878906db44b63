import { type Engine, hasQuirk, isBasic } from "../../grammar/esi/targets/engine.js";

/** How an engine reads the text of a page. */
export interface Dialect {
  /** Whether a backslash makes the next character plain. */
  escapes: boolean;
  /** Whether text is evaluated only inside `esi:vars`, and not in every block. */
  varsOnly: boolean;
  /** Whether the attributes of an include are evaluated. */
  substitutes: boolean;
  decodesEntities: boolean;
  /** Whether the entities in a URL are gone by the time it is fetched. */
  fetchesDecoded: boolean;
  dropsHiddenSpace: boolean;
}

export const AKAMAI_DIALECT: Dialect = {
  escapes: true,
  varsOnly: false,
  substitutes: true,
  decodesEntities: false,
  fetchesDecoded: false,
  dropsHiddenSpace: false,
};

export const dialectOf = (engine: Engine): Dialect => ({
  escapes: !hasQuirk(engine, "no-escapes"),
  varsOnly: hasQuirk(engine, "vars-only"),
  substitutes: !isBasic(engine) || engine.variables.length > 0,
  decodesEntities: hasQuirk(engine, "src-entities"),
  fetchesDecoded: hasQuirk(engine, "src-entities") || hasQuirk(engine, "url-entities"),
  dropsHiddenSpace: hasQuirk(engine, "hidden-space"),
});
