/** `$(name)` and `$name(…)` where they are only text. Scripts write the same, so it takes a sign that ESI is meant. */

import { unevaluatedText } from "../../../grammar/diagnostics/lint.js";
import { BUILTINS } from "../../../grammar/esi/builtins.js";
import { isRequestVariable, splitLoopVariable, wordsOf } from "../../../grammar/esi/variables.js";
import { contextAfter, IN_TEXT, isInScript } from "../../../grammar/html/tracker.js";
import type * as ir from "../../tree/nodes.js";
import { forEachText } from "../printed-text.js";
import type { BuiltinRule } from "../rule.js";

const EXPRESSION = /\$\(([A-Za-z_]\w*)(?:\)|(\{[^{}\n]{0,80}\}\)|\{|\|(?!\|)))|\$([A-Za-z_]\w*)\(\)?/g;
const DECLARATION = /\b(?:var|let|const)\s+\w+|\bfunction\b[\w ]{0,80}\([\w\s,]*\)|(?:\([\w\s,]*\)|\b\w+)\s*=>/g;
const METHOD_CALL = /\s*\.\s*\w+\s*\(/y;
/** A page that is about ESI speaks of "the $(GEO) variable". */
const MENTION = /\s+(?:variable|function)s?\b/y;

function isFollowedBy(pattern: RegExp, { 0: found, index, input }: RegExpExecArray): boolean {
  pattern.lastIndex = index + found.length;
  return pattern.test(input);
}

/** The variables and parameters of the page's scripts, which may share a name with one of its own. */
function declaredInScripts(body: ir.Statement[]): Set<string> {
  const names = new Set<string>();
  forEachText(body, (text) => {
    for (const [declaration] of text.matchAll(DECLARATION)) for (const word of wordsOf(declaration)) names.add(word);
  });
  return names;
}

export const unevaluatedTextRule: BuiltinRule = ({ body, scopes, globals, language }, report) => {
  const names = new Set([...globals, ...scopes.bindings.map(({ name }) => name)]);
  const hasEsi = body.some(({ type }) => type !== "Print");

  let words: Set<string> | undefined;
  const scriptWords = (): Set<string> => {
    words ??= declaredInScripts(body);
    return words;
  };

  const isMeantAsEsi = (match: RegExpExecArray, inScript: boolean): boolean => {
    const { 0: found, 1: name, 2: keyOrDefault, 3: callee, index, input } = match;
    if (isFollowedBy(MENTION, match)) return false;
    if (callee) {
      const builtin = BUILTINS.get(callee);
      const isOnlyNamed = builtin && builtin.minimum > 0 && found.endsWith(")");
      const isMethod = inScript && /[\w.$]/.test(input.charAt(index - 1));
      return !isMethod && !isOnlyNamed && (builtin !== undefined || scopes.namesOfFunctions.has(callee));
    }
    if (keyOrDefault || isRequestVariable(name)) return true;
    if (isFollowedBy(METHOD_CALL, match)) return false;
    const isKnown = names.has(name) || names.has(splitLoopVariable(name)?.item ?? "");
    if (inScript && /["']/.test(input.charAt(index - 1))) return isKnown;
    if (inScript) return isKnown && !scriptWords().has(name);
    return isKnown || (hasEsi && /^[A-Z][A-Z\d_]+$/.test(name));
  };

  let context = IN_TEXT;
  forEachText(body, (text, at, kind) => {
    // In a block, a page's text has a `$` only if that was escaped, and then it is shorter than its source.
    const isSuspect =
      language === "js" ? kind === "print" || kind === "raw" : kind === "print" && text.length === at.end - at.start;
    let done = 0;
    for (const match of isSuspect && text.includes("$") ? text.matchAll(EXPRESSION) : []) {
      context = contextAfter(context, text.slice(done, match.index));
      done = match.index;
      if (!isMeantAsEsi(match, isInScript(context))) continue;
      const [found] = match;
      const start = at.start + match.index;
      const shown = found.endsWith(")") ? found : `${found}…`;
      report(unevaluatedText(language === "esi" ? { start, end: start + found.length } : at, shown, language));
    }
    context = contextAfter(context, text.slice(done));
  });
  return undefined;
};
