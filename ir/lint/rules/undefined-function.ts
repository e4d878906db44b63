import { undefinedFunction } from "../../../grammar/diagnostics/lint.js";
import { BUILTINS, CONVERSION_CALLS, isBuiltinName, STATEMENT_CALLS } from "../../../grammar/esi/builtins.js";
import { unquoteName } from "../../../grammar/js/keywords.js";
import type { BuiltinRule } from "../rule.js";
import { suggester } from "../suggestions.js";

export const undefinedFunctionRule: BuiltinRule = ({ scopes, globals, language, sources }, report) => {
  const suggest = suggester(() => [
    ...scopes.namesOfFunctions,
    ...BUILTINS.keys(),
    ...STATEMENT_CALLS.keys(),
    ...CONVERSION_CALLS.keys(),
    ...globals,
  ]);
  for (const { call, name } of scopes.otherCalls) {
    if (isBuiltinName(name) || globals.has(unquoteName(name)) || scopes.rawWords.has(name)) continue;
    const suggestion = suggest(name);
    // A script's method, as in `scope.$apply()`.
    const isScript =
      language === "esi" && call.start > 1 && /^\w\.$/.test(sources.text({ start: call.start - 2, end: call.start }));
    // An evaluated fragment may define anything, so there only a near miss is suspect.
    if (suggestion || !scopes.hasEval)
      report(undefinedFunction(call.callee, name, suggestion, isScript && !suggestion));
  }
  return undefined;
};
