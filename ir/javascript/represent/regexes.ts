/** The pattern that the edge gets for each use of a regex. */

import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import type * as ast from "../../../grammar/js/ast.js";
import { spanOf } from "../../../grammar/source/span.js";
import type { Translation } from "../../lowering/regex/translate.js";
import { translateRegex } from "../../lowering/regex/translate.js";
import type { Timeline } from "../analysis/timeline.js";
import { readPattern, withUnicodeFolding } from "../core/patterns.js";
import type * as typed from "../core/typed.js";

/** Without properties or code points, `u` changes nothing that matching whole characters does not give, but for two letters. */
function translated({ pattern, flags, at, keeps }: typed.Search, problems: Problem[]): Translation | undefined {
  const isPlain = !/\\[pP]|\\u\{/.test(pattern);
  const folded = isPlain && flags.includes("u") && flags.includes("i") ? withUnicodeFolding(pattern) : pattern;
  const literal: ast.RegexLiteral = {
    ...{ type: "RegexLiteral", ...spanOf(at), flags: flags.replace(isPlain ? /[gu]/g : /g/, "") },
    pattern: keeps === "place" ? readPattern(folded).wrapped : folded,
  };
  const found: Problem[] = [];
  const translation = translateRegex(literal, { isCaptured: keeps !== "nothing" }, found);
  if (found.length > 0) problems.push({ ...found[0], severity: "error" });
  return translation;
}

export function translateSearches(timeline: Timeline, problems: Problem[]): Map<typed.Search, Translation | undefined> {
  const translations = new Map<typed.Search, Translation | undefined>();
  const byText = new Map<string, Translation | undefined>();
  for (const { node } of timeline.steps) {
    if (node.kind !== "compute" || node.operation.name !== "matches") continue;
    const { search } = node.operation;
    const text = `${search.keeps} ${search.flags} ${search.pattern}`;
    if (!byText.has(text)) byText.set(text, translated(search, problems));
    translations.set(search, byText.get(text));
  }
  return translations;
}
