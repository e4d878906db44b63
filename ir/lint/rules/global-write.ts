import { globalWrite } from "../../../grammar/diagnostics/lint.js";
import { lostWrites } from "../../bind/outer-writes.js";
import type { BuiltinRule } from "../rule.js";

/** In JS lite the build itself warns. */
export const globalWriteRule: BuiltinRule = ({ scopes, language }, report) => {
  if (language === "esi") for (const target of lostWrites(scopes)) report(globalWrite(target, target.name));
  return undefined;
};
