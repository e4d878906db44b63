import { undefinedVariable } from "../../../grammar/diagnostics/lint.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import {
  ARGUMENTS,
  DEFAULT_CAPTURES,
  isRequestVariable,
  REQUEST_VARIABLES,
  splitLoopVariable,
} from "../../../grammar/esi/variables.js";
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, lookupRoot } from "../../../grammar/js/ast-queries.js";
import { JAVASCRIPT_VALUES, NOTHING } from "../../../grammar/js/keywords.js";
import { type Binding, isWritten } from "../../bind/model.js";
import type { BuiltinRule } from "../rule.js";
import { suggester } from "../suggestions.js";

/** What jQuery is called with, and what follows such a call. */
const SCRIPT_NAMES: ReadonlySet<string> = new Set(["this", "document", "window"]);
const METHOD_CALL = /^\.\w+\(/;

export const undefinedVariableRule: BuiltinRule = ({ scopes, globals, language, sources }, report) => {
  const written = scopes.bindings.filter(isWritten);
  const items = new Set(written.filter(({ isItem }) => isItem).map(({ esiName }) => esiName));
  const suggest = suggester(() => [
    ...new Set(written.map(({ name }) => name)),
    ...globals,
    ...REQUEST_VARIABLES.keys(),
  ]);
  // Scope is flat, so a variable of a block can be read after it, and an inline function may read its caller's.
  const flatNames = new Set(written.filter(({ scope }) => scope.kind === "block").map(({ esiName }) => esiName));
  const localNames = new Set(written.map(({ esiName }) => esiName));
  for (const info of scopes.functions)
    if (info.inline) for (const { esiName } of info.free) if (localNames.has(esiName)) flatNames.add(esiName);

  const isDefined = (binding: Binding): boolean => {
    const { name, esiName } = binding;
    if (
      isWritten(binding) ||
      binding.constant !== undefined ||
      binding.companion ||
      items.has(splitLoopVariable(esiName)?.item ?? "")
    )
      return true;
    const isSpecial =
      esiName === ARGUMENTS || esiName === DEFAULT_CAPTURES || NOTHING.has(name) || JAVASCRIPT_VALUES.has(name);
    return (
      isSpecial ||
      REQUEST_VARIABLES.has(esiName) ||
      globals.has(esiName) ||
      flatNames.has(esiName) ||
      scopes.rawWords.has(esiName) ||
      scopes.namesOfFunctions.has(name)
    );
  };

  /** Reads whose author has allowed for the name not being set. */
  const guarded = new Set<Binding | undefined>();
  const guard = (node: ast.Expression | undefined): unknown =>
    node && guarded.add(scopes.variableOf.get(lookupRoot(node) as ast.Identifier));
  return {
    Binary: ({ operator, operands }) => operator !== "??" || operands.slice(0, -1).forEach(guard),
    Call: (node) => calleeName(node) !== "exists" || guard(node.args[0]),
    Identifier(node) {
      const binding = scopes.variableOf.get(node);
      if (!binding || isDefined(binding)) return;
      // Any `HTTP_` name is some header, so only a near miss of a common one is suspect.
      const isHeader = isRequestVariable(node.name);
      const suggestion = isHeader
        ? closest(
            node.name.slice(5),
            [...REQUEST_VARIABLES.keys()].filter((name) => name.startsWith("HTTP_")).map((name) => name.slice(5)),
          )
        : suggest(node.name);
      const name = language === "esi" ? binding.esiName : node.name;
      const isScript =
        language === "esi" &&
        (SCRIPT_NAMES.has(name) || METHOD_CALL.test(sources.text({ start: node.end, end: node.end + 40 })));
      if (isScript || suggestion || !(isHeader || scopes.hasEval || guarded.has(binding)))
        report(undefinedVariable(node, name, isHeader ? `HTTP_${suggestion}` : suggestion, isScript));
    },
  };
};
