/** Regex literals. ESI's patterns are Perl-like and match bytes. */

import { type AST, RegExpParser, RegExpSyntaxError } from "@eslint-community/regexpp";
import { invalidRegex, uncertainCaptures } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { tooDeep } from "../../../grammar/diagnostics/syntax.js";
import { type Feature, unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import { LIMITS } from "../../../grammar/limits.js";
import { Printer } from "./print.js";
import type { Flags } from "./read.js";
import { Reader } from "./read.js";
import { Untranslatable } from "./tree.js";

export interface Translation {
  pattern: string;
  ignoresCase: boolean;
}

function translate(parsed: AST.Pattern, flags: Flags, isCaptured: boolean): Translation {
  const reader = new Reader(parsed);
  const tree = reader.choice(parsed, flags);
  const ignoresCase = !reader.mindsCase;
  if (reader.referenceCases.has(!ignoresCase)) throw new Untranslatable("regex-modifier");
  return { pattern: new Printer(tree, ignoresCase, isCaptured).print(), ignoresCase };
}

function depthOf(pattern: string): number {
  let depth = 0;
  let deepest = 0;
  for (const [piece] of pattern.matchAll(/\\.|\[(?:\\.|[^\\\]])*\]|[()]/g)) {
    depth += Number(piece === "(") - Number(piece === ")");
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

export interface MatchOptions {
  /** Whether anything may read the captures. If not, the pattern can be simpler. */
  isCaptured: boolean;
  ignoresCase?: boolean;
}

/** Why the flags cannot be had. Only the js2esi dialect lacks `g`, and a `u` that changes nothing. */
function flagFeature({ pattern, flags }: ast.RegexLiteral): Feature {
  if (flags.includes("y")) return "regex-sticky";
  if (flags.includes("d")) return "regex-indices";
  if (flags.includes("v")) return "regex-sets";
  return flags.includes("u") && /\\[pP]|\\u\{/.test(pattern) ? "regex-property" : "regex-flag";
}

/** The ESI pattern for a regex, or why there is none. Doubtful captures give a warning and a pattern without them. */
export function translateRegex(
  regex: ast.RegexLiteral,
  options: MatchOptions,
  problems: Problem[],
): Translation | undefined {
  const refuse = (problem: Problem): undefined => void problems.push(problem);
  if (/[^ims]/.test(regex.flags)) return refuse(unsupported(regex, flagFeature(regex)));
  if (depthOf(regex.pattern) > LIMITS.nesting) return refuse(tooDeep(regex, LIMITS.nesting));
  try {
    const parser = new RegExpParser();
    const { ignoreCase, multiline, dotAll } = parser.parseFlags(regex.flags);
    const flags = { ignoreCase: ignoreCase || options.ignoresCase === true, multiline, dotAll };
    return translate(parser.parsePattern(regex.pattern), flags, options.isCaptured);
  } catch (error) {
    if (error instanceof Untranslatable && error.feature === "regex-empty-round" && options.isCaptured) {
      problems.push(uncertainCaptures(regex));
      return translateRegex(regex, { ...options, isCaptured: false }, problems);
    }
    if (error instanceof Untranslatable) return refuse(unsupported(regex, error.feature));
    if (!(error instanceof RegExpSyntaxError)) throw error;
    return refuse(invalidRegex(regex, String(error.message.split(": ").at(-1)).toLowerCase()));
  }
}
