/** Fits a program to an engine that has variables and functions. What is left that it misreads, `judge` refuses. */
import type { Engine } from "../../../grammar/esi/targets/engine.js";
import { hasBitwise, mayBeAkamai } from "../../../grammar/esi/targets/traits.js";
import type * as ir from "../../tree/nodes.js";
import type { Fitted } from "../fitted.js";
import { fitBuiltins } from "./builtins.js";
import { withExactBytes } from "./bytes.js";
import { checkCallDepth } from "./calls.js";
import { withOwnCaptures } from "./captures.js";
import { Fitting } from "./fitting.js";
import { withJoinedHeaders } from "./headers.js";
import { withAbsoluteUrls, withPlainAttributes, withTryForFailures } from "./includes.js";
import { withPlainKeys } from "./keys.js";
import { withCounters } from "./loops.js";
import { withLowerCaseFunctions, withoutLeadingUnderscores } from "./names.js";
import { withConvertedOperands, withoutLoneEmptyArguments, withRangesApart } from "./operands.js";
import { withoutBitwise, withSingleLogical } from "./operators.js";
import { withCharacterPatterns, withoutLeadingLookaheads } from "./patterns.js";
import { withRebuiltQuery } from "./query.js";
import { warnOfHiddenVariables, withPrivateVariables } from "./scope.js";
import { inShortPieces } from "./sizes.js";
import { inStages, withoutIdleTries } from "./stages.js";
import { withDollarsInBlocks, withoutHiding, withVisibleSubstitutions } from "./text.js";

type Step = (body: ir.Statement[], fitting: Fitting) => ir.Statement[];

/** In order: a step may add variables and operators that a later one has to fit. */
function stepsFor(engine: Engine): Step[] {
  const { answers, quirks, operators, tags } = engine;
  const lacksDouble = quirks.includes("single-logical") || !operators.includes("&&") || !operators.includes("||");
  const steps: [isNeeded: boolean, Step][] = [
    [!hasBitwise(engine), withoutBitwise],
    [quirks.includes("no-function-try"), withoutIdleTries],
    [quirks.includes("strict-operands"), withConvertedOperands],
    [quirks.includes("sorted-query"), withRebuiltQuery],
    [quirks.includes("whole-characters"), withExactBytes],
    [quirks.includes("character-regex"), withCharacterPatterns],
    [quirks.includes("no-lookaround"), withoutLeadingLookaheads],
    [true, fitBuiltins],
    [quirks.includes("last-header"), withJoinedHeaders],
    [quirks.includes("absolute-src"), withAbsoluteUrls],
    [quirks.includes("merged-captures"), withOwnCaptures],
    [true, withPlainAttributes],
    [true, withTryForFailures],
    [quirks.includes("lone-range"), withRangesApart],
    [quirks.includes("lower-case-functions"), withLowerCaseFunctions],
    [quirks.includes("no-leading-underscore"), withoutLeadingUnderscores],
    [answers["loop-variables"] === "unset", withCounters],
    [quirks.includes("plain-keys"), withPlainKeys],
    [answers["function-scope"] === "shared", withPrivateVariables],
    [!tags.includes("hidden"), withoutHiding],
    [quirks.includes("opaque-html") || quirks.includes("lone-less-than"), withVisibleSubstitutions],
    [quirks.includes("chunked-reading"), inShortPieces],
    [quirks.includes("substitutes-everywhere"), withDollarsInBlocks],
    [quirks.includes("late-try") || quirks.includes("break-in-attempt"), inStages],
    [quirks.includes("lost-empty-argument"), withoutLoneEmptyArguments],
    [!hasBitwise(engine) && lacksDouble, withSingleLogical],
  ];
  return steps.filter(([isNeeded]) => isNeeded).map(([, step]) => step);
}

/** `kept` are the names that the program exports, or that the user asked to keep. */
export function avoidQuirks(body: ir.Statement[], engine: Engine, kept: readonly string[]): Fitted {
  const fitting = new Fitting(body, engine, kept);
  const { problems } = fitting;
  if (engine.limits.callDepth !== undefined) checkCallDepth(body, engine.limits.callDepth, fitting);
  if (mayBeAkamai(engine)) return { body, problems };
  if (engine.answers["include-scope"] === "hidden") warnOfHiddenVariables(body, fitting);
  return { body: stepsFor(engine).reduce((fitted, step) => step(fitted, fitting), body), problems };
}
