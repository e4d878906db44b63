/** Matching a regex literal. */

import type * as ast from "../../grammar/js/ast.js";
import type { MatchOptions } from "../lowering/regex/translate.js";
import { translateRegex } from "../lowering/regex/translate.js";
import { binary, builtin, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { hasEffects } from "../tree/queries.js";
import { comparedValue, valueOfTest } from "./branches.js";
import type { Lowering } from "./context.js";
import { isEmptyText } from "./equality.js";

export function matchRegex(
  cx: Lowering,
  subject: ir.Expression,
  regex: ast.RegexLiteral,
  options: MatchOptions,
): ir.Expression {
  const translation = translateRegex(regex, options, cx.problems);
  if (!translation) return text(regex, "");
  return binary(subject, translation.ignoresCase ? "matches_i" : "matches", text(regex, translation.pattern));
}

/** What the regex captures in `''`, if it matches that. Some engines never match an empty subject, and some an unset one. */
export function matchOfEmpty(cx: Lowering, { pattern, flags }: ast.RegexLiteral): (string | undefined)[] | undefined {
  try {
    const captures = cx.options.hasFunctions && new RegExp(pattern, flags).exec("");
    return captures ? [...captures] : undefined;
  } catch {
    // `matchRegex` reports a pattern that is wrong.
    return undefined;
  }
}

export function matchSteadily(
  cx: Lowering,
  node: ast.Expression,
  regex: ast.RegexLiteral,
  options: MatchOptions,
): ir.Expression {
  const lowered = comparedValue(cx, node);
  if (!matchOfEmpty(cx, regex) || lowered.type === "Integer" || (lowered.type === "Text" && lowered.value !== ""))
    return matchRegex(cx, lowered, regex, options);
  const value = lowered.type === "Variable" && !hasEffects(lowered) ? lowered : cx.comparable(lowered);
  const matches = matchRegex(cx, value, regex, options);
  const whereSet = cx.isSet(lowered) ? matches : binary(builtin(node, "len", value), "&&", matches);
  return binary(whereSet, "||", isEmptyText(cx, { node, value }));
}

/** Whether there is a match. The captures that the program reads are left as they are. */
export function testRegex(cx: Lowering, subject: ast.Expression, regex: ast.RegexLiteral): ir.Expression {
  const expression = matchSteadily(cx, subject, regex, { isCaptured: false });
  return valueOfTest(cx, { expression, matchName: cx.scopes.readsCaptures ? cx.temporary() : null });
}
