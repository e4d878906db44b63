import { lostBackslash } from "../../../grammar/diagnostics/esi.js";
import { idleBackslashes, SPECIAL_IN_TEXT } from "../../../grammar/esi/escapes.js";
import { forEachText } from "../printed-text.js";
import type { BuiltinRule } from "../rule.js";

/** `printraw` text, which the compiler does not escape. For a page, its parser reports the same. */
export const lostBackslashRule: BuiltinRule = ({ body, language }, report) => {
  if (language === "esi") return undefined;
  forEachText(body, (text, at, kind) => {
    if (kind !== "raw in block") return;
    for (const { character } of idleBackslashes(text, SPECIAL_IN_TEXT)) report(lostBackslash(at, character, false));
  });
  return undefined;
};
