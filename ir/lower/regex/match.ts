/** Regex literals. ESI's patterns are Perl-like and match bytes. */
import { type AST, RegExpParser, RegExpSyntaxError } from "@eslint-community/regexpp";
import { invalidRegex, uncertainCaptures } from "../../../grammar/diagnostics/compile.js";
import type { Problem } from "../../../grammar/diagnostics/diagnostic.js";
import { tooDeep } from "../../../grammar/diagnostics/syntax.js";
import { type Feature, unsupported } from "../../../grammar/diagnostics/unsupported.js";
import type * as ast from "../../../grammar/js/ast.js";
import { LIMITS } from "../../../grammar/limits.js";
import { binary, builtin, text } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { hasEffects } from "../../tree/queries.js";
import { comparedValue, valueOfTest } from "../branches.js";
import type { Lowering } from "../context.js";
import { isEmptyText } from "../equality.js";
import { Printer } from "./print.js";
import { type Flags, Reader } from "./read.js";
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
