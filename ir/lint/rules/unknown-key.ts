import { unknownKey } from "../../../grammar/diagnostics/lint.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import { FIXED_KEYS } from "../../../grammar/esi/variables.js";
import { walkExpressions } from "../../tree/walk.js";
import { respelling } from "../fixes.js";
import type { BuiltinRule } from "../rule.js";

/** `country` is the start of `country_code`, which says more than its likeness to `county`. */
function suggest(key: string, keys: readonly string[]): string | undefined {
  const word = key.toLowerCase();
  return (
    keys.find((each) => each === word) ??
    keys.find((each) => each.startsWith(`${word}_`)) ??
    closest(key, keys) ??
    keys.find((each) => each.length > 2 && word.startsWith(each))
  );
}

export const unknownKeyRule: BuiltinRule = ({ body, sources }, report) => {
  walkExpressions(body, (node) => {
    if (node.type !== "Variable" || node.key?.type !== "Text") return;
    const { name, key } = node;
    const keys = FIXED_KEYS.get(name);
    // One character is an index or a stand-in, and no attempt at a key.
    if (!keys || keys.includes(key.value) || key.value.length === 1) return;
    const suggestion = suggest(key.value, keys);
    report(unknownKey(key, name, key.value, keys, suggestion, respelling(sources, key, key.value, suggestion)));
  });
  return undefined;
};
